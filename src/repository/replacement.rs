//! What would change if a file took the place of a stored model.

use super::Repository;
use crate::Result;
use crate::convert::Source;
use crate::diff::{Diff, Revision};
use crate::mapping::ModelIri;
use crate::query::on_large_stack;
use crate::risk::RiskModel;

/// A comparison holds both revisions in memory, which an import does not.
const MOST_TRIPLES: u64 = 5_000_000;

impl Repository {
    pub(crate) fn is_too_large_to_compare(&self, model: &ModelIri) -> Result<bool> {
        Ok(self.store.count(model.graph().into())? > MOST_TRIPLES)
    }

    /// The differences, with the risks of the other models that they touch.
    pub(crate) fn compare(&self, model: &ModelIri, new: Revision) -> Result<Diff> {
        let old = Revision::of_model(&self.store, model, &self.schemas())?;
        let mut others = RiskModel::read(&self.store)?;
        let is_own = |iri: &str| self.base().model_of(iri).as_ref() == Some(model);
        others
            .risks
            .retain(|risk| !is_own(risk.identity.iri.as_str()));
        let registers = Vec::from_iter((!others.risks.is_empty()).then_some(others));
        Diff::between([old, new], &registers)
    }

    /// The edits of a model that the file lacks, a line for each risk.
    pub(crate) fn lost_edits(&self, model: &ModelIri, source: &Source) -> Result<Vec<String>> {
        self.at_rest(|| on_large_stack(|| self.edits_lost_to(model, source)))?
    }
}
