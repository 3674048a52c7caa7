//! The expected loss in the ranking.

use super::Sheet;
use crate::support::shared;

#[test]
fn the_shared_cases_get_their_expected_losses() {
    let Some(shared) = shared() else { return };
    for (name, expected) in [
        ("17-money", ["R1|200000", "R2|1800"]),
        ("18-three-point", ["R1|120", "R2|18"]),
    ] {
        let csv = std::fs::read_to_string(shared.join(format!("cases/sheets/{name}.csv"))).unwrap();
        let (rows, warnings) = Sheet::new(&csv).ranking_and_warnings("risk_id expected_loss");
        assert_eq!(
            (rows, warnings),
            (expected.map(str::to_owned).into(), String::new())
        );
    }
}

#[test]
fn the_expected_loss_ranks_unless_there_is_a_severity() {
    let csv = |header| {
        format!(
            "ID,Risk,Probability,Cost,{header}\nA,Fence,90%,2000,High\nB,Tunnel,5%,4000000,Low\n"
        )
    };
    let order = |header, settings| Sheet::with(&csv(header), settings).ranking("risk_id");
    assert_eq!(order("Risk level", ""), ["B", "A"]);
    assert_eq!(order("Severity", ""), ["A", "B"]);
    assert_eq!(order("Severity", "rank_by_loss = true"), ["B", "A"]);
}

#[test]
fn savings_follow_the_threats_whichever_sign_they_are_written_with() {
    let sheet = Sheet::new(
        "ID,Risk,Type,Probability,Cost\nA,Cheaper steel,,0.5,-9000\nB,Grant,Opportunity,0.5,400\nC,Flood,Threat,0.5,20\nD,Fire,Threat,0.5,\n",
    );
    let expected = ["C|10|", "D||", "A|-4500|true", "B|-200|true"];
    assert_eq!(sheet.ranking("risk_id expected_loss opportunity"), expected);
}

#[test]
fn each_currency_is_ranked_by_itself() {
    let sheet = Sheet::new(
        "ID,Risk,Probability,Cost,Currency\nA,a,0.5,100,EUR\nB,b,0.5,900,jpy\nC,c,0.5,2000,EUR\n",
    );
    assert_eq!(
        sheet.ranking("risk_id currency"),
        ["C|EUR", "A|EUR", "B|JPY"]
    );
    sheet.warns("the costs are in 'EUR' and 'JPY', which are never added");
}

#[test]
fn a_word_is_a_number_only_by_the_settings() {
    let csv = "ID,Risk,Likelihood,Cost\nA,Flood,Likely,1000\nB,Fire,2 - Unlikely,1000\nC,Hail,Rare,1000\n";
    assert_eq!(Sheet::new(csv).ranking("expected_loss"), ["", "", ""]);
    let given = Sheet::with(csv, "[probabilities]\nlikely = 0.6\n2 = 0.1");
    assert_eq!(
        given
            .into("r.stp", &[])
            .into("r.xlsx", &[])
            .ranking("expected_loss"),
        ["600", "100", ""]
    );
    assert!(
        Sheet::with(csv, "[probabilities]\nlikely = 60")
            .refusal()
            .contains("from 0 to 1")
    );
}
