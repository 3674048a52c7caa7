//! The files of packed graphs: when they come and go, and what damage to one does.

use super::upgrade::stored_fixture;
use super::with_points;
use crate::support::{Sandbox, project, text};
use std::path::PathBuf;

const ALL: &str = "SELECT * { GRAPH ?g { ?s ?p ?o } } ORDER BY ?g ?s ?p ?o";

/// The packs, the largest first.
fn packs(sandbox: &Sandbox, store: &str) -> Vec<PathBuf> {
    let files = std::fs::read_dir(sandbox.path(store).join("packs"));
    let mut files = Vec::from_iter(files.into_iter().flatten().map(|it| it.unwrap().path()));
    files.sort_by_key(|path| std::cmp::Reverse(path.metadata().unwrap().len()));
    files
}

/// A large model and a small one, with the usual threshold.
fn with_both() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("large.stp", with_points(8000, 0));
    let small = project("examples/assembly.stp");
    sandbox.ok(&["import", "large.stp", text(&small), "--pack-above", "20000"]);
    sandbox
}

#[test]
fn a_pack_goes_with_its_model_and_a_leftover_goes_at_once() {
    let sandbox = with_both();
    let first = packs(&sandbox, "store");
    assert_eq!(first.len(), 2, "the model's own graph and its derived one");
    sandbox.ok(&["import", "large.stp", "--replace"]);
    assert!(first.iter().all(|path| !path.exists()));
    let leftover = sandbox.write("store/packs/00000000000000aa.pack", "cut off");
    assert!(sandbox.ok(&["models"]).stdout.contains("large") && !leftover.exists());
    let before = packs(&sandbox, "store");
    sandbox.write("cut.stp", &with_points(8000, 0)[..250_000]);
    sandbox.fails(&["import", "cut.stp", "--name", "large", "--replace"]);
    assert_eq!(packs(&sandbox, "store"), before);
    sandbox.ok(&["remove", "large"]);
    assert!(before.iter().all(|path| !path.exists()));
}

#[test]
fn a_few_edits_stay_beside_the_pack_and_many_are_packed() {
    let sandbox = with_both();
    let own = packs(&sandbox, "store").remove(0);
    let delete = |count: u32| {
        let points = format!("SELECT ?s {{ ?s a mim:cartesian_point }} LIMIT {count}");
        sandbox.ok(&[
            "update",
            &format!("DELETE {{ ?s ?p ?o }} WHERE {{ {{ {points} }} ?s ?p ?o }}"),
        ]);
        let file = sandbox.ok(&["export", "large", "--to", "stp"]).stdout;
        file.matches("CARTESIAN_POINT").count()
    };
    assert_eq!((delete(10), own.exists()), (7990, true));
    assert_eq!((delete(990), own.exists()), (7000, false));
}

#[test]
fn repack_unpacks_and_packs_and_the_store_remembers_the_threshold() {
    let sandbox = with_both();
    sandbox.ok(&[
        "update",
        "DELETE WHERE { ?r mim:product.id 'SEAL' ; mim:product.name ?n }",
    ]);
    let before = sandbox.ok(&["query", ALL]).stdout;
    sandbox.ok(&["repack", "--pack-above", "never"]);
    assert!(packs(&sandbox, "store").is_empty() && sandbox.ok(&["query", ALL]).stdout == before);
    let mut import = sandbox.command();
    let import = import.env_remove("STEPRDF_PACK_ABOVE");
    assert!(
        import
            .args(["import", "large.stp", "--name", "more", "-q"])
            .status()
            .unwrap()
            .success()
    );
    assert!(packs(&sandbox, "store").is_empty());
    sandbox.ok(&["remove", "more"]);
    sandbox.ok(&["repack", "--pack-above", "0"]);
    assert!(packs(&sandbox, "store").len() >= 4 && sandbox.ok(&["query", ALL]).stdout == before);
    assert!(
        sandbox
            .fails(&["repack", "--pack-above", "some"])
            .contains("or never")
    );
}

#[test]
fn a_damaged_pack_is_an_error_and_the_other_models_stay_readable() {
    let sandbox = with_both();
    let own = packs(&sandbox, "store").remove(0);
    let sound = std::fs::read(&own).unwrap();
    let mut damaged = sound.clone();
    let end = damaged.len() - 200;
    damaged[..end]
        .iter_mut()
        .step_by(50)
        .for_each(|it| *it ^= 1);
    for bytes in [Some(&damaged[..]), Some(&sound[..sound.len() / 2]), None] {
        bytes
            .map_or_else(|| std::fs::remove_file(&own), |it| std::fs::write(&own, it))
            .unwrap();
        let points = "{ ?point a mim:cartesian_point }";
        for command in [
            &["export", "large", "-o", "out.stp"][..],
            &["query", &format!("SELECT (COUNT(*) AS ?n) {points}")],
            &["query", &format!("SELECT * {points} OFFSET 9000")],
            &["query", &format!("ASK {{ FILTER NOT EXISTS {points} }}")],
            &[
                "query",
                &format!("SELECT * {{ VALUES ?point {{ <urn:a> }} MINUS {points} }}"),
            ],
        ] {
            let message = sandbox.fails(command);
            assert!(
                message.contains("models/large> cannot be read"),
                "{message}"
            );
            assert!(
                message.contains(text(&own)) && message.contains("backup"),
                "{message}"
            );
        }
        assert!(!sandbox.path("out.stp").exists());
        assert!(sandbox.ok(&["models"]).stdout.contains("large.stp"));
        assert!(
            sandbox
                .ok(&["export", "assembly"])
                .stdout
                .contains("impeller")
        );
    }
    sandbox.ok(&["remove", "large"]);
    assert!(
        sandbox
            .ok(&["query", "products"])
            .stdout
            .contains("impeller")
    );
}

#[test]
fn a_backup_has_the_packs() {
    let sandbox = with_both();
    let before = sandbox.ok(&["query", ALL]).stdout;
    sandbox.ok(&["backup", "copy"]);
    sandbox.ok(&["remove", "large"]);
    assert!(sandbox.ok(&["query", ALL, "--store", "copy"]).stdout == before);
}

#[test]
fn a_store_of_format_1_is_raised_with_its_first_pack() {
    let sandbox = stored_fixture(1);
    let mut query = sandbox.command();
    let query = query.env_remove("STEPRDF_PACK_ABOVE").args(["query", ALL]);
    let before = query.output().unwrap().stdout;
    assert!(sandbox.read("store/store.json").contains("\"format\": 1"));
    sandbox.ok(&["repack", "--pack-above", "0"]);
    assert!(sandbox.read("store/store.json").contains("\"format\": 2"));
    assert!(before.len() > 100_000 && sandbox.ok(&["query", ALL]).stdout.as_bytes() == before);
}
