//! The checks that need no rule.

use super::{HEADER, validate, validate_with_header};

/// Validates one instance for each line of `cases`, which ends with `=>` and the rule it breaks, if any.
#[track_caller]
fn assert_cases(declarations: &str, cases: &str) {
    let (mut data, mut expected) = (String::new(), Vec::new());
    for (id, case) in (1..).zip(cases.lines()) {
        let (instance, rules) = case.split_once("=>").unwrap_or((case, ""));
        data += &format!("#{id}={};\n", instance.trim());
        expected.extend(rules.split_whitespace().map(|rule| format!("#{id} {rule}")));
    }
    expected.sort();
    let report = validate(declarations, &data);
    assert_eq!(report.faults(), expected);
    assert!(
        report
            .violations()
            .all(|result| result["kind"] == "structure")
    );
}

#[test]
fn simple_types_and_slots() {
    assert_cases(
        "TYPE colour = ENUMERATION OF (red, green); END_TYPE; TYPE code = STRING(2) FIXED; END_TYPE;
        ENTITY numbers; i : INTEGER; r : REAL; n : OPTIONAL NUMBER; END_ENTITY;
        ENTITY truths; b : BOOLEAN; l : LOGICAL; c : colour; END_ENTITY;
        ENTITY texts; c : code; s : STRING(3); b : BINARY(4); END_ENTITY;
        ENTITY fixed_one SUBTYPE OF (numbers); SELF\\numbers.n : INTEGER;
          DERIVE SELF\\numbers.i : INTEGER := 1; END_ENTITY;",
        r#"NUMBERS(1,1.,$)
        NUMBERS(1,1.,2.5)
        NUMBERS(1.,1.,1) => type
        NUMBERS(1,1,1) => type
        NUMBERS($,1.,1) => required
        NUMBERS(*,1.,1) => derived
        NUMBERS(1,1.) => slot-count
        NUMBERS(1,1.,1,1) => slot-count
        FIXED_ONE(*,1.,1)
        FIXED_ONE(1,1.,1) => derived
        FIXED_ONE(*,1.,$) => required
        FIXED_ONE(*,1.,1.5) => type
        TRUTHS(.T.,.U.,.RED.)
        TRUTHS(.U.,.F.,.RED.) => type
        TRUTHS(.T.,.F.,.BLUE.) => enumeration
        TRUTHS(.T.,.F.,'red') => type
        TEXTS('\X\E4b','abc',"0F")
        TEXTS('a','abcd',"31F") => width width width
        TEXTS(CODE('ab'),'',"0") => type
        NOTHING(#99) => unknown-entity reference"#,
    );
}

#[test]
fn references_selects_and_aggregates() {
    assert_cases(
        "TYPE size = REAL; END_TYPE; TYPE angle = REAL; END_TYPE; TYPE text = STRING; END_TYPE;
        TYPE inner = SELECT (size, angle, a); END_TYPE; TYPE outer = SELECT (inner); END_TYPE;
        ENTITY a; END_ENTITY; ENTITY b SUBTYPE OF (a); END_ENTITY;
        ENTITY link; target : a; END_ENTITY;
        ENTITY choice; items : SET [1:2] OF outer; END_ENTITY;
        ENTITY grid; n : INTEGER; cells : ARRAY [0:n] OF OPTIONAL UNIQUE INTEGER; END_ENTITY;
        ENTITY rows; all : LIST OF UNIQUE SET OF INTEGER; END_ENTITY;",
        "B()
        LINK(#1)
        LINK(#2) => type
        LINK(#99) => reference
        CHOICE((#1,SIZE(1.)))
        CHOICE((SIZE(1.),ANGLE(1.)))
        CHOICE((SIZE(1.),SIZE(1.))) => duplicate
        CHOICE((#1,#1)) => duplicate
        CHOICE(()) => bounds
        CHOICE((#1,SIZE(1.),SIZE(2.))) => bounds
        CHOICE((#2)) => select
        CHOICE((1.)) => select
        CHOICE((TEXT('a'))) => select
        CHOICE((SIZE('a'))) => type
        CHOICE(($)) => required
        CHOICE(#1) => type
        GRID(2,($,$,1))
        GRID(2,(1,2)) => bounds
        GRID(1,(1,1)) => duplicate
        ROWS(((1,2),(1,3)))
        ROWS(((1,2),(2,1))) => duplicate",
    );
}

#[test]
fn combinations_of_entities() {
    assert_cases(
        "ENTITY top ABSTRACT SUPERTYPE OF (ONEOF (a, b) ANDOR (c AND d)); END_ENTITY;
        ENTITY a SUBTYPE OF (top); END_ENTITY; ENTITY b SUBTYPE OF (top); END_ENTITY;
        ENTITY c SUBTYPE OF (top); END_ENTITY; ENTITY d SUBTYPE OF (top); END_ENTITY;
        ENTITY free SUBTYPE OF (top); END_ENTITY;
        ENTITY whole; END_ENTITY; ENTITY half SUBTYPE OF (whole); END_ENTITY;
        SUBTYPE_CONSTRAINT covered FOR whole; TOTAL_OVER (half); END_SUBTYPE_CONSTRAINT;",
        "A()
        (A()C()D()FREE()TOP())
        HALF()
        TOP() => abstract
        (A()B()TOP()) => subtypes
        C() => subtypes
        (A()FREE()) => subtypes
        (A()HALF()TOP()WHOLE()) => subtypes
        WHOLE() => subtypes",
    );
}

#[test]
fn inverse_and_unique_across_subtypes() {
    assert_cases(
        "ENTITY part; id : STRING; version : OPTIONAL INTEGER;
          INVERSE owner : box FOR parts; UNIQUE key : id, version; END_ENTITY;
        ENTITY bolt SUBTYPE OF (part); END_ENTITY;
        ENTITY box; parts : LIST OF part; END_ENTITY;",
        "PART('a',1)
        BOLT('a',1) => part.key
        PART('a',2) => inverse
        PART('b',$) => inverse
        PART('b',$)
        BOX((#1,#1,#2,#3,#5))
        BOX((#3))",
    );
}

#[test]
fn the_header_has_its_records_in_order_and_of_their_types() {
    let faults =
        |header: &str| validate_with_header("ENTITY a; END_ENTITY;", header, "#1=A();").faults();
    let lines: Vec<&str> = HEADER.lines().collect();
    assert!(faults(&format!("{HEADER} SECTION_LANGUAGE($,'eng'); !MINE(1);")).is_empty());
    assert_eq!(faults(&HEADER.replace("'2;1'", "2")), ["- header"]);
    assert_eq!(faults(&HEADER.replace("'2;1'", "'2;1',''")), ["- header"]);
    assert_eq!(faults(&[lines[0], lines[2]].concat()), ["- header"]);
    assert_eq!(
        faults(&[lines[1], lines[0], lines[2]].concat()),
        ["- header"]
    );
}

#[test]
fn an_attribute_hides_a_constant_in_a_bound() {
    assert_cases(
        "CONSTANT n : INTEGER := 1; END_CONSTANT;
        ENTITY own; xs : LIST [n:n] OF INTEGER; n : INTEGER; END_ENTITY;
        ENTITY other; xs : LIST [n:n] OF INTEGER; END_ENTITY;",
        "OWN((1,2),2)
        OWN((1),2) => bounds
        OTHER((1))
        OTHER((1,2)) => bounds",
    );
}
