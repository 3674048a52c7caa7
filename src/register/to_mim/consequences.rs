//! Writes consequences with their severities, amounts, products and chains.

use super::instances::{measure, one, optional, text};
use super::{MimWriter, Subject};
use crate::part21::Value::{self, Unset};
use crate::register::entry::Consequence;
use crate::risk::conventions::SEVERITY;
use crate::risk::{Factor, Stage};
use rustc_hash::{FxHashMap, FxHashSet};

/// The consequences of one risk, which its perceptions may share.
#[derive(Default)]
pub(super) struct Consequences<'a> {
    written: FxHashMap<Consequence, Value>,
    by_id: FxHashMap<&'a str, Value>,
    /// The ids of a cause and of its effect, and the effect.
    links: Vec<(&'a str, &'a str, Value)>,
}

impl MimWriter<'_> {
    pub(super) fn consequences<'r>(&mut self, subject: &Subject<'r>, all: &mut Consequences<'r>) {
        for consequence in &subject.perception.consequences {
            let mut alike = Consequence {
                follows_from: Vec::new(),
                residual_severity: String::new(),
                ..consequence.clone()
            };
            alike
                .amounts
                .retain(|(_, stage), _| *stage == Stage::Before);
            let instance = all.written.entry(alike).or_insert_with(|| {
                let instance =
                    self.consequence(subject, &consequence.id, consequence, Stage::Before);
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

    pub(super) fn chains(&mut self, all: Consequences<'_>) {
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

    pub(super) fn consequence(
        &mut self,
        subject: &Subject<'_>,
        id: &str,
        consequence: &Consequence,
        stage: Stage,
    ) -> Value {
        let severity = match stage {
            Stage::Before => &consequence.severity,
            Stage::After => &consequence.residual_severity,
        };
        let application = self.application();
        let context = self.out.shared(
            "PRODUCT_DEFINITION_CONTEXT",
            [text("consequence"), application, text("")],
        );
        let instance = self.out.add(
            "RISK_CONSEQUENCE",
            [
                text(id),
                optional(&consequence.text),
                subject.version.clone(),
                context,
            ],
        );
        if !severity.is_empty() {
            let mut items = vec![self.out.add(
                "DESCRIPTIVE_REPRESENTATION_ITEM",
                [text(SEVERITY), text(severity)],
            )];
            let scale = self.scales.scale(Factor::Severity);
            if let Some(step) = scale.and_then(|scale| scale.step_of_name(severity)) {
                items.push(self.out.add(
                    "VALUE_REPRESENTATION_ITEM",
                    [text("step"), measure("COUNT_MEASURE", step as f64)],
                ));
            }
            let context = self.ratio_context(SEVERITY, SEVERITY);
            let value = self.out.add(
                "REPRESENTATION",
                [text(SEVERITY), Value::List(items), context],
            );
            self.property(&instance, SEVERITY, "", value);
        }
        for (kind, estimate) in consequence.amounts_at(stage) {
            self.amount(&instance, kind, estimate);
        }
        instance
    }

    fn impact(&mut self, consequence: &Value, products: &[String]) {
        if !products.is_empty() {
            let context = one(&self.product_context());
            let product = |id: &String| {
                let name = self.product_names.get(id.as_str()).copied().unwrap_or(id);
                self.out
                    .shared("PRODUCT", [text(id), text(name), Unset, context.clone()])
            };
            let items = Value::List(products.iter().map(product).collect());
            self.out
                .add("RISK_IMPACT_ASSIGNMENT", [consequence.clone(), items]);
        }
    }
}
