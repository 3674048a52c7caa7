//! What a reader must know before trusting the figures: the assumptions and the warnings.

use super::portfolio::Portfolio;
use super::selection::Selection;
use crate::risk::quantity::Word;
use crate::risk::{Perception, QuantityKind, Unit};
use crate::sheet::cell::{fold, quoted};
use crate::text::{counted, figure};
use rustc_hash::FxHashSet;

impl Portfolio {
    pub(super) fn add_assumptions(
        &mut self,
        selection: &Selection<'_>,
        risks: &[(usize, &[&Perception])],
    ) {
        let perceptions = || risks.iter().flat_map(|(_, perceptions)| *perceptions);
        let years = Unit::named("year").after(&figure(selection.options.years));
        let assumptions = [
            (
                true,
                "The risks are taken as independent of each other.".to_owned(),
            ),
            (
                true,
                "A risk counts once, however many parts it hits. Of several perceptions, the one with the greatest expected loss counts.".to_owned(),
            ),
            (
                perceptions().any(|it| it.frequency.is_some()),
                format!("Frequencies act for {years}, and each event brings its own amount."),
            ),
            (
                self.groups.iter().any(|it| it.kind == QuantityKind::Delay),
                "Delays are added, as if every one lay on the critical path.".to_owned(),
            ),
            (
                perceptions().any(|it| selection.model.has_positive_savings(it)),
                "The positive amounts of an opportunity are taken as savings.".to_owned(),
            ),
            (
                self.is_treated,
                "What is not estimated again stays as it was after treatment. The cost of the treatments is not included.".to_owned(),
            ),
        ];
        let made = assumptions.into_iter().filter(|(is_made, _)| *is_made);
        self.assumptions = made.map(|(_, text)| text).collect();
    }

    pub(super) fn add_warnings(
        &mut self,
        selection: &Selection<'_>,
        risks: &[(usize, &[&Perception])],
    ) {
        let (model, warnings) = (selection.model, &mut self.warnings);
        for kind in QuantityKind::AMOUNTS {
            let groups = self.groups.iter().filter(|it| it.kind == kind);
            let units: Vec<String> = groups.map(|it| quoted(&it.unit.name)).collect();
            if units.len() > 1 {
                let units = units.join(" and ").replace("''", "no stated unit");
                let what = ["currencies", "units"][kind as usize];
                warnings.add("units that are not added", || {
                    format!("the {}s are in {units}; different {what} are never added, so each has its own total", kind.key())
                });
            }
        }
        let lacking: FxHashSet<usize> = self.left_out.iter().map(|it| it.risk).collect();
        if !lacking.is_empty() {
            let (some, all) = (lacking.len(), counted(self.risks as u64, "risk"));
            warnings.add("risks left out", || {
                format!("some figures leave out {some} of the {all}")
            });
        }
        let mut ids = FxHashSet::default();
        for (risk, perceptions) in risks {
            let id = &model.risks[*risk].identity.id;
            let mut statuses = perceptions.iter().flat_map(|it| &it.statuses);
            if let Some(status) = statuses.find(|it| Word::Closed.is(it)) {
                warnings.add("closed risks that count", || {
                    let (id, status) = (quoted(id), quoted(status));
                    format!(
                        "{id} counts, though its status is {status}; --skip-status leaves it out"
                    )
                });
            }
            if !id.is_empty() && !ids.insert(id) {
                warnings.add("ids of several risks", || {
                    format!("several risks have the id {}, and each counts", quoted(id))
                });
            }
        }
        for status in &selection.options.skip_statuses {
            let mut statuses = model.perceptions.iter().flat_map(|it| &it.statuses);
            if !statuses.any(|it| fold(it) == fold(status)) {
                warnings.add("unused statuses", || {
                    format!("no risk has the status {}", quoted(status))
                });
            }
        }
    }
}
