//! Writes what the generic entities carry: properties, dates and notes on the table.

use super::instances::{Instances, one, optional, text};
use super::{MimWriter, Subject};
use crate::part21::Value;
use crate::register::entry::Perception;
use crate::risk::Stage;
use crate::risk::conventions::{COLUMN_PROPERTY, RATING_PROPERTY, REGISTER_CONTEXT, STATUS};
use chrono::{Datelike, NaiveDate};

impl MimWriter<'_> {
    /// The status, the dates and the columns with no other meaning.
    pub(super) fn details(&mut self, subject: &Subject<'_>) {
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
            self.text_property(&subject.instance, name, description, value);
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

    /// The factors that the standards have no place for.
    pub(super) fn ratings(&mut self, perception: &Perception, stage: Stage, owner: &Value) {
        for ((factor, _), value) in perception.ratings.iter().filter(|it| it.0.1 == stage) {
            self.text_property(owner, &factor.property_name(), RATING_PROPERTY, value);
        }
    }

    fn text_property(&mut self, owner: &Value, name: &str, description: &str, value: &str) {
        let item = self.out.add(
            "DESCRIPTIVE_REPRESENTATION_ITEM",
            [text("text"), text(value)],
        );
        let context = self
            .out
            .shared("REPRESENTATION_CONTEXT", [text("text"), text("text")]);
        let value = self
            .out
            .add("REPRESENTATION", [text("text"), one(&item), context]);
        self.property(owner, name, description, value);
    }

    fn date(&mut self, date: NaiveDate) -> Value {
        // The MIM puts the day before the month.
        let parts = [date.year().into(), date.day().into(), date.month().into()];
        self.out.add("CALENDAR_DATE", parts.map(Value::Integer))
    }

    pub(super) fn property(&mut self, owner: &Value, name: &str, description: &str, value: Value) {
        let property = self.out.add(
            "PROPERTY_DEFINITION",
            [text(name), optional(description), owner.clone()],
        );
        self.out
            .add("PROPERTY_DEFINITION_REPRESENTATION", [property, value]);
    }

    /// A representation that says something of the table, and belongs to no risk.
    pub(super) fn note(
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
