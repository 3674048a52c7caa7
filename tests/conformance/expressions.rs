//! Operators and built-in functions.

use super::assert_true;

#[track_caller]
fn assert_constant(conditions: &str) {
    assert_true("", "", "#1=PROBE();", conditions);
}

#[test]
fn logic_has_three_values() {
    assert_constant(
        "(TRUE AND UNKNOWN) = UNKNOWN
        (UNKNOWN AND FALSE) = FALSE
        (UNKNOWN OR TRUE) = TRUE
        (FALSE OR ?) = UNKNOWN
        (TRUE XOR UNKNOWN) = UNKNOWN
        (TRUE XOR TRUE OR FALSE) = FALSE
        (NOT UNKNOWN) = UNKNOWN
        (? = ?) = UNKNOWN
        (1 < ?) = UNKNOWN
        (FALSE < UNKNOWN) AND (UNKNOWN < TRUE)
        {1 < 2 <= 2} AND NOT {1 < 2 < 2}
        {3 < 2 < ?} = UNKNOWN
        (1 / 0 > 1) OR TRUE",
    );
}

#[test]
fn arithmetic() {
    assert_constant(
        "1 + 2 * 3 ** 2 = 19
        10 - 3 - 2 = 5
        7 / 2 = 3.5
        2 ** -1 = 0.5
        [7 DIV 2, 7 MOD 2, -7 DIV 2, -7 MOD 2, 7 MOD -2] = [3, 1, -4, 1, -1]
        NOT EXISTS(1 + ?)
        [ABS(-2), ABS(2.5), SQRT(9), EXP(0), LOG2(8), LOG10(100)] = [2, 2.5, 3, 1, 3, 2]
        ABS(LOG(CONST_E) + COS(PI) + SIN(0) + TAN(0) + ACOS(1) + ASIN(0)) < 1.E-12
        [ATAN(1, 0), ATAN(-1, 0), ATAN(1, -1)] = [PI / 2, -PI / 2, -PI / 4]
        ODD(-3) AND NOT ODD(4) AND (ODD(?) = UNKNOWN)
        [NVL(?, 2), NVL(1, 2)] = [2, 1]",
    );
}

#[test]
fn strings_and_binaries() {
    assert_true(
        "",
        "text : STRING; bits : BINARY;",
        r#"#1=PROBE('a\X\E4bc',"15");"#,
        r#"LENGTH(text) = 4
        text[2] = "000000E4"
        text[3:4] + '!' = 'bc!'
        NOT EXISTS(text[5])
        ('a' <> 'A') AND ('ab' < 'b')
        (bits = %101) AND (BLENGTH(bits + %1) = 4) AND (bits[2:3] = %01)
        [VALUE('12'), VALUE('-1.5E1')] = [12, -15]
        NOT EXISTS(VALUE('inf'))
        'Ab1-' LIKE '^@#?'
        NOT ('ab' LIKE '^@')
        ('abcabd' LIKE '*b?') AND NOT ('abcabd' LIKE '*c')
        ('one two' LIKE '$ t&') AND NOT ('one two' LIKE '$')
        ('a*' LIKE '!#\*') AND NOT ('ab' LIKE '!#\*') AND NOT ('1' LIKE '!#')
        [FORMAT(10, '+7I'), FORMAT(10, '+07I'), FORMAT(10, '')] = ['    +10', '+000010', '     10']
        [FORMAT(123.456, '8.2F'), FORMAT(123.456, '10.3E')] = ['  123.46', ' 1.235E+02']
        FORMAT(7123.456, '###,###.##') = '  7,123.46'
        FORMAT(7123.456, '###.###,##') = '  7.123,46'
        [FORMAT(-10, '(###)'), FORMAT(10, '(###)')] = ['( 10)', '  10 ']"#,
    );
}

