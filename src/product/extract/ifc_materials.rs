//! The names of the materials that an IFC object is made of.

use super::record::Record;
use rustc_hash::FxHashSet;

/// The materials behind any kind of material assignment, each once, in the order of the layers.
pub(super) fn material_names<'g>(assigned: &[Record<'g>]) -> Vec<&'g str> {
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    let mut pending: Vec<Record<'g>> = assigned.iter().rev().copied().collect();
    while let Some(record) = pending.pop() {
        if !seen.insert(record.node.id) {
            continue;
        }
        let parts = match record.class().strip_prefix("ifcmaterial") {
            Some("") => {
                let name = record.text((1, "name"));
                if !name.trim().is_empty() && !names.contains(&name) {
                    names.push(name);
                }
                continue;
            }
            Some("layersetusage") => record.all((1, "forlayerset")),
            Some("layerset") => record.all((1, "materiallayers")),
            Some("layer" | "layerwithoffsets") => record.all((1, "material")),
            Some("list") => record.all((1, "materials")),
            Some("profilesetusage" | "profilesetusagetapering") => record.all((1, "forprofileset")),
            Some("profileset") => record.all((3, "materialprofiles")),
            Some("profile" | "profilewithoffsets" | "constituent") => record.all((3, "material")),
            Some("constituentset") => {
                // A SET has no order once a schema has named it.
                let mut constituents = record.all((3, "materialconstituents"));
                constituents.sort_by(|a, b| a.node.order(&b.node));
                constituents
            }
            _ => continue,
        };
        pending.extend(parts.into_iter().rev());
    }
    names
}
