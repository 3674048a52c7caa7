//! What would change if a file took the place of a stored model.

use super::Repository;
use crate::convert::Source;
use crate::diff::{Diff, Revision};
use crate::mapping::ModelIri;
use crate::query::on_large_stack;
use crate::risk::RiskModel;
use crate::{Result, Warnings};

/// A comparison holds both revisions in memory, which an import does not.
const MOST_TRIPLES: u64 = 5_000_000;

impl Repository {
    /// A stored model with the files that it refers to, as one side of [`Diff::between`].
    pub fn revision(&self, model: &str) -> Result<Revision> {
        self.at_rest(|| Revision::of_model(&self.store, &self.model(model)?, &self.schemas()))
    }

    /// The changes that these files would make to the stored model, if there is one. The import
    /// goes on if they cannot be told; a fault of a file then stops it with its own message.
    pub(super) fn changes_by(
        &self,
        revision: &[Source],
        is_dry_run: bool,
        warnings: &mut Warnings,
    ) -> Option<Diff> {
        // The names of the parts start with that of the top file.
        let source = revision.iter().min_by_key(|it| it.model_name().len())?;
        let model = self.model(&source.model_name()).ok()?;
        let mut warn = |message: String| warnings.add("replacements", || message);
        let compared = on_large_stack(|| {
            if !is_dry_run && self.is_too_large_to_compare(&model)? {
                let name = model.name();
                warn(format!(
                    "'{name}' is too large to compare in passing; --dry-run does"
                ));
                return Ok(None);
            }
            let Ok(new) = Revision::of_sources(revision, &self.schemas()) else {
                return Ok(None);
            };
            self.compare(&model, new).map(Some)
        });
        let changes = compared.flatten().unwrap_or_else(|error| {
            warn(format!("the changes cannot be told: {}", error.message()));
            None
        })?;
        let lost = changes.review.iter().filter(|review| review.lost_part);
        let mut ids: Vec<&str> = lost.map(|review| review.risk_id.as_str()).collect();
        ids.dedup();
        if !is_dry_run && !ids.is_empty() {
            warn(format!("these risks lost a part: {}", ids.join(", ")));
        }
        Some(changes)
    }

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
        Diff::with_risk_models([old, new], &registers)
    }

    /// The edits of a model that the file lacks, a line for each risk.
    pub(crate) fn lost_edits(&self, model: &ModelIri, source: &Source) -> Result<Vec<String>> {
        self.at_rest(|| on_large_stack(|| self.edits_lost_to(model, source)))?
    }
}
