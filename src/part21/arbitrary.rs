//! Generated values for property tests.

use super::{Document, Header, Instance, Record, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub(crate) fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(10303),
        failure_persistence: None,
        ..Config::default()
    }
}

pub(crate) fn text() -> impl Strategy<Value = String> {
    prop_oneof![
        prop::collection::vec(any::<char>(), 0..8).prop_map(String::from_iter),
        r"(\\|'|S|X2|X0|00E9|\);|,|#1=|/\*| ){0,8}",
    ]
}

pub(crate) fn real() -> impl Strategy<Value = f64> {
    use prop::num::f64::{NEGATIVE, NORMAL, POSITIVE, SUBNORMAL, ZERO};
    prop_oneof![POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO, -1e6..1e6]
}

pub(crate) fn value() -> impl Strategy<Value = Value> {
    let leaf = prop_oneof![
        Just(Value::Unset),
        Just(Value::Derived),
        any::<i64>().prop_map(Value::Integer),
        real().prop_map(Value::Real),
        text().prop_map(Value::String),
        "0[0-9A-F]{0,4}".prop_map(Value::Binary),
        "T|F|U|[A-Z][A-Z0-9_]{1,5}".prop_map(Value::Enumeration),
        prop_oneof![0..8u64, any::<u64>()].prop_map(Value::Reference),
        "@1|#PI|<a#b>".prop_map(Value::External),
    ];
    leaf.prop_recursive(3, 16, 4, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..4).prop_map(Value::List),
            ("!?[A-Z]{1,4}", inner).prop_map(|(name, value)| Value::Typed(name, Box::new(value))),
        ]
    })
}

/// Documents of the given records, simple and complex, numbered from 0.
pub(crate) fn document(record: impl Strategy<Value = Record>) -> impl Strategy<Value = Document> {
    let instance = (prop::collection::vec(record, 1..4), any::<bool>());
    prop::collection::vec(instance, 0..8).prop_map(|instances| {
        let numbered = (0..).zip(instances).map(|(id, (mut records, complex))| {
            if !complex {
                return Instance::simple(id, records.remove(0));
            }
            let mut instance = Instance::complex(id, records);
            instance.records.dedup_by(|a, b| a.keyword == b.keyword);
            instance
        });
        Document {
            header: Header::new("generated", "generated.stp", "EXAMPLE"),
            instances: numbered.collect(),
        }
    })
}

pub(crate) fn record() -> impl Strategy<Value = Record> {
    ("!?[A-Z][A-Z_]{0,4}", prop::collection::vec(value(), 0..5))
        .prop_map(|(keyword, values)| Record { keyword, values })
}

/// The document as a file.
pub(crate) fn written(document: &Document) -> String {
    let mut bytes = Vec::new();
    super::write_document(document, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}
