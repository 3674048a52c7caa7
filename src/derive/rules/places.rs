//! Gives the items of a distribution their places, which the mapping of module 1274 counts on.

use super::Workspace;
use crate::graph::{Id, Node};

const COMPOUND: &str = "mim:compound_representation_item";
const VALUE: &str = "mim:value_representation_item";

/// Adds `rdf:_1` to `rdf:_7` to each distribution.
pub(super) fn number_items(workspace: &mut Workspace) {
    let graph = &workspace.graph;
    let mut places: Vec<(Id, usize, Id)> = Vec::new();
    for context in graph.instances("mim:representation_context") {
        let kind = context
            .text("mim:representation_context.context_type")
            .unwrap_or_default();
        if !kind.contains("probability distribution") {
            continue;
        }
        for distribution in context.referrers("mim:representation.context_of_items") {
            let items = placed(&distribution.in_file_order("mim:representation.items"))
                .into_iter()
                .zip(1..);
            places
                .extend(items.filter_map(|(item, place)| Some((distribution.id, place, item?.id))));
        }
    }
    for (distribution, place, item) in places {
        let property = workspace.graph.intern_name(&format!("rdf:_{place}"));
        workspace.add([distribution, property, item]);
    }
}

/// The items by place. A SET has no order to rely on and two of the seven items may be left out,
/// so where the list does not have the standard's form, the items are told by their kinds.
fn placed<'g>(items: &[Node<'g>]) -> [Option<Node<'g>>; 7] {
    let name = |item: &Node<'_>| {
        item.text("mim:representation_item.name")
            .unwrap_or_default()
            .to_lowercase()
    };
    let is_continuity = |item: &Node<'_>| matches!(name(item).as_str(), "continuous" | "discrete");
    if let Ok(all) = <[Node<'g>; 7]>::try_from(items)
        && all[6].is(COMPOUND)
        && all[2].is(VALUE)
        && all[3].is(VALUE)
        && !is_continuity(&all[0])
    {
        return all.map(Some);
    }
    let mut numbers: Vec<Node<'g>> = items
        .iter()
        .copied()
        .filter(|item| item.is(VALUE))
        .collect();
    numbers.sort_by_key(|item| (name(item) != "mean", name(item) != "variance"));
    let is_label = |item: &Node<'_>| {
        !item.is(VALUE) && !item.is(COMPOUND) && !is_continuity(item) && !name(item).is_empty()
    };
    let labels: Vec<Node<'g>> = items.iter().copied().filter(is_label).collect();
    [
        labels.first().copied().filter(|_| labels.len() > 1),
        items.iter().copied().find(is_continuity),
        numbers.first().copied(),
        numbers.get(1).copied(),
        None,
        labels.last().copied(),
        items.iter().copied().find(|item| item.is(COMPOUND)),
    ]
}
