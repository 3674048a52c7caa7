//! Reports what a translation has found no counterpart for.

use crate::Warnings;
use crate::part21::{Document, Instance, Value};
use crate::text::printable;
use rustc_hash::FxHashSet;
use std::collections::BTreeMap;

/// Instances of one entity that are named; the rest are counted.
const NAMED: usize = 3;

/// `absorbed` tells whether an instance that is left out lives on in others.
pub(super) fn report(
    source: &Document,
    result: &Document,
    layer: &str,
    absorbed: impl Fn(u64) -> bool,
    warnings: &mut Warnings,
) {
    let kept: FxHashSet<u64> = result
        .instances
        .iter()
        .map(|instance| instance.id)
        .collect();
    let kept_texts: FxHashSet<&str> = result.instances.iter().flat_map(texts).collect();
    let (mut instances, mut values) = (Tally::default(), Tally::default());
    for instance in &source.instances {
        if kept.contains(&instance.id) {
            for text in
                texts(instance).filter(|text| !text.trim().is_empty() && !kept_texts.contains(text))
            {
                values.add(instance, || {
                    format!("#{} '{}'", instance.id, printable(text))
                });
            }
        } else if !absorbed(instance.id) {
            instances.add(instance, || format!("#{}", instance.id));
        }
    }
    instances.warn(
        &format!("these instances have no counterpart in the {layer}, and are left out"),
        warnings,
    );
    values.warn(
        &format!("these texts have no counterpart in the {layer}, and are left out"),
        warnings,
    );
    if !source.header.anchors.is_empty() || !source.header.references.is_empty() {
        warnings.add(TOPIC, || {
            "the ANCHOR and REFERENCE sections are left out".to_owned()
        });
    }
}

const TOPIC: &str = "no counterpart";

fn texts(instance: &Instance) -> impl Iterator<Item = &str> {
    instance
        .records
        .iter()
        .flat_map(|record| &record.values)
        .filter_map(|value| match value {
            Value::String(text) => Some(text.as_str()),
            _ => None,
        })
}

/// The lost instances by entity: a count and the first few.
#[derive(Default)]
struct Tally(BTreeMap<String, (usize, Vec<String>)>);

impl Tally {
    fn add(&mut self, instance: &Instance, name: impl FnOnce() -> String) {
        let keywords: Vec<&str> = instance
            .records
            .iter()
            .map(|record| record.keyword.as_str())
            .collect();
        let (count, named) = self
            .0
            .entry(keywords.join("+").to_ascii_lowercase())
            .or_default();
        *count += 1;
        if named.len() < NAMED {
            named.push(name());
        }
    }

    fn warn(self, heading: &str, warnings: &mut Warnings) {
        let entry = |(entity, (count, named)): (String, (usize, Vec<String>))| {
            let more = if count > named.len() { ", ..." } else { "" };
            format!("{count} {entity} ({}{more})", named.join(", "))
        };
        let entries: Vec<String> = self.0.into_iter().map(entry).collect();
        if !entries.is_empty() {
            warnings.add(TOPIC, || format!("{heading}: {}", entries.join("; ")));
        }
    }
}
