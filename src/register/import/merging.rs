//! Joins what several rows say of one perception.

use super::quantities::{contradicts, count_amounts_once, estimates};
use crate::register::entry::{FIRST_VERSION, Perception, Risk, drop_repeats};

/// What tells one perception of a risk from another.
pub(super) fn identity(it: &Perception, by_cause: bool) -> String {
    format!(
        "{:?}",
        (
            texts(it),
            &it.likelihood,
            &it.residual_likelihood,
            &it.ratings,
            estimates(it),
            by_cause.then_some(&it.causes)
        )
    )
}

fn texts(it: &Perception) -> [&str; 5] {
    [&it.id, &it.description, &it.version, &it.context, &it.event]
}

/// Whether each cell that tells perceptions apart is empty or says the same as before.
pub(super) fn continues(row: &Perception, known: &Perception, by_cause: bool) -> bool {
    let is_rated = row.likelihood.is_some() || !row.ratings.is_empty();
    if by_cause && is_rated && !row.causes.iter().all(|cause| known.causes.contains(cause)) {
        return false;
    }
    let ratings = [
        (&row.likelihood, &known.likelihood),
        (&row.residual_likelihood, &known.residual_likelihood),
    ];
    texts(row)
        .iter()
        .zip(texts(known))
        .all(|(new, old)| new.is_empty() || *new == old)
        && !contradicts(row, known)
        && ratings.iter().all(|(new, old)| new.is_none() || new == old)
        && row
            .ratings
            .iter()
            .all(|(key, new)| known.ratings.get(key) == Some(new))
}

pub(super) fn merge(known: &mut Perception, more: Perception) {
    known.causes.extend(more.causes);
    known.consequences.extend(more.consequences);
    known.statuses.extend(more.statuses);
    known.controls.extend(more.controls);
    known.treatments.extend(more.treatments);
    known.dates.extend(more.dates);
    known.properties.extend(more.properties);
}

/// Drops repeats, and fills in the ids and the version that the register leaves out.
pub(super) fn complete(risk: &mut Risk) {
    risk.categories.sort();
    risk.categories.dedup();
    drop_repeats(&mut risk.owners);
    let mut perceptions = std::mem::take(&mut risk.perceptions);
    let mut consequences = 0;
    for (index, perception) in perceptions.iter_mut().enumerate() {
        or_else(&mut perception.id, || risk.perception_id(index));
        or_else(&mut perception.version, || FIRST_VERSION.to_owned());
        drop_repeats(&mut perception.causes);
        drop_repeats(&mut perception.statuses);
        drop_repeats(&mut perception.controls);
        drop_repeats(&mut perception.treatments);
        drop_repeats(&mut perception.dates);
        drop_repeats(&mut perception.properties);
        drop_repeats(&mut perception.consequences);
        count_amounts_once(&mut perception.consequences);
        for consequence in &mut perception.consequences {
            or_else(&mut consequence.id, || risk.consequence_id(consequences));
            drop_repeats(&mut consequence.products);
            drop_repeats(&mut consequence.follows_from);
            consequences += 1;
        }
    }
    risk.perceptions = perceptions;
}

fn or_else(text: &mut String, default: impl FnOnce() -> String) {
    if text.is_empty() {
        *text = default();
    }
}
