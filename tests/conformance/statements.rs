//! Functions, procedures and their statements.

use super::{assert_true, validate};

#[test]
fn control_flow() {
    assert_true(
        "FUNCTION counted(first, last, step : NUMBER) : LIST OF NUMBER;
          LOCAL seen : LIST OF NUMBER := []; END_LOCAL;
          REPEAT i := first TO last BY step; seen := seen + i; END_REPEAT;
          RETURN (seen);
        END_FUNCTION;
        FUNCTION jumps : LIST OF INTEGER;
          LOCAL seen : LIST OF INTEGER := []; n : INTEGER := 0; END_LOCAL;
          REPEAT i := 1 TO 9;
            IF i = 2 THEN SKIP; END_IF;
            IF i = 4 THEN ESCAPE; END_IF;
            seen := seen + i;
          END_REPEAT;
          REPEAT WHILE n < 5; n := n + 2; END_REPEAT;
          REPEAT UNTIL TRUE; BEGIN n := n * n + n; SKIP; END; END_REPEAT;
          REPEAT WHILE UNKNOWN; n := 0; END_REPEAT;
          RETURN (seen + n);
        END_FUNCTION;
        FUNCTION chosen(x : GENERIC) : STRING;
          CASE x OF 1, 2 : RETURN ('few'); 3 : ; OTHERWISE : RETURN ('other'); END_CASE;
          IF x > ? THEN RETURN ('then'); ELSE RETURN ('else'); END_IF;
        END_FUNCTION;
        FUNCTION depth(n : INTEGER) : INTEGER;
          IF n = 0 THEN RETURN (0); END_IF; RETURN (depth(n - 1) + 1);
        END_FUNCTION;",
        "",
        "#1=PROBE();",
        "[counted(1, 3, 1), counted(3, 0, -2), counted(0, 1, 0.5)] = [[1, 2, 3], [3, 1], [0, 0.5, 1]]
        counted(2, 1, 1) + counted(1, ?, 1) = []
        jumps = [1, 3, 42]
        [chosen(2), chosen(3), chosen(4), chosen(?)] = ['few', 'else', 'other', 'other']
        depth(2000) = 2000",
    );
}

#[test]
fn assignment_takes_the_declared_type_and_changes_no_instance() {
    assert_true(
        "ENTITY point; xs : LIST OF REAL; DERIVE x : REAL := xs[1]; END_ENTITY;
        FUNCTION moved(p : point) : point;
          LOCAL q : point := p; END_LOCAL;
          ALIAS xs FOR q.xs; xs[1] := xs[1] + 1; END_ALIAS;
          RETURN (q);
        END_FUNCTION;
        FUNCTION distinct(items : BAG OF GENERIC : t) : SET OF GENERIC : t; RETURN (items); END_FUNCTION;
        FUNCTION squares(low, high : INTEGER) : ARRAY [low:high] OF INTEGER;
          LOCAL all : ARRAY [low:high] OF INTEGER; END_LOCAL;
          REPEAT i := low TO high; all[i] := i * i; END_REPEAT;
          RETURN (all);
        END_FUNCTION;
        FUNCTION residues(n : INTEGER) : SET OF INTEGER;
          LOCAL all : SET OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO 3 * n; all := all + i MOD n; END_REPEAT;
          RETURN (all);
        END_FUNCTION;",
        "p : point;",
        "#1=PROBE(#2); #2=POINT((1.,5.));",
        "[moved(moved(p)).x, p.x, p.xs[1]] = [3, 1, 1]
        SIZEOF(distinct([1, 2, 1.0])) = 2
        [squares(-2, 3)[-2], LOINDEX(squares(-2, 3)), SIZEOF(squares(-2, 3))] = [4, -2, 6]
        (SIZEOF(residues(20000)) = 20000) AND (19999 IN residues(20000))",
    );
}

#[test]
fn procedures_and_inner_declarations() {
    assert_true(
        "PROCEDURE rotate(VAR items : LIST OF INTEGER; ignored : INTEGER);
          INSERT(items, items[1], SIZEOF(items)); REMOVE(items, 1); ignored := 0;
        END_PROCEDURE;
        FUNCTION rotated(items : LIST OF INTEGER; n : INTEGER) : LIST OF INTEGER;
          rotate(items, n); RETURN (items + n);
        END_FUNCTION;
        FUNCTION outer(n : INTEGER) : INTEGER;
          TYPE side = ENUMERATION OF (near, far); END_TYPE;
          FUNCTION inner : INTEGER; RETURN (n * base); END_FUNCTION;
          CONSTANT base : INTEGER := 10; END_CONSTANT;
          IF (n = 0) OR (near = side.far) THEN RETURN (0); END_IF;
          RETURN (outer(n - 1) + inner);
        END_FUNCTION;",
        "",
        "#1=PROBE();",
        "rotated([1, 2, 3], 9) = [2, 3, 1, 9]
        outer(3) = 60",
    );
}

