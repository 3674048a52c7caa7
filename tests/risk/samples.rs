//! The known answers of the shared samples.

use super::{query, translate};
use crate::support::{Sandbox, shared};

#[test]
fn the_mim_sample_gives_its_answers_in_both_layers() {
    let Some(shared) = shared() else { return };
    let (sandbox, mim) = (Sandbox::new(), shared.join("samples/bracket-risks.mim.stp"));
    let assembly = shared.join("corpus/files/step/occt-ap214-as1-assembly.stp");
    let (arm, _) = translate(&sandbox, &mim, "arm");
    let (back, _) = translate(&sandbox, &arm, "mim");
    for file in [&mim, &arm, &back] {
        assert_eq!(
            query(&[file], "risks", &[]).cells("risk_id"),
            ["R-1", "R-2", "R-3"]
        );
        let of_p1b =
            |name| query(&[file], name, &["--param", "perception=P-1b"]).cells("consequence_id");
        assert_eq!(of_p1b("consequences"), ["C-1"]);
        assert_eq!(of_p1b("consequence-chain"), ["C-1", "C-2", "C-3"]);

        let probabilities = query(&[file], "probabilities", &[]);
        assert_eq!(
            probabilities.cells("perception_id probability probability_name distribution check"),
            [
                "P-1b|0.00015|||",
                "P-2||likely||",
                "P-3|0.6827||normal|agrees"
            ]
        );
        assert!(probabilities.cells("computed_probability")[2].starts_with("0.682689"));

        for (product, risks) in [
            ("as1", &["R-1", "R-2"][..]),
            ("l-bracket-assembly", &["R-1"]),
            ("rod-assembly", &[]),
        ] {
            let found = query(
                &[file, &assembly],
                "risks-of-product",
                &["--param", &format!("product={product}")],
            );
            assert_eq!(found.cells("risk_id"), risks, "{product}");
        }
    }
    let sources = query(&[&mim], "sources", &["--param", "perception=P-2"]);
    assert_eq!(
        sources.cells("source_name source_kind"),
        ["Supplier audit|identification", "plate|product"]
    );
}

#[test]
fn the_arm_sample_gives_its_answers_in_both_layers() {
    let Some(shared) = shared() else { return };
    let (sandbox, arm) = (Sandbox::new(), shared.join("samples/bracket-risk.arm.stp"));
    let (mim, report) = translate(&sandbox, &arm, "mim");
    assert!(!report.contains("no counterpart"), "{report}");
    for file in [&arm, &mim] {
        assert_eq!(
            query(&[file], "consequences", &["--param", "perception=P-2"]).cells("consequence_id"),
            ["C-4"]
        );
        assert_eq!(
            query(&[file], "probabilities", &[]).cells("perception_id probability_name"),
            ["P-2|likely"]
        );
    }
}

#[test]
fn the_milestones_have_their_dates_in_both_layers() {
    let Some(shared) = shared() else { return };
    let (sandbox, mim) = (Sandbox::new(), shared.join("samples/milestones.mim.stp"));
    let (arm, report) = translate(&sandbox, &mim, "arm");
    assert!(!report.contains("no counterpart"), "{report}");
    for file in [&mim, &arm] {
        assert_eq!(
            query(&[file], "timeline", &[]).cells("event_id planned_start actual_start"),
            [
                "E-2|2027-02-25|",
                "E-1|2027-03-04|",
                "E-3||2027-03-09T10:30:00+03:00"
            ]
        );
    }
}
