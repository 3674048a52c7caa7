//! A store that another version derived is brought up to date, or says what to do.

use crate::support::{Sandbox, project};
use steprdf::{Access, OpenOptions, Query, Repository};

const DERIVED: &str = "SELECT ?s ?p ?o { GRAPH <http://localhost:7878/models/risks/derived> { ?s ?p ?o } } ORDER BY ?s ?p ?o";

/// A store as an earlier version wrote it, with the files that it was made of in `originals`.
pub(super) fn stored_fixture(format: u32) -> Sandbox {
    let sandbox = Sandbox::new();
    let archive =
        std::fs::File::open(project(&format!("tests/store/format-{format}.zip"))).unwrap();
    zip::ZipArchive::new(archive)
        .unwrap()
        .extract(sandbox.path(""))
        .unwrap();
    sandbox
}

#[test]
fn a_released_store_answers_as_a_new_import_does() {
    let sandbox = stored_fixture(1);
    let files = [
        "--data",
        "originals/risks.stp",
        "--data",
        "originals/assembly.stp",
    ];
    for query in ["ranking", "bom", DERIVED] {
        let stored = sandbox.ok(&["query", query, "--format", "csv"]);
        let fresh = sandbox.ok(&[&["query", query, "--format", "csv"][..], &files].concat());
        assert!(stored.stdout.lines().count() > 3);
        assert_eq!((stored.stdout, &*stored.stderr), (fresh.stdout, ""));
    }
}

#[test]
fn a_store_that_cannot_be_written_is_exported_and_names_the_command() {
    let sandbox = stored_fixture(1);
    // Another reader keeps every writer out.
    let lock = std::fs::File::options()
        .create(true)
        .append(true)
        .open(sandbox.path("store/lock"))
        .unwrap();
    lock.lock_shared().unwrap();
    let mut options = OpenOptions::default();
    options.access = Access::Read;
    let repository = Repository::open(sandbox.path("store"), &options).unwrap();
    let error = repository
        .query(&Query::bundled("ranking").unwrap())
        .err()
        .unwrap();
    assert!(error.hint().unwrap().contains("`steprdf refresh`"));
    let own = repository.query(&Query::new(
        "SELECT ?id { ?risk a mim:risk ; mim:product.id ?id }",
    ));
    assert!(own.is_ok_and(|answer| answer.rows().unwrap().len() > 3));
    let mut file = Vec::new();
    repository
        .export(
            "risks",
            steprdf::Format::Part21,
            &Default::default(),
            &mut file,
        )
        .unwrap();
    assert!(String::from_utf8(file).unwrap().contains("RISK('SEAL'"));

    drop((repository, lock));
    assert!(
        sandbox
            .ok(&["refresh"])
            .stderr
            .contains("models derived again")
    );
    assert!(sandbox.ok(&["query", "ranking"]).stdout.contains("SEAL"));
}
