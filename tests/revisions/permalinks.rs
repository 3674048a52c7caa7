//! IRIs made from a model and an id.

use super::{example, put, repository, rows, update};
use crate::support::Sandbox;

const LINKS: &str = "SELECT ?link { ?thing risk:permalink ?link }";

#[test]
fn each_kind_has_one_and_convert_gives_the_same() {
    let (repository, file) = (repository(), example("risks.stp"));
    put(&repository, "m.stp", &file);
    let links = rows(&repository, LINKS);
    for link in [
        "/risk/SEAL",
        "/risk/SEAL/perception/SEAL-2",
        "/risk/SEAL/consequence/LEAK",
        "/product/impeller",
    ] {
        assert!(links.iter().any(|it| it == link), "{link}");
    }
    assert!(links.iter().any(|it| it.starts_with("/event/")));
    let sandbox = Sandbox::new();
    sandbox.write("m.stp", file);
    let triples = sandbox
        .ok(&["convert", "m.stp", "--to", "nt", "--infer"])
        .stdout;
    let converted = triples
        .lines()
        .filter_map(|line| line.split_once("#permalink> <"));
    let mut converted: Vec<_> = converted
        .map(|(_, link)| &link[super::MODEL.len()..link.len() - 3])
        .collect();
    converted.sort_unstable();
    assert_eq!(converted, links);
}

#[test]
fn an_id_is_escaped_and_one_that_is_shared_names_nothing() {
    let repository = repository();
    put(
        &repository,
        "m.csv",
        "ID,Risk\nA/1 ?,Gate jams\nB,Lamp fails\n",
    );
    let of_risks = "SELECT ?link { ?risk a risk:Risk ; risk:permalink ?link }";
    assert_eq!(
        rows(&repository, of_risks),
        ["/risk/A%2F1%20%3F", "/risk/B"]
    );
    let rename = |from: &str, to: &str| {
        let text = format!(
            "DELETE {{ ?r mim:product.id ?old }} INSERT {{ ?r mim:product.id '{to}' }}
             WHERE {{ ?r mim:product.name '{from}' ; mim:product.id ?old }}"
        );
        update(&repository, &text);
    };
    rename("Gate jams", "B");
    assert_eq!(rows(&repository, LINKS), [""; 0]);
    rename("Lamp fails", "C");
    assert_eq!(rows(&repository, of_risks), ["/risk/B", "/risk/C"]);
    assert_eq!(rows(&repository, LINKS).len(), 4);
}

#[test]
fn a_permalink_names_a_part_in_a_sheet_and_a_thing_in_a_parameter() {
    let sandbox = Sandbox::new();
    let models = "http://localhost:7878/models";
    let shaft = format!("{models}/cad/product/shaft");
    sandbox.write("cad.stp", example("assembly.stp"));
    sandbox.write(
        "sheet.csv",
        format!("ID,Risk,Part number\nA,Shaft breaks,{shaft}\nB,Impeller wears,impeller\n"),
    );
    let ids = |query: &str, parameter: String| {
        let data = [
            "--data",
            "sheet.csv",
            "--data",
            "cad.stp",
            "--format",
            "json",
        ];
        let done = sandbox.ok(&[&["query", query, "--param", &parameter][..], &data].concat());
        let answer: serde_json::Value = serde_json::from_str(&done.stdout).unwrap();
        let rows = answer["results"]["bindings"].as_array().unwrap().iter();
        let ids = rows.map(|row| row["risk_id"]["value"].as_str().unwrap());
        ids.collect::<Vec<_>>().join(" ")
    };
    assert_eq!(ids("risks-of-product", "product=pump-unit".into()), "A B");
    assert_eq!(ids("risks-of-product", format!("product={shaft}")), "A");
    assert_eq!(ids("risks", format!("risk=<{models}/sheet/risk/B>")), "B");
}
