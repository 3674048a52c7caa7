//! The join follows every kind of write.

use super::{Cad, Models, register};
use steprdf::Query;

fn kite(part: &str) -> String {
    Cad::of(&["Kite", part]).uses(1, 2, 2).file()
}

fn update(models: &Models, text: &str) -> String {
    models
        .repository
        .update(&Query::new(text))
        .unwrap()
        .to_string()
}

fn rename(models: &Models, from: &str, to: &str) -> String {
    let pattern = format!("?part mim:product.name '{from}'");
    update(
        models,
        &format!(
            "WITH <http://localhost:7878/models/kite> DELETE {{ {pattern} }} INSERT {{ ?part mim:product.name '{to}' }} WHERE {{ {pattern} }}"
        ),
    )
}

fn follows_replace_update_and_remove(mut models: Models) {
    models.import("risks.csv", &register(&["Spar"]));
    models.import("kite.stp", &kite("K-1/Spar"));
    assert_eq!(models.risks_of("Kite"), "R1");

    models.import("kite.stp", &kite("K-1/Spars"));
    assert_eq!(models.risks_of("Kite"), "");
    assert_eq!(
        models.warnings,
        "the part 'Spar' matches no product; did you mean 'Spars'?"
    );

    assert_eq!(rename(&models, "Spars", "Spar"), "");
    assert_eq!(models.risks_of("Kite"), "R1");
    assert!(rename(&models, "Spar", "Keel").contains("'Spar' matches no product"));

    models.repository.remove("kite").unwrap();
    let graphs = Query::new("SELECT ?graph { GRAPH ?graph {} }");
    assert_eq!(models.rows(&graphs, "graph"), ["derived", "risks"]);
}

#[test]
fn in_memory() {
    follows_replace_update_and_remove(Models::of(&[]));
}

#[cfg(feature = "rocksdb")]
#[test]
fn on_disk() {
    let sandbox = crate::support::Sandbox::new();
    let repository =
        steprdf::Repository::open(sandbox.path("store"), &steprdf::OpenOptions::default());
    follows_replace_update_and_remove(Models::in_repository(repository.unwrap(), &[]));
}

#[test]
fn an_update_of_a_usage_changes_the_tree() {
    let models = Models::of(&[
        ("kite.stp", &kite("Spar")),
        ("risks.csv", &register(&["Spar"])),
    ]);
    for (usage, left, risks) in [(13, &["1"][..], "R1"), (23, &[], "")] {
        update(
            &models,
            &format!(
                "DELETE WHERE {{ GRAPH <http://localhost:7878/models/kite> {{ <http://localhost:7878/models/kite/{usage}> ?p ?o }} }}"
            ),
        );
        assert_eq!(models.ask("bom", "Kite", "quantity"), left);
        assert_eq!(models.risks_of("Kite"), risks);
    }
}

#[test]
fn dropping_a_model_unlinks_it_and_the_link_graph_cannot_be_written() {
    let models = Models::of(&[
        ("kite.stp", &kite("K-1/Spar")),
        ("risks.csv", &register(&["Spar"])),
    ]);
    let refused = models
        .repository
        .update(&Query::new("CLEAR GRAPH <urn:steprdf:links>"));
    assert!(
        refused
            .unwrap_err()
            .to_string()
            .contains("cannot be written")
    );
    update(&models, "DROP GRAPH <http://localhost:7878/models/kite>");
    assert_eq!(models.ask("products", "", "product_id"), ["Spar"]);
}
