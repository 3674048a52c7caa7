//! Tells which product an instance belongs to, so that a changed point is shown under its part.

use super::instances::{Index, Network};

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    None,
    One(usize),
    Several,
}

/// For each instance, the one product that it belongs to. `seeds` are the instances that are known
/// to describe each product.
pub(super) fn owners(
    network: &Network,
    seeds: impl Iterator<Item = (Index, usize)>,
) -> Vec<Option<usize>> {
    let mut owners = vec![Owner::None; network.len()];
    for (index, product) in seeds {
        owners[index] = joined(owners[index], Owner::One(product));
    }
    // First what a product refers to, such as its faces. Then what refers to those, such as their
    // styles. Last what only these refer to, such as a colour.
    for upwards in [false, true, false] {
        let is_settled: Vec<bool> = owners.iter().map(|it| *it != Owner::None).collect();
        let mut pending: Vec<Index> = (0..network.len()).filter(|it| is_settled[*it]).collect();
        while let Some(index) = pending.pop() {
            let links = match (upwards, owners[index]) {
                // Everything refers to the shared contexts, which says nothing of it.
                (true, Owner::Several) if is_settled[index] => &[],
                (true, _) => network.referrers(index),
                (false, _) => network.references(index),
            };
            for link in links.iter().filter(|link| !is_settled[link.other]) {
                let owner = joined(owners[link.other], owners[index]);
                if std::mem::replace(&mut owners[link.other], owner) != owner {
                    pending.push(link.other);
                }
            }
        }
    }
    let only = |owner| match owner {
        Owner::One(product) => Some(product),
        _ => None,
    };
    owners.into_iter().map(only).collect()
}

fn joined(known: Owner, other: Owner) -> Owner {
    if known == Owner::None || known == other {
        other
    } else {
        Owner::Several
    }
}