#[test]
fn aggregates() {
    assert_true(
        "",
        "s : SET [1:5] OF INTEGER; b : BAG OF INTEGER; l : LIST OF INTEGER;
        a : ARRAY [-1:1] OF OPTIONAL INTEGER; rows : LIST OF LIST OF INTEGER;",
        "#1=PROBE((1,2,3),(1,1,2),(3,1),(7,$,9),((1,2),(3)));",
        "(s = [3, 2, 1]) AND (l <> [1, 3]) AND (b <> [1, 2, 2])
        [SIZEOF(s + 1), SIZEOF(b + 1), SIZEOF(s + b), SIZEOF([1, 1] + s)] = [3, 4, 3, 3]
        0 + l + l + 4 = [0, 3, 1, 3, 1, 4]
        rows + l = [[1, 2], [3], [3, 1]]
        (b - 1 = [2, 1]) AND (s - b = [3])
        (b * [1, 1, 1] = [1, 1]) AND (b * s = [1, 2])
        ([1, 1] <= b) AND NOT ([1, 1] <= s) AND (s >= [2])
        (2.0 IN s) AND NOT (4 IN s) AND ((8 IN a) = UNKNOWN) AND ((? IN s) = UNKNOWN)
        [LOINDEX(a), HIINDEX(a), LOBOUND(a), HIBOUND(a), SIZEOF(a), a[-1]] = [-1, 1, -1, 1, 3, 7]
        [LOINDEX(s), HIINDEX(s), LOBOUND(s), HIBOUND(s), LOBOUND(b)] = [1, 3, 1, 5, 0]
        NOT (EXISTS(HIBOUND(b)) OR EXISTS(l[0]) OR EXISTS(l[3]) OR EXISTS(s + ?))
        [0 : 2, 1] = [0, 0, 1]
        QUERY(x <* s | SIZEOF(QUERY(y <* b | y = x)) > 0) = [1, 2]
        (QUERY(x <* a | x > 7)[1] = 9) AND NOT EXISTS(QUERY(x <* a | x > 7)[-1])
        VALUE_IN(b, 2) AND VALUE_UNIQUE(l) AND NOT VALUE_UNIQUE(b)
        VALUE_UNIQUE(a) = UNKNOWN",
    );
}

#[test]
fn types_selects_and_enumerations() {
    assert_true(
        "TYPE size = REAL; END_TYPE; TYPE width = size; END_TYPE; TYPE angle = REAL; END_TYPE;
        TYPE measure = SELECT (size, angle, part); END_TYPE; TYPE any = SELECT (measure); END_TYPE;
        TYPE grade = ENUMERATION OF (low, high, part); END_TYPE;
        ENTITY part; END_ENTITY; ENTITY bolt SUBTYPE OF (part); END_ENTITY;
        CONSTANT prefix : STRING := 'S.'; END_CONSTANT;",
        "w : width; all : SET OF measure; p : part; grade : grade;",
        "#1=PROBE(1.,(WIDTH(0.),ANGLE(0.)),#2,.HIGH.); #2=BOLT();",
        "TYPEOF(w) = ['S.WIDTH', 'S.SIZE', 'S.MEASURE', 'S.ANY', 'REAL', 'NUMBER']
        TYPEOF(p) = ['S.BOLT', 'S.PART', 'S.MEASURE', 'S.ANY']
        (TYPEOF(?) = []) AND ('INTEGER' IN TYPEOF(1)) AND ('SET' IN TYPEOF(all))
        ((TYPEOF(all[1]) <> TYPEOF(all[3])) = UNKNOWN) AND (TYPEOF(all[1]) = TYPEOF(w))
        (prefix + 'ANGLE' IN TYPEOF(all[2])) AND NOT ('S.ANGLE' IN TYPEOF(all[1]))
        ('SHORT_FORM.Bolt' IN TYPEOF(p)) AND NOT ('BOLT' IN TYPEOF(p))
        TYPEOF(p) * ['S.BOLT', 'S.PROBE', 'S.GONE'] = ['S.BOLT']
        (all[1] = all[2]) AND (all[1] :<>: all[2])
        'S.WIDTH' IN TYPEOF((all - all[2])[1])
        (grade = high) AND (grade = grade.high) AND (low < grade) AND (grade < part)
        NOT EXISTS(all[1].w)",
    );
}

