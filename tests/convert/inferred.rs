//! What `--infer` adds changes nothing on the way back.

use crate::support::{Sandbox, project, text};

/// The instances of a Part 21 text.
fn instances(text: &str) -> Vec<&str> {
    text.lines().filter(|line| line.starts_with('#')).collect()
}

#[track_caller]
fn assert_comes_back(sandbox: &Sandbox, file: &str, flags: &[&str]) {
    let direct = sandbox.ok(&[&["convert", file, "--to", "stp"], flags].concat());
    let inferred = sandbox.ok(&[&["convert", file, "--to", "nt", "--infer"], flags].concat());
    let mut lines: Vec<&str> = inferred.stdout.lines().collect();
    for _ in 0..2 {
        sandbox.write("inferred.nt", lines.join("\n"));
        let back = sandbox.ok(&["convert", "inferred.nt", "--to", "stp"]);
        assert_eq!(instances(&back.stdout), instances(&direct.stdout));
        lines.reverse();
    }
}

#[test]
fn an_entity_with_two_supertypes_keeps_the_order_of_its_slots() {
    let (sandbox, example) = (Sandbox::new(), project("examples/risks.stp"));
    assert_comes_back(&sandbox, text(&example), &[]);
    sandbox.ok(&["validate", "inferred.nt"]);
}

#[test]
fn a_protocol_may_lack_a_bundled_entity_or_its_supertypes() {
    for (declarations, data) in [
        ("", "#1=RISK('R','n',$,());"),
        ("", "#1=(MARK('m')RISK());"),
        ("ENTITY risk; name : STRING; END_ENTITY;", "#1=RISK('R');"),
        (
            "ENTITY product; name : STRING; END_ENTITY;",
            "#1=(PRODUCT('p')RISK());",
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(
            "ap.exp",
            format!(
                "SCHEMA automotive_design; ENTITY mark; text : STRING; END_ENTITY;
                {declarations} END_SCHEMA;"
            ),
        );
        sandbox.write(
            "a.stp",
            format!(
                "ISO-10303-21;HEADER;FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;
                DATA;{data}ENDSEC;END-ISO-10303-21;"
            ),
        );
        assert_comes_back(&sandbox, "a.stp", &["--schema", "ap.exp"]);
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn supertypes_from_another_protocol_of_the_store_need_no_schema_on_the_way_back() {
    let sandbox = Sandbox::new();
    let protocols = [
        ("automotive_design", "", "#1=MARK('m');"),
        (
            "config_control_design",
            "ENTITY cut; depth : REAL; END_ENTITY; ENTITY slot SUBTYPE OF (cut); END_ENTITY;",
            "#1=SLOT(2.);",
        ),
    ];
    let strangers = "#2=SLOT(1.);#3=(MARK('n')SLOT());";
    for (name, declarations, data) in protocols {
        sandbox.write(
            "ap.exp",
            format!(
                "SCHEMA {name}; ENTITY mark; text : STRING; END_ENTITY; {declarations} END_SCHEMA;"
            ),
        );
        sandbox.write(
            "a.stp",
            format!(
                "ISO-10303-21;HEADER;FILE_SCHEMA(('{name}'));ENDSEC;
                DATA;{data}{strangers}ENDSEC;END-ISO-10303-21;"
            ),
        );
        sandbox.ok(&["import", "a.stp", "--schema", "ap.exp", "--name", name]);
    }
    let direct = sandbox.ok(&["export", "automotive_design", "--to", "stp"]);
    let inferred = sandbox.ok(&["export", "automotive_design", "--infer", "--to", "nt"]);
    assert!(inferred.stdout.contains(
        "/2> <http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <https://w3id.org/steprdf/mim#cut>"
    ));
    let links = inferred.stdout.matches("#subClassOf>").count();
    assert_eq!(links, 1, "only the unknown entity needs one");

    let elsewhere = Sandbox::new();
    elsewhere.write("inferred.nt", &inferred.stdout);
    let back = elsewhere.ok(&["convert", "inferred.nt", "--to", "stp"]);
    assert_eq!(instances(&back.stdout), instances(&direct.stdout));
    assert!(!back.stderr.contains("cannot carry"), "{}", back.stderr);
}

#[test]
fn each_graph_gets_the_supertypes_of_its_own_triples() {
    use steprdf::oxigraph::{io::RdfFormat, sparql, store::Store};
    let (sandbox, risks) = (
        Sandbox::new(),
        crate::support::project("tests/query/risks.stp"),
    );
    let risks = crate::support::text(&risks);
    let export = sandbox
        .ok(&["convert", risks, "--to", "nq", "--infer"])
        .stdout;
    let plain = Store::new().unwrap();
    plain.load_from_slice(RdfFormat::NQuads, &export).unwrap();
    for pattern in [
        "?x a <https://w3id.org/steprdf/mim#product>",
        "?x a <https://w3id.org/steprdf/arm#product>",
        "?x <https://w3id.org/steprdf/mim#risk_perception_formation.of_risk> ?y",
    ] {
        let query = format!("SELECT ?g ?x {{ GRAPH ?g {{ {pattern} }} }} ORDER BY ?g ?x");
        let here = sandbox
            .ok(&["query", "--data", risks, &query, "--format", "tsv"])
            .stdout;
        let there = sparql::SparqlEvaluator::new().parse_query(&query).unwrap();
        let Ok(sparql::QueryResults::Solutions(rows)) = there.on_store(&plain).execute() else {
            panic!("no rows");
        };
        let there: Vec<_> = rows
            .flatten()
            .map(|row| format!("{}\t{}", row["g"], row["x"]))
            .collect();
        assert!(there.len() > 1, "{pattern}");
        assert_eq!(here.lines().skip(1).collect::<Vec<_>>(), there, "{pattern}");
    }
}
