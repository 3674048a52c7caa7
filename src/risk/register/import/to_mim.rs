//! Writes risks as MIM instances.

use super::instances::{Instances, measure, one, optional, text};
use crate::part21::Value::{self, Unset};
use crate::part21::{Document, Header};
use crate::risk::register::conventions::*;
use crate::risk::register::entry::{Consequence, Keyed, Likelihood, Perception, Risk};
use crate::risk::register::layout::Layout;
use crate::risk::register::spelling::Spelling;
use crate::risk::register::{SCALES_ITEM, Scales};
use crate::schemas::MIM_NAME;
use chrono::{Datelike, NaiveDate};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;

pub(super) struct MimWriter<'a> {
    out: Instances,
    scales: &'a Scales,
    categories: BTreeMap<String, Vec<Value>>,
    /// Each measure, which has one treatment however many risks it serves.
    measures: FxHashMap<String, Value>,
}

/// A perception that is being written.
struct Subject<'a> {
    risk: &'a Risk,
    perception: &'a Perception,
    version: Value,
    instance: Value,
}

/// The consequences of one risk, which its perceptions may share.
#[derive(Default)]
struct Consequences<'a> {
    written: FxHashMap<Consequence, Value>,
    by_id: FxHashMap<&'a str, Value>,
    /// The ids of a cause and of its effect, and the effect.
    links: Vec<(&'a str, &'a str, Value)>,
}

