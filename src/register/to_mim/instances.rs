//! Numbers Part 21 instances as they are made, and shares those that are equal.

use crate::part21::{Instance, Record, Value};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Instances {
    pub list: Vec<Instance>,
    shared: FxHashMap<String, u64>,
}

impl Instances {
    /// Adds an instance, and gives a reference to it.
    pub fn add(&mut self, keyword: &str, values: impl Into<Vec<Value>>) -> Value {
        Value::Reference(self.push(|id| Instance::simple(id, Record::new(keyword, values.into()))))
    }

    /// Gives a reference to the one instance with these values, which is added if it is new.
    pub fn shared(&mut self, keyword: &str, values: impl Into<Vec<Value>>) -> Value {
        let record = Record::new(keyword, values.into());
        self.share(record.to_string(), |id| Instance::simple(id, record))
    }

    /// The same for a complex instance.
    pub fn shared_complex(&mut self, records: Vec<Record>) -> Value {
        let key = records.iter().map(Record::to_string).collect();
        self.share(key, |id| Instance::complex(id, records))
    }

    fn share(&mut self, key: String, make: impl FnOnce(u64) -> Instance) -> Value {
        let id = self.shared.get(&key).copied().unwrap_or_else(|| {
            let id = self.push(make);
            self.shared.insert(key, id);
            id
        });
        Value::Reference(id)
    }

    fn push(&mut self, make: impl FnOnce(u64) -> Instance) -> u64 {
        let id = self.list.len() as u64 + 1;
        self.list.push(make(id));
        id
    }
}

pub(super) fn text(text: &str) -> Value {
    Value::String(text.to_owned())
}

/// `$` for an empty text.
pub(super) fn optional(value: &str) -> Value {
    if value.is_empty() {
        Value::Unset
    } else {
        text(value)
    }
}

pub(super) fn one(member: &Value) -> Value {
    Value::List(vec![member.clone()])
}

pub(super) fn measure(kind: &str, value: f64) -> Value {
    Value::Typed(kind.to_owned(), Box::new(Value::Real(value)))
}
