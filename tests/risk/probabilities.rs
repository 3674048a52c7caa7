//! Derived probabilities, and the routes to a probability.

use super::{Table, edited, example, query, write_data};
use crate::support::Sandbox;

type Numbers<'a> = &'a [(&'a str, f64)];

/// Instances from `first` on, and the list of their names.
fn items(entity: &str, first: usize, numbers: Numbers<'_>) -> (String, String) {
    let record = |(index, (name, value)): (usize, &(&str, f64))| {
        format!(
            "#{}={entity}('{name}',ANY_NUMBER_VALUE({value:.9}));\n",
            first + index
        )
    };
    let names: Vec<String> = (0..numbers.len())
        .map(|index| format!("#{}", first + index))
        .collect();
    (
        numbers.iter().enumerate().map(record).collect(),
        names.join(","),
    )
}

fn estimate(stated: f64, family: &str, parameters: Numbers<'_>, bounds: Numbers<'_>) -> Table {
    let (parameters, parameter_list) = items("PROBABILITY_DISTRIBUTION_PARAMETER", 10, parameters);
    let (bounds, bound_list) = items("PROBABILITY_DERIVATION_PARAMETER", 20, bounds);
    let data = format!(
        "#1=REPRESENTATION_CONTEXT('','');\n#2=PROBABILITY_NUMERIC_VALUE($,ANY_NUMBER_VALUE({stated:.9}));\n{parameters}{bounds}\
         #3=PARAMETERIZED_DISTRIBUTION($,$,$,#1,({parameter_list}),'{family}','continuous',0.,1.,({parameter_list}),'');\n\
         #4=PROBABILITY_DERIVED($,$,$,#1,(#2),#3,({bound_list}));"
    );
    let sandbox = Sandbox::new();
    query(&[&write_data(&sandbox, "ARM", &data)], "estimates", &[])
}

#[track_caller]
fn assert_gives(table: &Table, expected: f64) {
    let computed: f64 = table.cells("computed_probability")[0]
        .parse()
        .unwrap_or_else(|_| panic!("{table:?}"));
    assert!(
        (computed - expected).abs() <= 1e-9 * expected,
        "{computed} is not {expected}"
    );
}

#[test]
fn more_than_six_heads_in_ten_tosses() {
    let coin = [("number of tosses", 10.0), ("probability of heads", 0.5)];
    for name in ["more than", "minimum number of heads"] {
        let table = estimate(0.17, "Binomial", &coin, &[(name, 6.0)]);
        assert_gives(&table, 176.0 / 1024.0);
        assert_eq!(table.cells("lower_bound upper_bound check"), ["7||agrees"]);
    }
    assert_gives(
        &estimate(0.38, "Binomial", &coin, &[("at least", 6.0)]),
        386.0 / 1024.0,
    );
    assert_gives(
        &estimate(0.2, "Binomial", &coin, &[("exactly", 6.0)]),
        210.0 / 1024.0,
    );
    assert_gives(
        &estimate(0.001, "Binomial", &coin, &[("less than", 1.0)]),
        1.0 / 1024.0,
    );
}

#[test]
fn the_standards_figure_for_one_standard_deviation_differs() {
    let table = estimate(
        0.67,
        "Gaussian",
        &[("mean", 10.0), ("variance", 4.0)],
        &[("standard deviations from the mean", 1.0)],
    );
    assert_gives(&table, 0.682_689_492_137);
    assert_eq!(
        table.cells("probability distribution lower_bound upper_bound check"),
        ["0.67|normal|8|12|differs"]
    );
    assert!(
        table
            .warnings
            .contains("#4 states the probability 0.67, but its distribution gives 0.682689"),
        "{table:?}"
    );
}

#[test]
fn what_the_reference_data_lacks_keeps_its_value_and_is_unchecked() {
    let cases: [(&str, Numbers<'_>, Numbers<'_>, &str); 5] = [
        (
            "Cauchy",
            &[("scale", 1.0)],
            &[("at most", 1.0)],
            "the family 'Cauchy'",
        ),
        (
            "Weibull",
            &[("shape", 1.0), ("scale", 1.0), ("location", 5.0)],
            &[("at most", 1.0)],
            "'location' is not a parameter",
        ),
        (
            "normal",
            &[("variance", -1.0)],
            &[("at most", 1.0)],
            "out of range",
        ),
        (
            "normal",
            &[("mean", 0.0)],
            &[("near", 1.0)],
            "the derivation parameter 'near'",
        ),
        (
            "normal",
            &[("mean", 0.0)],
            &[("lower bound", 2.0), ("upper bound", 1.0)],
            "above the upper one",
        ),
    ];
    for (family, parameters, bounds, reason) in cases {
        let table = estimate(0.25, family, parameters, bounds);
        assert_eq!(
            table.cells("probability computed_probability check"),
            ["0.25||unchecked"]
        );
        assert!(
            table.cells("note")[0].contains(reason) && table.warnings.contains(reason),
            "{table:?}"
        );
    }
}

#[test]
fn a_table_is_read_as_mass_density_or_cumulative_function() {
    let table = |kind: &str, function: &str, heights: [f64; 3], bound: &str| {
        let pair = |(index, height): (usize, f64)| {
            let n = 10 * (index + 1);
            format!(
                "#{n}=FUNCTION_VALUE_PAIR(#{n}1,#{n}2);#{n}1=PROBABILITY_FUNCTION_VALUE($,ANY_NUMBER_VALUE({height:?}));\
                 #{n}2=RANDOM_VARIABLE($,ANY_NUMBER_VALUE({index}));\n"
            )
        };
        let pairs: String = heights.into_iter().enumerate().map(pair).collect();
        let data = format!(
            "#1=REPRESENTATION_CONTEXT('','');#2=PROBABILITY_NUMERIC_VALUE($,ANY_NUMBER_VALUE(0.5));\n{pairs}\
             #3=DISTRIBUTION_BY_VALUE($,$,$,#1,(#101),$,'{kind}',0.,1.,#5,'{function}');#5=VALUE_FUNCTION((#10,#20,#30));\
             #6=PROBABILITY_DERIVATION_PARAMETER({bound});#4=PROBABILITY_DERIVED($,$,$,#1,(#2),#3,(#6));"
        );
        let sandbox = Sandbox::new();
        query(&[&write_data(&sandbox, "ARM", &data)], "estimates", &[])
    };
    let (from_one, to_half) = (
        "'at least',ANY_NUMBER_VALUE(1)",
        "'at most',ANY_NUMBER_VALUE(0.5)",
    );
    assert_gives(&table("discrete", "mass", [0.2, 0.3, 0.5], from_one), 0.8);
    assert_gives(
        &table("discrete", "cumulative", [0.2, 0.5, 1.0], from_one),
        0.8,
    );
    assert_gives(
        &table("continuous", "cumulative", [0.0, 0.6, 1.0], to_half),
        0.3,
    );
    assert_gives(
        &table("continuous", "density", [0.0, 1.0, 0.0], to_half),
        0.125,
    );
    assert!(
        table("discrete", "mass", [0.2, 0.3, 0.1], from_one).cells("note")[0]
            .contains("adds up to 0.600")
    );
}

#[test]
fn the_items_of_a_distribution_are_found_in_any_order_or_number() {
    let expected = query(&[&example("risks.stp")], "probabilities", &[]).rows;
    let sandbox = Sandbox::new();
    for items in [
        "(#230,#231,#232,#233,#235,#236)",
        "(#236,#233,#230,#234,#231,#232,#235)",
    ] {
        let file = edited(
            &sandbox,
            "risks.stp",
            "(#230,#231,#232,#233,#234,#235,#236)",
            items,
        );
        assert_eq!(
            query(&[&file], "probabilities", &[]).rows,
            expected,
            "{items}"
        );
    }
}

#[test]
fn the_risk_event_of_the_first_edition_leads_to_its_probability() {
    let sandbox = Sandbox::new();
    let file = edited(
        &sandbox,
        "risks.stp",
        "APPLIED_EVENT_OCCURRENCE_ASSIGNMENT(#410,#411,(#402))",
        "RISK_EVENT(#410,#411,*,#402)",
    );
    let table = query(
        &[&file],
        "probabilities",
        &["--param", "perception=POWER-1"],
    );
    assert_eq!(table.cells("probability event"), ["0.004|Power cut"]);
}

#[test]
fn a_steep_weibull_and_a_rare_failure_keep_their_digits() {
    for shape in [70.0, 100.0] {
        let life = [("shape", shape), ("scale", 40_000.0)];
        let table = estimate(0.63, "Weibull", &life, &[("at most", 40_000.0)]);
        assert_gives(&table, 1.0 - (-1.0_f64).exp());
    }
    let table = estimate(0.0, "exponential", &[("rate", 1e-9)], &[("at most", 1e-4)]);
    assert_gives(&table, 1e-13);
    let table = estimate(1.0, "exponential", &[("mean", 0.0)], &[("at most", 1.0)]);
    assert_eq!(table.cells("check"), ["unchecked"]);
}
