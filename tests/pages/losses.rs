//! The simulated cost and delay, with their charts.

use super::html::{column, each, links, section, words};
use super::site::{Site, example};

#[test]
fn the_page_and_the_report_have_both_charts_for_each_total() {
    let site = Site::of(&[("costs.csv", &example("costs.csv"))]);
    let report = site.page("/report");
    for html in [&site.page("/losses"), section(&report, "losses")] {
        assert_eq!(html.matches("class=\"curve before\"").count(), 2);
        assert_eq!(html.matches("class=\"curve after\"").count(), 2);
        let tornado = each(
            html,
            "aria-label=\"Tornado chart: Expected cost in EUR\"",
            "</svg>",
        )[0];
        assert_eq!(links(tornado).len(), 7);
        assert!(words(tornado).contains("C-04 Shaft cracks at a shoulder"));
        assert!(html.contains("taken as independent"));
    }
    assert_eq!(
        column(&site.page("/risks"), "Expected loss")[..2],
        ["13,500 EUR", "12,333 EUR"]
    );
    assert_eq!(
        column(&site.page("/risks?sort=-delay"), "Id")[..2],
        ["C-03", "C-01"]
    );
    assert!(
        site.page("/risk?id=C-04")
            .contains("triangular (minimum 150,000, mode 300,000, maximum 900,000) EUR")
    );
}

#[test]
fn a_part_leads_to_its_losses() {
    let site = Site::of(&[
        ("costs.csv", &example("costs.csv")),
        ("assembly.stp", &example("assembly.stp")),
    ]);
    let link = links(&site.page("/part?id=pump-unit"))
        .into_iter()
        .find(|it| it.contains("/losses?"));
    assert!(
        site.page(&link.unwrap())
            .contains("pump-unit is hit at least once is 49.6%")
    );
    assert!(
        site.page("/losses?q=firmware")
            .contains("at least one of the risks occurs is 50%")
    );
}

#[test]
fn names_and_currencies_stay_text_and_a_refusal_breaks_no_report() {
    let sheet = "ID,Risk,Frequency,Cost,Currency\n<i>,<script>x</script>,2/yr,100,\"\"\"><b>\"\n";
    let html = Site::of(&[("r.csv", sheet)]).page("/losses");
    assert!(
        html.contains("Tornado")
            && !["<i>", "<script>x", "<B>"]
                .iter()
                .any(|it| html.contains(it))
    );
    let endless = Site::of(&[("r.csv", &sheet.replace("2/yr", "1e12/yr"))]);
    assert!(endless.page("/report").contains("Nothing is simulated"));
    let unquantified = Site::of(&[("r.csv", &example("register.csv"))]);
    assert!(
        unquantified
            .page("/losses")
            .contains("None of these risks has a cost")
    );
    assert!(!unquantified.page("/report").contains("id=\"losses\""));
}
