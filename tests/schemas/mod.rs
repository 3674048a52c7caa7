//! `steprdf schema`, and which schema reads a file.

mod fetch;

use crate::support;
use crate::support::Sandbox;

const SHOP: &str =
    "SCHEMA shop; USE FROM stock; ENTITY shelf; holds : item; END_ENTITY; END_SCHEMA;";
const STOCK: &str =
    "SCHEMA stock; ENTITY item; title : STRING; END_ENTITY; END_SCHEMA; -- no line end";

fn file(schemas: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(({schemas}));ENDSEC;DATA;{data}ENDSEC;END-ISO-10303-21;"
    )
}

fn shop() -> Sandbox {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("exp")).unwrap();
    sandbox.write("exp/shop.exp", SHOP);
    sandbox.write("exp/stock.EXP", STOCK);
    sandbox.write(
        "a.stp",
        file("'SHOP_LF { 1 2 3 }'", "#1=ITEM('nail');#2=SHELF(#1);"),
    );
    sandbox
}

#[test]
fn a_folder_gives_the_schema_that_the_file_names() {
    let sandbox = shop();
    sandbox.write("exp/broken.exp", "SCHEMA broken; ENTITY");
    let outcome = sandbox.ok(&["convert", "a.stp", "--to", "nt", "--schema", "exp"]);
    assert!(
        outcome.stdout.contains("schema/shop#item.title> \"nail\""),
        "{}",
        outcome.stdout
    );
    assert!(!outcome.stderr.contains("warning"), "{}", outcome.stderr);
}

#[test]
fn a_single_schema_wins_with_a_warning() {
    let sandbox = shop();
    sandbox.write("b.stp", file("'EVENT_MIM'", "#1=ITEM('nail');"));
    let outcome = sandbox.ok(&[
        "convert",
        "b.stp",
        "--to",
        "nt",
        "--schema",
        "exp/stock.EXP",
    ]);
    assert!(outcome.stdout.contains("schema/stock#item.title"));
    assert!(
        outcome
            .stderr
            .contains("names the schema event_mim, but is read with stock"),
        "{}",
        outcome.stderr
    );
}

#[test]
fn the_user_settles_a_layer_that_the_file_leaves_open() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.stp",
        file("'EVENT_MIM','EVENT_ARM'", "#1=CALENDAR_DATE(2027,4,3);"),
    );
    assert!(
        sandbox
            .fails(&["convert", "a.stp", "--to", "nt"])
            .contains("--schema mim")
    );
    for (layer, month) in [("mim", 3), ("arm", 4)] {
        let triples = sandbox
            .ok(&["convert", "a.stp", "--to", "nt", "--schema", layer])
            .stdout;
        assert!(
            triples.contains(&format!(
                "{layer}#calendar_date.month_component> \"{month}\""
            )),
            "{triples}"
        );
    }
}

#[test]
fn a_shown_schema_reads_files_as_the_bundled_one_does() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.stp",
        file("'STEPRDF_RISK_MIM'", "#1=EVNOCC('E-1','Test',$);"),
    );
    sandbox.write(
        "shown.exp",
        sandbox.ok(&["schema", "show", "STEPRDF_RISK_MIM"]).stdout,
    );
    let triples = sandbox
        .ok(&["convert", "a.stp", "--to", "nt", "--schema", "shown.exp"])
        .stdout;
    assert!(
        triples.contains("mim#event_occurrence.id> \"E-1\""),
        "{triples}"
    );
}

