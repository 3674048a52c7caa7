//! The compiler, from text to the resolved model.

use super::*;
use crate::ErrorKind;

fn schema(body: &str) -> Schema {
    compile_text(&format!("SCHEMA s;\n{body}\nEND_SCHEMA;")).unwrap()
}

fn refusal(body: &str) -> crate::Error {
    compile_text(&format!("SCHEMA s;\n{body}\nEND_SCHEMA;")).unwrap_err()
}

fn slots(schema: &Schema, slots: &[Slot]) -> Vec<String> {
    let show = |slot: &Slot| {
        let (first, last) = (&schema[slot.attribute], &schema[slot.effective]);
        let mark = if slot.derived {
            "*"
        } else if slot.optional {
            "?"
        } else {
            ""
        };
        format!(
            "{}.{}{mark} {}",
            schema[first.owner].name,
            first.name,
            schema.spell(&last.ty)
        )
    };
    slots.iter().map(show).collect()
}

fn leaves(schema: &Schema, select: &str) -> String {
    let leaves = schema.select_leaves(schema.type_named(select).unwrap());
    let mut names: Vec<_> = leaves.iter().map(|named| schema.name_of(*named)).collect();
    names.sort_unstable();
    names.join(" ")
}

const DIAMOND: &str = "
    ENTITY top; a : OPTIONAL NUMBER; b : STRING(8) FIXED; END_ENTITY; -- short name: X
    ENTITY left SUBTYPE OF (top); -- short name: LFT
      SELF\\top.a RENAMED count : INTEGER; l : LIST [1:?] OF UNIQUE top; END_ENTITY;
    ENTITY right SUBTYPE OF (top); r : ARRAY [-1:1] OF OPTIONAL REAL;
      DERIVE SELF\\top.b : STRING := 'b'; INVERSE users : SET OF left FOR l; END_ENTITY;
    ENTITY Both SUBTYPE OF (right, left); UNIQUE count, SELF\\right.r; END_ENTITY;";

#[test]
fn slots_follow_the_supertypes_once_each_with_their_redeclarations() {
    let schema = schema(DIAMOND);
    let both = schema.entity_named("BOTH").unwrap();
    assert_eq!(
        slots(&schema, &schema.slots(both)),
        [
            "top.a INTEGER",
            "top.b* STRING(8) FIXED",
            "right.r ARRAY [-1:1] OF OPTIONAL REAL",
            "left.l LIST [1:?] OF UNIQUE top"
        ]
    );
    let renamed = &schema[schema.attribute_named(both, "Count").unwrap()];
    assert_eq!(
        (renamed.renamed, schema[renamed.original].name.as_str()),
        (true, "a")
    );
    assert_eq!(schema[both].unique_rules[0].attributes[0], renamed.original);
}

#[test]
fn a_partial_record_has_its_own_slots_as_the_other_parts_redeclare_them() {
    let schema = schema(DIAMOND);
    let [top, left, right] = ["top", "lft", "right"].map(|name| schema.entity_named(name).unwrap());
    let own = |instance: &[EntityId]| slots(&schema, &schema.own_slots(top, instance));
    assert_eq!(own(&[top]), ["top.a? NUMBER", "top.b STRING(8) FIXED"]);
    assert_eq!(
        own(&[left, right, top]),
        ["top.a INTEGER", "top.b* STRING(8) FIXED"]
    );
}

#[test]
fn extensions_reach_their_base_but_not_their_siblings() {
    let schema = schema(
        "ENTITY a; END_ENTITY; ENTITY b; END_ENTITY; ENTITY c; END_ENTITY;
         TYPE base = EXTENSIBLE GENERIC_ENTITY SELECT (a); END_TYPE;
         TYPE one = SELECT BASED_ON base WITH (b); END_TYPE;
         TYPE two = EXTENSIBLE SELECT BASED_ON base WITH (c); END_TYPE;
         TYPE colour = EXTENSIBLE ENUMERATION; END_TYPE;
         TYPE light = ENUMERATION BASED_ON colour WITH (red); END_TYPE;",
    );
    assert_eq!(
        ["base", "one", "two"].map(|name| leaves(&schema, name)),
        ["a b c", "a b", "a c"]
    );
    let TypeKind::Enumeration(items) = &schema[schema.type_named("colour").unwrap()].kind else {
        panic!("not an enumeration");
    };
    assert_eq!(schema[items[0].declared_by].name, "light");
}

