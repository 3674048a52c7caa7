//! Which risks a request asks for, and the form that asks.

use crate::pages::markup::Item;
use crate::pages::request::PageRequest;
use crate::pages::risk_index::RiskIndex;
use crate::pages::search::Search;
use crate::pages::views::View;
use crate::risk::{Factor, Identity, Stage};
use crate::text::natural_order;
use askama::Template;
use std::collections::BTreeSet;

/// The filters that have a list to choose from, with the choice that filters nothing.
const FACETS: [(&str, &str); 6] = [
    ("band", "Any rating"),
    ("category", "Any category"),
    ("owner", "Any owner"),
    ("status", "Any status"),
    ("treatment", "Any treatment"),
    ("model", "Any model"),
];
/// The filters that only links set.
fn linked() -> impl Iterator<Item = &'static str> + Clone {
    let factors = Factor::all().map(|factor| factor.names().key);
    ["stage"]
        .into_iter()
        .chain(factors)
        .chain(["product", "id", "perception", "consequence"])
}

/// `Open`, `OPEN` and `Open.` are one value.
fn comparable(value: &str) -> String {
    value.trim().trim_end_matches(['.', '。']).to_lowercase()
}

/// A longer list is no help; the search finds the rest.
const MOST_CHOICES: usize = 200;

pub(super) struct Filter<'a> {
    pub risk_index: &'a RiskIndex,
    pub request: &'a PageRequest<'a>,
    stage: Stage,
}

#[derive(Template)]
#[template(path = "filter.html")]
pub(super) struct FilterForm<'a> {
    action: String,
    search: &'a str,
    facets: Vec<Facet<'a>>,
    /// What the form has no field for, but must keep.
    hidden: Vec<(&'a str, &'a str)>,
    /// Those filters in words, each a link that drops it.
    applied: Vec<Item>,
    is_set: bool,
    /// The parts that the search finds.
    parts: Vec<Item>,
}

struct Facet<'a> {
    name: &'static str,
    any: &'static str,
    choices: Vec<(&'a str, bool)>,
}

impl<'a> Filter<'a> {
    pub fn new(risk_index: &'a RiskIndex, request: &'a PageRequest<'a>) -> Self {
        let stage = if request.get("stage") == Some("after") {
            Stage::After
        } else {
            Stage::Before
        };
        Self {
            risk_index,
            request,
            stage,
        }
    }

    /// The risks that pass, worst first.
    pub fn risks(&self) -> Vec<usize> {
        let Self {
            risk_index,
            request,
            ..
        } = self;
        let mut risks = match request.get("product") {
            Some(key) => {
                let all = &risk_index.risk_model.products;
                risk_index.risks_on(all.named(key).into_iter().flat_map(|it| all.with_parts(it)))
            }
            None => risk_index.ranked.clone(),
        };
        for (facet, _) in FACETS {
            let wanted: Vec<String> = request.all(facet).map(|it| Self::key(facet, it)).collect();
            if !wanted.is_empty() {
                risks.retain(|risk| {
                    self.values(facet, *risk)
                        .iter()
                        .any(|value| wanted.contains(&Self::key(facet, value)))
                });
            }
        }
        let mut search = Search::new(request.get("q").unwrap_or_default());
        risks.retain(|risk| {
            search.finds(&risk_index.summaries[*risk].words)
                && self.is_in_cell(*risk)
                && self.has_ids(*risk)
        });
        risks
    }

    /// Names of models are exact; people type the other values.
    fn key(facet: &str, value: &str) -> String {
        if facet == "model" {
            value.to_owned()
        } else {
            comparable(value)
        }
    }

