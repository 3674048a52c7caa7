//! The order and the duplicates of a SET, which a repeated property does not hold.
//!
//! One literal names the attribute and then each member: a reference as `#12`, anything else by
//! its rank in the ascending order and a hash. The hash finds it after others were added or
//! removed, and the rank after it was itself changed.

use crate::part21::Value;
use crate::text::fingerprint;
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt::Write;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Key {
    Reference(u64),
    Spelling(String),
}

fn key(member: &Value) -> Key {
    match member {
        Value::Reference(id) => Key::Reference(*id),
        other => Key::Spelling(other.to_string()),
    }
}

fn hash(spelling: &str) -> String {
    format!("{:x}", fingerprint(spelling))
}

/// Whether the members need no order literal.
pub(super) fn is_ascending(members: &[Value]) -> bool {
    members.windows(2).all(|pair| key(&pair[0]) < key(&pair[1]))
}

/// The members in ascending order, each once.
pub(super) fn distinct(members: &[Value]) -> Vec<&Value> {
    let mut keyed: Vec<_> = members.iter().map(|member| (key(member), member)).collect();
    keyed.sort_by(|a, b| a.0.cmp(&b.0));
    keyed.dedup_by(|a, b| a.0 == b.0);
    keyed.into_iter().map(|(_, member)| member).collect()
}

pub(super) fn describe(attribute: &str, members: &[Value], distinct: &[&Value]) -> String {
    let keys: Vec<Key> = distinct.iter().map(|member| key(member)).collect();
    let mut order = format!("{attribute} ");
    for member in members {
        // Writing to a string cannot fail.
        let _ = match key(member) {
            Key::Reference(id) => write!(order, "#{id} "),
            other => {
                let rank = keys.partition_point(|key| *key < other) + 1;
                write!(order, "{rank}~{} ", hash(&member.to_string()))
            }
        };
    }
    order
}

/// Puts members in the recorded order. Those that it does not name come last.
pub(super) fn arrange(members: &[Value], order: &str) -> Vec<Value> {
    let distinct = distinct(members);
    let keys: Vec<Key> = distinct.iter().map(|member| key(member)).collect();
    let hashed = |(index, key): (usize, &Key)| match key {
        Key::Spelling(spelling) if !order.is_empty() => Some((hash(spelling), index)),
        _ => None,
    };
    let by_hash: FxHashMap<String, usize> = keys.iter().enumerate().filter_map(hashed).collect();
    let unchanged = |token: &str| by_hash.get(token.split_once('~')?.1).copied();
    let taken: FxHashSet<usize> = order.split_whitespace().filter_map(unchanged).collect();
    let index_of = |token: &str| match token.strip_prefix('#') {
        Some(id) => keys.binary_search(&Key::Reference(id.parse().ok()?)).ok(),
        None => unchanged(token).or_else(|| {
            let index = token
                .split('~')
                .next()?
                .parse::<usize>()
                .ok()?
                .checked_sub(1)?;
            (matches!(keys.get(index)?, Key::Spelling(_)) && !taken.contains(&index))
                .then_some(index)
        }),
    };
    let mut indices: Vec<usize> = order.split_whitespace().filter_map(index_of).collect();
    let mut named = vec![false; keys.len()];
    indices.iter().for_each(|index| named[*index] = true);
    indices.extend((0..keys.len()).filter(|index| !named[*index]));
    indices
        .into_iter()
        .map(|index| distinct[index].clone())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after_edit(written: &str, edited: &str) -> String {
        let texts = |letters: &str| -> Vec<Value> {
            letters
                .chars()
                .map(|letter| Value::String(letter.into()))
                .collect()
        };
        let members = texts(written);
        let order = describe("", &members, &distinct(&members));
        arrange(&texts(edited), &order)
            .iter()
            .map(|member| member.to_string().replace('\'', ""))
            .collect()
    }

    #[test]
    fn the_order_of_texts_survives_edits() {
        assert_eq!(after_edit("zama", "amz"), "zama");
        assert_eq!(after_edit("zam", "abmz"), "zamb");
        assert_eq!(after_edit("zama", "mz"), "zm");
        assert_eq!(after_edit("zam", "bmz"), "zbm");
    }
}