#[test]
fn selects_may_hold_each_other() {
    let schema = schema(
        "TYPE a = SELECT (b, many); END_TYPE; TYPE b = SELECT (a, e); END_TYPE;
         TYPE many = LIST OF a; END_TYPE; ENTITY e; END_ENTITY;",
    );
    assert_eq!(leaves(&schema, "a"), "e many");
}

#[test]
fn a_root_sees_what_it_imports_and_what_that_needs() {
    let text = "
        SCHEMA root; USE FROM middle (part AS item); REFERENCE FROM base (f); END_SCHEMA;
        SCHEMA middle; USE FROM base; USE FROM root; END_SCHEMA;
        SCHEMA base; ENTITY thing SUPERTYPE OF (ONEOF (part, other)); END_ENTITY;
          ENTITY part SUBTYPE OF (thing); END_ENTITY; ENTITY other SUBTYPE OF (thing); END_ENTITY;
          FUNCTION f : INTEGER; RETURN (1); END_FUNCTION; END_SCHEMA;";
    let schema = compile(
        &[SchemaText {
            file: "a.exp",
            text,
        }],
        Some("ROOT"),
    )
    .unwrap();
    let names: Vec<_> = schema
        .entity_ids()
        .map(|id| schema[id].name.as_str())
        .collect();
    assert_eq!(names, ["thing", "item"]);
    assert_eq!(
        schema[schema.entity_named("thing").unwrap()].subtypes.len(),
        1
    );
}