impl<'a> MimWriter<'a> {
    pub fn new(scales: &'a Scales) -> Self {
        Self {
            out: Instances::default(),
            scales,
            categories: BTreeMap::new(),
            measures: FxHashMap::default(),
        }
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
            self.event(&subject, &subject.instance, perception.likelihood.as_ref());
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

    pub fn finish(mut self, layout: &Layout, file: &str) -> Document {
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

    /// A probability belongs to an event, so one is made up for a likelihood that has none.
    fn event(
        &mut self,
        subject: &Subject<'_>,
        perception: &Value,
        likelihood: Option<&Likelihood>,
    ) {
        let (name, purpose) = match subject.perception.event.as_str() {
            "" if likelihood.is_none() => return,
            "" => (subject.risk.name.as_str(), UNNAMED_EVENT),
            event => (event, "describes the event"),
        };
        let method = self.out.add(
            "ACTION_METHOD",
            [text(name), Unset, text(""), text(purpose)],
        );
        let role = self
            .out
            .shared("ACTION_METHOD_ROLE", [text("risk of event"), Unset]);
        self.out
            .add("RISK_EVENT", [method.clone(), role, one(perception)]);
        if let Some(likelihood) = likelihood {
            let value = self.probability(likelihood);
            let property = self
                .out
                .add("ACTION_PROPERTY", [text("probability"), text(""), method]);
            self.out.add(
                "ACTION_PROPERTY_REPRESENTATION",
                [text("estimate"), text(""), property, value],
            );
        }
    }

    fn probability(&mut self, likelihood: &Likelihood) -> Value {
        let (item, context) = match likelihood {
            Likelihood::Probability(value) => (
                self.out.shared(
                    "VALUE_REPRESENTATION_ITEM",
                    [text("probability"), measure("RATIO_MEASURE", *value)],
                ),
                self.ratio_context("numeric", "probability numeric"),
            ),
            Likelihood::Named(name) => (
                self.out
                    .shared("DESCRIPTIVE_REPRESENTATION_ITEM", [text(name), text(name)]),
                self.out.shared(
                    "REPRESENTATION_CONTEXT",
                    [text("named"), text("probability by name")],
                ),
            ),
        };
        self.out
            .shared("REPRESENTATION", [text("probability"), one(&item), context])
    }

    fn ratio_context(&mut self, id: &str, kind: &str) -> Value {
        let dimensions = self
            .out
            .shared("DIMENSIONAL_EXPONENTS", vec![Value::Real(0.0); 7]);
        let unit = self.out.shared("RATIO_UNIT", [dimensions]);
        self.out.shared(
            "GLOBAL_UNIT_ASSIGNED_CONTEXT",
            [text(id), text(kind), one(&unit)],
        )
    }

    fn causes(&mut self, subject: &Subject<'_>) {
        let source = |cause: &String| {
            self.out.shared(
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

    fn consequences<'r>(&mut self, subject: &Subject<'r>, all: &mut Consequences<'r>) {
        for consequence in &subject.perception.consequences {
            let alike = Consequence {
                follows_from: Vec::new(),
                residual_severity: String::new(),
                ..consequence.clone()
            };
            let instance = all.written.entry(alike).or_insert_with(|| {
                let instance = self.consequence(
                    subject,
                    &consequence.id,
                    &consequence.text,
                    &consequence.severity,
                );
                self.impact(&instance, &consequence.products);
                instance
            });
            all.by_id
                .entry(&consequence.id)
                .or_insert_with(|| instance.clone());
            let causes = consequence.follows_from.iter();
            all.links.extend(
                causes.map(|cause| (cause.as_str(), consequence.id.as_str(), instance.clone())),
            );
            if consequence.follows_from.is_empty() {
                self.link(
                    "RELATED_CONSEQUENCE",
                    &consequence.id,
                    "expected",
                    &subject.instance,
                    instance,
                );
            }
        }
    }

    fn chains(&mut self, all: Consequences<'_>) {
        let mut seen = FxHashSet::default();
        for (cause_id, effect_id, effect) in all.links {
            if let Some(cause) = all
                .by_id
                .get(cause_id)
                .filter(|_| seen.insert((cause_id, effect_id)))
            {
                self.link(
                    "CAUSAL_CONSEQUENCE",
                    &format!("{cause_id}.{effect_id}"),
                    "leads to",
                    cause,
                    &effect,
                );
            }
        }
    }

    fn consequence(
        &mut self,
        subject: &Subject<'_>,
        id: &str,
        description: &str,
        severity: &str,
    ) -> Value {
        let application = self.application();
        let context = self.out.shared(
            "PRODUCT_DEFINITION_CONTEXT",
            [text("consequence"), application, text("")],
        );
        let instance = self.out.add(
            "RISK_CONSEQUENCE",
            [
                text(id),
                optional(description),
                subject.version.clone(),
                context,
            ],
        );
        if !severity.is_empty() {
            let mut items = vec![self.out.shared(
                "DESCRIPTIVE_REPRESENTATION_ITEM",
                [text(SEVERITY), text(severity)],
            )];
            if let Some(step) = self.scales.severity.step_of_name(severity) {
                items.push(self.out.shared(
                    "VALUE_REPRESENTATION_ITEM",
                    [text("step"), measure("COUNT_MEASURE", step as f64)],
                ));
            }
            let context = self.ratio_context(SEVERITY, SEVERITY);
            let value = self.out.shared(
                "REPRESENTATION",
                [text(SEVERITY), Value::List(items), context],
            );
            self.property(&instance, SEVERITY, "", value);
        }
        instance
    }

    fn impact(&mut self, consequence: &Value, products: &[String]) {
        if !products.is_empty() {
            let context = one(&self.product_context());
            let product = |id: &String| {
                self.out
                    .shared("PRODUCT", [text(id), text(id), Unset, context.clone()])
            };
            let items = Value::List(products.iter().map(product).collect());
            self.out
                .add("RISK_IMPACT_ASSIGNMENT", [consequence.clone(), items]);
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
            .filter(|it| !it.residual_severity.is_empty())
            .peekable();
        if perception.residual_likelihood.is_none() && rated.peek().is_none() {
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
        if let Some(likelihood) = &perception.residual_likelihood {
            self.event(subject, &residual, Some(likelihood));
        }
        for consequence in rated {
            let id = format!("{}{RESIDUAL_SUFFIX}", consequence.id);
            let instance = self.consequence(
                subject,
                &id,
                &consequence.text,
                &consequence.residual_severity,
            );
            self.link("RELATED_CONSEQUENCE", &id, "expected", &residual, &instance);
        }
    }

    /// The status, the dates and the columns with no other meaning.
    fn details(&mut self, subject: &Subject<'_>) {
        let statuses = subject
            .perception
            .statuses
            .iter()
            .map(|status| (STATUS, "", status));
        let others = subject
            .perception
            .properties
            .iter()
            .map(|(key, value)| (key.as_str(), COLUMN_PROPERTY, value));
        for (name, description, value) in statuses.chain(others) {
            let item = self.out.shared(
                "DESCRIPTIVE_REPRESENTATION_ITEM",
                [text("text"), text(value)],
            );
            let context = self
                .out
                .shared("REPRESENTATION_CONTEXT", [text("text"), text("text")]);
            let value = self
                .out
                .shared("REPRESENTATION", [text("text"), one(&item), context]);
            self.property(&subject.instance, name, description, value);
        }
        for (column, date) in &subject.perception.dates {
            let date = self.date(*date);
            let role = self.out.shared("DATE_ROLE", [text(column)]);
            self.out.add(
                "APPLIED_DATE_ASSIGNMENT",
                [date, role, one(&subject.instance)],
            );
        }
    }

    fn date(&mut self, date: NaiveDate) -> Value {
        // The MIM puts the day before the month.
        let parts = [date.year().into(), date.day().into(), date.month().into()];
        self.out.shared("CALENDAR_DATE", parts.map(Value::Integer))
    }

    fn property(&mut self, owner: &Value, name: &str, description: &str, value: Value) {
        let property = self.out.add(
            "PROPERTY_DEFINITION",
            [text(name), optional(description), owner.clone()],
        );
        self.out
            .add("PROPERTY_DEFINITION_REPRESENTATION", [property, value]);
    }

    /// A representation that says something of the table, and belongs to no risk.
    fn note(
        &mut self,
        kind: &str,
        name: &str,
        items: Vec<(String, String)>,
        make: fn(&mut Instances, &str, [Value; 2]) -> Value,
    ) {
        let item = |(name, value)| {
            make(
                &mut self.out,
                "DESCRIPTIVE_REPRESENTATION_ITEM",
                [Value::String(name), Value::String(value)],
            )
        };
        let items = Value::List(items.into_iter().map(item).collect());
        let context = self.out.shared(
            "REPRESENTATION_CONTEXT",
            [text(kind), text(REGISTER_CONTEXT)],
        );
        self.out.add("REPRESENTATION", [text(name), items, context]);
    }
}
