//! Assemblies in several files: which files are read, and the links between their models.

use super::rows;
use crate::support::{Outcome, Sandbox};
use std::io::Write;

const LINKS: &str = "SELECT ?model ?location ?stub ?to ?instance {
    ?model p21:link ?link . ?link p21:location ?location ; p21:fromInstance ?stub
    OPTIONAL { ?link p21:toModel ?to } OPTIONAL { ?link p21:toInstance ?instance } }";
const MODELS: &str = "SELECT ?model { ?model a p21:Model }";

/// An invented file whose product has the definition #5.
fn part21(sections: &str, records: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');
        FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;{sections}DATA;
        #1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT('p','p',$,(#2));
        #4=PRODUCT_DEFINITION_FORMATION('',$,#3);#5=PRODUCT_DEFINITION('',$,#4,#6);
        #6=PRODUCT_DEFINITION_CONTEXT('',#1,'');#7=DOCUMENT_TYPE('');
        {records}ENDSEC;END-ISO-10303-21;"
    )
}

fn referring_to(locations: &[&str]) -> String {
    let records = locations.iter().zip(10..).map(|(location, n)| {
        format!(
            "#{n}0=DOCUMENT_FILE('{location}','',$,#7,'',$);
            #{n}1=APPLIED_DOCUMENT_REFERENCE(#{n}0,'',(#5));"
        )
    });
    part21("", &records.collect::<String>())
}

