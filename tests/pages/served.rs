use super::html::{column, each, links, matrices, words};
use super::site::{REGISTER, Site, assembly, encoded, example};

#[test]
fn the_register_searches_filters_and_sorts() {
    let pump = assembly(&["pump", "seal", "shaft"], &[(0, 1)]);
    let site = Site::of(&[("plant.csv", REGISTER), ("pump.stp", &pump)]);
    for (parameters, ids) in [
        ("", "R-10 R-2 R-1 R-3"),
        ("sort=id", "R-1 R-2 R-3 R-10"),
        ("sort=-name", "R-10 R-2 R-1 R-3"),
        ("sort=owner", "R-2 R-1 R-10 R-3"),
        ("sort=-residual", "R-2 R-10 R-1 R-3"),
        ("sort=nonsense&page=x", "R-10 R-2 R-1 R-3"),
        ("q=FLOOR+dry", "R-2"),
        ("q=floor+fatigue", ""),
        ("owner=Ben&band=", "R-10 R-3"),
        ("band=Not+rated", "R-3"),
        ("treatment=Not+treated", "R-1 R-3"),
        ("severity=2", "R-2 R-1"),
        ("likelihood=1&severity=5", ""),
        ("likelihood=1&severity=5&stage=after", "R-10"),
        ("product=pump", "R-2"),
        ("product=nothing", ""),
    ] {
        assert_eq!(
            column(&site.page(&format!("/risks?{parameters}")), "Id").join(" "),
            ids,
            "{parameters}"
        );
    }
}

#[test]
fn pages_of_the_register_hold_every_risk_once() {
    let rows: String = (1..=53)
        .map(|n| format!("R{n},Risk {n},Likely,Major\n"))
        .collect();
    let site = Site::of(&[(
        "many.csv",
        &format!("Risk ID,Risk,Likelihood,Severity\n{rows}"),
    )]);
    let first = site.page("/risks?sort=-id");
    let next = &links(each(&first, "rel=\"next\"", ">")[0])[0];
    assert_eq!(column(&first, "Id").len(), 50);
    assert_eq!(column(&site.page(next), "Id"), ["R3", "R2", "R1"]);
    assert_eq!(
        column(
            &site.page("/risks?sort=-id&page=18446744073709551615"),
            "Id"
        )
        .len(),
        3
    );
}

#[test]
fn each_number_of_the_matrix_leads_to_as_many_risks() {
    let site = Site::of(&[
        ("plant.csv", REGISTER),
        ("risks.stp", &example("risks.stp")),
    ]);
    for path in [
        "/matrix",
        "/matrix?owner=Ada",
        "/matrix?band=Medium",
        "/matrix?severity=5&stage=after",
    ] {
        let html = site.page(path);
        let cells: Vec<&str> = each(&html, "<td", "</td>")
            .into_iter()
            .filter(|cell| cell.contains("href"))
            .collect();
        assert!(!cells.is_empty(), "{path}");
        for cell in cells {
            let risks = column(&site.page(&links(cell)[0]), "Id");
            assert_eq!(risks.len().to_string(), words(cell), "{cell}");
        }
    }
}

#[test]
fn a_long_scale_shows_only_its_ends_and_the_steps_in_use() {
    let register =
        "ID,Risk,Likelihood (1-5),Severity (1-100)\nA,Fire,5,80\nB,Flood,1,20\nC,Theft,1,80";
    let site = Site::of(&[("plant.csv", register)]);
    let html = site.page("/matrix");
    assert_eq!(
        each(&html, "<th scope=\"col\">", "</th>"),
        ["1", "20", "80", "100"]
    );
    assert_eq!(matrices(&html), [["..1.", "....", "....", "....", ".11."]]);
    assert!(html.contains("steps that no risk has are left out"));
    assert!(words(&site.page("/models/plant")).contains("1 < 2 < … < 100"));
}

