//! Two revisions of an IFC building, read without its schema.

use super::{NOTHING, compare, lines, part21, review};

const DATA: &str = "#1=IFCPROJECT('0Barn00000000000Projec',#2,'Barn',$,$,$,$,$,$);
#2=IFCOWNERHISTORY($,$,$,.ADDED.,1700000000,$,$,1700000000);
#3=IFCBUILDINGSTOREY('0Barn00000000000Ground',#2,'Ground',$,$,$,$,$,.ELEMENT.,0.);
#4=IFCBUILDINGSTOREY('0Barn0000000000000Loft',#2,'Loft',$,$,$,$,$,.ELEMENT.,3.);
#5=IFCRELAGGREGATES('0Barn00000000000000001',#2,$,$,#1,(#3,#4));
#6=IFCRELCONTAINEDINSPATIALSTRUCTURE('0Barn00000000000000002',#2,$,$,(#10,#20),#3);
#7=IFCRELCONTAINEDINSPATIALSTRUCTURE('0Barn00000000000000003',#2,$,$,(#30),#4);
#10=IFCWALL('0Barn0000000000000Wall',#2,'Gable',$,$,#11,#14,'G-1',.SOLIDWALL.);
#11=IFCLOCALPLACEMENT($,#12);#12=IFCAXIS2PLACEMENT3D(#13,$,$);#13=IFCCARTESIANPOINT((1.,2.,0.));
#14=IFCPRODUCTDEFINITIONSHAPE($,$,(#15));#15=IFCSHAPEREPRESENTATION($,'Box','BoundingBox',(#16));
#16=IFCBOUNDINGBOX(#17,6.,0.3,3.);#17=IFCCARTESIANPOINT((0.,0.,0.));
#20=IFCDOOR('0Barn0000000000000Door',#2,'Gate',$,$,$,$,$,2.,1.,$,$,$);
#30=IFCBEAM('0Barn0000000000000Beam',#2,'Ridge',$,$,$,$,$,$);
#40=IFCPROPERTYSINGLEVALUE('FireRating',$,IFCLABEL('EI 30'),$);
#41=IFCPROPERTYSET('0Barn00000000000000004',#2,'Pset_DoorCommon',$,(#40));
#42=IFCRELDEFINESBYPROPERTIES('0Barn00000000000000005',#2,$,$,(#20),#41);";

fn diff_after(edits: &[(&str, &str)], parts: &[&str]) -> serde_json::Value {
    let new = edits
        .iter()
        .fold(DATA.to_owned(), |data, (from, to)| data.replace(from, to));
    assert_ne!(new, DATA);
    compare("ifc", &part21("IFC4", DATA), &part21("IFC4", &new), parts)
}

/// The product changes, with the GlobalIds cut to their last four letters.
fn after(edits: &[(&str, &str)]) -> Vec<String> {
    let lines = lines(&diff_after(edits, &[])["products"]).into_iter();
    lines
        .map(|line| line.replace("0Barn0000000000000", ""))
        .collect()
}

#[test]
fn new_time_stamps_and_the_order_of_a_set_are_no_difference() {
    let edits = [("1700000000", "1800000000"), ("(#10,#20)", "(#20,#10)")];
    assert_eq!(diff_after(&edits, &[])["same"], true);
}

#[test]
fn each_kind_of_change_is_named() {
    assert_eq!(
        after(&[("'Gable'", "'West gable'")]),
        ["Wall name: Gable > West gable"]
    );
    assert_eq!(after(&[("0.3,", "0.4,")]), ["Wall shape"]);
    assert_eq!(after(&[("(1.,2.,0.)", "(1.,2.5,0.)")]), ["Wall placement"]);
    assert_eq!(
        after(&[(".SOLIDWALL.", ".SHEAR.")]),
        ["Wall value 9: .SOLIDWALL. > .SHEAR."]
    );
    assert_eq!(
        after(&[("IFCBEAM", "IFCMEMBER")]),
        ["Beam entity: IFCBEAM > IFCMEMBER"]
    );
    let property = "Door property Pset_DoorCommon.FireRating: EI 30 > EI 60";
    assert_eq!(after(&[("EI 30", "EI 60")]), [property]);
    let moved = [("(#10,#20)", "(#10)"), ("(#30)", "(#30,#20)")];
    assert_eq!(after(&moved), ["Door parent: Ground > Loft"]);
}

#[test]
fn another_global_id_is_another_object_but_not_for_a_relationship() {
    assert_eq!(after(&[("0Beam'", "0Post'")]), ["+ Post", "- Beam"]);
    assert_eq!(after(&[("0005'", "0009'")]), NOTHING);
}

#[test]
fn risks_are_reviewed_however_they_name_their_element() {
    let parts = [
        "0Barn0000000000000Wall",
        "G-1",
        "Gable",
        "http://localhost:7878/models/old/10",
        "Ridge",
        "Ground",
    ];
    let mut expected: Vec<_> = (1..=4)
        .map(|n| format!("K{n}: its part Gable changed: shape"))
        .collect();
    expected.push("K6: within its part Ground, Gable changed".to_owned());
    assert_eq!(review(&diff_after(&[("0.3,", "0.4,")], &parts)), expected);
}
