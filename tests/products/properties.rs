//! Material, mass and properties in the forms that CAD systems write.

use super::{Cad, Models};
use steprdf::Query;

/// A property `#n0` of an instance, with one item.
fn property(n: u32, name: &str, of: u32, representation: &str, item: &str) -> String {
    format!(
        "#{n}0=PROPERTY_DEFINITION('{name}','',#{of});#{n}1={item};\
         #{n}2=REPRESENTATION('{representation}',(#{n}1),#4);\
         #{n}4=PROPERTY_DEFINITION_REPRESENTATION(#{n}0,#{n}2);"
    )
}

fn scooter() -> Models {
    let units = "#900=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));\
        #901=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));\
        #902=DIMENSIONAL_EXPONENTS(0.,1.,0.,0.,0.,0.,0.);\
        #903=MASS_MEASURE_WITH_UNIT(MASS_MEASURE(0.45359237),#900);\
        #904=(CONVERSION_BASED_UNIT('POUND',#903)MASS_UNIT()NAMED_UNIT(#902));\
        #905=DERIVED_UNIT_ELEMENT(#901,3.);#906=DERIVED_UNIT((#905));\
        #907=DERIVED_UNIT_ELEMENT(#900,1.);#908=DERIVED_UNIT((#907,#905));";
    let geometric = "geometric_validation_property";
    let records = [
        units,
        "#910=PRODUCT_DEFINITION_SHAPE('','',#22);#911=MATERIAL_DESIGNATION('Cork',(#42));",
        "#912=MAKE_FROM_USAGE_OPTION('','make from','',#32,#52,1,'',#903);",
        &property(
            70,
            "material property",
            22,
            "material name",
            "DESCRIPTIVE_REPRESENTATION_ITEM('Ash','')",
        ),
        &property(
            71,
            "material property",
            22,
            "density",
            "MEASURE_REPRESENTATION_ITEM('',POSITIVE_RATIO_MEASURE(7.E-7),#908)",
        ),
        &property(
            72,
            "Weight",
            22,
            "",
            "MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE(2.),#904)",
        ),
        &property(
            73,
            geometric,
            910,
            "volume",
            "MEASURE_REPRESENTATION_ITEM('',VOLUME_MEASURE(1250.),#906)",
        ),
        &property(
            74,
            geometric,
            910,
            "centroid",
            "CARTESIAN_POINT('centre point',(1.,2.,3.))",
        ),
        &property(75, "Plies", 22, "", "INTEGER_REPRESENTATION_ITEM('',7)"),
        &property(
            76,
            "Max load",
            32,
            "",
            "MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE(90.),#900)",
        ),
        &property(
            77,
            "Mass",
            42,
            "",
            "MEASURE_REPRESENTATION_ITEM('',MASS_MEASURE(0.),#900)",
        ),
    ];
    let cad = Cad::of(&["Scooter", "Deck", "Fork", "Grip", "X5/Spring steel"])
        .uses(1, 2, 1)
        .uses(1, 3, 1)
        .uses(1, 4, 2);
    Models::of(&[("scooter.stp", &cad.with(&records.concat()).file())])
}

#[test]
fn the_bom_has_material_and_mass_in_kilograms() {
    assert_eq!(
        scooter().ask("bom", "", "name quantity material mass_kg"),
        [
            "Deck|1|Ash|0.90718474",
            "Fork|1|Spring steel|",
            "Grip|2|Cork|"
        ]
    );
}

#[test]
fn properties_have_their_sets_and_units() {
    assert_eq!(
        scooter().ask("properties", "Deck", "set name value unit"),
        [
            "geometric validation property|centroid|[1.0,2.0,3.0]|",
            "geometric validation property|volume|1250|mm3",
            "material property|density|0.0000007|kg/mm3",
            "material property|material name|Ash|",
            "user attribute|Plies|7|",
            "user attribute|Weight|2|pound",
        ]
    );
}

#[test]
fn an_update_of_a_value_reaches_the_bom() {
    let models = scooter();
    let value = "<http://localhost:7878/models/scooter/721/value_component> rdf:value";
    let update =
        format!("DELETE {{ {value} ?old }} INSERT {{ {value} 100e0 }} WHERE {{ {value} ?old }}");
    models.repository.update(&Query::new(update)).unwrap();
    assert_eq!(models.ask("bom", "", "name mass_kg")[0], "Deck|45.359237");
}
