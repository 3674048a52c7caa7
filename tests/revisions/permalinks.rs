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
