//! The dictionary and the two indexes, against plain scans.

use super::*;
use oxigraph::model::{NamedNode, Term};

#[test]
fn terms_come_back_as_written_and_stay_apart() {
    let long = format!("\"{}\"", "x".repeat(500));
    let written = [
        "<http://e/a>",
        "\"http://e/a\"",
        &long,
        "\"1\"^^<http://www.w3.org/2001/XMLSchema#double>",
        "\"\"",
        "_:a",
        "\"a b\"@en-gb",
        "\"1\"",
        "\"1\"^^<http://www.w3.org/2001/XMLSchema#integer>",
        "\"01\"^^<http://www.w3.org/2001/XMLSchema#byte>",
        "\"1\"^^<http://www.w3.org/2001/XMLSchema#byte>",
    ];
    let mut shared = Dictionary::default();
    for text in &written[..4] {
        shared.intern(&text.parse::<Term>().unwrap());
    }
    let terms = Terms::over(&shared);
    for (index, text) in written.iter().enumerate() {
        let term: Term = text.parse().unwrap();
        assert_eq!(terms.id(&term).index(), index);
        assert_eq!(terms.owned(terms.id(&term)), term);
    }
}

#[test]
fn a_name_finds_the_term_that_its_iri_does() {
    let mut graph = Graph::default();
    for name in ["rdf:type", "rdfs:label", "dpv-risk:Low", "urn:x:1"] {
        assert_eq!(graph.named(name), None);
        let id = graph.intern(&NamedNode::new(expand(name)).unwrap());
        assert_eq!((graph.named(name), graph.intern_name(name)), (Some(id), id));
    }
    assert_eq!(expand("dpv-risk:Low"), "https://w3id.org/dpv/risk#Low");
}

#[test]
fn every_pattern_finds_what_a_scan_finds_however_many_facts_are_frozen() {
    for frozen in [0, 7, usize::MAX] {
        let mut builder = GraphBuilder::default();
        let ids = ["0", "1", "2", "3", "4"].map(|n| builder.dictionary.intern_iri("urn:x:", n));
        let all = (0..64).map(|n: usize| [ids[n % 4], ids[n / 4 % 4], ids[n / 16]]);
        let mut facts: Vec<_> = all.step_by(3).filter(|fact| fact[0] != ids[1]).collect();
        builder.facts = facts[..frozen.min(facts.len())].repeat(2);
        let mut graph = builder.build();
        for (index, fact) in facts.iter().enumerate() {
            assert_eq!(graph.add(*fact), index >= frozen);
            assert!(graph.has(*fact));
        }
        facts.sort();
        for n in 0..216 {
            let pattern = [n % 6, n / 6 % 6, n / 36].map(|index| ids.get(index).copied());
            let fits = |fact: &Fact| (0..3).all(|i| pattern[i].is_none_or(|id| id == fact[i]));
            let mut given = Vec::new();
            graph.matching(pattern, &mut |fact| given.push(fact));
            let by_name: Vec<Fact> = match pattern {
                [Some(s), Some(p), None] => graph.objects(s, p).map(|o| [s, p, o]).collect(),
                [None, Some(p), Some(o)] => graph.subjects(p, o).map(|s| [s, p, o]).collect(),
                [None, Some(p), None] => graph.pairs(p).map(|(s, o)| [s, p, o]).collect(),
                _ => given.clone(),
            };
            let expected: Vec<_> = facts.iter().copied().filter(fits).collect();
            for mut found in [given, by_name, graph.iter_matching(pattern).collect()] {
                found.sort();
                assert_eq!(found, expected);
            }
        }
    }
}
