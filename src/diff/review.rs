//! The risks to look at again: those whose part changed or is gone.

use super::changes::Review;
use super::products::ProductDiff;
use super::risks::{named_parts, rating_text};
use crate::product::Match;
use crate::risk::{RiskModel, Stage};
use rustc_hash::FxHashMap;

/// A reason names this many of a part's changed fields.
const NAMED_FIELDS: usize = 4;

/// Why a risk that names some part is to be looked at.
#[derive(Clone)]
struct Reason {
    text: String,
    lost_part: bool,
}

/// Finds what a text names in the old revision (side 0) or in the new (side 1).
pub(super) type FindPart<'a> = dyn Fn(usize, &str) -> Match + 'a;

/// The risks to review, worst first in each register, and the parts that neither revision has.
pub(super) fn review(
    registers: &[RiskModel],
    products: &ProductDiff<'_>,
    find: &FindPart<'_>,
) -> (Vec<Review>, Vec<String>) {
    let reviewer = Reviewer {
        products,
        causes_below: [0, 1].map(|side| causes_below(products, side)),
    };
    let (mut reviews, mut unknown) = (Vec::new(), Vec::new());
    let mut known = FxHashMap::<&str, Option<Reason>>::default();
    for model in registers {
        for risk in model.ranked().into_iter().map(|index| &model.risks[index]) {
            let reasons = named_parts(model, risk).into_iter().filter_map(|text| {
                let reason = known.entry(text).or_insert_with(|| {
                    let matches = [0, 1].map(|side| find(side, text));
                    if matches == [Match::Nothing, Match::Nothing] {
                        unknown.push(text.to_owned());
                    }
                    reviewer.reason(text, &matches)
                });
                reason.clone()
            });
            let reasons: Vec<Reason> = reasons.collect();
            if !reasons.is_empty() {
                reviews.push(Review {
                    risk_id: risk.identity.id.clone(),
                    name: risk.identity.name.clone(),
                    rating: rating_text(model, risk, Stage::Before),
                    lost_part: reasons.iter().any(|reason| reason.lost_part),
                    reason: Vec::from_iter(reasons.into_iter().map(|it| it.text)).join("; "),
                });
            }
        }
    }
    (reviews, unknown)
}

struct Reviewer<'a> {
    products: &'a ProductDiff<'a>,
    /// On each side, for each product, one below it that was added, removed or changed.
    causes_below: [Vec<Option<usize>>; 2],
}

fn candidates(found: &Match) -> &[usize] {
    match found {
        Match::Product(product) | Match::Occurrence { product, .. } => {
            std::slice::from_ref(product)
        }
        Match::Several(products) => products,
        Match::Nothing => &[],
    }
}

impl Reviewer<'_> {
    fn reason(&self, text: &str, [old, new]: &[Match; 2]) -> Option<Reason> {
        let (products, now) = (self.products, candidates(new));
        let reasons = candidates(old).iter().filter_map(|&part| {
            let label = products.catalogues[0].label(part);
            let counterpart = products.pairing.0[0][part];
            let text = match (counterpart, now) {
                (Some(kept), _) if now.contains(&kept) => self.change_of(part, kept)?,
                (_, [other]) => {
                    let other = products.catalogues[1].label(*other);
                    format!("'{text}' named {label}, and now names another part, {other}")
                }
                (Some(_), _) if matches!(old, Match::Occurrence { .. }) => {
                    format!("the use {text} of its part {label} is gone")
                }
                (Some(kept), _) => {
                    let renamed = products.catalogues[1].all.products[kept].designation();
                    format!("'{text}' no longer names its part, which is now {renamed}")
                }
                (None, _) => format!("its part {label} is gone"),
            };
            let lost_part = now.is_empty();
            Some(Reason { text, lost_part })
        });
        let is_ambiguous = candidates(old).len() == 1 && now.len() > 1;
        reasons.into_iter().next().or_else(|| {
            is_ambiguous.then(|| Reason {
                text: format!("'{text}' now names {} parts", now.len()),
                lost_part: true,
            })
        })
    }

    fn change_of(&self, old: usize, new: usize) -> Option<String> {
        let products = self.products;
        let (label, changes) = (products.catalogues[1].label(new), &products.changes[new]);
        if !changes.is_empty() {
            let mut fields: Vec<&str> = changes
                .iter()
                .map(|it| &*it.field)
                .take(NAMED_FIELDS)
                .collect();
            fields.extend((changes.len() > NAMED_FIELDS).then_some("..."));
            return Some(format!("its part {label} changed: {}", fields.join(", ")));
        }
        let mut sides = [old, new].into_iter().enumerate();
        let (side, cause) =
            sides.find_map(|(side, it)| Some((side, self.causes_below[side][it]?)))?;
        let event = match (products.pairing.0[side][cause], side) {
            (Some(_), _) => "changed",
            (None, 0) => "is gone",
            (None, _) => "is new",
        };
        let cause = products.catalogues[side].label(cause);
        Some(format!("within its part {label}, {cause} {event}"))
    }
}

fn causes_below(products: &ProductDiff<'_>, side: usize) -> Vec<Option<usize>> {
    let catalogue = products.catalogues[side];
    let differs = |product: &usize| match (products.pairing.0[side][*product], side) {
        (None, _) => true,
        (Some(new), 0) => !products.changes[new].is_empty(),
        (Some(_), _) => !products.changes[*product].is_empty(),
    };
    let mut causes = vec![None; catalogue.all.products.len()];
    let starts = (0..causes.len()).filter(differs);
    let mut pending: std::collections::VecDeque<_> = starts.map(|it| (it, it)).collect();
    while let Some((product, cause)) = pending.pop_front() {
        for parent in catalogue.parents(product) {
            if causes[parent].is_none() {
                causes[parent] = Some(cause);
                pending.push_back((parent, cause));
            }
        }
    }
    causes
}
