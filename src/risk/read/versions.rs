//! Tells which version of a risk is the latest.

use crate::graph::Node;
use crate::text::natural_order;
use rustc_hash::FxHashSet;

/// Among all that belongs to a risk, the perceptions before treatment of its latest version.
///
/// Only versions with such a perception count. One that a relationship leads from is not the
/// latest. Of the rest, ids such as 2, 10, v1.3 or B tell their order; for others the last in the
/// file is the latest.
pub(super) fn current_perceptions<'g>(parts: &[Node<'g>]) -> Vec<Node<'g>> {
    let is_inherent =
        |it: &Node<'_>| it.is("risk:Perception") && it.get("risk:residualOf").is_none();
    let mut perceptions: Vec<Node<'g>> = parts.iter().copied().filter(is_inherent).collect();
    let mut versions: Vec<Node<'g>> = perceptions
        .iter()
        .filter_map(|it| it.get("risk:version"))
        .collect();
    versions.sort_by(Node::order);
    versions.dedup_by_key(|version| version.id);
    if versions.len() < 2 {
        return perceptions;
    }
    let own: FxHashSet<_> = parts.iter().map(|part| part.id).collect();
    let is_followed = |version: &Node<'_>| {
        let links = version.referrers("risk:from").into_iter();
        let mut later = links.filter_map(|link| link.get("risk:to"));
        later.any(|it| it.id != version.id && own.contains(&it.id))
    };
    if !versions.iter().all(is_followed) {
        versions.retain(|version| !is_followed(version));
    }
    let id = |version: &Node<'g>| version.text("risk:id").unwrap_or_default();
    let tells_order =
        |id: &str| id.chars().count() == 1 || id.contains(|c: char| c.is_ascii_digit());
    if versions.iter().map(id).all(tells_order) {
        versions.sort_by(|a, b| natural_order(id(a), id(b)));
    }
    let latest = versions.last().map(|version| version.id);
    perceptions.retain(|it| it.get("risk:version").map(|version| version.id) == latest);
    perceptions
}
