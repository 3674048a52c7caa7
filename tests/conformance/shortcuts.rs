//! The interpreter's shortcuts keep large data within the budget, and change no result.

use super::{assert_true, validate};

const CONTEXTS: &str = "ENTITY item; size : INTEGER; parts : SET OF item; END_ENTITY;
    ENTITY context; size : INTEGER; INVERSE views : SET OF view FOR place; END_ENTITY;
    ENTITY view; items : SET OF item; place : context; END_ENTITY;
    FUNCTION is_in(x : item; c : context) : BOOLEAN;
      LOCAL above : BAG OF item := USEDIN(x, 'S.ITEM.PARTS'); END_LOCAL;
      IF SIZEOF(USEDIN(x, 'S.VIEW.ITEMS') * c.views) > 0 THEN RETURN (TRUE); END_IF;
      REPEAT i := 1 TO HIINDEX(above); IF is_in(above[i], c) THEN RETURN (TRUE); END_IF; END_REPEAT;
      RETURN (FALSE);
    END_FUNCTION;";

/// Each context has a view of an item with one part. They have one size, but for part #4.
fn contexts(count: usize) -> String {
    let group = |n: usize| {
        let [context, view, whole, part] = [1, 2, 3, 4].map(|offset| 4 * n + offset);
        let size = if n == 0 { 1 } else { n };
        format!(
            "#{context}=CONTEXT({n}); #{view}=VIEW((#{whole}),#{context});
            #{whole}=ITEM({n},(#{part})); #{part}=ITEM({size},());\n"
        )
    };
    (0..count).map(group).collect()
}

#[test]
fn a_rule_that_pairs_all_items_with_all_contexts_is_evaluated() {
    let rule = "RULE fits FOR (item, context);
        WHERE SIZEOF(QUERY(x <* item | SIZEOF(QUERY(c <* context | is_in(x, c) AND (x.size <> c.size))) > 0)) = 0;
        END_RULE;";
    let report = validate(&format!("{CONTEXTS}{rule}"), &contexts(3000));
    assert_eq!(report.faults(), ["#4 fits.WR1"]);
}

#[test]
fn a_large_extent_gives_what_trying_each_instance_gives() {
    let conditions = [
        ("is_in(x, c)", 1),
        ("NOT is_in(x, c)", 19),
        ("is_in(x, c) OR (c.size = 7)", 2),
        ("c :=: v.place", 1),
        ("c :<>: v.place", 19),
        ("c IN [v.place, x]", 1),
        ("v IN c.views", 1),
        ("SIZEOF(c.views) = 1", 20),
        ("v.place IN [c]", 1),
        ("c = v.place", 1),
        ("'S.CONTEXT' IN TYPEOF(c)", 20),
        ("SIZEOF(QUERY(d <* context | d :=: c)) = 1", 20),
        (
            "SIZEOF(QUERY(w <* view | (w.place :=: c) AND (w :=: v))) = 1",
            1,
        ),
        (
            "SIZEOF(QUERY(y <* item | is_in(y, c) AND (y :=: x))) = 1",
            1,
        ),
    ];
    let clauses: String = conditions
        .iter()
        .map(|(condition, count)| format!("SIZEOF(QUERY(c <* context | {condition})) <> {count};"))
        .collect();
    let rule = format!(
        "RULE counts FOR (item, context, view);
          LOCAL x : item := item[4]; v : view := view[2]; END_LOCAL; WHERE {clauses} END_RULE;"
    );
    let faults = validate(&format!("{CONTEXTS}{rule}"), &contexts(20)).faults();
    for (index, (condition, _)) in conditions.iter().enumerate() {
        assert!(
            faults.contains(&format!("- counts.WR{}", index + 1)),
            "{condition}"
        );
    }
}

const WALK: &str = "ENTITY node; next : LIST OF node; END_ENTITY;
    FUNCTION below(n : node; seen : SET OF node) : SET OF node;
      LOCAL path : SET OF node; all : SET OF node := []; END_LOCAL;
      path := seen + n;
      REPEAT i := 1 TO SIZEOF(n.next);
        IF NOT (n.next[i] IN path) THEN all := all + n.next[i] + below(n.next[i], path); END_IF;
      END_REPEAT;
      RETURN (all);
    END_FUNCTION;
    FUNCTION depth(n : node; seen : SET OF node) : INTEGER;
      IF SIZEOF(n.next) = 0 THEN RETURN (SIZEOF(seen)); END_IF;
      RETURN (depth(n.next[1], seen + n));
    END_FUNCTION;";

#[test]
fn a_walk_passes_an_instance_once_however_many_paths_lead_to_it() {
    let nodes: String = (2..60)
        .map(|id| format!("#{id}=NODE((#{},#{}));", id + 1, id + 2))
        .collect();
    assert_true(
        WALK,
        "top : node;",
        &format!("#1=PROBE(#2); {nodes} #60=NODE(()); #61=NODE(());"),
        "SIZEOF(below(top, [])) = 59",
    );
}

#[test]
fn a_walk_is_not_remembered_where_its_path_matters() {
    assert_true(
        WALK,
        "a, b, c, top, leaf : node;",
        "#1=PROBE(#2,#3,#4,#5,#6); #2=NODE((#3)); #3=NODE((#4)); #4=NODE((#2)); #5=NODE((#6)); #6=NODE(());",
        "below(a, []) :=: [b, c]
        below(b, []) :=: [a, c]
        below(a, [c]) :=: [b]
        [SIZEOF(below(top, [])), SIZEOF(below(top, [leaf]))] = [1, 0]
        [depth(leaf, []), depth(top, []), depth(top, [a])] = [0, 1, 2]",
    );
}