#[test]
fn a_write_shows_on_the_next_page() {
    let site = Site::of(&[("plant.csv", REGISTER)]);
    assert_eq!(matrices(&site.page("/matrix"))[0][0], "....1");
    site.update(
        "DELETE { GRAPH ?g { ?item mim:descriptive_representation_item.description 'Likely' } }
         INSERT { GRAPH ?g { ?item mim:descriptive_representation_item.description 'Almost certain' } }
         WHERE { GRAPH ?g { ?item mim:descriptive_representation_item.description 'Likely' } } ;
         DELETE { GRAPH ?g { ?item mim:representation_item.name 'Likely' } }
         INSERT { GRAPH ?g { ?item mim:representation_item.name 'Almost certain' } }
         WHERE { GRAPH ?g { ?item mim:representation_item.name 'Likely' } }",
    );
    assert_eq!(matrices(&site.page("/matrix"))[0][0], ".1..1");
}

#[test]
fn scales_that_cannot_be_read_are_announced_and_break_no_page() {
    let site = Site::of(&[("plant.csv", REGISTER)]);
    site.update(
        "INSERT DATA { GRAPH <http://localhost:7878/models/plant> {
        <http://localhost:7878/models/plant/9000> a mim:descriptive_representation_item ;
            mim:representation_item.name 'register scales' ;
            mim:descriptive_representation_item.description '[[' } }",
    );
    for path in ["/", "/risks", "/report"] {
        assert!(
            words(&site.page(path)).contains("'plant' is rated on the usual scales"),
            "{path}"
        );
    }
}

#[test]
fn a_risk_shows_its_perceptions_its_chain_and_its_distribution() {
    let site = Site::of(&[("risks.stp", &example("risks.stp"))]);
    let seal = site.page("/risk?id=SEAL");
    assert_eq!(
        words(each(&seal, "<thead>", "</thead>")[0]),
        "SEAL-1 SEAL-2 before treatment After treatment SEAL-3"
    );
    let boxes = each(each(&seal, "<svg", "</svg>")[0], "<title>", "</title>");
    for text in [
        "Dry running",
        "Seal wears out",
        "The motor shorts out",
        "Cooling is lost and the line stops",
        "Electric motor",
    ] {
        assert!(boxes.contains(&text), "{text}: {boxes:?}");
    }
    assert!(words(&seal).contains("2 After the endurance test"));
    let bearing = site.page("/risk?perception=BEARING-1");
    assert!(bearing.contains("<svg class=\"plot\""));
    assert!(
        words(&bearing).contains("up to 8000 Stated 0.0856"),
        "{bearing}"
    );
    assert_eq!(site.get("/risk?id=NONE").0, 404);
    assert_eq!(site.get("/part?id=NONE").0, 404);
    assert_eq!(site.get("/findings?model=NONE").0, 404);

    let timeline = site.page("/timeline");
    assert_eq!(
        column(&timeline, "Id"),
        ["CAST", "CAST-IN", "BUILD", "TEST", "CUT"]
    );
}

#[test]
fn a_fraction_of_a_second_comes_after_the_second() {
    let later = "#540=LOCAL_TIME(14,15,0.5,#532);#541=DATE_TIME(#531,#540);#542=EVENT('LATER','',$,#541,$);#535=";
    let site = Site::of(&[(
        "risks.stp",
        &example("risks.arm.stp").replace("#535=", later),
    )]);
    assert_eq!(
        column(&site.page("/timeline"), "Id")[1..3],
        ["CAST-IN", "LATER"]
    );
}

#[test]
fn an_assembly_with_a_cycle_or_shared_parts_ends() {
    let ring = assembly(&["a", "b", "seal"], &[(0, 1), (1, 0), (1, 2), (1, 2)]);
    // Each level uses the two next ones, so that there are millions of paths.
    let names: Vec<String> = (0..40).map(|level| format!("L{level}")).collect();
    let uses: Vec<_> = (0..38)
        .flat_map(|level| [(level, level + 1), (level, level + 2)])
        .collect();
    let lattice = assembly(&names.iter().map(String::as_str).collect::<Vec<_>>(), &uses);
    let site = Site::of(&[
        ("plant.csv", REGISTER),
        ("ring.stp", &ring),
        ("lattice.stp", &lattice),
    ]);
    let html = site.page("/assembly");
    assert!(html.matches("<li>").count() < 100);
    assert!(words(&html).contains("2 × seal R-2"), "{html}");
    assert_eq!(column(&site.page("/part?id=a"), "Id"), ["R-2"]);
}