    pub fn values(&self, facet: &str, risk: usize) -> Vec<&'a str> {
        let summary = &self.risk_index.summaries[risk];
        match facet {
            "band" => vec![self.risk_index.band_name(risk, Stage::Before)],
            "category" => self.risk_index.risk_model.risks[risk]
                .categories
                .iter()
                .map(String::as_str)
                .collect(),
            "owner" => summary.owners.iter().map(String::as_str).collect(),
            "status" => summary.statuses.iter().map(String::as_str).collect(),
            "treatment" if summary.has_treatments => vec!["Treated"],
            "treatment" if self.risk_index.may_be_treated(risk) => vec!["Not known"],
            "treatment" if summary.has_controls => vec!["Existing controls only"],
            "treatment" => vec!["Not treated"],
            _ => vec![&summary.model],
        }
    }

    fn is_in_cell(&self, risk: usize) -> bool {
        let asked = |factor: Factor| Some((factor, self.request.get(factor.names().key)?));
        let wanted: Vec<(Factor, &str)> = Factor::all().filter_map(asked).collect();
        let risk_model = &self.risk_index.risk_model;
        let risk = &risk_model.risks[risk];
        let mut ratings = risk_model.current(risk).map(|it| it.rating(self.stage));
        wanted.is_empty()
            || (!risk.is_opportunity
                && ratings.any(|rating| {
                    let fits = |(factor, step): &(Factor, &str)| {
                        rating
                            .step(*factor)
                            .is_some_and(|own| step.parse() == Ok(own))
                    };
                    wanted.iter().all(fits)
                }))
    }

    fn has_ids(&self, risk: usize) -> bool {
        let risk_model = &self.risk_index.risk_model;
        let risk = &risk_model.risks[risk];
        let has = |key, things: &mut dyn Iterator<Item = &Identity>| {
            self.request
                .get(key)
                .is_none_or(|id| things.filter(|thing| thing.id == id).count() > 0)
        };
        has("id", &mut [&risk.identity].into_iter())
            && has(
                "perception",
                &mut risk
                    .perceptions
                    .iter()
                    .map(|index| &risk_model.perceptions[*index].identity),
            )
            && has(
                "consequence",
                &mut risk
                    .consequences
                    .iter()
                    .map(|index| &risk_model.consequences[*index].identity),
            )
    }

    pub fn form(&self, shown: &[usize], view: View<'_>) -> FilterForm<'a> {
        let request = self.request;
        let several_models = request.all("model").count() > 1;
        let kept = linked()
            .chain(["sort", "view"])
            .chain(several_models.then_some("model"));
        let listed = FACETS
            .into_iter()
            .filter(|(name, _)| !(several_models && *name == "model"));
        let mut names = FACETS
            .into_iter()
            .map(|(name, _)| name)
            .chain(linked())
            .chain(["q"]);
        let applied = kept.clone().filter_map(|name| {
            let item = Item::new(format!("{} ×", self.in_words(name, shown)?)).styled("chip");
            Some(
                item.titled("Drop this filter")
                    .linked(request.changed(&[(name, "")])),
            )
        });
        FilterForm {
            action: [request.root, request.path].concat(),
            search: request.get("q").unwrap_or_default(),
            facets: listed
                .filter_map(|(name, any)| self.facet(name, any))
                .collect(),
            applied: applied.collect(),
            parts: super::assembly::found_parts(view, request.get("q").unwrap_or_default()),
            hidden: kept
                .flat_map(|name| request.all(name).map(move |value| (name, value)))
                .collect(),
            is_set: names.any(|name| request.get(name).is_some()),
        }
    }

    /// `None` if there is nothing to choose.
    fn facet(&self, name: &'static str, any: &'static str) -> Option<Facet<'a>> {
        let values = self
            .risk_index
            .ranked
            .iter()
            .map(|risk| self.values(name, *risk));
        let (mut seen, mut choices, mut some_have_none) = (BTreeSet::new(), Vec::new(), false);
        for values in values {
            some_have_none |= values.is_empty();
            choices.extend(
                values
                    .into_iter()
                    .filter(|value| seen.insert(Self::key(name, value))),
            );
        }
        // Bands stay in the order of the ranking.
        if name != "band" {
            choices.sort_by(|a, b| natural_order(a, b));
        }
        choices.truncate(MOST_CHOICES);
        let alike = |chosen| {
            choices
                .iter()
                .copied()
                .find(|it| Self::key(name, it) == Self::key(name, chosen))
        };
        let chosen = self
            .request
            .get(name)
            .map(|chosen| alike(chosen).unwrap_or(chosen));
        choices.extend(chosen.filter(|chosen| !choices.contains(chosen)));
        let is_of_use = chosen.is_some() || choices.len() + usize::from(some_have_none) > 1;
        let choices = choices
            .into_iter()
            .map(|choice| (choice, Some(choice) == chosen))
            .collect();
        is_of_use.then_some(Facet { name, any, choices })
    }

    fn in_words(&self, name: &'static str, shown: &[usize]) -> Option<String> {
        let value = self.request.get(name)?;
        let scales = shown
            .first()
            .map(|risk| self.risk_index.scales_of(*risk))
            .zip(value.parse().ok());
        Some(match (name, scales) {
            ("sort" | "view", _) => return None,
            ("stage", _) => format!("{value} treatment"),
            (_, Some((scales, step))) if let Some(factor) = Factor::of_property(name) => {
                format!(
                    "{} {}",
                    scales.title(factor).to_lowercase(),
                    scales.label(factor, step)
                )
            }
            ("product", _) => {
                let all = &self.risk_index.risk_model.products;
                let product = all.with_iri(value).map(|index| all[index].label());
                format!("hits {}", product.unwrap_or(value))
            }
            _ => format!(
                "{name} {}",
                self.request.all(name).collect::<Vec<_>>().join(", ")
            ),
        })
    }
}
