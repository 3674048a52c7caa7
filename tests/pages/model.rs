//! The page of a model.

use super::html::{column, each, links, words};
use super::site::{REGISTER, Site, assembly};

const UNITS: &str = "#900=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#901=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#902=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#900,#901))REPRESENTATION_CONTEXT('',''));
#903=(CONVERSION_BASED_UNIT('INCH',#904)LENGTH_UNIT()NAMED_UNIT(#905));
#904=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#900);#905=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);
#906=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#903,#901))REPRESENTATION_CONTEXT('',''));
#907=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));#908=CARTESIAN_POINT('',(0.,0.,0.));#909=VERTEX_POINT('',#908);
ENDSEC;END-ISO";

const BUILDING: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;DATA;
#1=IFCPROJECT('0Hall00000000000000001',$,'Depot',$,$,$,$,$,#2);#2=IFCUNITASSIGNMENT((#3,#4));
#3=IFCSIUNIT(*,.LENGTHUNIT.,.CENTI.,.METRE.);#4=IFCSIUNIT(*,.AREAUNIT.,$,.SQUARE_METRE.);
#5=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);ENDSEC;END-ISO-10303-21;";

fn pump() -> String {
    assembly(
        &["pump", "rotor", "shaft", "spare"],
        &[(0, 1), (1, 2), (1, 2)],
    )
    .replace("ENDSEC;END-ISO", UNITS)
    .replace(
        "FILE_NAME('','',(''),(''),'','','')",
        "FILE_NAME('','2027-03-04',('','Design'),(''),'Writer 2','<Modeller> 9','')",
    )
}

fn fact(html: &str, name: &str) -> Option<String> {
    each(html, &format!("<th scope=\"row\">{name}</th>"), "</td>")
        .pop()
        .map(words)
}

fn notice(html: &str) -> String {
    each(html, "read without the schema", "</p>")
        .into_iter()
        .map(words)
        .collect()
}

#[test]
fn a_cad_model_says_what_it_is() {
    let site = Site::of(&[
        ("pump.stp", &pump()),
        ("plant.csv", REGISTER),
        ("depot.ifc", BUILDING),
    ]);
    let html = site.page("/model?name=pump");
    assert_eq!(html, site.page("/models/pump"));
    for (name, value) in [
        ("File", "pump.stp"),
        ("Exporter", "<Modeller> 9 Writer 2"),
        ("Written", "2027-03-04"),
        ("Author", "Design"),
        ("Schema of the file", "AUTOMOTIVE_DESIGN"),
        ("Units", "length: inch and mm, angle: rad"),
    ] {
        assert_eq!(fact(&html, name).as_deref(), Some(value), "{name}");
    }
    assert!(
        notice(&html).contains("run steprdf schema fetch ap214"),
        "{html}"
    );
    assert_eq!(column(&html, "Product"), ["pump", "spare"]);
    assert_eq!(column(&html, "Different parts"), ["2", ""]);
    assert_eq!(column(&html, "Risks"), ["Extreme: 1", ""]);
    assert!(
        words(&html).contains("mim:product 4 ") && words(&html).contains("0 violations"),
        "{html}"
    );
    for link in links(&html) {
        site.page(&link);
    }
    for page in [html, site.page("/models/pump?triples=true")] {
        assert!(!page.contains("frame_of_reference"), "{page}");
    }
    assert!(words(&site.page("/models/pump?triples=true")).contains("record layouts"));
    assert_eq!(site.get("/model?name=pumps").0, 404);
}

#[test]
fn a_building_has_the_units_of_its_project_though_its_schema_is_missing() {
    let html = Site::of(&[("depot.ifc", BUILDING)]).page("/model?name=depot");
    assert_eq!(fact(&html, "Units").unwrap(), "length: cm, area: m2");
    assert!(notice(&html).contains("run steprdf schema fetch ifc4"));
    assert_eq!(column(&html, "Product"), ["Depot"]);
}

#[test]
fn a_register_and_plain_rdf_lack_no_schema_and_have_no_exporter() {
    let unknown = BUILDING.replace("'IFC4'", "'SHEDS'");
    let site = Site::of(&[
        ("plant.csv", REGISTER),
        ("notes.ttl", "<a:x> a <a:Note> . <a:y> a <a:Note> ."),
        ("shed.stp", &unknown),
    ]);
    let [plant, notes, shed] =
        ["plant", "notes", "shed"].map(|name| site.page(&format!("/models/{name}")));
    for html in [&plant, &notes] {
        assert_eq!(
            (notice(html), fact(html, "Exporter")),
            (String::new(), None)
        );
    }
    assert!(fact(&plant, "Risks").unwrap().starts_with("Extreme: 1"));
    assert!(plant.contains("How the sheet was read"));
    assert_eq!(
        fact(&notes, "Schema in use").unwrap(),
        "none, as it is plain RDF"
    );
    assert_eq!(fact(&shed, "Schema in use").unwrap(), "none");
    assert_eq!(
        (column(&notes, "Class"), column(&notes, "Instances")),
        (vec!["a:Note".to_owned()], vec!["2".to_owned()])
    );
    assert!(notice(&shed).contains("--schema FILE.exp"));
}

#[test]
fn findings_are_shown_and_follow_a_write() {
    let site = Site::of(&[("pump.stp", &pump())]);
    assert!(column(&site.page("/models/pump"), "Finding").is_empty());
    site.update("DELETE WHERE { GRAPH ?g { ?product mim:product.id 'spare' } }");
    let html = site.page("/models/pump");
    assert!(
        html.contains("Does not conform") && column(&html, "Place").contains(&"#40".to_owned()),
        "{html}"
    );
}
