//! Writes the event of a perception, with its probability and its frequency.

use super::instances::{measure, one, text};
use super::{MimWriter, Subject};
use crate::part21::Value::{self, Unset};
use crate::register::entry::Likelihood;
use crate::risk::Stage;
use crate::risk::conventions::UNNAMED_EVENT;

impl MimWriter<'_> {
    /// A probability belongs to an event, so one is made up for a likelihood that has none.
    pub(super) fn event(&mut self, subject: &Subject<'_>, perception: &Value, stage: Stage) {
        let likelihood = match stage {
            Stage::Before => &subject.perception.likelihood,
            Stage::After => &subject.perception.residual_likelihood,
        };
        let frequency = subject.perception.frequencies.get(&stage);
        let (name, purpose) = match subject.perception.event.as_str() {
            "" if likelihood.is_none() && frequency.is_none() => return,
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
        if let Some(frequency) = frequency {
            self.frequency(&method, frequency);
        }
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
                self.out.add(
                    "VALUE_REPRESENTATION_ITEM",
                    [text("probability"), measure("RATIO_MEASURE", *value)],
                ),
                self.ratio_context("numeric", "probability numeric"),
            ),
            Likelihood::Named(name) => (
                self.out
                    .add("DESCRIPTIVE_REPRESENTATION_ITEM", [text(name), text(name)]),
                self.out.shared(
                    "REPRESENTATION_CONTEXT",
                    [text("named"), text("probability by name")],
                ),
            ),
        };
        self.out
            .add("REPRESENTATION", [text("probability"), one(&item), context])
    }
}
