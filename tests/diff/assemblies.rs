//! Two revisions of a CAD assembly, and the risks on its parts.

use super::{NOTHING, compare, edited, json, lines, part21, review};
use crate::support::Sandbox;

/// A part with one point for its shape. Its instances are numbered from `n`0.
fn part(n: u32, id: &str, x: f64) -> String {
    format!(
        "#{n}0=PRODUCT('{id}','{id}',$,(#2));#{n}1=PRODUCT_DEFINITION_FORMATION('A',$,#{n}0);
#{n}2=PRODUCT_DEFINITION('design',$,#{n}1,#3);#{n}3=PRODUCT_DEFINITION_SHAPE('',$,#{n}2);
#{n}4=SHAPE_DEFINITION_REPRESENTATION(#{n}3,#{n}5);#{n}5=SHAPE_REPRESENTATION('{id}',(#6,#{n}6),#4);
#{n}6=CARTESIAN_POINT('{id}',({x:?},0.,0.));\n"
    )
}

/// A lamp with an arm and a foot; the arm has a shade, placed by #94, and two screws.
pub(super) fn lamp() -> String {
    let parts = [
        (1, "Lamp"),
        (2, "Arm"),
        (3, "Foot"),
        (4, "Shade"),
        (5, "Screw"),
    ];
    let parts: String = parts.map(|(n, id)| part(n, id, n.into())).concat();
    let data = format!(
        "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'mechanical');
#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'design');#4=REPRESENTATION_CONTEXT('','3D');
#5=CARTESIAN_POINT('',(0.,0.,0.));#6=AXIS2_PLACEMENT_3D('',#5,$,$);\n{parts}\
#81=NEXT_ASSEMBLY_USAGE_OCCURRENCE('1','',$,#12,#22,$);
#82=NEXT_ASSEMBLY_USAGE_OCCURRENCE('2','',$,#12,#32,$);
#83=NEXT_ASSEMBLY_USAGE_OCCURRENCE('3','',$,#22,#42,$);
#84=NEXT_ASSEMBLY_USAGE_OCCURRENCE('4','',$,#22,#52,$);
#85=NEXT_ASSEMBLY_USAGE_OCCURRENCE('5','',$,#22,#52,$);
#90=PRODUCT_DEFINITION_SHAPE('',$,#83);#91=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#92,#90);
#92=(REPRESENTATION_RELATIONSHIP('','',#45,#25)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#93)SHAPE_REPRESENTATION_RELATIONSHIP());
#93=ITEM_DEFINED_TRANSFORMATION('','',#6,#94);#94=AXIS2_PLACEMENT_3D('',#95,$,$);
#95=CARTESIAN_POINT('',(0.,0.,300.));
#96=SHAPE_ASPECT('base','',#33,.T.);#97=FLATNESS_TOLERANCE('','',#98,#96);
#98=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.05),#99);#99=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));"
    );
    part21("AUTOMOTIVE_DESIGN", &data)
}

/// The product changes and the review after one edit, with risks on Shade, Foot, Screw and Lamp.
#[track_caller]
fn after(from: &str, to: &str) -> (Vec<String>, Vec<String>) {
    assert!(lamp().contains(from));
    let diff = compare(
        "stp",
        &lamp(),
        &lamp().replace(from, to),
        &["Shade", "Foot", "Screw", "Lamp"],
    );
    (lines(&diff["products"]), review(&diff))
}

#[test]
fn a_changed_shape_concerns_its_part_and_the_assemblies_above_it() {
    let (products, review) = after("(4.0,0.,0.)", "(4.5,0.,0.)");
    assert_eq!(products, ["Shade shape"]);
    let expected = [
        "K1: its part Shade changed: shape",
        "K4: within its part Lamp, Shade changed",
    ];
    assert_eq!(review, expected);
}

#[test]
fn a_changed_tolerance_is_a_change_of_its_part() {
    assert_eq!(after("0.05", "0.1").0, ["Foot tolerances"]);
}

#[test]
fn a_new_placement_is_no_new_shape() {
    assert_eq!(
        after("300.", "320.").0,
        ["Arm placement of Shade", "Shade placement in Arm"]
    );
}

#[test]
fn quantities_change_on_both_ends() {
    let (products, _) = after(
        "#85=NEXT_ASSEMBLY_USAGE_OCCURRENCE('5','',$,#22,#52,$);",
        "",
    );
    assert_eq!(
        products,
        [
            "Arm quantity of Screw: 2 > 1",
            "Screw quantity in Arm: 2 > 1"
        ]
    );
}

#[test]
fn a_part_in_another_assembly_has_moved() {
    let expected = [
        "Arm quantity of Foot: 0 > 1",
        "Foot parent: Lamp > Arm",
        "Lamp quantity of Foot: 1 > 0",
    ];
    assert_eq!(after("#12,#32", "#22,#32").0, expected);
}

#[test]
fn a_renamed_part_is_known_by_its_shape_and_its_risk_loses_it() {
    let (products, review) = after("'Foot'", "'Stand'");
    assert_eq!(
        products,
        ["Stand id: Foot > Stand", "Stand name: Foot > Stand"]
    );
    assert_eq!(
        review[0],
        "K2: 'Foot' no longer names its part, which is now Stand"
    );
}

#[test]
fn a_replaced_part_is_gone() {
    let (products, review) = after(&part(3, "Foot", 3.0), &part(3, "Clamp", 9.0));
    let expected = [
        "+ Clamp",
        "- Foot",
        "Lamp quantity of Clamp: 0 > 1",
        "Lamp quantity of Foot: 1 > 0",
    ];
    assert_eq!(products, expected);
    assert_eq!(review[0], "K2: its part Foot is gone");
}

#[test]
fn a_change_of_no_product_is_still_a_difference_and_unknown_parts_are_warned_of() {
    let diff = compare(
        "stp",
        &lamp(),
        &edited(&lamp(), "'mechanical'", "'lighting'"),
        &["Foot", "Bulb"],
    );
    assert_eq!(diff["same"], false);
    assert_eq!([lines(&diff["products"]), review(&diff)], [NOTHING; 2]);
    assert_eq!(
        diff["instances"]["changed"][0]["changes"][0]["field"],
        "discipline_type"
    );
    assert_eq!(
        diff["warnings"][0],
        "the risks name 1 part that neither revision has: Bulb"
    );
}

#[test]
fn a_change_in_the_file_of_a_part_is_found_through_the_top_file() {
    let stub =
        "#61=DOCUMENT_FILE('shade.stp','',$,$,'','');#62=APPLIED_DOCUMENT_REFERENCE(#61,'',(#42));";
    let top = edited(&lamp(), "(#6,#46),#4);", &format!("(#6),#4);{stub}"));
    let contexts = &lamp()[lamp().find("#1=").unwrap()..lamp().find("#10=").unwrap()];
    let sandbox = Sandbox::new();
    for (folder, x) in [("a", 4.0), ("b", 4.5)] {
        std::fs::create_dir(sandbox.path(folder)).unwrap();
        sandbox.write(&format!("{folder}/lamp.stp"), &top);
        let data = format!("{contexts}{}", part(4, "Shade", x));
        sandbox.write(
            &format!("{folder}/shade.stp"),
            part21("AUTOMOTIVE_DESIGN", &data),
        );
    }
    for revisions in [["a/lamp.stp", "b/lamp.stp"], ["a", "b"]] {
        let diff = json(&sandbox, &revisions);
        assert_eq!(lines(&diff["products"]), ["Shade shape"]);
        assert_eq!(diff["instances"]["changed"][0]["file"], "shade");
    }
}
