//! Mistakes of published schemas, and the rules that a file's own protocol lacks.

use super::Report;
use crate::support::{Sandbox, shared, text};

const AP214: &str = "AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }";
const AP242: &str = "AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF";
const AP203: &str = "CONFIG_CONTROL_DESIGN";

fn report(file_schema: &str, data: &str, options: &[&str]) -> Report {
    let sandbox = Sandbox::new();
    let header = super::HEADER.replace("'S'", &format!("'{file_schema}'"));
    let file =
        format!("ISO-10303-21;HEADER;{header}ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;");
    sandbox.write("a.stp", file);
    Report::of(&sandbox, &[&["a.stp"], options].concat())
}

fn published(schema: &str, file_schema: &str, data: &str) -> Option<Report> {
    let path = shared()?.join("corpus/schemas").join(schema);
    Some(report(file_schema, data, &["--schema", text(&path)]))
}

/// Each finding of a rule, as its instance and its severity.
fn of_rule(report: &Report, rule: &str) -> Vec<String> {
    let is_of_rule =
        |it: &&serde_json::Value| it["rule"].as_str().unwrap().eq_ignore_ascii_case(rule);
    let shown = |it: &serde_json::Value| {
        let place = super::place(it);
        format!(
            "{} {}",
            place.split(' ').next().unwrap(),
            it["severity"].as_str().unwrap()
        )
    };
    let found = report.results().iter().filter(is_of_rule);
    let mut found: Vec<String> = found.map(shown).collect();
    found.sort();
    found
}

#[test]
fn constructive_geometry_is_excused_only_if_every_item_is_geometry() {
    let data = "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);#2=CARTESIAN_POINT('',(1.,2.,3.));
        #3=DIRECTION('',(0.,0.,1.));
        #4=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#2),#1);
        #5=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',(#2,#3),#1);";
    let Some(report) = published("ap242e4.exp", AP242, data) else {
        return;
    };
    let found = of_rule(&report, "constructive_geometry_representation.wr2");
    assert_eq!(found, ["#4 warning", "#5 violation"]);
}

#[test]
fn a_datum_is_excused_only_if_it_uses_constructive_geometry() {
    for (entity, severity) in [
        ("CONSTRUCTIVE_GEOMETRY", "- warning"),
        ("SHAPE", "- violation"),
    ] {
        let data = format!(
            "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);#2=CARTESIAN_POINT('',(1.,2.,3.));
            #3={entity}_REPRESENTATION('',(#2),#1);#4=DATUM('',$,#9,.F.,'A');
            #5=GEOMETRIC_ITEM_SPECIFIC_USAGE('',$,#4,#3,#2);"
        );
        let Some(report) = published("ap242e4.exp", AP242, &data) else {
            return;
        };
        assert_eq!(
            of_rule(&report, "valid_datum_geometry_correlation.wr1"),
            [severity]
        );
    }
}

#[test]
fn styles_and_annotations_are_excused_only_where_they_belong() {
    let data = "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);#2=CARTESIAN_POINT('',(1.,2.,3.));
        #3=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));
        #4=FOUNDED_ITEM();
        #5=ANNOTATION_OCCURRENCE('',(#3),#2);#6=DRAUGHTING_MODEL('',(#5),#1);
        #7=ANNOTATION_OCCURRENCE('',(#3),#2);#8=REPRESENTATION('',(#7),#1);";
    let Some(report) = published("ap214e3.exp", AP214, data) else {
        return;
    };
    let founded = of_rule(&report, "subtype_mandatory_founded_item.wr1");
    assert_eq!(founded, ["#3 warning", "#4 violation"]);
    let annotations = of_rule(&report, "annotation_occurrence.wr2");
    assert_eq!(annotations, ["#5 warning", "#7 violation"]);
}

#[test]
fn a_cavity_is_excused_only_if_its_own_faces_are_of_the_right_kind() {
    let data = "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',3);#2=CARTESIAN_POINT('',(0.,0.,0.));
        #3=AXIS2_PLACEMENT_3D('',#2,$,$);#4=SPHERICAL_SURFACE('',#3,2.);#5=VERTEX_POINT('',#2);
        #6=VERTEX_LOOP('',#5);#7=FACE_BOUND('',#6,.T.);
        #10=ADVANCED_FACE('',(#7),#4,.T.);#11=CLOSED_SHELL('',(#10));
        #12=ORIENTED_CLOSED_SHELL('',*,#11,.F.);#13=BREP_WITH_VOIDS('',#11,(#12));
        #14=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#13),#1);
        #20=FACE_SURFACE('',(#7),#4,.T.);#21=CLOSED_SHELL('',(#20));
        #22=ORIENTED_CLOSED_SHELL('',*,#21,.F.);#23=BREP_WITH_VOIDS('',#11,(#22));
        #24=ADVANCED_BREP_SHAPE_REPRESENTATION('',(#23),#1);";
    for (schema, name, label) in [
        ("ap214e3.exp", AP214, "wr3"),
        ("ap242e4.exp", AP242, "wr2"),
        ("ap203.exp", AP203, "wr3"),
    ] {
        let Some(report) = published(schema, name, data) else {
            return;
        };
        let found = of_rule(
            &report,
            &format!("advanced_brep_shape_representation.{label}"),
        );
        assert_eq!(found, ["#14 warning", "#24 violation"], "{schema}");
    }
}

const UNITS: &str = "#1=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.GRAM.));
    #2=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
    #3=DERIVED_UNIT_ELEMENT(#1,1.);#4=DERIVED_UNIT_ELEMENT(#2,-3.);#5=DERIVED_UNIT((#3,#4));";

#[test]
fn a_density_is_a_warning_and_any_other_ratio_with_a_unit_a_violation() {
    let data = format!(
        "{UNITS}#6=MEASURE_WITH_UNIT(POSITIVE_RATIO_MEASURE(2.7),#5);
        #7=MEASURE_WITH_UNIT(POSITIVE_RATIO_MEASURE(2.7),#2);"
    );
    let found = of_rule(&report(AP214, &data, &[]), "measure_with_unit.wr1");
    assert_eq!(found, ["#6 warning", "#7 violation"]);
}

#[test]
fn the_bundled_schema_holds_a_file_to_its_own_protocol() {
    let faults = |protocol, data: &str| report(protocol, data, &[]).faults();
    assert_eq!(faults(AP242, UNITS), ["#1 si_unit.WR1"]);
    assert_eq!(faults(AP214, UNITS), [""; 0]);
    // With no prefix, the published rule is UNKNOWN.
    assert_eq!(faults(AP242, &UNITS.replace(".MILLI.", "$")), [""; 0]);

    let inch = "#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
        #2=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#1);
        #3=(CONVERSION_BASED_UNIT('inch',#2)LENGTH_UNIT()NAMED_UNIT(*));";
    assert_eq!(faults(AP214, inch), [""; 0]);
    assert_eq!(faults(AP203, inch), ["#3 derived"]);

    let area = "#1=DIMENSIONAL_EXPONENTS(2.,0.,0.,0.,0.,0.,0.);#2=AREA_UNIT(#1);
        #3=AREA_MEASURE_WITH_UNIT(AREA_MEASURE(6.),#2);
        #4=(AREA_UNIT()CONVERSION_BASED_UNIT('six',#3)NAMED_UNIT(#1));
        #5=AREA_MEASURE_WITH_UNIT(AREA_MEASURE(1.),#4);";
    assert_eq!(faults(AP203, area), [""; 0]);
    assert!(!faults(AP242, area).is_empty());
}
