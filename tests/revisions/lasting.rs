//! A register that replaces another keeps its IRIs, and gives none of them to something else.

use super::{exported, put, repository, rows};

const HEADER: &str = "ID,Risk,Causes,Likelihood,Consequences,Severity,Treatments\n";
const GATE: &str = "GATE,Gate jams,Ice,Likely,Queue forms,Minor,Heat the rail\n";
const GATE_BY_GRIT: &str = "GATE,Gate jams,Grit,Rare,Motor burns,Major,\n";
const LAMP: &str = "LAMP,Lamp fails,Age,Rare,Yard is dark,Minor,\n";
const SIGN: &str = "SIGN,Sign fades,Sun,Likely,Drivers stray,Minor,\n";

/// Each risk, perception and consequence with its IRI, named by what no import makes up.
const THINGS: &str = "SELECT ?name ?thing {
    { ?thing a risk:Risk ; risk:name ?name } UNION { ?thing a risk:Consequence ; risk:name ?name }
    UNION { ?thing a risk:Perception ; risk:source/risk:name ?name } }";
const INSTANCES: &str = "SELECT DISTINCT ?thing { GRAPH <http://localhost:7878/models/m> { ?thing a ?class } FILTER REGEX(STR(?thing), '/[0-9]+$') }";

#[test]
fn rows_inserted_above_change_no_iri_and_come_back_in_their_order() {
    let repository = repository();
    put(&repository, "m.csv", &[HEADER, GATE, LAMP].concat());
    let before = rows(&repository, THINGS);
    assert_eq!(before.len(), 6);
    let second = [HEADER, SIGN, GATE_BY_GRIT, GATE, LAMP].concat();
    put(&repository, "m.csv", &second);
    let after = rows(&repository, THINGS);
    assert_eq!(after.len(), 11);
    assert!(
        before.iter().all(|thing| after.contains(thing)),
        "{before:?}\n{after:?}"
    );
    assert_eq!(exported(&repository), second);
    assert!(repository.validate("m", None).unwrap().conforms());
}

#[test]
fn an_iri_that_was_given_up_is_never_used_again() {
    let repository = repository();
    let mut given_up = Vec::new();
    let mut earlier = Vec::new();
    for revision in [&[GATE, LAMP][..], &[LAMP], &[SIGN], &[SIGN, GATE, LAMP]] {
        put(&repository, "m.csv", &[HEADER, &revision.concat()].concat());
        let now = rows(&repository, INSTANCES);
        assert!(now.iter().all(|iri| !given_up.contains(iri)));
        given_up.extend(earlier.into_iter().filter(|iri| !now.contains(iri)));
        earlier = now;
    }
    assert!(given_up.len() > 50);
}

#[test]
fn ids_that_only_count_the_rows_do_not_decide() {
    for (first, second) in [
        (
            "Risk,Severity\nGate jams,Minor\nLamp fails,Major\n",
            "Risk,Severity\nSign fades,Minor\nGate jams,Major\n",
        ),
        (
            "No.,Risk\n1,Gate jams\n2,Lamp fails\n",
            "No.,Risk\n1,Sign fades\n2,Gate jams\n",
        ),
    ] {
        let repository = repository();
        let risks = "SELECT ?name ?risk { ?risk a risk:Risk ; risk:name ?name }";
        put(&repository, "m.csv", first);
        let before = rows(&repository, risks);
        put(&repository, "m.csv", second);
        let after = rows(&repository, risks);
        assert_eq!(after[0], before[0], "Gate jams");
        assert_ne!(after[1].split('|').nth(1), before[1].split('|').nth(1));
    }
}

#[test]
fn a_risk_that_is_reworded_under_its_id_stays() {
    let repository = repository();
    let things = "SELECT ?id ?thing { ?thing risk:id ?id ; risk:permalink ?link }";
    put(&repository, "m.csv", &[HEADER, GATE].concat());
    let before = rows(&repository, things);
    put(
        &repository,
        "m.csv",
        &[HEADER, "GATE,Gate sticks,Frost,Rare,Lorries wait,Major,\n"].concat(),
    );
    assert_eq!((rows(&repository, things), before.len()), (before, 3));
}

#[test]
#[cfg(feature = "rocksdb")]
fn a_replace_tells_its_changes_and_a_dry_run_only_tells_them() {
    let sandbox = crate::support::Sandbox::new();
    sandbox.write("m.csv", [HEADER, GATE, LAMP].concat());
    sandbox.ok(&["import", "m.csv"]);
    sandbox.write("m.csv", [HEADER, SIGN, GATE].concat());
    let told = sandbox
        .ok(&["import", "m.csv", "--replace", "--dry-run"])
        .stdout;
    assert!(
        told.contains("Sign fades") && told.contains("Lamp fails"),
        "{told}"
    );
    assert!(!sandbox.ok(&["query", "risks"]).stdout.contains("SIGN"));
    assert!(
        sandbox
            .ok(&["import", "m.csv", "--replace"])
            .stderr
            .contains("Lamp fails")
    );
    sandbox.ok(&["diff", "m", "m.csv"]);
}
