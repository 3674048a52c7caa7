//! Matching on small networks, where symmetry and cycles make it hard.

use super::*;
use crate::part21::{Instance, Record, parse_document};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

fn matched(revisions: [Vec<Instance>; 2]) -> Matched {
    let mut table = SlotTable::new(Vec::new());
    Matched::new(
        revisions.map(|instances| Network::new(vec![(String::new(), instances)], &mut table)),
    )
}

/// How many instances were added, removed and changed.
fn counts(old: Vec<Instance>, new: Vec<Instance>) -> [usize; 3] {
    let found = matched([old, new]).differences();
    [found.added.len(), found.removed.len(), found.changed.len()]
}

fn parse(data: &str) -> Vec<Instance> {
    let text = format!("ISO-10303-21;HEADER;ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;");
    parse_document(&text).unwrap().instances
}

fn node(id: u64, label: i64, references: &[u64]) -> Instance {
    let references = references.iter().copied().map(Value::Reference).collect();
    let values = vec![Value::Integer(label), Value::List(references)];
    Instance::simple(id, Record::new("NODE", values))
}

/// Rings of equal nodes, in which each refers to the next, directly or through a link instance.
fn rings(sizes: &[u64], through_links: bool) -> Vec<Instance> {
    let mut instances = Vec::new();
    for (ring, size) in (0..).step_by(1_000_000).zip(sizes) {
        for (this, next) in (0..*size).map(|it| (ring + it, ring + (it + 1) % size)) {
            instances.extend(match through_links {
                true => vec![node(this, 0, &[]), node(this + 500_000, 1, &[this, next])],
                false => vec![node(this, 0, &[next])],
            });
        }
    }
    instances
}

#[test]
fn rings_are_told_apart_by_their_sizes_alone() {
    for links in [false, true] {
        let counts = |old, new| counts(rings(old, links), rings(new, links));
        assert_eq!(counts(&[6, 3, 3, 4], &[3, 4, 3, 6]), [0; 3]);
        assert_ne!(counts(&[6], &[3, 3]), [0; 3]);
    }
}

#[test]
fn one_change_in_a_long_ring_is_one_change() {
    let old = rings(&[20_000], false);
    let mut new = old.clone();
    new[77].records[0].values[0] = Value::Integer(5);
    new.reverse();
    assert_eq!(counts(old, new), [0, 0, 1]);
}

#[test]
fn sharing_an_instance_differs_from_having_an_equal_one() {
    let points = "#1=P(0.);#2=P(0.);#3=A(#1);#5=C(#2);";
    let [old, new] = ["#4=B(#1);", "#4=B(#2);"].map(|it| parse(&format!("{points}{it}")));
    assert_ne!(counts(old, new), [0; 3]);
}

#[test]
fn order_counts_in_a_list_and_not_in_a_set() {
    for (entity, changed) in [("POLYLINE", 1), ("CLOSED_SHELL", 0)] {
        let file = |order| parse(&format!("#1=P(0.);#2=P(1.);#3={entity}('',({order}));"));
        assert_eq!(counts(file("#1,#2"), file("#2,#1")), [0, 0, changed]);
    }
}

#[test]
fn spellings_and_time_stamps_do_not_count() {
    let old = parse("#1=P(0.,2,1.E1,#77);#2=IFCOWNERHISTORY(#1,#1,$,.ADDED.,5,$,$,5);");
    let new = parse("#3=P(-0.,2.,10.,#88);#4=IFCOWNERHISTORY(#3,#3,$,.ADDED.,9,$,$,9);");
    assert_eq!(counts(old, new), [0; 3]);
}

#[test]
fn a_long_list_shows_only_the_members_that_differ() {
    let revisions = ["4", "40,41"].map(|it| parse(&format!("#1=P((1,2,3,{it},5,6,7));")));
    let changes = matched(revisions).changed_values([0, 0], |_| true);
    let expected = ["(...,4,...)", "(...,40,41,...)"].map(str::to_owned);
    assert_eq!(changes, [FieldChange::new("value 1", expected)]);
}

proptest! {
    #![proptest_config(Config { cases: 500, rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_renumbered_network_is_the_same_and_one_new_value_is_one_change(
        nodes in prop::collection::vec((0..2_i64, prop::collection::vec(0..24_u64, 0..3)), 24),
        numbers in Just((100..124).collect::<Vec<u64>>()).prop_shuffle(),
        edited in 0..24_usize,
    ) {
        let build = |number: &dyn Fn(u64) -> u64| {
            let nodes = nodes.iter().zip(0..).map(|((label, references), id)| {
                node(number(id), *label, &Vec::from_iter(references.iter().map(|it| number(*it))))
            });
            let mut instances: Vec<Instance> = nodes.collect();
            instances.sort_by_key(|instance| instance.id);
            instances
        };
        let (old, mut new) = (build(&|id| id), build(&|id| numbers[id as usize]));
        prop_assert_eq!(counts(old.clone(), new.clone()), [0; 3]);
        new[edited].records[0].values[0] = Value::Integer(9);
        prop_assert_eq!(counts(old, new), [0, 0, 1]);
    }
}
