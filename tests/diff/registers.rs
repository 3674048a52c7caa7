//! Two revisions of a risk register.

use super::{NOTHING, compare, edited, lines};

const REGISTER: &str = "Risk ID,Risk,Likelihood,Severity,Owner,Treatment,Site
H-1,Hose bursts,Possible,Major,Service,Fit a guard,North
H-2,Filter clogs,Likely,Minor,Design,,South
";

#[test]
fn a_row_inserted_at_the_top_is_one_added_risk() {
    let new = edited(
        REGISTER,
        "H-1,",
        "H-9,Cap is lost,Rare,Minor,Design,,North\nH-1,",
    );
    let diff = compare("csv", REGISTER, &new, &[]);
    assert_eq!(lines(&diff["risks"]), ["+ H-9"]);
    assert_eq!(lines(&diff["products"]), NOTHING);
    assert_eq!(
        lines(&compare("csv", &new, REGISTER, &[])["risks"]),
        ["- H-9"]
    );
}

#[test]
fn rows_in_another_order_are_the_same() {
    let [header, first, second] = REGISTER.lines().collect::<Vec<_>>()[..] else {
        panic!("three lines")
    };
    let new = format!("{header}\n{second}\n{first}\n");
    assert_eq!(compare("csv", REGISTER, &new, &[])["same"], true);
}

#[test]
fn a_changed_risk_has_its_fields_and_both_ratings() {
    let new = edited(
        REGISTER,
        "Possible,Major,Service,Fit a guard,North",
        "Rare,Major,Quality,Fit a sleeve,East",
    );
    let diff = compare("csv", REGISTER, &new, &[]);
    let expected = [
        "H-1 Site: North > East",
        "H-1 likelihood: Possible > Rare",
        "H-1 owner: Service > Quality",
        "H-1 rating: 12 High > 4 Low",
        "H-1 treatments: Fit a guard > Fit a sleeve",
    ];
    assert_eq!(lines(&diff["risks"]), expected);
    let risk = &diff["risks"]["changed"][0];
    assert_eq!(
        [&risk["old_rating"], &risk["new_rating"]],
        ["12 High", "4 Low"]
    );
}

#[test]
fn a_renamed_risk_is_one_change() {
    let diff = compare(
        "csv",
        REGISTER,
        &edited(REGISTER, "Filter clogs", "Filter blocks"),
        &[],
    );
    assert_eq!(
        lines(&diff["risks"]),
        ["H-2 name: Filter clogs > Filter blocks"]
    );
}

#[test]
fn without_ids_a_risk_is_followed_by_its_name() {
    let old = "Risk,Likelihood,Severity\nHose bursts,Possible,Major\nFilter clogs,Likely,Minor\n";
    let diff = compare(
        "csv",
        old,
        &edited(old, "Hose", "Cap is lost,Rare,Minor\nHose"),
        &[],
    );
    let risks = &diff["risks"];
    assert_eq!(risks["added"][0]["name"], "Cap is lost");
    assert!(
        lines(risks)
            .iter()
            .all(|it| it.starts_with('+') || it.contains(" id: ")),
        "{risks}"
    );
}
