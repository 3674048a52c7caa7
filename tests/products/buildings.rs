//! IFC files without their schema. `tests/peers` compares real ones, also with it, to IfcOpenShell.

use super::{Models, part21, register};
use steprdf::Query;

/// `@7` stands for the GlobalId of the seventh object, and `@@` for the start of a relationship.
fn ifc(schema: &str, data: &str) -> String {
    let mut data = data.replace("@@", "'3Relation0000000000000',$,$,$");
    for number in 1..=9 {
        data = data.replace(&format!("@{number}"), &format!("'{}',$", global_id(number)));
    }
    part21(schema, &data)
}

fn global_id(number: u8) -> String {
    format!("2Barn0000000000000000{number}")
}

const SPACES: &str = "#1=IFCPROJECT(@1,'Farm',$,$,$,$,$,#90);
    #2=IFCBUILDING(@2,'Barn',$,$,$,$,$,.ELEMENT.,$,$,$);
    #3=IFCBUILDINGSTOREY(@3,'Loft',$,$,$,$,$,.ELEMENT.,3.);
    #20=IFCRELAGGREGATES(@@,#1,(#2));#21=IFCRELAGGREGATES(@@,#2,(#3));
    #90=IFCUNITASSIGNMENT((#91,#92));
    #91=IFCSIUNIT(*,.LENGTHUNIT.,.MILLI.,.METRE.);#92=IFCSIUNIT(*,.MASSUNIT.,$,.GRAM.);";

const ARCHITECTURE: &str = "#4=IFCSPACE(@4,'1.01',$,$,$,$,'Hay store',.ELEMENT.,$,$);
    #5=IFCSTAIR(@5,'Stair',$,$,$,$,'S-1',$);#6=IFCRAILING(@6,'Rail',$,$,$,$,$,$);
    #22=IFCRELAGGREGATES(@@,#3,(#4));#23=IFCRELAGGREGATES(@@,#5,(#6));
    #24=IFCRELCONTAINEDINSPATIALSTRUCTURE(@@,(#5,#6),#3);
    #30=IFCPROPERTYSINGLEVALUE('Riser',$,IFCPOSITIVELENGTHMEASURE(180.),$);
    #31=IFCPROPERTYSET(@9,'Common',$,(#30));#32=IFCRELDEFINESBYPROPERTIES(@@,(#5),#31);
    #33=IFCPROPERTYSINGLEVALUE('Riser',$,IFCPOSITIVELENGTHMEASURE(150.),$);
    #34=IFCPROPERTYENUMERATEDVALUE('Finish',$,(IFCLABEL('Oil'),IFCLABEL('Wax')),$);
    #35=IFCPROPERTYBOUNDEDVALUE('Width',$,IFCLENGTHMEASURE(900.),IFCLENGTHMEASURE(800.),$,$);
    #36=IFCCOMPLEXPROPERTY('Tread',$,'',(#35,#36));
    #37=IFCPROPERTYSET(@9,'Common',$,(#33,#34,#36));
    #38=IFCSTAIRTYPE(@8,'Straight',$,$,(#37),$,$,$,.NOTDEFINED.);#39=IFCRELDEFINESBYTYPE(@@,(#5),#38);
    #40=IFCQUANTITYWEIGHT('NetWeight',$,$,4500.,$);
    #41=IFCELEMENTQUANTITY(@9,'Quantities',$,$,(#40));#42=IFCRELDEFINESBYPROPERTIES(@@,(#6),#41);
    #43=IFCMATERIAL('Oak',$,$);#44=IFCRELASSOCIATESMATERIAL(@@,(#38),#43);";

const SERVICES: &str =
    "#7=IFCFAN(@7,'Fan',$,$,$,$,$,$);#24=IFCRELCONTAINEDINSPATIALSTRUCTURE(@@,(#7),#3);";

pub(super) fn barn(schema: &str) -> String {
    ifc(schema, &[SPACES, ARCHITECTURE].concat())
}

#[test]
fn the_spatial_and_aggregation_tree_is_the_assembly_in_every_edition() {
    for schema in ["IFC2X3", "IFC4", "IFC4X3_ADD2"] {
        let models = Models::of(&[("barn.ifc", &barn(schema))]);
        assert_eq!(
            models.ask("assembly", &global_id(2), "parent_name name"),
            [
                "Barn|Loft",
                "Loft|1.01",
                "Loft|Rail",
                "Loft|Stair",
                "Stair|Rail"
            ]
        );
        assert_eq!(
            models.ask("bom", "Loft", "name quantity material mass_kg"),
            ["1.01|1||", "Rail|1||4.5", "Stair|1|Oak|"]
        );
    }
}

#[test]
fn the_properties_of_a_type_hold_unless_the_element_overrides_them() {
    let models = Models::of(&[("barn.ifc", &barn("IFC4"))]);
    assert_eq!(
        models.ask("properties", "Stair", "set name value unit"),
        [
            "Common|Finish|Oil; Wax|",
            "Common|Riser|180|mm",
            "Common|Tread.Width|800.0 .. 900.0|mm"
        ]
    );
    let update = "DELETE WHERE { GRAPH <http://localhost:7878/models/barn> { <http://localhost:7878/models/barn/32> ?p ?o } }";
    models.repository.update(&Query::new(update)).unwrap();
    assert_eq!(
        models.ask("properties", "Stair", "name value")[1],
        "Riser|150"
    );
}

#[test]
fn one_global_id_in_several_files_is_one_object() {
    let services = ifc("IFC4", &[SPACES, SERVICES].concat());
    let risks = register(&[
        &global_id(7),
        "S-1",
        "hay store",
        "Loft",
        &global_id(7).to_lowercase(),
    ]);
    let models = Models::of(&[
        ("risks.csv", &risks),
        ("services.ifc", &services),
        ("barn.ifc", &barn("IFC2X3")),
    ]);
    assert_eq!(models.ask("products", "", "name").len(), 8);
    assert_eq!(
        models.ask("assembly", "Barn", "name quantity"),
        ["1.01|1", "Fan|1", "Loft|1", "Rail|1", "Rail|1", "Stair|1"]
    );
    assert_eq!(models.risks_of("Farm"), "R1 R2 R3 R4");
    assert_eq!(models.ask("unmatched", "", "risk_id"), ["R5"]);
}

#[test]
fn the_tree_is_given_in_the_terms_of_bot_too() {
    let models = Models::of(&[("barn.ifc", &barn("IFC4"))]);
    let query = Query::new(
        "SELECT * { ?building a bot:Building ; bot:hasStorey ?storey .
           ?storey bot:hasSpace ?space ; bot:containsElement ?stair . ?stair bot:hasSubElement ?rail }",
    );
    assert_eq!(
        models.rows(&query, "building storey space stair rail"),
        ["2|3|4|5|6"]
    );
}