#[test]
fn tagged_remarks_describe() {
    let schema = schema(
        "(*\"s\" The (* whole *)\n schema. *) ENTITY e; a : REAL; WHERE ok : a > (* no *) 0; END_ENTITY;
         (*\"s.E.a\" A size. *) --\"e.ok\" Positive.",
    );
    let entity = &schema[schema.entity_named("e").unwrap()];
    assert_eq!(schema.description(), Some("The (* whole *) schema."));
    assert_eq!(
        schema[entity.attributes[0]].description.as_deref(),
        Some("A size.")
    );
    assert_eq!(
        entity.where_rules[0].description.as_deref(),
        Some("Positive.")
    );
    assert_eq!(entity.where_rules[0].text, "a > 0");
}

#[test]
fn errors_name_the_place_and_the_cause() {
    let cases = [
        (
            "ENTITY e; a : lable; END_ENTITY;",
            15,
            "no entity or type is named lable",
        ),
        (
            "ENTITY e; a : REAL END_ENTITY;",
            20,
            "expected `;`, found the keyword `END_ENTITY`",
        ),
        (
            "ENTITY e; a, A : REAL; END_ENTITY;",
            14,
            "A is declared twice in e",
        ),
        (
            "ENTITY e; END_ENTITY; TYPE E = REAL; END_TYPE;",
            28,
            "E is declared twice",
        ),
        (
            "ENTITY a SUBTYPE OF (b); END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;",
            8,
            "a -> b -> a",
        ),
        (
            "TYPE a = b; END_TYPE; TYPE b = SET OF a; END_TYPE;",
            6,
            "a -> b -> a",
        ),
        (
            "TYPE a = EXTENSIBLE SELECT BASED_ON a; END_TYPE;",
            6,
            "a -> a",
        ),
        (
            "ENTITY e; UNIQUE x; END_ENTITY;",
            18,
            "x is not an attribute of e",
        ),
        (
            "USE FROM other;",
            10,
            "imports the schema other, which was not given",
        ),
        ("(* (* *)", 1, "never closed"),
        (
            "CONSTANT c : STRING := 'é; END_CONSTANT;",
            24,
            "never closed",
        ),
        ("(* é *) é", 9, "`é` is not allowed"),
    ];
    for (body, column, cause) in cases {
        let error = refusal(body);
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(
            (error.line(), error.column()),
            (Some(2), Some(column)),
            "{error}"
        );
    }
}

#[test]
fn every_kind_of_line_end_ends_a_tail_remark_and_counts_once() {
    for end in ["\n", "\r\n", "\r"] {
        let text = ["SCHEMA s; -- remark", "", "ENTITY 1"].join(end);
        assert_eq!(compile_text(&text).unwrap_err().line(), Some(3));
    }
}

#[test]
fn deep_nesting_and_huge_tokens_are_refused() {
    let deep = |text: &str| text.repeat(100_000);
    let cases = [
        format!("TYPE t = REAL; WHERE {}", deep("(")),
        format!("TYPE t = REAL; WHERE {}", deep("1 < 2 + 3 * 4 ** f(")),
        format!("TYPE t = REAL; WHERE {}", deep("NOT ")),
        format!("TYPE t = REAL; WHERE {}", deep("a[")),
        format!("TYPE t = REAL; WHERE {}", deep("QUERY(a <* [{")),
        format!("TYPE t = {}", deep("LIST OF ")),
        format!("ENTITY e SUPERTYPE OF ({}", deep("ONEOF(")),
        format!("FUNCTION f : REAL; {}", deep("IF a THEN ")),
        format!("FUNCTION f : REAL; {}", deep("REPEAT; CASE a OF 1 : ")),
        deep("FUNCTION f : REAL; "),
        format!("ENTITY {}", deep("e")),
        format!("TYPE t = REAL; WHERE '{}'", deep("eleven long")),
    ];
    for body in cases {
        assert_eq!(refusal(&body).kind(), ErrorKind::Limit, "{}", &body[..60]);
    }
    let chain = (0..1000).map(|n| format!("ENTITY e{} SUBTYPE OF (e{n}); END_ENTITY;", n + 1));
    let error = refusal(&format!(
        "ENTITY e0; END_ENTITY; {}",
        chain.collect::<String>()
    ));
    assert!(error.message().contains("longer than the limit"), "{error}");
}

#[test]
fn long_runs_of_operators_are_not_nesting() {
    let schema = schema(&format!(
        "TYPE t = REAL; WHERE 0 {} > 0; END_TYPE;",
        "+ 1".repeat(100_000)
    ));
    assert_eq!(
        schema[schema.type_named("t").unwrap()].where_rules[0].label,
        "WR1"
    );
}

/// The folder of published schemas, or `None` with a word that the test is skipped.
/// In CI a missing folder fails the test, since a skipped test would count as passed.
pub(crate) fn published_schemas() -> Option<std::path::PathBuf> {
    let Some(shared) = std::env::var_os("STEPRDF_SHARED") else {
        let in_ci = std::env::var("CI").is_ok_and(|value| value == "true");
        assert!(!in_ci, "CI=true, but STEPRDF_SHARED is not set");
        // Written past the harness, which hides what passing tests print.
        let notice = b"skipped a test of published schemas: STEPRDF_SHARED is not set\n";
        std::io::Write::write_all(&mut std::io::stderr(), notice).unwrap();
        return None;
    };
    Some(std::path::Path::new(&shared).join("corpus/schemas"))
}

#[test]
fn published_schemas_compile() {
    let Some(folder) = published_schemas() else {
        return;
    };
    let read = |folder: &std::path::Path| -> Vec<(String, String)> {
        let paths = folder
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let text =
            |path: &std::path::Path| crate::text::read_file(path, &mut Default::default()).unwrap();
        paths
            .filter(|path| path.is_file())
            .map(|path| (path.display().to_string(), text(&path)))
            .collect()
    };
    for (file, text) in &read(&folder) {
        let schema =
            compile(&[SchemaText { file, text }], None).unwrap_or_else(|error| panic!("{error}"));
        assert!(schema.entity_ids().count() > 100, "{file}");
    }
    let short_forms = read(&folder.join("short-form"));
    let sources: Vec<_> = short_forms
        .iter()
        .map(|(file, text)| SchemaText { file, text })
        .collect();
    let set = SchemaSet::parse(&sources).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(set.names().count(), 135);
    for root in set.names().map(Some).chain([None]) {
        set.resolve(root).unwrap_or_else(|error| panic!("{error}"));
    }
}
