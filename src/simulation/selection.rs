//! Picks the risks to simulate: all, or those that hit a product.

use super::SimulationOptions;
use crate::risk::{Perception, Risk, RiskModel};
use crate::sheet::cell::fold;
use crate::text::{closest, printable};
use crate::{Error, ErrorKind, Result, Warnings};
use rustc_hash::FxHashSet;

/// The risks that count, each with the perceptions that may speak for it.
pub(super) struct Selection<'a> {
    pub model: &'a RiskModel,
    pub options: &'a SimulationOptions,
    pub risks: Vec<(usize, Vec<&'a Perception>)>,
    pub warnings: Warnings,
}

impl<'a> Selection<'a> {
    pub fn new(
        model: &'a RiskModel,
        risks: &[usize],
        options: &'a SimulationOptions,
    ) -> Result<Self> {
        let mut warnings = Warnings::default();
        let product = options.product.as_deref();
        let parts = product.map(|it| parts_of(model, it, &mut warnings));
        let parts = parts.transpose()?;
        let select = |index: &usize| {
            let risk = &model.risks[*index];
            let mut perceptions: Vec<&Perception> = model.current(risk).collect();
            if let Some(parts) = &parts {
                model
                    .products_hit(risk)
                    .iter()
                    .find(|it| parts.contains(it))?;
                // A perception that is only about other products says nothing of this one.
                let is_about_it = |perception: &&Perception| {
                    let chain = model.chain(&perception.consequences).into_iter();
                    let hit = Vec::from_iter(chain.flat_map(|it| &model.consequences[it].products));
                    hit.is_empty() || hit.iter().any(|it| parts.contains(it))
                };
                perceptions.retain(is_about_it);
            }
            Some((*index, perceptions))
        };
        Ok(Self {
            model,
            options,
            risks: risks.iter().filter_map(select).collect(),
            warnings,
        })
    }

    /// The status for which a risk is left out.
    pub fn skipped_status(&self, risk: &'a Risk) -> Option<&'a String> {
        let skipped = &self.options.skip_statuses;
        let mut statuses = self.model.current(risk).flat_map(|it| &it.statuses);
        statuses.find(|status| skipped.iter().any(|it| fold(it) == fold(status)))
    }
}

/// The product that a user names, with all its parts.
fn parts_of(model: &RiskModel, name: &str, warnings: &mut Warnings) -> Result<FxHashSet<usize>> {
    let all = &model.products;
    let (named, shown) = (all.named(name), printable(name));
    if named.is_empty() {
        let hint = match closest(name, all.products.iter().map(|it| &it.id)) {
            Some(id) => format!("did you mean '{}'?", printable(id)),
            None => "the query `products` lists them".to_owned(),
        };
        let message = format!("no product has the id or name '{shown}'");
        return Err(Error::new(ErrorKind::NotFound, message).with_hint(hint));
    }
    if named.len() > 1 {
        warnings.add("names of several products", || {
            format!("'{shown}' names several products, and the figures are for all of them; give an IRI for one")
        });
    }
    warnings.append(all.problems());
    Ok(named
        .into_iter()
        .flat_map(|it| all.with_parts(it))
        .collect())
}