#[test]
fn listing_and_showing_need_no_store() {
    let sandbox = Sandbox::new();
    let listed = sandbox.ok(&["schema", "list"]).stdout;
    assert!(
        listed.contains("steprdf_risk_mim") && listed.contains("steprdf_risk_arm"),
        "{listed}"
    );
    assert!(
        sandbox
            .fails(&["schema", "show", "steprdf_risk_min"])
            .contains("did you mean steprdf_risk_mim")
    );
    assert!(!sandbox.path("store").exists());
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_kept_schema_serves_later_imports() {
    let sandbox = shop();
    sandbox.ok(&["schema", "add", "exp"]);
    std::fs::remove_dir_all(sandbox.path("exp")).unwrap();
    sandbox.ok(&["import", "a.stp"]);

    assert!(
        sandbox
            .ok(&["export", "a", "--to", "nt"])
            .stdout
            .contains("schema/shop#item.title")
    );
    assert!(sandbox.ok(&["schema", "list"]).stdout.contains("shop"));
    let shown = sandbox.ok(&["schema", "show", "Shop"]).stdout;
    assert!(shown.contains(SHOP) && shown.contains(STOCK), "{shown}");
}

#[test]
fn a_schema_that_does_not_compile_is_not_kept() {
    let sandbox = shop();
    sandbox.write("notes.exp", "some notes");
    assert!(
        sandbox
            .fails(&["schema", "add", "exp/shop.exp"])
            .contains("shop.exp:1:")
    );
    assert!(
        sandbox
            .fails(&["schema", "add", "notes.exp"])
            .contains("declares no EXPRESS schema")
    );
    assert!(!sandbox.path("store").exists());
}

#[test]
fn the_samples_conform_to_the_bundled_schemas() {
    let Some(shared) = support::shared() else {
        return;
    };
    for sample in [
        "bracket-risks.mim.stp",
        "bracket-risk.arm.stp",
        "milestones.mim.stp",
    ] {
        let path = shared.join("samples").join(sample);
        let report = Sandbox::new()
            .ok(&["validate", support::text(&path), "--format", "json"])
            .stdout;
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        assert_eq!(report["conforms"], true, "{report}");
        assert_eq!(report["not_evaluated"], serde_json::json!([]), "{sample}");
    }
}

#[cfg(feature = "rocksdb")]
#[test]
fn published_schemas_are_kept_and_found_by_their_aliases() {
    let Some(shared) = support::shared() else {
        return;
    };
    let sandbox = Sandbox::new();
    let path = |name: &str| shared.join("corpus/schemas").join(name);
    for name in [
        "IFC2X3_TC1.exp",
        "IFC4_ADD2_TC1.exp",
        "ap214e3.exp",
        "short-form",
    ] {
        sandbox.ok(&["schema", "add", support::text(&path(name))]);
    }
    for (alias, record, schema) in [
        ("IFC2X3_FINAL", "IFCCARTESIANPOINT((0.,0.))", "ifc2x3"),
        ("IFC4", "IFCCARTESIANPOINT((0.,0.))", "ifc4_add2_tc1"),
        (
            "AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }",
            "CARTESIAN_POINT('',(0.,0.))",
            "automotive_design",
        ),
        (
            "AP239_PRODUCT_LIFE_CYCLE_SUPPORT_ARM_LF",
            "APPROVAL_STATUS('open')",
            "ap239_product_life_cycle_support_arm",
        ),
    ] {
        sandbox.write(
            "a.stp",
            file(&format!("'{alias}'"), &format!("#1={record};")),
        );
        let said = sandbox.ok(&["import", "a.stp", "--replace"]).stderr;
        assert!(
            said.contains(&format!("{schema} (from the store)")),
            "{said}"
        );
        let triples = sandbox.ok(&["export", "a", "--to", "nt"]).stdout;
        assert!(
            triples.contains("point.coordinates>") || triples.contains("status.status_name>"),
            "{triples}"
        );
    }
}

#[test]
fn a_folder_of_short_forms_reads_a_file_of_one_module() {
    let Some(shared) = support::shared() else {
        return;
    };
    let (sandbox, folder) = (Sandbox::new(), shared.join("corpus/schemas/short-form"));
    sandbox.write(
        "a.stp",
        file("'APPROVAL_ARM'", "#1=APPROVAL_STATUS('open');"),
    );
    let outcome = sandbox.ok(&[
        "convert",
        "a.stp",
        "--to",
        "nt",
        "--schema",
        support::text(&folder),
    ]);
    assert!(
        outcome
            .stdout
            .contains("arm#approval_status.status_name> \"open\""),
        "{}",
        outcome.stdout
    );
    assert!(
        outcome.stderr.contains("approval_arm (from --schema)"),
        "{}",
        outcome.stderr
    );
}
