//! Where rules apply, what they report, and what becomes of those that cannot be evaluated.

use crate::validate;

#[test]
fn only_false_violates_and_subtypes_inherit_rules() {
    let report = validate(
        "ENTITY a; x : OPTIONAL INTEGER; WHERE positive : x > 0; END_ENTITY;
        ENTITY b SUBTYPE OF (a); END_ENTITY;",
        "#1=A(1); #2=A($); #3=B(-4);",
    );
    assert_eq!(report.faults(), ["#3 a.positive"]);
    assert_eq!(
        report.message("#3 a.positive"),
        "expected x > 0, found x = -4"
    );
    assert_eq!(report.results()[0]["kind"], "rule");
    assert_eq!(report.0["rule_evaluations"], 3);
}

#[test]
fn type_rules_reach_into_aliases_aggregates_and_selects() {
    let report = validate(
        "TYPE positive = INTEGER; WHERE SELF > 0; END_TYPE; TYPE count = positive; END_TYPE;
        TYPE wide = SELECT (count, a); END_TYPE;
        TYPE narrow = wide; WHERE NOT ('S.A' IN TYPEOF(SELF)); END_TYPE;
        TYPE outer = SELECT (narrow); END_TYPE;
        ENTITY a; counts : LIST OF count; END_ENTITY; ENTITY b; item : outer; END_ENTITY;",
        "#1=A((1,0,-1)); #2=B(COUNT(0)); #3=B(COUNT(1)); #4=B(#1);",
    );
    assert_eq!(
        report.faults(),
        ["#1 positive.WR1", "#2 positive.WR1", "#4 narrow.WR1"]
    );
    assert_eq!(
        report.message("#1 positive.WR1"),
        "counts[2]: expected SELF > 0, found the integer 0 (and 1 more in this attribute)"
    );
}

#[test]
fn global_rules_blame_the_instances_that_they_count() {
    let report = validate(
        "ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
        ENTITY approval; items : SET OF part; valid : BOOLEAN; END_ENTITY;
        RULE approved FOR (part, approval);
          LOCAL n : INTEGER := 0; END_LOCAL;
          REPEAT i := 1 TO SIZEOF(part); n := n + 1; END_REPEAT;
        WHERE
          once : SIZEOF(QUERY(p <* part | SIZEOF(QUERY(a <* approval | a.valid AND (p IN a.items))) <> 1)) = 0;
          few : n < 3;
          some : n > 0;
        END_RULE;",
        "#1=PART(); #2=BOLT(); #3=BOLT(); #4=APPROVAL((#1,#3),.T.); #5=APPROVAL((#3),.T.); #6=APPROVAL((#1,#2),.F.);",
    );
    assert_eq!(
        report.faults(),
        ["#2 approved.once", "#3 approved.once", "- approved.few"]
    );
}

#[test]
fn a_rule_that_fails_or_runs_away_is_not_evaluated() {
    let report = validate(
        "FUNCTION endless : BOOLEAN; LOCAL x : STRING := 'x'; END_LOCAL;
          REPEAT i := 1 TO 20; x := x + x; END_REPEAT;
          REPEAT WHILE LENGTH(x) > 0; END_REPEAT; END_FUNCTION;
        FUNCTION bottomless(n : INTEGER) : BOOLEAN; RETURN (bottomless(n + 1)); END_FUNCTION;
        FUNCTION grown(copies : INTEGER) : BOOLEAN; LOCAL x : GENERIC := 1; END_LOCAL;
          REPEAT WHILE TRUE; x := [x : copies]; END_REPEAT; END_FUNCTION;
        ENTITY a; next : a; DERIVE length : INTEGER := next.length + 1;
        WHERE
          steps : endless; depth : bottomless(0); cycle : length < 0; deep : grown(1); wide : grown(2);
          huge : SIZEOF([0 : 9000000000]) = 0; name : missing(SELF); zero : 1 / 0 = 1;
          role : SIZEOF(USEDIN(SELF, 'S.A.NXT')) = 1; order : 'a' < 1; overflow : 2 ** 64 = 0;
          sound : FALSE;
        END_ENTITY;",
        "#1=A(#1);",
    );
    assert_eq!(report.faults(), ["#1 a.sound"]);
    for (rule, reason) in [
        ("steps", "budget of steps"),
        ("depth", "budget of depth"),
        ("cycle", "budget of depth"),
        ("deep", "too large"),
        ("wide", "too large"),
        ("huge", "too large"),
        ("name", "missing is no function"),
        ("zero", "divides by zero"),
        ("role", "names no attribute"),
        ("order", "order of a string and an integer"),
        ("overflow", "64 bits"),
    ] {
        let given = report.reason(&format!("a.{rule}"));
        assert!(given.contains(reason), "{rule}: {given}");
    }
}