fn sandbox(files: &[(&str, String)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (path, text) in files {
        std::fs::create_dir_all(sandbox.path(path).parent().unwrap()).unwrap();
        sandbox.write(path, text);
    }
    sandbox
}

fn query(sandbox: &Sandbox, query: &str, data: &str) -> Outcome {
    sandbox.ok(&["query", query, "--data", data])
}

fn winch() -> [(&'static str, String); 3] {
    [
        ("w/winch.stp", referring_to(&[r"Parts\\DRUM.stp", "a.pdf"])),
        ("w/parts/drum.stp", referring_to(&["../pin.stp"])),
        ("w/pin.stp", referring_to(&[])),
    ]
}

#[test]
fn a_top_file_a_folder_and_a_zip_give_the_same_models() {
    let sandbox = sandbox(&winch());
    let file = std::fs::File::create(sandbox.path("w.zip")).unwrap();
    let mut zip = zip::ZipWriter::new(file);
    for (path, text) in winch() {
        let options = zip::write::SimpleFileOptions::default();
        zip.start_file(path, options).unwrap();
        zip.write_all(text.as_bytes()).unwrap();
    }
    zip.finish().unwrap();
    for (data, top) in [("w/winch.stp", "winch"), ("w", "w"), ("w.zip", "w")] {
        let outcome = query(&sandbox, LINKS, data);
        assert_eq!(outcome.stderr, "");
        let links = [
            format!(r"{top},Parts\DRUM.stp,5,{top}.drum,"),
            format!("{top}.drum,pin.stp,5,{top}.pin,"),
        ];
        assert_eq!(rows(&outcome), links);
    }
}

#[test]
fn a_file_is_read_once_and_keeps_the_name_that_the_user_gave() {
    let sandbox = sandbox(&[
        ("a.stp", referring_to(&["b.stp", "x/c.stp", "y/c.stp"])),
        ("b.stp", referring_to(&["a.stp", "./x/c.stp"])),
        ("x/c.stp", referring_to(&[])),
        ("y/c.stp", referring_to(&[])),
    ]);
    let alone = query(&sandbox, MODELS, "a.stp");
    assert_eq!(rows(&alone), ["a", "a.b", "a.c", "a.c-2"]);
    let both = sandbox.ok(&["query", MODELS, "--data", "a.stp", "--data", "y/c.stp"]);
    assert_eq!(rows(&both), ["a", "a.b", "a.c", "c"]);
}

#[test]
fn every_missing_file_is_named() {
    let missing = ["a.stp", "b.stp", "c.STEP", "d.stp", "e.stp"];
    let sandbox = sandbox(&[("top.stp", referring_to(&missing))]);
    let outcome = query(&sandbox, MODELS, "top.stp");
    assert_eq!(rows(&outcome), ["top"]);
    let warning = "top.stp refers to a.stp, b.stp, c.STEP, d.stp, e.stp: not found";
    assert!(outcome.stderr.contains(warning), "{}", outcome.stderr);
}

#[cfg(unix)]
#[test]
fn nothing_outside_the_folder_is_read() {
    let sandbox = sandbox(&[
        ("out/other.stp", referring_to(&[])),
        ("in/x", String::new()),
    ]);
    let other = sandbox.path("out/other.stp");
    std::os::unix::fs::symlink(&other, sandbox.path("in/link.stp")).unwrap();
    std::os::unix::fs::symlink("../out", sandbox.path("in/door")).unwrap();
    for location in [
        "../out/other.stp",
        r"..\\out\\other.stp",
        other.to_str().unwrap(),
        &format!("file://{}", other.display()),
        "link.stp",
        "door/other.stp",
    ] {
        sandbox.write("in/top.stp", referring_to(&[location]));
        let outcome = query(&sandbox, MODELS, "in/top.stp");
        assert_eq!(rows(&outcome), ["top"], "{location}");
        assert!(outcome.stderr.contains("only its own folder"), "{location}");
    }
    let refusal = sandbox.fails(&["query", MODELS, "--data", "in"]);
    assert!(refusal.contains("in/link.stp"), "{refusal}");
}

#[test]
fn an_address_is_not_fetched() {
    let listener = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let address = format!("http://{}/pin.stp", listener.local_addr().unwrap());
    let sandbox = sandbox(&[("top.stp", referring_to(&[&address]))]);
    let warning = query(&sandbox, MODELS, "top.stp").stderr;
    assert!(warning.contains(&address), "{warning}");
    assert!(listener.accept().is_err());
}

#[test]
fn a_path_on_the_exporters_machine_is_looked_for_beside_the_file() {
    let sandbox = sandbox(&[
        ("top.stp", referring_to(&[r"D:\\cad\\pin.stp"])),
        ("pin.stp", referring_to(&[])),
    ]);
    let outcome = query(&sandbox, MODELS, "top.stp");
    assert_eq!(rows(&outcome), ["top", "top.pin"]);
    assert!(outcome.stderr.contains("pin.stp is read in its place"));
}

#[test]
fn a_managed_document_in_a_source_folder_links_the_product_that_it_is_assigned_to() {
    let managed = "#10=DOCUMENT_FILE('D-17','',$,#7,'',$);#11=EXTERNAL_SOURCE(IDENTIFIER('lib'));
        #12=IDENTIFICATION_ROLE('',$);
        #13=APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT('pin.stp',#12,#11,(#10));
        #14=PRODUCT('D-17','',$,(#2));#15=PRODUCT_DEFINITION_FORMATION('',$,#14);
        #16=PRODUCT_DEFINITION_WITH_ASSOCIATED_DOCUMENTS('',$,#15,#6,(#10));
        #17=DOCUMENT('','',$,#7);#18=DOCUMENT_PRODUCT_EQUIVALENCE('equivalence',$,#17,#15);
        #19=APPLIED_DOCUMENT_REFERENCE(#17,'',(#5));";
    let sandbox = sandbox(&[
        ("top.stp", part21("", managed)),
        ("lib/pin.stp", referring_to(&[])),
    ]);
    let links = rows(&query(&sandbox, LINKS, "top.stp"));
    assert_eq!(links, ["top,pin.stp,5,top.pin,"]);
}

#[test]
fn an_anchor_leads_to_its_instance() {
    let references = "REFERENCE;#20=<a%20pin.stp#view>;#21=<a%20pin.stp#gone>;ENDSEC;";
    let sandbox = sandbox(&[
        ("top.stp", part21(references, "")),
        ("a pin.stp", part21("ANCHOR;<view>=#5;ENDSEC;", "")),
    ]);
    let outcome = query(&sandbox, LINKS, "top.stp");
    let links = ["top,a pin.stp,20,top.a%20pin,5", "top,gone,21,,"];
    assert_eq!(rows(&outcome), links);
    assert!(outcome.stderr.contains("a pin.stp#gone: no such anchor"));
}

#[test]
fn links_are_no_loss_on_the_way_back_to_part_21() {
    let sandbox = sandbox(&winch());
    sandbox.ok(&["convert", "w/winch.stp", "-o", "winch.ttl"]);
    assert!(sandbox.read("winch.ttl").contains("p21:location"));
    let back = sandbox.ok(&["convert", "winch.ttl"]);
    assert!(!back.stderr.contains("warning"), "{}", back.stderr);
    let direct = sandbox.ok(&["convert", "w/winch.stp", "--to", "stp"]);
    assert_eq!(back.stdout, direct.stdout);
}

#[cfg(feature = "rocksdb")]
#[test]
fn parts_are_replaced_and_removed_with_their_top_file() {
    let sandbox = sandbox(&winch());
    let models = || rows(&sandbox.ok(&["query", MODELS]));
    sandbox.ok(&["import", "w/pin.stp", "--name", "winch.own"]);
    sandbox.ok(&["import", "w/winch.stp"]);
    assert_eq!(models(), ["winch", "winch.drum", "winch.own", "winch.pin"]);
    sandbox.write("w/parts/drum.stp", referring_to(&[]));
    sandbox.ok(&["import", "w/winch.stp", "--replace"]);
    assert_eq!(models(), ["winch", "winch.drum", "winch.own"]);
    sandbox.ok(&["remove", "winch"]);
    assert_eq!(models(), ["winch.own"]);
}