#[test]
fn a_query_is_not_remembered_past_a_change_of_its_variables() {
    assert_true(
        "ENTITY part; END_ENTITY; ENTITY usage; item : part; n : INTEGER; END_ENTITY;
        FUNCTION counts(item : part; low : INTEGER) : LIST OF INTEGER;
          FUNCTION limit : INTEGER; RETURN (low); END_FUNCTION;
          RETURN ([SIZEOF(QUERY(u <* USEDIN(item, 'S.USAGE.ITEM') | u.n > 1)),
                   SIZEOF(QUERY(u <* USEDIN(item, 'S.USAGE.ITEM') | u.n > low)),
                   SIZEOF(QUERY(u <* USEDIN(item, 'S.USAGE.ITEM') | u.n > limit))]);
        END_FUNCTION;",
        "a, b : part;",
        "#1=PROBE(#2,#3); #2=PART(); #3=PART(); #4=USAGE(#2,1); #5=USAGE(#2,2);",
        "[counts(a, 0), counts(a, 2), counts(b, 0)] = [[1, 2, 2], [1, 0, 0], [0, 0, 0]]",
    );
}

#[test]
fn members_aliases_and_outer_variables_take_their_declared_type_too() {
    assert_true(
        "TYPE sets = LIST OF SET OF INTEGER; END_TYPE;
        FUNCTION corner : INTEGER;
          LOCAL grid : ARRAY [0:1] OF ARRAY [0:1] OF INTEGER; END_LOCAL;
          grid[0] := [7, 8]; RETURN (grid[0][0]);
        END_FUNCTION;
        FUNCTION sizes(low : INTEGER) : LIST OF INTEGER;
          PROCEDURE fill; outer := [1, 2]; END_PROCEDURE;
          LOCAL named : sets := [[]]; aliased : SET OF INTEGER; outer : ARRAY [low:low + 1] OF INTEGER; END_LOCAL;
          named[1] := [1, 1];
          ALIAS other FOR aliased; other := [1, 1]; END_ALIAS;
          fill;
          RETURN ([SIZEOF(named[1]), SIZEOF(aliased), LOINDEX(outer)]);
        END_FUNCTION;
        FUNCTION rows(row : LIST OF INTEGER) : LIST OF LIST OF INTEGER;
          LOCAL all : LIST OF LIST OF INTEGER := []; END_LOCAL;
          all := all + row; all := all + row; RETURN (all);
        END_FUNCTION;",
        "",
        "#1=PROBE();",
        "corner = 7
        sizes(4) = [1, 1, 4]
        rows([1, 2]) = [[1, 2], [1, 2]]",
    );
}

#[test]
fn a_function_has_entities_and_types_of_its_own() {
    let declarations = "ENTITY named; name : STRING; END_ENTITY; ENTITY pair; END_ENTITY;
        FUNCTION outer(n : INTEGER) : LIST OF GENERIC;
          TYPE cells = ARRAY [0:1] OF INTEGER; END_TYPE;
          TYPE side = ENUMERATION OF (near, far); END_TYPE;
          ENTITY pair SUBTYPE OF (named); both : cells; DERIVE total : INTEGER := twice(both[0]) + base; END_ENTITY;
          FUNCTION twice(x : INTEGER) : INTEGER;
            ENTITY box; held : pair; END_ENTITY;
            RETURN (box(pair([x, 0])).held.both[0] + x);
          END_FUNCTION;
          CONSTANT base : INTEGER := 100; END_CONSTANT;
          LOCAL p : pair := named('p') || pair([n, 2]); END_LOCAL;
          p.both[1] := 3;
          RETURN ([p.name, p.both[1], p.total, 'S.NAMED' IN TYPEOF(p), near < side.far]);
        END_FUNCTION;";
    assert_true(
        declarations,
        "",
        "#1=PROBE(); #2=PAIR();",
        "outer(4) = ['p', 3, 108, TRUE, TRUE]",
    );
    assert_eq!(
        validate(declarations, "#1=BOX($);").faults(),
        ["#1 unknown-entity"]
    );
}

#[test]
fn a_faulty_declaration_inside_a_function_fails_only_code() {
    for (faulty, cause) in [
        ("TYPE t = nowhere; END_TYPE;", "named nowhere"),
        ("ENTITY e SUBTYPE OF (lost); END_ENTITY;", "named lost"),
        ("ENTITY e; END_ENTITY; ENTITY e; END_ENTITY;", "twice"),
        ("RULE r FOR (box); WHERE FALSE; END_RULE;", "a rule inside"),
    ] {
        let declarations = format!(
            "ENTITY box; size : INTEGER; WHERE broken; sound(size); END_ENTITY;
            FUNCTION broken : BOOLEAN; {faulty} RETURN (TRUE); END_FUNCTION;
            FUNCTION sound(n : INTEGER) : BOOLEAN; RETURN (n > 0); END_FUNCTION;"
        );
        let report = validate(&declarations, "#1=BOX(0);");
        assert_eq!(report.faults(), ["#1 box.WR2"], "{faulty}");
        let reason = report.reason("box.WR1");
        assert!(
            reason.contains("line 3: ") && reason.contains(cause),
            "{reason}"
        );
    }
}
