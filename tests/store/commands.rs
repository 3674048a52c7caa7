use crate::support::{Sandbox, project, shared, text};

pub fn with_examples() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.ok(&[
        "import",
        text(&project("examples/risks.stp")),
        text(&project("examples/assembly.stp")),
    ]);
    sandbox
}

#[test]
fn a_new_process_answers_over_the_imported_samples() {
    let Some(shared) = shared() else { return };
    let sandbox = Sandbox::new();
    for file in [
        "samples/bracket-risks.mim.stp",
        "corpus/files/step/occt-ap214-as1-assembly.stp",
    ] {
        assert!(
            sandbox
                .ok(&["import", text(&shared.join(file))])
                .stderr
                .contains("with positional values")
        );
    }
    let answer = sandbox
        .ok(&[
            "query",
            "consequences",
            "--param",
            "perception=P-1b",
            "--format",
            "csv",
        ])
        .stdout;
    assert!(
        answer.contains("C-1") && answer.lines().count() == 2,
        "{answer}"
    );
    let products = sandbox
        .ok(&["query", "SELECT ?p { ?p a mim:product }", "--format", "csv"])
        .stdout;
    let of = |model: &str| products.lines().filter(|line| line.contains(model)).count();
    assert_eq!((of("bracket-risks"), of("as1-assembly")), (5, 9));
}

#[test]
fn models_are_listed_exported_and_removed() {
    let sandbox = with_examples();
    let listed = sandbox.ok(&["models"]).stdout;
    assert!(
        listed.contains("assembly.stp") && listed.contains("steprdf_risk_mim"),
        "{listed}"
    );
    let direct = sandbox
        .ok(&[
            "convert",
            text(&project("examples/risks.stp")),
            "--to",
            "stp",
        ])
        .stdout;
    assert_eq!(
        sandbox.ok(&["export", "risks", "--to", "stp"]).stdout,
        direct
    );
    sandbox.ok(&["remove", "risks"]);
    assert!(!sandbox.ok(&["models"]).stdout.contains("risks"));
    assert_eq!(
        sandbox
            .ok(&["query", "ASK { ?r a risk:Risk }", "--format", "csv"])
            .stdout
            .trim(),
        "false"
    );
}

#[test]
fn mistakes_say_what_to_do_next() {
    let empty = Sandbox::new();
    for command in [
        &["models"][..],
        &["query", "risks"],
        &["export", "x"],
        &["remove", "x"],
        &["backup", "b"],
    ] {
        assert!(
            empty.fails(command).contains("steprdf import"),
            "{command:?}"
        );
    }
    assert!(!empty.path("store").exists());

    let (sandbox, risks) = (with_examples(), project("examples/risks.stp"));
    assert!(
        sandbox
            .fails(&["import", text(&risks)])
            .contains("--replace")
    );
    assert!(
        sandbox
            .fails(&["export", "riks"])
            .contains("did you mean 'risks'")
    );
    assert!(
        sandbox
            .fails(&["remove", "risks.stp"])
            .contains("did you mean 'risks'")
    );
    assert!(
        sandbox
            .fails(&[
                "import",
                text(&risks),
                "--name",
                "b",
                "--base",
                "https://x.example/"
            ])
            .contains("leave out --base")
    );
    assert!(
        sandbox
            .fails(&["import", text(&risks), "--store", "."])
            .contains("new or empty folder")
    );
}

#[test]
fn a_fault_in_one_file_stores_none_of_them() {
    let sandbox = with_examples();
    let (before, whole) = (sandbox.ok(&["models"]).stdout, super::example("risks.stp"));
    sandbox.write("good.stp", &whole);
    sandbox.write("cut.stp", &whole[..whole.len() / 2]);
    assert!(
        sandbox
            .fails(&["import", "good.stp", "cut.stp"])
            .contains("cut.stp:")
    );
    sandbox.fails(&["import", "cut.stp", "--name", "risks", "--replace"]);
    assert!(
        sandbox
            .ok(&["import", "good.stp", "--dry-run"])
            .stderr
            .contains("would be imported")
    );
    assert_eq!(sandbox.ok(&["models"]).stdout, before);
}

#[test]
fn validating_refuses_a_file_with_violations() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "bad.stp",
        super::example("risks.stp").replace("#100=RISK('SEAL',", "#100=RISK(7,"),
    );
    let refused = sandbox.run(&["import", "bad.stp", "--validate"]);
    assert_eq!(refused.code, 1, "{}", refused.stderr);
    assert!(
        refused.stderr.contains("bad.stp:44") && refused.stderr.contains("violation"),
        "{}",
        refused.stderr
    );
    assert!(!sandbox.path("store").exists());
    sandbox.ok(&["import", text(&project("examples/risks.stp")), "--validate"]);
}

#[test]
fn a_partial_model_is_marked_and_not_exported_as_part_21() {
    let sandbox = Sandbox::new();
    sandbox.ok(&[
        "import",
        text(&project("examples/assembly.stp")),
        "--skip-geometry",
    ]);
    assert!(sandbox.ok(&["models"]).stdout.contains("partial"));
    assert!(
        sandbox
            .fails(&["export", "assembly", "-o", "x.stp"])
            .contains("--skip-geometry")
    );
    assert!(!sandbox.path("x.stp").exists());
}

#[test]
fn a_given_schema_is_kept_for_later_commands() {
    let sandbox = Sandbox::new();
    let (schema, file) = (
        project("tests/query/fleet.exp"),
        project("tests/query/fleet.stp"),
    );
    sandbox.ok(&["import", text(&file), "--schema", text(&schema)]);
    assert!(
        sandbox
            .ok(&["import", text(&file), "--name", "again"])
            .stderr
            .contains("from the store")
    );
    sandbox.ok(&["backup", "copy"]);
    assert!(
        sandbox
            .ok(&["schema", "list", "--store", "copy"])
            .stdout
            .contains("fleet")
    );
}
