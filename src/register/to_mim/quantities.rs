//! Writes costs, delays and frequencies as measures with units, and their distributions.

use super::MimWriter;
use super::instances::{measure, one, text};
use crate::part21::Record;
use crate::part21::Value::{self, Derived, Unset};
use crate::risk::conventions::UNSPECIFIED_UNIT;
use crate::risk::{Estimate, QuantityKind, Unit};

impl MimWriter<'_> {
    /// A cost or a delay of a consequence.
    pub(super) fn amount(&mut self, consequence: &Value, kind: QuantityKind, estimate: &Estimate) {
        let definition = [text(kind.key()), Unset, consequence.clone()];
        let property = self.out.add("PROPERTY_DEFINITION", definition);
        for representation in self.representations(kind, estimate) {
            let link = [property.clone(), representation];
            self.out.add("PROPERTY_DEFINITION_REPRESENTATION", link);
        }
    }

    pub(super) fn frequency(&mut self, event: &Value, estimate: &Estimate) {
        let kind = QuantityKind::Frequency;
        let definition = [text(kind.key()), text(""), event.clone()];
        let property = self.out.add("ACTION_PROPERTY", definition);
        for representation in self.representations(kind, estimate) {
            let link = [text("estimate"), text(""), property.clone(), representation];
            self.out.add("ACTION_PROPERTY_REPRESENTATION", link);
        }
    }

    /// The value or the mean with its unit, and then the distribution if there is one.
    fn representations(&mut self, kind: QuantityKind, estimate: &Estimate) -> Vec<Value> {
        let moments = estimate.variate().map(|it| [it.mean, it.variance]);
        let [mean, variance] = moments.unwrap_or_default();
        let (measure_type, unit) = self.unit(kind, &estimate.unit);
        let name = estimate.value().map_or("mean", |_| kind.key());
        let item = [text(name), measure(measure_type, mean), unit];
        let item = self.out.add("MEASURE_REPRESENTATION_ITEM", item);
        let context = [text("quantity"), text("quantity")];
        let context = self.out.shared("REPRESENTATION_CONTEXT", context);
        let value = [text(kind.key()), one(&item), context];
        let mut representations = vec![self.out.add("REPRESENTATION", value)];
        if let Some(distribution) = estimate.distribution() {
            let kind_of_variable = if distribution.is_discrete() {
                "discrete"
            } else {
                "continuous"
            };
            let parameters = estimate.parameters.iter();
            let parameters = parameters.map(|(name, value)| self.number(name, *value));
            let list = Box::new(Value::List(parameters.collect()));
            let list = Value::Typed("LIST_REPRESENTATION_ITEM".to_owned(), list);
            // Module 1274 tells the seven items apart by their places.
            let items = vec![
                self.label(&estimate.family),
                self.label(kind_of_variable),
                self.number("mean", mean),
                self.number("variance", variance),
                self.label(""),
                self.label(&estimate.family),
                (self.out).add("COMPOUND_REPRESENTATION_ITEM", [text("parameters"), list]),
            ];
            let context =
                self.ratio_context("parameterized", "parameterized probability distribution");
            let generator = [text(kind.key()), Value::List(items), context];
            representations.push(self.out.add("PROBABILITY_GENERATOR", generator));
        }
        representations
    }

    fn label(&mut self, name: &str) -> Value {
        self.out.add("REPRESENTATION_ITEM", [text(name)])
    }

    fn number(&mut self, name: &str, value: f64) -> Value {
        let item = [text(name), measure("RATIO_MEASURE", value)];
        self.out.add("VALUE_REPRESENTATION_ITEM", item)
    }

    /// The type of the measure, and its unit.
    fn unit(&mut self, kind: QuantityKind, unit: &Unit) -> (&'static str, Value) {
        let Some(seconds) = unit.seconds else {
            let name = if unit.name.is_empty() {
                UNSPECIFIED_UNIT
            } else {
                &unit.name
            };
            let unit = [self.dimensions(0.0), text(name)];
            let unit = self.out.shared("CONTEXT_DEPENDENT_UNIT", unit);
            return ("CONTEXT_DEPENDENT_MEASURE", unit);
        };
        let second = self.out.shared_complex(vec![
            Record::new("NAMED_UNIT", vec![Derived]),
            Record::new(
                "SI_UNIT",
                vec![Unset, Value::Enumeration("SECOND".to_owned())],
            ),
            Record::new("TIME_UNIT", Vec::new()),
        ]);
        let length = [measure("TIME_MEASURE", seconds), second];
        let length = self.out.shared("TIME_MEASURE_WITH_UNIT", length);
        let dimensions = self.dimensions(1.0);
        let time = self.out.shared_complex(vec![
            Record::new("CONVERSION_BASED_UNIT", vec![text(unit.period()), length]),
            Record::new("NAMED_UNIT", vec![dimensions]),
            Record::new("TIME_UNIT", Vec::new()),
        ]);
        if kind != QuantityKind::Frequency {
            return ("TIME_MEASURE", time);
        }
        let inverse = self
            .out
            .shared("DERIVED_UNIT_ELEMENT", [time, Value::Real(-1.0)]);
        (
            "FREQUENCY_MEASURE",
            self.out.shared("DERIVED_UNIT", [one(&inverse)]),
        )
    }

    /// The dimensions of a power of time.
    pub(super) fn dimensions(&mut self, power: f64) -> Value {
        let exponents = [0.0, 0.0, power, 0.0, 0.0, 0.0, 0.0];
        self.out
            .shared("DIMENSIONAL_EXPONENTS", exponents.map(Value::Real))
    }
}