#[test]
fn entity_values() {
    assert_true(
        "ENTITY named; name : STRING; END_ENTITY;
        ENTITY titled; name : STRING; END_ENTITY;
        ENTITY both SUBTYPE OF (named, titled); END_ENTITY;
        ENTITY point SUBTYPE OF (named); xs : LIST OF REAL; DERIVE dim : INTEGER := SIZEOF(xs);
          INVERSE probes : SET OF probe FOR points; uses : BAG OF probe FOR points; END_ENTITY;
        ENTITY origin SUBTYPE OF (point); DERIVE SELF\\point.xs : LIST OF REAL := [0, 0, 0]; END_ENTITY;
        ENTITY ring; next : ring; END_ENTITY;
        CONSTANT blank : named := named('p'); END_CONSTANT;",
        "points : LIST OF point; first : point; t : titled; rings : LIST OF ring;",
        "#1=PROBE((#2,#3,#2,#4),#2,#5,(#6,#7)); #2=POINT('p',(1.,2.)); #3=(NAMED('p')POINT((1.,2.)));
        #4=ORIGIN('o',*); #5=BOTH('name','title'); #6=RING(#7); #7=RING(#6);",
        r"(points[1] = points[2]) AND (points[1] :<>: points[2]) AND (points[1] :=: first)
        (points[1] <> points[4]) AND (rings[1] = rings[2])
        [first.dim, points[4].dim] = [2, 3]
        [t.name, t\named.name, t\titled.name] = ['title', 'name', 'title']
        NOT EXISTS(first\origin) AND NOT EXISTS(first\titled.name)
        blank || point([1, 2]) = first
        (first\named || point([5])).dim = 1
        VALUE_IN(points, blank || point([1, 2])) AND NOT (blank || point([1, 2]) IN points)
        [SIZEOF(first.probes), SIZEOF(first.uses)] = [1, 2]
        USEDIN(first, 'S.PROBE.POINTS') :=: [SELF]
        [SIZEOF(USEDIN(first, '')), SIZEOF(USEDIN(first, 'S.GONE.X'))] = [2, 0]
        ROLESOF(first) = ['S.PROBE.FIRST', 'S.PROBE.POINTS']",
    );
}

#[test]
fn comparison_with_missing_parts() {
    assert_true(
        "TYPE size = REAL; END_TYPE; TYPE angle = REAL; END_TYPE; TYPE measure = SELECT (size, angle); END_TYPE;
        ENTITY e; m : measure; note : OPTIONAL STRING; next : OPTIONAL e; END_ENTITY;",
        "all : LIST OF e;",
        "#1=PROBE((#2,#3,#4,#5)); #2=E(SIZE(1.),$,$); #3=E(SIZE(1.),$,$); #4=E(ANGLE(1.),$,$); #5=E(SIZE(1.),$,#2);",
        "(all[1] = all[1]) AND ((all[1] = all[2]) = UNKNOWN)
        all[1] <> all[3]
        all[1] <> all[4]
        ([1, ?] :=: [1, ?]) = UNKNOWN
        ([1, ?] :<>: [1, 2]) = UNKNOWN
        [1, ?] :<>: [2, 2]",
    );
}

#[test]
fn an_item_of_two_enumerations_has_the_order_of_what_it_meets() {
    assert_true(
        "TYPE rising = ENUMERATION OF (low, high); END_TYPE; TYPE falling = ENUMERATION OF (high, low); END_TYPE;",
        "up : rising; down : falling;",
        "#1=PROBE(.HIGH.,.HIGH.);",
        "low < up
        low > down",
    );
}
