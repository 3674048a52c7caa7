//! Decides which instance of the old revision is which of the new, without their numbers.
//!
//! ```text
//! old  #1=POINT(0.)  #2=POINT(5.)  #3=POINT(7.)  #4=LINE(#1,#2)  #5=LINE(#1,#3)
//! new  #9=POINT(0.)  #8=POINT(6.)  #7=POINT(7.)  #6=LINE(#9,#8)  #5=LINE(#9,#7)
//! ```
//!
//! 1. Instances are put in cells by entity, or by GlobalId: all points, and all lines.
//! 2. Those that are equal, with all that they refer to, leave together: 1 and 9, 3 and 7, 5 and 5.
//! 3. What is left is split by its links to the matches so far. Here 2 and 8, and 4 and 6, remain.
//! 4. Where several are still alike, any two are matched, and step 3 draws the consequences.
//!
//! The caller then compares each pair, and finds one change: `5.` became `6.`. So a poor match can
//! make a difference look larger than it is, but never hides one.

use super::hashing::{combine, combine_unordered, deep_hashes, hash_text, hash_value};
use super::network::{Index, Network};
use super::partition::{CellId, Member};
use super::refinement::Refiner;
use super::slots::global_id;

/// How often the unmatched rest is split again, now that it has shrunk.
const PASSES: usize = 8;

/// Wrong guesses may cost this many times the work of the first refinement, and this much more.
const GUESSING_BUDGET: (usize, usize) = (4, 1 << 20);

/// For each instance of the old revision, its counterpart in the new one.
pub(super) fn counterparts(networks: [&Network; 2]) -> Vec<Option<Index>> {
    let old_count = networks[0].len();
    let locate = |member: Member| match member.checked_sub(old_count) {
        None => (networks[0], member),
        Some(index) => (networks[1], index),
    };
    let labels = networks.map(Network::labels);
    let contents =
        [0, 1].map(|side| deep_hashes(&labels[side], |it| networks[side].references(it)));
    let (labels, contents) = (labels.concat(), contents.concat());
    let first_record = |member| {
        let (network, index) = locate(member);
        network.instances[index].records.first()
    };
    // By custom the first value is a name, which lasts when the others change.
    let name = |member| {
        Some(hash_value(
            first_record(member)?.values.first()?,
            true,
            &|_| None,
        ))
    };

    let mut refiner = Refiner::new(networks, |member| {
        let (network, index) = locate(member);
        let entity = || combine_unordered(network.keywords(index).map(hash_text));
        let id = first_record(member).and_then(global_id);
        combine(
            hash_text(network.part_name(index)),
            id.map_or_else(entity, hash_text),
        )
    });
    let split_the_rest = |refiner: &mut Refiner<'_>| {
        for _ in 0..PASSES {
            let mut has_split = refiner.split_by(|_, it| Some(contents[it]));
            has_split |= refiner.split_by(|_, it| Some(labels[it]));
            refiner.refine();
            has_split |= refiner.split_by(matched_neighbours);
            has_split |= refiner.split_by(|_, it| name(it));
            refiner.refine();
            if !has_split {
                break;
            }
        }
    };
    split_the_rest(&mut refiner);
    guess(&mut refiner, |_, it| Some(contents[it]));
    split_the_rest(&mut refiner);
    // In a balanced cell nothing was added or removed, so weaker likenesses will do.
    let is_balanced = |refiner: &Refiner<'_>, member| {
        let partition = &refiner.partition;
        partition.is_balanced(partition.cell_of(member))
    };
    guess(&mut refiner, |refiner, it| {
        is_balanced(refiner, it).then(|| labels[it])
    });
    guess(&mut refiner, |refiner, it| {
        let (network, index) = locate(it);
        is_balanced(refiner, it).then(|| network.instances[index].id)
    });

    let partition = &refiner.partition;
    let counterpart = |old| match partition.sides(partition.cell_of(old)) {
        [[_], [new]] => Some(new - old_count),
        _ => None,
    };
    (0..old_count).map(counterpart).collect()
}

/// A hash of a member's links to those that are matched, if it has any.
fn matched_neighbours(refiner: &Refiner<'_>, member: Member) -> Option<u64> {
    let partition = &refiner.partition;
    let links = refiner.neighbours(member).filter_map(|(other, link)| {
        let cell = partition.cell_of(other);
        partition.is_pair(cell).then(|| combine(link, cell as u64))
    });
    Some(combine_unordered(links)).filter(|sum| *sum != 0)
}

/// Matches the members of each open cell that have the same key, one pair at a time.
fn guess(refiner: &mut Refiner<'_>, key: impl Fn(&Refiner<'_>, Member) -> Option<u64>) {
    let mut budget = GUESSING_BUDGET.0 * refiner.work + GUESSING_BUDGET.1;
    // The loop also reaches the cells that its guesses split off.
    let mut cell = 0;
    while cell < refiner.partition.cell_count() {
        if refiner.partition.is_open(cell) {
            let members = refiner.partition.members(cell);
            let mut keyed: Vec<_> = members
                .filter_map(|it| Some((key(refiner, it)?, it)))
                .collect();
            keyed.sort_unstable();
            for group in keyed.chunk_by(|a, b| a.0 == b.0) {
                // Reversed, so that the first in the file is popped first.
                let members = group.iter().rev().map(|(_, member)| *member);
                let (olds, mut news): (Vec<_>, Vec<_>) =
                    members.partition(|it| refiner.partition.side(*it) == 0);
                for old in olds.into_iter().rev() {
                    match_one(refiner, cell, old, &mut news, &mut budget);
                }
            }
        }
        cell += 1;
    }
}

/// Members that refinement cannot tell apart may still differ, as those of one ring of six do from
/// those of two rings of three. While the revisions look the same, a guess that shows a difference
/// is therefore taken back, and the next candidate is tried.
fn match_one(
    refiner: &mut Refiner<'_>,
    cell: CellId,
    old: Member,
    candidates: &mut Vec<Member>,
    budget: &mut usize,
) {
    if refiner.partition.cell_of(old) != cell || !refiner.partition.is_open(cell) {
        return;
    }
    let mut refused = Vec::new();
    while let Some(new) = candidates.pop() {
        if refiner.partition.cell_of(new) != cell {
            continue;
        }
        let (cells, mismatches) = (refiner.partition.cell_count(), refiner.mismatches);
        let work = refiner.work;
        refiner.pair(old, new);
        refiner.refine();
        if mismatches > 0 || refiner.mismatches == 0 || *budget == 0 {
            candidates.append(&mut refused);
            return;
        }
        *budget = budget.saturating_sub(refiner.work - work);
        refiner.partition.undo_to(cells);
        refiner.mismatches = 0;
        refused.push(new);
    }
    // No candidate fits, so the revisions do differ, and any will do.
    if let Some(new) = refused.pop() {
        refiner.pair(old, new);
        refiner.refine();
    }
    candidates.append(&mut refused);
}
