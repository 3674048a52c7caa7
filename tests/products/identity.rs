//! Which products are one, and the trees and quantities that follow.

use super::{Cad, Models, register};

const TREE: &str = "parent_id component_id quantity";
const TOTALS: &str = "component_id quantity";

#[test]
fn products_of_one_file_stay_apart_though_they_share_an_id() {
    let cad = Cad::of(&["Rack", "Fan", "Fan", "SOLID", "SOLID"])
        .uses(1, 2, 3)
        .uses(2, 3, 1)
        .uses(2, 4, 2)
        .uses(2, 5, 4);
    let models = Models::of(&[("rack.stp", &cad.file())]);
    assert_eq!(models.warnings, "");
    assert_eq!(models.ask("products", "", "product_id").len(), 5);
    assert_eq!(
        models.ask("assembly", "Rack", TREE),
        ["Fan|Fan|1", "Fan|SOLID|2", "Fan|SOLID|4", "Rack|Fan|3"]
    );
    assert_eq!(
        models.ask("bom", "", TOTALS),
        ["Fan|3", "Fan|3", "SOLID|12", "SOLID|6"]
    );
    assert!(
        models
            .warnings_of("bom", "Fan")
            .contains("'Fan' names several products")
    );
}

#[test]
fn totals_multiply_down_and_add_across_at_any_depth() {
    let names: Vec<String> = (1..=12).map(|level| format!("L{level}")).collect();
    let chain = Cad::of(&Vec::from_iter(names.iter().map(String::as_str)));
    let cad = (1..12)
        .fold(chain, |cad, level| cad.uses(level, level + 1, 2))
        .uses(1, 12, 5);
    let models = Models::of(&[("chain.stp", &cad.file())]);
    assert!(
        models
            .ask("bom", "", TOTALS)
            .contains(&"L12|2053".to_owned())
    );
    assert_eq!(models.ask("bom", "L10", TOTALS), ["L11|2", "L12|4"]);
    assert!(models.ask("bom", "L12", TOTALS).is_empty());
}

#[test]
fn each_version_has_its_own_tree() {
    let cad = Cad::of(&["Lamp//A", "Bulb", "Dimmer", "Room"])
        .with("#91=PRODUCT_DEFINITION_FORMATION('B',$,#10);#92=PRODUCT_DEFINITION('design',$,#91,#3);")
        .uses(1, 2, 1).uses(9, 2, 4).uses(9, 3, 1).uses(4, 1, 2);
    let models = Models::of(&[
        ("lamp.stp", &cad.file()),
        ("risks.csv", &register(&["Dimmer"])),
    ]);
    assert_eq!(
        models.ask("bom", "Lamp", "version_id component_id quantity"),
        ["A|Bulb|1", "B|Bulb|4", "B|Dimmer|1"]
    );
    assert_eq!(models.ask("bom", "Room", TOTALS), ["Bulb|2", "Lamp|2"]);
    assert_eq!(
        (models.risks_of("Lamp"), models.risks_of("Room")),
        ("R1".to_owned(), String::new())
    );
}

#[test]
fn two_views_of_a_version_do_not_add_up() {
    let cad = Cad::of(&["Lamp", "Bulb"])
        .with("#92=PRODUCT_DEFINITION('as built',$,#11,#3);")
        .uses(1, 2, 2)
        .uses(9, 2, 3);
    let models = Models::of(&[("lamp.stp", &cad.file())]);
    assert_eq!(models.ask("bom", "Lamp", TOTALS), ["Bulb|2", "Bulb|3"]);
}

#[test]
fn models_that_define_an_id_alike_have_one_product() {
    let with_motor = |top| {
        Cad::of(&[top, "Motor", "Brush"])
            .uses(1, 2, 1)
            .uses(2, 3, 2)
            .file()
    };
    let models = Models::of(&[
        ("drill.stp", &with_motor("Drill")),
        ("saw.stp", &with_motor("Saw")),
        ("risks.csv", &register(&["Brush"])),
    ]);
    assert_eq!(models.warnings, "");
    assert_eq!(
        models.ask("products", "", "product_id"),
        ["Brush", "Drill", "Motor", "Saw"]
    );
    for top in ["Drill", "Saw"] {
        assert_eq!(models.ask("bom", top, TOTALS), ["Brush|2", "Motor|1"]);
        assert_eq!(
            models.ask("assembly", top, "component_id quantity"),
            ["Brush|2", "Motor|1"]
        );
        assert_eq!(models.risks_of(top), "R1");
    }
}