#[test]
fn a_long_chain_is_compared_without_overflowing_the_stack() {
    let links: String = (1..20_000)
        .map(|id| format!("#{id}=LINK(#{});", id + 1))
        .collect();
    let report = validate(
        "ENTITY link; next : OPTIONAL link; END_ENTITY;
        ENTITY pair; a, b : link; WHERE a = b; END_ENTITY;",
        &format!("{links} #20000=LINK($); #20001=PAIR(#1,#2);"),
    );
    assert!(report.reason("pair.WR1").contains("budget of depth"));
}

#[test]
fn damage_is_reported_once_and_stops_the_rules_that_read_it() {
    let report = validate(
        "ENTITY a; x : INTEGER; other : OPTIONAL a; WHERE own : EXISTS(x); far : EXISTS(other.x); END_ENTITY;",
        "#1=A('one',#9); #2=A(1,#3); #3=!MINE(1); #4=A(1,#5); #5=A(1);",
    );
    assert_eq!(
        report.faults(),
        ["#1 reference", "#1 type", "#5 slot-count"]
    );
    assert!(report.reason("a.own").contains("does not fit"));
    assert!(report.reason("!MINE").contains("no such entity"));
    let far = report
        .not_evaluated()
        .iter()
        .filter(|entry| entry["rule"] == "a.far");
    assert_eq!(
        far.map(|entry| entry["count"].as_u64().unwrap())
            .sum::<u64>(),
        4
    );
}

#[test]
fn every_instance_is_checked_once_however_the_work_is_shared() {
    let data: String = (1..=3000).map(|id| format!("#{id}=A({id});\n")).collect();
    let report = validate(
        "ENTITY a; x : INTEGER; WHERE x MOD 500 <> 0; 1 / 0 = x; END_ENTITY;",
        &data,
    );
    assert_eq!(report.faults().len(), 6);
    assert_eq!(report.0["rule_evaluations"], 6000);
    let [skipped] = report.not_evaluated() else {
        panic!("{:?}", report.not_evaluated())
    };
    assert_eq!(
        (&skipped["count"], &skipped["instance"]),
        (&3000.into(), &"#1".into())
    );
}

#[test]
fn an_erratum_is_a_warning_only_where_the_schema_has_the_mistake() {
    let entity = "ENTITY annotation_occurrence; WHERE wr2 : 'S.ANNOTATION_REPRESENTATION_SELECT' IN TYPEOF(1); END_ENTITY;";
    let select =
        "TYPE annotation_representation_select = SELECT (annotation_occurrence); END_TYPE;";
    let data = "#1=ANNOTATION_OCCURRENCE();";
    assert_eq!(validate(entity, data).results()[0]["severity"], "warning");
    assert_eq!(
        validate(&format!("{entity}{select}"), data).results()[0]["severity"],
        "violation"
    );
}

#[test]
fn no_kind_of_recursion_overflows_the_stack() {
    let report = validate(
        "CONSTANT ring : INTEGER := ring + 1; END_CONSTANT;
        FUNCTION climb(x : a) : BOOLEAN;
          RETURN (SIZEOF(QUERY(u <* USEDIN(x, '') | SIZEOF(QUERY(v <* USEDIN(u, '') | climb(v))) > 0)) > 0);
        END_FUNCTION;
        PROCEDURE again; again; END_PROCEDURE;
        FUNCTION calls : BOOLEAN; again; RETURN (TRUE); END_FUNCTION;
        ENTITY a; next : a; all : LIST [0:SIZEOF(all)] OF INTEGER; DERIVE own : INTEGER := own;
        WHERE ring = 0; climb(SELF); calls; SIZEOF(all) = 0; own = 0; END_ENTITY;",
        "#1=A(#1,(1,2,3,4,5));",
    );
    for rule in ["a.WR1", "a.WR2", "a.WR3", "a.WR4", "a.WR5", "bounds"] {
        assert!(report.reason(rule).contains("budget of depth"), "{rule}");
    }
}
