//! Validation through the library, of a file and of the same model in a repository.

use super::sound_with;
use steprdf::{
    ImportOptions, OpenOptions, ReadOptions, Report, Repository, Schemas, Shapes, Source,
};

const SHAPES: &str = r#"@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .
@prefix mim: <https://w3id.org/steprdf/mim#> . @prefix risk: <https://w3id.org/steprdf/risk#> .
:Query sh:targetClass mim:product ; sh:sparql [ sh:select "SELECT $this { $this a mim:risk }" ] .
:Shortcut sh:targetClass risk:Perception ; sh:path risk:probability ; sh:maxInclusive 1 ."#;

fn source(name: &str, records: &[&str]) -> Source {
    Source::from_bytes(
        name,
        sound_with("mim", records).into_bytes(),
        &ReadOptions::default(),
    )
    .unwrap()
}

fn faults(report: &Report) -> Vec<String> {
    let findings = report.findings().iter();
    findings
        .map(|finding| format!("{} #{}", finding.rule, finding.instance.unwrap()))
        .collect()
}

#[test]
fn a_stored_model_has_the_findings_of_its_file_and_none_of_its_neighbour() {
    let records = [
        "#10=RISK('R-1',$,$,(#2));",
        "#25=VALUE_REPRESENTATION_ITEM('probability',RATIO_MEASURE(1.5));",
    ];
    let (faulty, shapes) = (
        source("faulty.stp", &records),
        Shapes::parse(SHAPES).unwrap(),
    );
    let expected = [
        "required #10",
        "probability-range #25",
        ":Query sh:sparql #10",
        ":Shortcut sh:maxInclusive #20",
    ];
    assert_eq!(
        faults(&faulty.validate(&Schemas::default(), Some(&shapes)).unwrap()),
        expected
    );

    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    for source in [faulty, source("sound.stp", &[])] {
        repository
            .import(&source, &ImportOptions::default())
            .unwrap();
    }
    assert_eq!(
        faults(&repository.validate("faulty", Some(&shapes)).unwrap()),
        expected
    );
    assert_eq!(
        faults(&repository.validate("sound", None).unwrap()),
        [""; 0]
    );
}
