use super::VALVE;
use super::saved::{gzip, zip};
use crate::support::Sandbox;

#[test]
fn a_refusal_names_the_place_and_leaves_the_old_output() {
    let sandbox = Sandbox::new();
    sandbox.write("bad.stp", VALVE.replace("0.,1.E-05", "0.1.E-05"));
    sandbox.write("out.ttl", "old");
    let message = sandbox.fails(&["convert", "bad.stp", "-o", "out.ttl"]);
    for part in ["bad.stp:11:27", "#4", "comma", "0.1.E-05", "--lenient"] {
        assert!(message.contains(part), "{message}");
    }
    assert_eq!(sandbox.read("out.ttl"), "old");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2);

    let lenient = sandbox.ok(&["convert", "bad.stp", "--lenient"]).stderr;
    assert!(
        lenient.contains("5 instances") && lenient.contains("1 bad record skipped"),
        "{lenient}"
    );
}

#[test]
fn what_is_not_part21_is_told_by_name() {
    let packed = gzip(VALVE.as_bytes());
    let cases: [(&[u8], &str); 8] = [
        (b"", "it is empty"),
        (b"solid cube\nfacet normal 0 0 1\n", "not a Part 21 file"),
        (b"\x00\x01\xFF\xFEbinary", "not a Part 21 file"),
        (
            b"<?xml version=\"1.0\"?><iso_10303_28 version=\"2.0\"/>",
            "STEP XML",
        ),
        (b"<?xml version=\"1.0\"?><ifc:ifcXML/>", "ifcXML"),
        (&packed[..packed.len() - 6], "damaged or truncated"),
        (&zip(&["a.stp", "b.stp"], VALVE.as_bytes()), "several files"),
        (&VALVE.as_bytes()[..VALVE.len() - 30], "truncated"),
    ];
    let sandbox = Sandbox::new();
    for (content, cause) in cases {
        sandbox.write("x.stp", content);
        let message = sandbox.fails(&["convert", "x.stp"]);
        assert!(
            message.contains("x.stp") && message.contains(cause),
            "{cause}: {message}"
        );
    }
}

#[test]
fn mistakes_in_the_arguments_say_what_to_do() {
    let sandbox = Sandbox::new();
    sandbox.write("valve.stp", VALVE);
    sandbox.write("bad.ttl", "<a> <b> <c> .\n<a> <b> .");
    let cases: [(&[&str], &str); 7] = [
        (&["missing.stp"], "missing.stp: no such file"),
        (&["."], "folder"),
        (&["valve.stp", "-o", "valve.docx"], "--to"),
        (
            &["valve.stp", "-o", "nowhere/valve.ttl"],
            "no folder nowhere",
        ),
        (&["valve.stp", "--encoding", "klingon"], "windows-1252"),
        (&["valve.stp", "--base", "not an iri"], "absolute IRI"),
        (&["bad.ttl"], "bad.ttl:2:9"),
    ];
    for (args, advice) in cases {
        let message = sandbox.fails(&[&["convert"], args].concat());
        assert!(message.contains(advice), "{message}");
    }
}

#[test]
fn repeated_warnings_are_summed_up() {
    let sandbox = Sandbox::new();
    let paths: String = (10..1010)
        .map(|id| format!("#{id}=PATH('c:\\temp');\n"))
        .collect();
    sandbox.write("x.stp", VALVE.replace("#4=", &format!("{paths}#4=")));
    let warnings = sandbox.ok(&["convert", "x.stp"]).stderr;
    assert!(
        warnings.contains("997 more") && warnings.lines().count() < 8,
        "{warnings}"
    );
}
