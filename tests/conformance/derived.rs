//! Derived values and the constraints of their types.

use super::{assert_true, validate};

#[test]
fn a_derived_value_keeps_the_bounds_widths_and_rules_of_its_type() {
    let report = validate(
        "TYPE positive = INTEGER; WHERE SELF > 0; END_TYPE; TYPE count = positive; END_TYPE;
        ENTITY a; xs : LIST OF INTEGER; name : OPTIONAL STRING;
        DERIVE
          counts : LIST [1:2] OF UNIQUE count := xs;
          code : STRING(2) := name;
          places : ARRAY [1:SIZEOF(xs)] OF INTEGER := [0 : NVL(LENGTH(name), SIZEOF(xs))];
        END_ENTITY;",
        "#1=A((1,2),'ab'); #2=A((1),$); #3=A((),$); #4=A((1,0),$); #5=A((1,1),$); #6=A((1,2),'abc');",
    );
    assert_eq!(
        report.faults(),
        [
            "#3 bounds",
            "#4 positive.WR1",
            "#5 duplicate",
            "#6 bounds",
            "#6 width"
        ]
    );
    assert_eq!(
        report.message("#4 positive.WR1"),
        "counts[2] (derived): expected SELF > 0, found 0"
    );
    assert_eq!(
        report.message("#3 bounds"),
        "counts (derived): expected 1 to 2 members, found 0"
    );
    assert!(report.not_evaluated().is_empty());
}

#[test]
fn a_derived_select_keeps_the_rules_of_what_it_holds() {
    let report = validate(
        "TYPE size = REAL; END_TYPE; TYPE width = size; WHERE SELF > 0; END_TYPE;
        TYPE many = LIST [2:?] OF wide; END_TYPE;
        TYPE wide = SELECT (size, width, many, part); END_TYPE;
        TYPE narrow = wide; WHERE NOT ('S.PART' IN TYPEOF(SELF)); END_TYPE;
        TYPE outer = SELECT (narrow); END_TYPE;
        FUNCTION made(x : REAL) : width; RETURN (x); END_FUNCTION;
        ENTITY part; END_ENTITY;
        ENTITY a; x : REAL; p : OPTIONAL part; DERIVE held : outer := NVL(p, made(x)); END_ENTITY;",
        "#1=PART(); #2=A(1.,$); #3=A(0.,$); #4=A(1.,#1);",
    );
    assert_eq!(report.faults(), ["#3 width.WR1", "#4 narrow.WR1"]);
}

#[test]
fn only_the_derivation_in_force_is_checked_and_a_wrong_value_is_reported_once() {
    let report = validate(
        "TYPE few = INTEGER; WHERE SELF < 3; END_TYPE;
        ENTITY a; xs : LIST [0:2] OF INTEGER; DERIVE n : few := SIZEOF(xs) + 1; free : REAL := 1 / 0; END_ENTITY;
        ENTITY b SUBTYPE OF (a); DERIVE SELF\\a.n : few := 0; END_ENTITY;
        ENTITY c; DERIVE n : few := 1 DIV 0; END_ENTITY;",
        "#1=A((1,2)); #2=B((1,2)); #3=A((1,2,3)); #4=C();",
    );
    assert_eq!(report.faults(), ["#1 few.WR1", "#3 bounds"]);
    assert!(report.reason("c.n").contains("divides by zero"));
    assert_eq!(report.not_evaluated().len(), 1);
}

#[test]
fn a_derived_value_has_its_declared_type() {
    assert_true(
        "TYPE size = REAL; END_TYPE; TYPE width = size; END_TYPE; TYPE angle = REAL; END_TYPE;",
        "w : width; low : INTEGER;
        DERIVE turn : angle := w; general : size := w;
          grid : ARRAY [low:low + 1] OF ARRAY [low:low] OF INTEGER := [[7], [8]];",
        "#1=PROBE(1.,5);",
        "('S.ANGLE' IN TYPEOF(turn)) AND NOT ('S.WIDTH' IN TYPEOF(turn))
        'S.WIDTH' IN TYPEOF(general)
        [LOINDEX(grid), grid[5][5], grid[6][5]] = [5, 7, 8]",
    );
}
