//! Where rules apply, what they report, and what becomes of those that cannot be evaluated.

use super::validate;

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
          attribute : next.nxt = 1; sound : FALSE;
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
        ("attribute", "nxt is no attribute"),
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

#[test]
fn one_member_decides_a_query_whatever_the_others_hold() {
    let report = validate(
        "ENTITY a; x : INTEGER; END_ENTITY;
        ENTITY group; all : LIST OF a; WHERE none : SIZEOF(QUERY(m <* all | m.x < 0)) = 0; END_ENTITY;
        RULE signs FOR (a); WHERE SIZEOF(QUERY(m <* a | m.x < 0)) = 0; SIZEOF(QUERY(m <* a | m.x > 5)) = 0; END_RULE;",
        "#1=A('one'); #2=A(-1); #3=A(-2); #4=GROUP((#1,#2)); #5=GROUP((#1));",
    );
    assert_eq!(
        report.faults(),
        ["#1 type", "#2 signs.WR1", "#3 signs.WR1", "#4 group.none"]
    );
    assert!(report.reason("group.none").contains("does not fit"));
    assert!(report.reason("signs.WR2").contains("does not fit"));
}

#[test]
fn an_instance_is_not_blamed_for_what_an_unknown_record_may_give_it() {
    let schema = "ENTITY part; END_ENTITY; ENTITY category; parts : SET OF part; END_ENTITY;
        RULE sorted FOR (part, category);
        WHERE SIZEOF(QUERY(p <* part | SIZEOF(QUERY(c <* category | p IN c.parts)) = 0)) = 0; END_RULE;";
    let data = "#1=PART(); #2=!KIND((#1));";
    let report = validate(schema, data);
    assert!(report.faults().is_empty());
    assert!(report.reason("sorted.WR1").contains("record"));
    let known = validate(schema, &format!("{data} #3=CATEGORY((#1));"));
    assert_eq!(known.reason("sorted.WR1"), "");
    assert_eq!(
        validate(schema, &format!("{data} #3=PART();")).faults(),
        ["#3 sorted.WR1"]
    );
}

#[test]
fn an_unknown_record_leaves_a_count_open_only_if_it_may_be_a_subtype() {
    let schema = "ENTITY named; name : STRING; END_ENTITY;
        ENTITY tag SUBTYPE OF (named); item : part; weight : REAL; END_ENTITY;
        ENTITY part; WHERE SIZEOF(USEDIN(SELF, 'S.TAG.ITEM')) = 1; END_ENTITY;";
    for (record, may_be_tag) in [
        ("!NEW('a',#1,1.)", true),
        ("!NEW(.T.,'a',(),#1,*,5)", true),
        ("(!NEW()NAMED('a')TAG(#1,1.))", true),
        ("!NEW(#1,1.,'a')", false),
        ("!NEW('a','b',#1)", false),
        ("!NEW('a',(#1),1.)", false),
        ("!NEW('a',#1,'b')", false),
        ("(!NEW(#1,1.)NAMED('a'))", false),
    ] {
        let report = validate(schema, &format!("#1=PART(); #2={record};"));
        assert_eq!(
            !report.reason("part.WR1").is_empty(),
            may_be_tag,
            "{record}"
        );
        assert_eq!(report.faults().is_empty(), may_be_tag, "{record}");
    }
}

#[test]
fn an_erratum_excuses_only_what_its_mistake_explains() {
    let styles = "ENTITY style; END_ENTITY;
        ENTITY styled_item; styles : SET OF style; WHERE wr1 : (SIZEOF(styles) = 1) XOR (SIZEOF(styles) < 2); END_ENTITY;";
    let report = validate(
        styles,
        "#1=STYLE(); #2=STYLE(); #3=STYLED_ITEM((#1)); #4=STYLED_ITEM((#1,#2));",
    );
    assert_eq!(report.faults(), ["#4 styled_item.wr1"]);
    assert!(report.message("#3 styled_item.wr1").contains("XOR for OR"));

    let protocols =
        "ENTITY protocol; application_interpreted_model_schema_name : STRING; END_ENTITY;
        RULE application_protocol_definition_required FOR (protocol);
        WHERE wr1 : protocol[1].application_interpreted_model_schema_name = 'S_LF'; END_RULE;";
    for (name, severity) in [("s", "warning"), ("other", "violation")] {
        let report = validate(protocols, &format!("#1=PROTOCOL('{name}');"));
        assert_eq!(report.results()[0]["severity"], severity);
    }

    let assemblies = "ENTITY usage; END_ENTITY; ENTITY product_definition_shape; definition : usage; END_ENTITY;
        ENTITY context_dependent_shape_representation; represented_product_relation : product_definition_shape; END_ENTITY;
        FUNCTION assembly_shape_is_defined(u : usage) : BOOLEAN;
          IF SIZEOF(QUERY(cdsr <* [u] | TRUE)) > 0 THEN RETURN (FALSE); END_IF;
        END_FUNCTION;
        RULE coordinated_assembly_and_shape FOR (usage);
        WHERE wr1 : SIZEOF(QUERY(u <* usage | NOT assembly_shape_is_defined(u))) = 0; END_RULE;";
    let data = "#1=USAGE(); #2=USAGE(); #3=PRODUCT_DEFINITION_SHAPE(#1); #4=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#3);";
    assert_eq!(
        validate(assemblies, data).faults(),
        ["#2 coordinated_assembly_and_shape.wr1"]
    );

    let shapes = "ENTITY subject; END_ENTITY; ENTITY shape_aspect SUBTYPE OF (subject); END_ENTITY;
        ENTITY property; definition : subject; END_ENTITY; ENTITY shape; END_ENTITY;
        ENTITY shape_definition_representation; definition : property; used_representation : shape; END_ENTITY;
        RULE subtype_mandatory_shape_representation FOR (shape);
        WHERE wr1 : SIZEOF(QUERY(s <* shape | SIZEOF(QUERY(sdr <* USEDIN(s, '') |
          NOT ('S.SHAPE_ASPECT' IN TYPEOF(sdr.definition)))) > 0)) = 0; END_RULE;";
    let data =
        "#1=SHAPE(); #2=SHAPE_ASPECT(); #3=PROPERTY(#2); #4=SHAPE_DEFINITION_REPRESENTATION(#3,#1);
        #5=SHAPE(); #6=SUBJECT(); #7=PROPERTY(#6); #8=SHAPE_DEFINITION_REPRESENTATION(#7,#5);";
    assert_eq!(
        validate(shapes, data).faults(),
        ["#5 subtype_mandatory_shape_representation.wr1"]
    );
}