#[test]
fn the_query_page_links_its_results_and_marks_a_fault() {
    let site = Site::of(&[("plant.csv", REGISTER)]);
    let html = site.page("/query?name=risks-of-product&product=seal");
    assert_eq!(column(&html, "risk_id"), ["R-2"]);
    assert!(links(&html).contains(&"/risk?id=R-2".to_owned()));
    let download = links(&html)
        .into_iter()
        .find(|link| link.contains("format=csv"))
        .unwrap();
    assert_eq!(site.page(&download).lines().count(), 2);
    assert!(words(&html).contains("may run a cell of CSV or TSV as a formula"));
    assert!(
        site.page(&download.replace("=csv", "=xlsx"))
            .contains("xl/worksheets/sheet1.xml")
    );

    let query = |text: &str| site.get(&format!("/query?query={}", encoded(text)));
    assert_eq!(
        column(&query("ASK { ?risk a risk:Risk }").1, "answer"),
        ["true"]
    );
    let many = query("SELECT * { ?a ?b ?c . ?d ?e ?f }").1;
    assert_eq!(column(&many, "a").len(), 500);
    let (status, html) = query("SELECT * # 𝄞\r\nWHERE { ?x a rsk:Risk }");
    assert_eq!(status, 400);
    assert!(
        words(&html).contains("Line 2: the prefix 'rsk:' is not declared"),
        "{html}"
    );
    assert!(
        html.contains("data-start=\"27\" data-end=\"35\">rsk:Risk</mark>"),
        "{html}"
    );
}

#[test]
fn an_instance_a_model_and_a_term_link_both_ways() {
    let site = Site::of(&[("risks.stp", &example("risks.stp"))]);
    let html = site.page("/models/risks/101");
    let (outgoing, incoming) = html.split_once("Referred to by").unwrap();
    assert!(words(outgoing).contains("risks/100 Mechanical seal leaks"));
    assert!(links(incoming).contains(&"/models/risks/103".to_owned()));
    assert!(links(outgoing).contains(&"/ontology/mim/risk_perception_formation".to_owned()));
    assert!(words(&site.page("/ontology/mim/risk")).contains("rdfs:subClassOf mim:product"));
    let model = site.page("/models/risks");
    let by_class = links(&model)
        .into_iter()
        .find(|link| link.starts_with("/query?"))
        .unwrap();
    assert!(!column(&site.page(&by_class), "instance").is_empty());
    for link in links(&html)
        .into_iter()
        .chain(links(&model))
        .collect::<std::collections::BTreeSet<_>>()
    {
        site.page(&link);
    }
}

#[test]
fn every_link_on_the_pages_of_risks_and_parts_leads_somewhere() {
    let pump = assembly(
        &["pump", "seal", "shaft", "Part 1"],
        &[(0, 1), (0, 2), (0, 3)],
    );
    let site = Site::of(&[("plant.csv", REGISTER), ("pump.stp", &pump)]);
    let mut queue = vec!["/risks".to_owned(), "/assembly".to_owned()];
    let mut seen = std::collections::BTreeSet::new();
    while let Some(path) = queue.pop() {
        if !seen.insert(path.clone()) {
            continue;
        }
        let page = site.page(&path);
        let is_followed = ["/risks", "/assembly"].contains(&path.as_str())
            || path.starts_with("/risk?")
            || path.starts_with("/part?");
        let own = links(&page).into_iter().filter(|it| it.starts_with('/'));
        queue.extend(own.filter(|_| is_followed));
    }
    let parts = seen.iter().filter(|path| path.starts_with("/part?"));
    assert_eq!(parts.count(), 4, "{seen:?}");
}
