//! Writes risks as MIM instances.
//!
//! Each value has an instance of its own, so that an update of one risk changes no other. Only
//! contexts, roles and what has an identity are shared: owners, products, categories and measures.

mod consequences;
mod details;
mod events;
mod instances;
mod quantities;

use crate::part21::Value::{self, Unset};
use crate::part21::{Document, Header};
use crate::register::entry::{Keyed, Perception, Risk};
use crate::register::layout::Layout;
use crate::register::spelling::Spelling;
use crate::register::{NOTES_ITEM, SheetNotes};
use crate::risk::conventions::*;
use crate::risk::{Scales, Stage};
use crate::schemas::MIM_NAME;
use consequences::Consequences;
use instances::{Instances, one, optional, text};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

pub(super) struct MimWriter<'a> {
    out: Instances,
    scales: &'a Scales,
    categories: BTreeMap<String, Vec<Value>>,
    /// Each measure, which has one treatment however many risks it serves.
    measures: FxHashMap<String, Value>,
    /// What the sheet calls a product, by its id, where that is not the id itself.
    product_names: FxHashMap<&'a str, &'a str>,
}

/// A perception that is being written.
struct Subject<'a> {
    risk: &'a Risk,
    perception: &'a Perception,
    version: Value,
    instance: Value,
}

impl<'a> MimWriter<'a> {
    pub fn new(scales: &'a Scales) -> Self {
        Self {
            out: Instances::default(),
            scales,
            categories: BTreeMap::new(),
            measures: FxHashMap::default(),
            product_names: FxHashMap::default(),
        }
    }

    /// `aliases` has the id of the product that each name in the sheet stands for.
    pub fn with_aliases(mut self, aliases: &'a BTreeMap<String, String>) -> Self {
        let names = aliases
            .iter()
            .map(|(name, id)| (id.as_str(), name.as_str()));
        self.product_names = names.collect();
        self
    }

    pub fn risk(&mut self, risk: &Risk, spelling: Option<&Spelling>) {
        let context = one(&self.product_context());
        let instance = self.out.add(
            "RISK",
            [
                text(&risk.id),
                text(&risk.name),
                optional(&risk.description),
                context,
            ],
        );
        for category in &risk.categories {
            self.categories
                .entry(category.clone())
                .or_default()
                .push(instance.clone());
        }
        for owner in &risk.owners {
            let organization = self.out.shared("ORGANIZATION", [Unset, text(owner), Unset]);
            let role = self.out.shared("ORGANIZATION_ROLE", [text(OWNER_ROLE)]);
            self.out.add(
                "APPLIED_ORGANIZATION_ASSIGNMENT",
                [organization, role, one(&instance)],
            );
        }
        let mut consequences = Consequences::default();
        for perception in &risk.perceptions {
            let version = [text(&perception.version), Unset, instance.clone()];
            let version = self.out.shared("RISK_PERCEPTION_FORMATION", version);
            let instance = self.perception(&perception.id, perception, &version);
            let subject = Subject {
                risk,
                perception,
                version,
                instance,
            };
            self.event(&subject, &subject.instance, Stage::Before);
            self.ratings(perception, Stage::Before, &subject.instance);
            self.causes(&subject);
            self.consequences(&subject, &mut consequences);
            self.measures(&subject, CONTROL_ROLE, &perception.controls);
            self.measures(&subject, TREATMENT_ROLE, &perception.treatments);
            self.residual(&subject);
            self.details(&subject);
        }
        self.chains(consequences);
        if let Some(spelling) = spelling {
            self.note(SPELLINGS, &risk.id, spelling.to_items(), Instances::shared);
        }
    }

    /// Keeps a text about the register, unless it is empty.
    pub fn remember(&mut self, kind: &str, text: &str) {
        if !text.is_empty() {
            let items = vec![(kind.to_owned(), text.to_owned())];
            self.note(kind, kind, items, Instances::add);
        }
    }

