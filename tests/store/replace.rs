use super::{example, graph, import, rows, with_points};
use crate::support::Sandbox;
use steprdf::{OpenOptions, Query, Repository};

#[track_caller]
fn assert_replaced(repository: &Repository, text: &str) {
    import(repository, "risks.stp", text).unwrap();
    let fresh = Repository::in_memory(&OpenOptions::default()).unwrap();
    import(&fresh, "risks.stp", text).unwrap();
    for name in ["risks", "risks/derived"] {
        assert!(
            graph(repository, name) == graph(&fresh, name),
            "{name} differs from a first import"
        );
    }
}

fn data_folders(sandbox: &Sandbox) -> Vec<String> {
    let names = std::fs::read_dir(sandbox.path("store"))
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    names.filter(|name| name.starts_with("data-")).collect()
}

#[test]
fn a_small_difference_is_written_in_place() {
    let sandbox = Sandbox::new();
    let repository = Repository::open(sandbox.path("store"), &OpenOptions::default()).unwrap();
    assert_replaced(&repository, &with_points(100, 0));
    assert_replaced(
        &repository,
        &with_points(90, 0).replace("Mechanical seal leaks", "Changed"),
    );
    assert_replaced(&repository, &with_points(110, 1));
    assert_eq!(data_folders(&sandbox), ["data-1"]);
}

#[test]
fn a_replacement_undoes_an_update() {
    let sandbox = Sandbox::new();
    let repository = Repository::open(sandbox.path("store"), &OpenOptions::default()).unwrap();
    assert_replaced(&repository, &example("risks.stp"));
    repository
        .update(&Query::new("DELETE WHERE { ?r mim:product.name ?name }"))
        .unwrap();
    assert_replaced(&repository, &example("risks.stp"));
}

#[test]
fn a_model_may_be_called_derived() {
    let sandbox = Sandbox::new();
    sandbox.write("derived.stp", example("assembly.stp"));
    sandbox.ok(&["import", "derived.stp"]);
    sandbox.ok(&[
        "update",
        "INSERT DATA { <http://localhost:7878/models/derived/1> rdfs:comment 'a note' }",
    ]);
    sandbox.ok(&["import", "derived.stp", "--replace"]);
    assert!(!sandbox.ok(&["export", "derived"]).stdout.contains("a note"));
}

#[test]
fn writes_that_pack_nothing_switch_databases_and_keep_the_rest() {
    // With little else in the store the rest is copied; with much, the model is deleted.
    for others in [0, 4000] {
        let sandbox = Sandbox::new();
        let mut options = OpenOptions::default();
        options.pack_above = Some(u64::MAX);
        let repository = Repository::open(sandbox.path("store"), &options).unwrap();
        import(&repository, "other.stp", &with_points(others, 5)).unwrap();
        repository
            .update(&Query::new(
                "INSERT DATA { <a:s> <a:p> 1 } ; CREATE GRAPH <a:empty>",
            ))
            .unwrap();
        let other = graph(&repository, "other");
        import(&repository, "risks.stp", &with_points(2000, 0)).unwrap();

        let all =
            Query::new("SELECT ?s { GRAPH <http://localhost:7878/models/risks> { ?s ?p ?o } }");
        let (count, begun) = (
            rows(&repository, &all).len(),
            repository.query(&all).unwrap(),
        );
        assert_replaced(&repository, &with_points(1900, 1));
        assert_eq!(begun.rows().unwrap().len(), count);

        assert_eq!(data_folders(&sandbox), ["data-4"]);
        repository.remove("risks").unwrap();
        drop(repository);
        let repository = Repository::open(sandbox.path("store"), &OpenOptions::default()).unwrap();
        assert!(
            graph(&repository, "risks").is_empty()
                && graph(&repository, "risks/derived").is_empty()
        );
        assert!(graph(&repository, "other") == other);
        assert_eq!(
            rows(&repository, &Query::new("SELECT ?o { <a:s> <a:p> ?o }")),
            ["1"]
        );
        assert!(
            repository
                .update(&Query::new("CREATE GRAPH <a:empty>"))
                .is_err()
        );
    }
}
