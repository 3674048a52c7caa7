//! A write that reaches further than it seems to says so.

use super::{MODEL, example, put, repository, rows, update};

#[test]
fn a_note_on_a_risk_that_is_gone_or_renumbered_is_warned_of() {
    let repository = repository();
    put(
        &repository,
        "m.csv",
        "Risk,Severity\nGate jams,Minor\nLamp fails,Major\n",
    );
    let sign = "INSERT { GRAPH <urn:x:notes> { ?risk <urn:x:signed> true . <urn:x:review> <urn:x:of> ?link } }
        WHERE { ?risk a risk:Risk ; risk:permalink ?link }";
    update(&repository, sign);
    let same = put(
        &repository,
        "m.csv",
        "Risk,Severity\nGate jams,Major\nLamp fails,Major\n",
    );
    assert!(!same.contains("urn:x:notes"), "{same}");

    let warnings = put(&repository, "m.csv", "Risk,Severity\nLamp fails,Major\n");
    let warnings: Vec<&str> = warnings
        .lines()
        .filter(|it| it.contains("urn:x:notes"))
        .collect();
    assert_eq!(warnings.len(), 3, "{warnings:#?}");
    assert!(warnings[0].ends_with("(R-1 'Gate jams'), which is gone"));
    assert!(warnings[1].ends_with("/risk/R-1>, which now means something else"));
    assert!(warnings[2].ends_with("/risk/R-2>, which is gone"));
}

#[test]
fn an_instance_number_that_an_exporter_gave_to_another_part_is_warned_of() {
    let (repository, file) = (repository(), example("risks.stp"));
    put(&repository, "m.stp", &file);
    let notes = format!(
        "<{MODEL}/21> <urn:x:by> 'Forge' . <{MODEL}/25> <urn:x:by> 'Foundry' .
        <{MODEL}/product/bearing> <urn:x:by> 'Forge' ."
    );
    put(&repository, "notes.ttl", &notes);
    let swapped = file
        .replace("#21=PRODUCT", "#X=PRODUCT")
        .replace("#22=PRODUCT", "#21=PRODUCT")
        .replace("#X=", "#22=");
    assert_eq!(
        put(&repository, "m.stp", &swapped),
        format!(
            "the graph <http://localhost:7878/models/notes> says something about <{MODEL}/21> \
             (bearing 'Ball bearing'), which now means something else (motor 'Electric motor')"
        )
    );
}

#[test]
fn an_update_of_one_likelihood_changes_one_risk_of_a_register() {
    let repository = repository();
    put(
        &repository,
        "m.csv",
        "ID,Risk,Likelihood,Severity\nA,Gate jams,Likely,Major\nB,Lamp fails,Likely,Major\n",
    );
    let warnings = update(
        &repository,
        "DELETE { ?item mim:descriptive_representation_item.description ?old }
         INSERT { ?item mim:descriptive_representation_item.description 'Rare' }
         WHERE { ?p risk:ofRisk/risk:id 'A' ; risk:estimate/mim:representation.items ?item .
                 ?item mim:descriptive_representation_item.description ?old }",
    );
    let scores = rows(
        &repository,
        "SELECT ?id ?score { ?risk risk:id ?id ; risk:ratedBy/risk:score ?score }",
    );
    assert_eq!(
        (scores, warnings),
        (vec!["A|4".to_owned(), "B|16".to_owned()], String::new())
    );
}

#[test]
fn an_update_of_a_shared_instance_names_the_risks_that_it_reaches() {
    let repository = repository();
    put(&repository, "m.stp", &example("risks.stp"));
    let warnings = update(
        &repository,
        &format!(
            "DELETE WHERE {{ <{MODEL}/33> mim:descriptive_representation_item.description ?old }} ;
             INSERT DATA {{ <{MODEL}/33> mim:descriptive_representation_item.description 'Minor' }}"
        ),
    );
    assert!(
        warnings.starts_with("#33 of 'm' is shared, so the update changed"),
        "{warnings}"
    );
    assert!(warnings.contains("BEARING") && warnings.contains("SEAL"));
}
