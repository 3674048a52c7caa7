//! Simulates the risks of some models.

use super::Repository;
use crate::Result;
use crate::mapping::ModelIri;
use crate::risk::RiskModel;
use crate::simulation::{Effort, Simulation, SimulationOptions};

impl Repository {
    /// Simulates the total cost and delay of the risks, which are taken as independent.
    ///
    /// ```
    /// use steprdf::{ImportOptions, OpenOptions, ReadOptions, Repository, SimulationOptions, Source};
    ///
    /// let repository = Repository::in_memory(&OpenOptions::default())?;
    /// let source = Source::open("examples/costs.csv", &ReadOptions::default())?;
    /// repository.import(&source, &ImportOptions::default())?;
    /// let mut options = SimulationOptions::default();
    /// options.trials = Some(10_000);
    /// let simulation = repository.simulate(&options)?;
    /// let cost = &simulation.cost()[0];
    /// assert!(cost.unit == "EUR" && cost.p50 < cost.p90);
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn simulate(&self, options: &SimulationOptions) -> Result<Simulation> {
        self.ensure_current()?;
        let models = options.models.iter().map(|name| self.model(name));
        let models: Vec<ModelIri> = models.collect::<Result<_>>()?;
        let model = self.at_rest(|| RiskModel::read(&self.store))?;
        let is_asked_for = |risk: &usize| {
            let own = self
                .base()
                .model_of(model.risks[*risk].identity.iri.as_str());
            models.is_empty() || own.is_some_and(|own| models.contains(&own))
        };
        let risks: Vec<usize> = (0..model.risks.len()).filter(is_asked_for).collect();
        Simulation::run(&model, &risks, options, Effort::FULL)
    }
}
