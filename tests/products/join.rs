//! How a risk finds its part, and what is said when it does not.

use super::{Cad, Models, register};

fn mixer() -> String {
    Cad::of(&[
        "MX-1/Mixer",
        "MX-20/Bowl",
        "MX-35/Whisk  arm",
        "/Foot",
        "MX-50/Seal",
        "MX-60/Seal",
    ])
    .uses(1, 2, 1)
    .uses(1, 3, 1)
    .uses(1, 4, 4)
    .uses(1, 5, 1)
    .uses(1, 6, 1)
    .file()
}

#[test]
fn a_part_is_found_by_iri_id_or_name_in_either_order_of_import() {
    let risks = register(&[
        "MX-20",
        "Bowl",
        "mx - 35",
        "whisk arm",
        "Foot",
        "http://localhost:7878/models/mixer/50",
    ]);
    let cad = mixer();
    let mut files = [("mixer.stp", cad.as_str()), ("risks.csv", risks.as_str())];
    for _ in 0..2 {
        let models = Models::of(&files);
        assert_eq!(models.warnings, "");
        assert_eq!(
            models.ask("risks-of-product", "MX-1", "risk_id parts"),
            [
                "R1|MX-20", "R2|MX-20", "R3|MX-35", "R4|MX-35", "R5|Foot", "R6|MX-50"
            ]
        );
        assert_eq!(models.ask("products", "", "product_id").len(), 6);
        assert_eq!(models.risks_of("bowl"), "R1 R2");
        files.reverse();
    }
}

#[test]
fn a_part_that_matches_nothing_or_several_is_listed_and_not_guessed() {
    let models = Models::of(&[
        ("mixer.stp", &mixer()),
        ("risks.csv", &register(&["MX-36", "Seal", "Zeppelin"])),
    ]);
    assert_eq!(models.risks_of("MX-1"), "");
    assert_eq!(
        models.ask("unmatched", "", "risk_id product suggestion"),
        ["R1|MX-36|MX-35", "R2|Seal|MX-50", "R3|Zeppelin|"]
    );
    assert_eq!(
        models.warnings,
        "the part 'MX-36' matches no product; did you mean 'MX-35'?\n\
         the part 'Seal' is in doubt among 2 products of 'mixer'; name one, such as 'MX-50'\n\
         the part 'Zeppelin' matches no product"
    );
    assert_eq!(
        models.warnings_of("risks-of-product", "MX-1"),
        models.warnings
    );
    assert_eq!(
        models.ask("gaps", "", "risk_id gap"),
        [
            "R1|unmatched part",
            "R2|unmatched part",
            "R3|unmatched part"
        ]
    );
}

#[test]
fn an_exact_id_wins_over_a_name_and_case_is_ignored_only_where_that_is_unique() {
    let cad = Cad::of(&["Cap/Lid", "K2/Cap", "ab-1", "AB-1"]).file();
    let models = Models::of(&[
        ("cad.stp", &cad),
        ("risks.csv", &register(&["Cap", "AB-1", "Ab-1"])),
    ]);
    assert_eq!(
        models.ask("risks-of-product", "", "product_id risk_id"),
        ["AB-1|R2", "Ab-1|R3", "Cap|R1"]
    );
    assert_eq!(models.ask("unmatched", "", "risk_id"), ["R3"]);
}

#[test]
fn a_risk_on_an_occurrence_hits_only_the_assembly_that_has_it() {
    let cad = Cad::of(&["Radio", "Tuner", "Amp", "C_0402"])
        .uses(1, 2, 1)
        .uses(1, 3, 1)
        .uses_as(2, 4, "C1")
        .uses_as(2, 4, "C2")
        .uses_as(3, 4, "C1");
    let models = Models::of(&[
        ("radio.stp", &cad.file()),
        ("risks.csv", &register(&["C2", "C1"])),
    ]);
    let hit = ["Radio", "Tuner", "Amp", "C_0402"].map(|product| models.risks_of(product));
    assert_eq!(hit, ["R1", "R1", "", "R1"]);
    assert_eq!(models.ask("unmatched", "", "risk_id product"), ["R2|C1"]);
}

#[test]
fn without_a_product_model_there_is_nothing_to_warn_of() {
    let models = Models::of(&[
        ("one.csv", &register(&["Bowl"])),
        ("two.csv", &register(&["Whisk", "Bowl"])),
    ]);
    assert_eq!(models.warnings, "");
    assert!(models.ask("unmatched", "", "risk_id").is_empty());
    assert_eq!(models.risks_of("Bowl"), "R1 R2");
    assert_eq!(models.ask("products", "", "product_id"), ["Bowl", "Whisk"]);
}
