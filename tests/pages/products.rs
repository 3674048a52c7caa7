//! Products on the pages: namesakes, versions, buildings, and parts that were not found.

use super::html::{column, each, links, words};
use super::site::{REGISTER, Site, assembly};

#[test]
fn a_part_that_was_not_found_is_named_on_the_pages_and_in_the_report() {
    let pump = assembly(&["pump", "seals", "shaft"], &[(0, 1), (0, 2)]);
    let site = Site::of(&[("register.csv", REGISTER), ("pump.stp", &pump)]);
    for path in ["/risks", "/assembly", "/part?id=pump", "/report"] {
        assert!(
            site.page(path).contains("matches no product; did you mean"),
            "{path}"
        );
    }
    for path in ["/assembly", "/report"] {
        let html = site.page(path);
        let (_, listed) = html.split_once("Parts that were not found").unwrap();
        let (table, _) = listed.split_once("</table>").unwrap();
        assert!(
            table.contains("R-2") && table.contains("seals") && !table.contains("R-10"),
            "{table}"
        );
    }
}

#[test]
fn products_that_share_an_id_have_a_page_each() {
    let pump = assembly(&["pump", "pump", "seal"], &[(0, 1), (0, 2)]);
    let site = Site::of(&[("register.csv", REGISTER), ("pump.stp", &pump)]);
    assert!(site.page("/part?id=pump").contains("<h1>Assembly"));
    let page = |number: u8| {
        site.page(&format!(
            "/part?iri=http://localhost:7878/models/pump/{number}"
        ))
    };
    assert!(page(10).contains("Seal leaks"));
    assert!(page(20).contains("No risk hits it"));
}

#[test]
fn a_building_shows_its_tree_and_the_properties_of_an_element() {
    let building = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');
        FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;DATA;
        #1=IFCSPACE('0Hall00000000000000001',$,'Hall',$,$,$,$,$,$,$,$);
        #2=IFCDOOR('0Hall00000000000000002',$,'Hatch',$,$,$,$,'seal',$,$,$,$,$);
        #3=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#2),#1);
        #6=IFCPROPERTYSINGLEVALUE('Finish',$,IFCLABEL('<b>matt</b>'),$);
        #9=IFCPROPERTYSINGLEVALUE('Width',$,IFCREAL(1799.99999999997),$);
        #7=IFCPROPERTYSET('p',$,'Common',$,(#6,#9));#8=IFCRELDEFINESBYPROPERTIES('q',$,$,$,(#2),#7);
        ENDSEC;END-ISO-10303-21;";
    let site = Site::of(&[("register.csv", REGISTER), ("hall.ifc", building)]);
    let hall = site.page("/part?id=0Hall00000000000000001");
    assert!(hall.contains("Hatch") && hall.contains("Seal leaks"));
    let hatch = site.page("/part?id=Hatch");
    assert_eq!(
        words(each(&hatch, "<div class=\"sets\">", "</section>")[0]),
        "Common Finish <b>matt</b> Width 1800"
    );
    assert!(!hatch.contains("<b>") && !hatch.contains("Bill of materials"));
}

#[test]
fn the_bill_of_materials_multiplies_quantities_down_the_tree() {
    let uses = [(0, 1), (0, 1), (0, 2), (1, 2), (1, 2), (1, 2), (3, 2)];
    let pump = assembly(&["pump", "flange", "bolt", "other"], &uses);
    let site = Site::of(&[("pump.stp", &pump)]);
    let html = site.page("/part?id=pump");
    assert_eq!(column(&html, "Part"), ["bolt", "flange"]);
    assert_eq!(column(&html, "Quantity"), ["7", "2"]);
    let flange = site.page(&links(each(&html, "data-label=\"Part\">", "</td>")[1])[0]);
    assert_eq!(column(&flange, "Quantity"), ["3"]);
    let workbook = links(&html)
        .into_iter()
        .find(|link| link.contains("format=xlsx"));
    assert!(site.page(&workbook.unwrap()).starts_with("PK"));
}

#[test]
fn a_bill_says_what_it_cannot_count_or_does_not_list() {
    let ring = assembly(&["top", "a", "b"], &[(0, 1), (1, 2), (2, 1)]);
    let names = Vec::from_iter((0..=120).map(|number| format!("P-{number:04}")));
    let uses = Vec::from_iter((1..=120).map(|part| (0, part)));
    let wide = assembly(&Vec::from_iter(names.iter().map(String::as_str)), &uses);
    let site = Site::of(&[("ring.stp", &ring), ("wide.stp", &wide)]);
    assert_eq!(
        column(&site.page("/part?id=top"), "Quantity"),
        ["not known", "not known"]
    );
    let html = site.page("/part?id=P-0000");
    assert_eq!(column(&html, "Part").len(), 100);
    assert!(html.contains("120 rows") && html.contains("These are the first rows"));
}