#[test]
fn models_that_define_an_id_differently_stay_apart() {
    let drill = Cad::of(&["Drill", "Motor", "Brush"])
        .uses(1, 2, 1)
        .uses(2, 3, 2);
    let saw = Cad::of(&["Saw", "Motor", "Magnet"])
        .uses(1, 2, 1)
        .uses(2, 3, 6);
    let models = Models::of(&[
        ("risks.csv", &register(&["Brush"])),
        ("drill.stp", &drill.file()),
        ("saw.stp", &saw.file()),
    ]);
    assert_eq!(
        models.warnings,
        "the models 'drill' and 'saw' define 'Motor' differently, so these products stay apart"
    );
    assert_eq!(models.ask("bom", "Saw", TOTALS), ["Magnet|6", "Motor|1"]);
    assert_eq!(models.risks_of("Saw"), "");
}

#[test]
fn a_placeholder_joins_nothing_and_needs_no_warning() {
    let oven = Cad::of(&["Oven", "Assembly 1"]).uses(1, 2, 1);
    let other = Cad::of(&["Assembly 1", "Chain"]).uses(1, 2, 1);
    let models = Models::of(&[("oven.stp", &oven.file()), ("other.stp", &other.file())]);
    assert_eq!(models.warnings, "");
    assert_eq!(models.ask("bom", "Oven", TOTALS), ["Assembly 1|1"]);
}

#[test]
fn a_product_that_one_model_only_lists_is_the_one_that_another_defines() {
    let boat = Cad::of(&["Boat", "Mast"]).uses(1, 2, 2);
    let mast = Cad::of(&["Mast//C", "Stay"]).uses(1, 2, 3).file();
    let models = Models::of(&[("boat.stp", &boat.file()), ("mast.stp", &mast)]);
    assert_eq!(
        models.ask("bom", "", "product_id component_id quantity"),
        ["Boat|Mast|2", "Boat|Stay|6"]
    );

    let solid = boat.with("#900=ADVANCED_BREP_SHAPE_REPRESENTATION('',(),#4);");
    let models = Models::of(&[("boat.stp", &solid.file()), ("mast.stp", &mast)]);
    assert_eq!(models.ask("bom", "Boat", TOTALS), ["Mast|2"]);
    assert!(models.warnings.contains("define 'Mast' differently"));
}

#[test]
fn a_revision_does_not_lend_its_parts_to_the_one_before() {
    let old = Cad::of(&["Boat", "Mast"]).uses(1, 2, 1);
    let new = Cad::of(&["Boat", "Mast", "Stay"])
        .uses(1, 2, 1)
        .uses(2, 3, 3);
    let models = Models::of(&[("old.stp", &old.file()), ("new.stp", &new.file())]);
    assert_eq!(
        models.ask("bom", "http://localhost:7878/models/old/10", TOTALS),
        ["Mast|1"]
    );
}

#[test]
fn an_occurrence_name_stands_in_for_a_placeholder() {
    let cad = Cad::of(&["Clock", "SOLID", "Pin"])
        .uses_as(1, 2, "Pendulum")
        .uses_as(1, 3, "P7");
    let models = Models::of(&[("clock.stp", &cad.file())]);
    assert_eq!(
        models.ask("assembly", "", "component_id name occurrences"),
        ["Pin|Pin|P7", "SOLID|Pendulum|Pendulum"]
    );
}

#[test]
fn a_cycle_is_reported_and_has_no_totals() {
    let cad = Cad::of(&["Top", "Hen", "Egg", "Straw"])
        .uses(1, 2, 1)
        .uses(2, 3, 1)
        .uses(3, 2, 1)
        .uses(1, 4, 7);
    let models = Models::of(&[
        ("risks.csv", &register(&["Egg"])),
        ("farm.stp", &cad.file()),
    ]);
    let finding = "the assembly 'Hen' contains itself through 'Egg', so it has no total quantities";
    assert_eq!(models.warnings, finding);
    assert_eq!(models.warnings_of("bom", "Top"), finding);
    assert_eq!(models.ask("bom", "", TOTALS), ["Egg|", "Hen|", "Straw|7"]);
    assert_eq!(models.risks_of("Top"), "R1");
}
