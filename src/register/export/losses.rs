//! Counts what a register cannot hold, by writing its cells back as instances.

use crate::part21::Document;
use crate::register::entry::Risk;
use crate::register::layout::Layout;
use crate::register::to_mim::MimWriter;
use crate::risk::Scales;
use crate::schemas::bundled_mim;
use crate::text::counted;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const LISTED: usize = 8;

/// Supertypes of the instances that only carry a value, a role or a context for another. How many
/// there are depends on how many a writer shares.
const CARRIERS: [&str; 15] = [
    "representation",
    "representation_item",
    "representation_context",
    "application_context",
    "application_context_element",
    "named_unit",
    "derived_unit",
    "derived_unit_element",
    "measure_with_unit",
    "dimensional_exponents",
    "date",
    "action_method_role",
    "organization_role",
    "date_role",
    "product_category",
];

/// "3 instances: 2 risk_level, 1 risk_attitude", or `None` if the register holds everything.
pub(super) fn left_out(document: &Document, risks: &[Risk], scales: &Scales) -> Option<String> {
    let mut writer = MimWriter::new(scales);
    risks.iter().for_each(|risk| writer.risk(risk, None));
    let kept = counts(&writer.finish(&Layout::default(), &Default::default(), ""));
    let mut lost: Vec<(String, u64)> = counts(document).into_iter().collect();
    for (entity, count) in &mut lost {
        *count = count.saturating_sub(kept.get(entity).copied().unwrap_or(0));
    }
    lost.retain(|(_, count)| *count > 0);
    lost.sort_by_key(|(name, _)| !name.starts_with("risk") && !name.starts_with("probability"));
    let total = counted(lost.iter().map(|(_, count)| count).sum(), "instance");
    let listed = lost.iter().take(LISTED);
    let listed: Vec<_> = listed
        .map(|(name, count)| format!("{count} {name}"))
        .collect();
    let more = if lost.len() > LISTED {
        " and others"
    } else {
        ""
    };
    (!lost.is_empty()).then(|| format!("{total}: {}{more}", listed.join(", ")))
}

/// The number of instances of each entity that is no mere carrier.
fn counts(document: &Document) -> BTreeMap<String, u64> {
    let mut by_keyword: FxHashMap<&str, u64> = FxHashMap::default();
    for record in document
        .instances
        .iter()
        .filter_map(|it| it.records.first())
    {
        *by_keyword.entry(&record.keyword).or_default() += 1;
    }
    let schema = bundled_mim();
    let mut counts = BTreeMap::new();
    for (keyword, count) in by_keyword {
        let entity = schema.entity_named(keyword).map(|id| &schema[id]);
        let mut lineage = entity.into_iter().flat_map(|entity| &entity.lineage);
        let name = entity.map_or_else(|| keyword.to_lowercase(), |it| it.name.clone());
        let name = name.trim_end_matches("_characterized_object");
        if name.starts_with("probability")
            || !lineage.any(|id| CARRIERS.contains(&&*schema[*id].name))
        {
            *counts.entry(name.to_owned()).or_default() += count;
        }
    }
    counts
}
