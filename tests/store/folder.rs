use super::commands::with_examples;
use super::upgrade::stored_fixture;
use crate::support::{project, text};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use steprdf::{OpenOptions, Repository};

fn files(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut found = BTreeMap::new();
    for path in std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        match std::fs::read(&path) {
            Ok(bytes) => found.extend([(path, bytes)]),
            Err(_) => found.extend(files(&path)),
        }
    }
    found
}

#[test]
fn a_newer_format_is_refused_untouched() {
    let sandbox = with_examples();
    sandbox.write("store/store.json", r#"{"format": 3, "shards": 4}"#);
    let before = files(&sandbox.path("store"));
    for command in [
        &["models"][..],
        &["remove", "risks"],
        &["import", text(&project("examples/risks.stp"))],
    ] {
        assert!(sandbox.fails(command).contains("use a newer steprdf"));
    }
    assert!(files(&sandbox.path("store")) == before);
}

#[test]
fn a_store_of_format_1_opens_whole() {
    assert_opens_whole(1);
}

/// The archive has packed graphs, of which one has added triples and removed ones.
#[test]
fn a_store_of_format_2_opens_whole() {
    assert_opens_whole(2);
}

/// Every later version must pass this with the archives as they are.
fn assert_opens_whole(format: u32) {
    let sandbox = stored_fixture(format);
    for model in ["risks", "assembly", "fleet"] {
        let original = sandbox
            .ok(&["convert", &format!("originals/{model}.stp"), "--to", "stp"])
            .stdout;
        assert_eq!(
            sandbox.ok(&["export", model, "--to", "stp"]).stdout,
            original
        );
    }
    assert!(sandbox.ok(&["schema", "list"]).stdout.contains("fleet"));
    assert!(
        sandbox
            .ok(&["query", "risks-of-product", "--param", "product=pump-unit"])
            .stdout
            .contains("SEAL")
    );
    sandbox.write(
        "changed.stp",
        sandbox
            .read("originals/risks.stp")
            .replace("Mechanical seal leaks", "Changed"),
    );
    sandbox.ok(&["import", "changed.stp", "--name", "risks", "--replace"]);
    assert!(sandbox.ok(&["query", "risks"]).stdout.contains("Changed"));
}

#[test]
fn a_backup_opens_and_goes_its_own_way() {
    let sandbox = with_examples();
    let before = sandbox.ok(&["export", "risks", "--to", "stp"]).stdout;
    sandbox.ok(&["backup", "copy"]);
    assert!(
        sandbox
            .fails(&["backup", "copy"])
            .contains("new or empty folder")
    );
    std::fs::remove_dir_all(sandbox.path("store")).unwrap();
    assert_eq!(
        sandbox
            .ok(&["export", "risks", "--to", "stp", "--store", "copy"])
            .stdout,
        before
    );
}

#[test]
fn leftovers_are_cleaned_up_and_lost_data_is_noticed() {
    let sandbox = with_examples();
    std::fs::create_dir(sandbox.path("store/data-2")).unwrap();
    let leftovers = [
        "store/data-2/CURRENT",
        "store/data-1/bulk-7.sst",
        "store/.tmp-x",
        "store/server",
    ]
    .map(|name| sandbox.write(name, "x"));
    sandbox.ok(&["models"]);
    assert!(leftovers.iter().all(|path| !path.exists()));
    std::fs::remove_dir_all(sandbox.path("store/data-1")).unwrap();
    assert!(
        sandbox
            .fails(&["remove", "risks"])
            .contains("data is missing")
    );
}

#[test]
fn a_second_command_waits_for_a_writer() {
    let sandbox = with_examples();
    let writer = Repository::open(sandbox.path("store"), &OpenOptions::default()).unwrap();
    let reader = sandbox
        .command()
        .arg("models")
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    writer.remove("risks").unwrap();
    drop(writer);
    let listed = String::from_utf8(reader.wait_with_output().unwrap().stdout).unwrap();
    assert!(
        listed.contains("assembly") && !listed.contains("risks"),
        "{listed}"
    );
}

#[test]
fn a_wrong_or_lost_description_costs_no_data() {
    let sandbox = with_examples();
    let description = sandbox.read("store/store.json");
    sandbox.write(
        "store/store.json",
        description.replace("\"data\": 1", "\"data\": 7"),
    );
    assert!(sandbox.fails(&["models"]).contains("data is missing"));

    std::fs::remove_file(sandbox.path("store/store.json")).unwrap();
    let refusal = sandbox.fails(&["import", text(&project("examples/suppliers.ttl"))]);
    assert!(refusal.contains("store.json is missing"), "{refusal}");

    sandbox.write("store/store.json", description);
    assert!(sandbox.ok(&["models"]).stdout.contains("assembly"));
}

#[test]
fn a_failed_read_of_the_database_fails_the_query_wherever_it_happens() {
    let sandbox = crate::support::Sandbox::new();
    let triples: String = (0..4000)
        .map(|n| format!("<urn:example:subject:{n}> <urn:p> 'a text of some length, {n}' .\n"))
        .collect();
    sandbox.write("texts.ttl", triples);
    sandbox.ok(&["import", "texts.ttl", "--pack-above", "never"]);
    let texts = "{ ?s <urn:p> ?o FILTER(CONTAINS(?o, 'text')) }";
    let queries = [
        format!("SELECT (COUNT(*) AS ?n) {texts}"),
        format!("SELECT (COUNT(*) AS ?n) {{ ?s <urn:p> [] MINUS {texts} }}"),
        format!("SELECT (COUNT(*) AS ?n) {{ ?s <urn:p> [] FILTER NOT EXISTS {texts} }}"),
        "SELECT (COUNT(*) AS ?n) { SELECT * { ?s <urn:p> ?o } OFFSET 3990 }".to_owned(),
    ];
    let sound = queries
        .each_ref()
        .map(|it| sandbox.ok(&["query", it]).stdout);
    let entries = |folder| {
        std::fs::read_dir(folder)
            .unwrap()
            .map(|it| it.unwrap().path())
    };
    let files = entries(sandbox.path("store"))
        .filter(|it| it.is_dir())
        .flat_map(entries);
    let mut failures = [0; 4];
    for file in files
        .filter(|it| it.extension().is_some_and(|it| it == "sst"))
        .collect::<Vec<_>>()
    {
        let bytes = std::fs::read(&file).unwrap();
        let mut damaged = bytes.clone();
        damaged[bytes.len() / 2] ^= 0xff;
        std::fs::write(&file, damaged).unwrap();
        for (index, query) in queries.iter().enumerate() {
            let outcome = sandbox.run(&["query", query]);
            assert!(
                outcome.code == 2 || outcome.stdout == sound[index],
                "{query}: {}",
                outcome.stdout
            );
            failures[index] += usize::from(outcome.code == 2);
        }
        std::fs::write(&file, bytes).unwrap();
    }
    assert!(failures.iter().all(|count| *count > 0), "{failures:?}");
}