    pub fn finish(mut self, layout: &Layout, notes: &SheetNotes, file: &str) -> Document {
        for (name, risks) in std::mem::take(&mut self.categories) {
            self.out.add(
                "PRODUCT_RELATED_PRODUCT_CATEGORY",
                [text(&name), Unset, Value::List(risks)],
            );
        }
        let columns = layout
            .columns
            .iter()
            .map(|column| (column.role.name(), column.header.clone()));
        self.note(COLUMNS, COLUMNS, columns.collect(), Instances::add);
        if *self.scales != Scales::default() {
            self.note(
                SCALES,
                SCALES,
                vec![(SCALES_ITEM.to_owned(), self.scales.to_toml())],
                Instances::add,
            );
        }
        if *notes != SheetNotes::default() {
            self.remember(NOTES_ITEM, &notes.to_toml());
        }
        Document {
            header: Header::new("Risk register", file, MIM_NAME),
            instances: self.out.list,
        }
    }

    fn application(&mut self) -> Value {
        self.out
            .shared("APPLICATION_CONTEXT", [text("risk management")])
    }

    fn product_context(&mut self) -> Value {
        let application = self.application();
        self.out.shared(
            "PRODUCT_CONTEXT",
            [text(""), application, text("risk management")],
        )
    }

    fn perception(&mut self, id: &str, perception: &Perception, version: &Value) -> Value {
        let application = self.application();
        let context = self.out.shared(
            "RISK_PERCEPTION_CONTEXT",
            [text(&perception.context), application, text("")],
        );
        self.out.add(
            "RISK_PERCEPTION",
            [
                text(id),
                optional(&perception.description),
                version.clone(),
                context,
            ],
        )
    }

    fn ratio_context(&mut self, id: &str, kind: &str) -> Value {
        let dimensions = self.dimensions(0.0);
        let unit = self.out.shared("RATIO_UNIT", [dimensions]);
        self.out.shared(
            "GLOBAL_UNIT_ASSIGNED_CONTEXT",
            [text(id), text(kind), one(&unit)],
        )
    }

    fn causes(&mut self, subject: &Subject<'_>) {
        let source = |cause: &String| {
            self.out.add(
                "ACTION_METHOD",
                [text(cause), Unset, text(""), text("risk source")],
            )
        };
        let sources: Vec<Value> = subject.perception.causes.iter().map(source).collect();
        if !sources.is_empty() {
            self.out.add(
                "RISK_PERCEPTION_SOURCE_ASSIGNMENT",
                [subject.instance.clone(), Value::List(sources)],
            );
        }
    }

    fn link(&mut self, keyword: &str, id: &str, name: &str, relating: &Value, related: &Value) {
        self.out.add(
            keyword,
            [
                text(id),
                text(name),
                Unset,
                relating.clone(),
                related.clone(),
            ],
        );
    }

    fn measures(&mut self, subject: &Subject<'_>, role: &str, measures: &[Keyed<String>]) {
        for (column, name) in measures {
            let measure = self.measures.entry(name.clone()).or_insert_with(|| {
                let measure = self.out.add(
                    "RISK_MEASURE",
                    [text(name), Unset, text(""), text("treat the risk")],
                );
                self.out
                    .add("RISK_TREATMENT", [text(name), Unset, measure.clone()]);
                measure
            });
            let role = self
                .out
                .shared("ACTION_METHOD_ROLE", [text(role), text(column)]);
            self.out.add(
                "APPLIED_ACTION_METHOD_ASSIGNMENT",
                [measure.clone(), role, one(&subject.instance)],
            );
        }
    }

    fn residual(&mut self, subject: &Subject<'_>) {
        let perception = subject.perception;
        let mut rated = perception
            .consequences
            .iter()
            .filter(|it| {
                !it.residual_severity.is_empty() || it.amounts_at(Stage::After).count() > 0
            })
            .peekable();
        let has_others = perception.ratings.keys().any(|it| it.1 == Stage::After);
        let has_event = perception.residual_likelihood.is_some()
            || perception.frequencies.contains_key(&Stage::After);
        if !has_event && rated.peek().is_none() && !has_others {
            return;
        }
        let id = format!("{}{RESIDUAL_SUFFIX}", perception.id);
        let residual = self.perception(&id, perception, &subject.version);
        self.link(
            "RISK_PERCEPTION_RELATIONSHIP",
            &id,
            RESIDUAL_LINK,
            &subject.instance,
            &residual,
        );
        if has_event {
            self.event(subject, &residual, Stage::After);
        }
        self.ratings(perception, Stage::After, &residual);
        for consequence in rated {
            let id = format!("{}{RESIDUAL_SUFFIX}", consequence.id);
            let instance = self.consequence(subject, &id, consequence, Stage::After);
            self.link("RELATED_CONSEQUENCE", &id, "expected", &residual, &instance);
        }
    }
}
