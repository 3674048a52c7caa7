//! A newcomer's likely mistakes with each command. Every message must say what to do next.

use super::VALVE;
use crate::support::{Sandbox, project};

fn with_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["risks.stp", "register.csv"] {
        std::fs::copy(project("examples").join(name), sandbox.path(name)).unwrap();
    }
    std::fs::create_dir(sandbox.path("folder")).unwrap();
    sandbox.write("cut.stp", &VALVE[..VALVE.len() - 40]);
    sandbox.write("house.ifc", VALVE.replace("AUTOMOTIVE_DESIGN", "IFC4"));
    sandbox.write("empty.stp", "");
    sandbox.write("shop.exp", "SCHEMA shop; END_SCHEMA;");
    sandbox.write("all.rq", "SELECT * { ?s ?p ?o }");
    sandbox
}

/// A line of `cases` is the arguments, then what the cause and the advice contain.
#[track_caller]
fn check(sandbox: &Sandbox, cases: &str) {
    let mut wrong = Vec::new();
    for case in cases.trim().lines() {
        let cells: Vec<&str> = case.split('|').map(str::trim).collect();
        let outcome = sandbox.run(&cells[0].split(' ').collect::<Vec<_>>());
        let (cause, advice) = outcome.stderr.split_once("help: ").unwrap_or_default();
        if outcome.code != 2 || !cause.contains(cells[1]) || !advice.contains(cells[2]) {
            wrong.push(format!("{}\n{}", cells[0], outcome.stderr));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn a_wrong_input_is_named_with_a_way_on() {
    let cases = "
        convert nope.stp | nope.stp: no such file | spelling
        convert folder | folder: this is a folder | a file in it
        convert risks.stp/x | risks.stp/x | check the path
        convert empty.stp | it is empty | again
        convert shop.exp | not a Part 21 file | --from
        convert register.csv --settings nope.toml | nope.toml: no such file | spelling
        convert register.csv --settings folder | this is a folder | a file in it
        query risks --data nope.stp | nope.stp: no such file | spelling
        query nope.rq --data risks.stp | nope.rq: no such file | spelling
        query ./folder --data risks.stp | this is a folder | a file in it
        query - --data - | standard input | in a file
        query riks --data risks.stp | riks | risks
        queries riks | riks | risks
        validate nope.stp | nope.stp: no such file | spelling
        report risks register.csv | risks: no such file | not on both
        report nope.csv | nope.csv: no such file | spelling
        serve --bind 0 nope.stp | nope.stp: no such file | spelling
        serve --bind 0 risks.stp --token-file nope | nope: no such file | spelling
        serve --bind 0 risks.stp --token-file all.rq | one word | make one";
    check(&with_files(), cases);
}

#[test]
fn a_wrong_schema_is_named_with_a_way_on() {
    let cases = "
        convert risks.stp --schema nope.exp | nope.exp: no such file | spelling
        convert risks.stp --schema ifc4 | no schema named 'ifc4' | give its file
        convert risks.stp --schema folder | no .exp files | an EXPRESS file
        convert risks.stp --schema cut.stp | declares no EXPRESS schema | SCHEMA name;
        ontology shop.exp | no schema named 'shop.exp' | is given with --schema
        ontology stock --schema shop.exp | no schema named 'stock' | leave the name out
        schema show mimm | 'mimm' | did you mean mim
        schema add nope.exp | nope.exp: no such file | spelling";
    check(&with_files(), cases);
}

#[test]
fn a_wrong_output_is_named_and_no_input_is_replaced() {
    let cases = "
        convert risks.stp -o folder | folder: this names a folder | a file
        convert risks.stp -o new/ | new/: this names a folder | a file
        convert risks.stp -o new/a.ttl | no folder new | make it
        convert risks.stp -o a.xls | read but not written | xlsx
        convert house.ifc -o a.csv | no risk register | Part 21 or RDF
        query risks --data register.csv -o register.csv | would replace this input | another name
        query all.rq --data risks.stp --format csv -o all.rq | would replace | another name
        ontology --schema shop.exp --to ttl -o shop.exp | would replace | another name
        man -o risks.stp | risks.stp | another name
        report register.csv -o folder | this names a folder | a file";
    let sandbox = with_files();
    check(&sandbox, cases);
    let original = std::fs::read_to_string(project("examples/register.csv")).unwrap();
    assert_eq!(sandbox.read("register.csv"), original);

    sandbox.write("valve.stp", VALVE.replace(";\n", ";\r\n"));
    sandbox.ok(&["convert", "valve.stp", "-o", "valve.stp"]);
    assert_eq!(sandbox.read("valve.stp"), VALVE);
}

#[test]
fn a_misspelt_or_stray_word_gets_a_tip() {
    let sandbox = Sandbox::new();
    for (args, tip) in [
        ("imprt a.stp", "'import'"),
        ("convert a.stp --to tutle", "the formats are stp, ttl"),
        ("convert a.stp --lenint", "'--lenient'"),
        ("-q convert a.stp a.ttl", "name the output with -o"),
        ("query risks a.stp", "give files with --data"),
    ] {
        let message = sandbox.fails(&args.split(' ').collect::<Vec<_>>());
        assert!(message.contains(tip), "{message}");
    }
}

#[test]
fn a_busy_port_is_named_with_a_way_on() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let address = taken.local_addr().unwrap();
    let case = format!("serve risks.stp --bind {address} | {address} | --bind");
    check(&with_files(), &case);
}

#[cfg(feature = "rocksdb")]
#[test]
fn a_failed_first_import_leaves_nothing_and_a_later_one_leaves_the_store() {
    let sandbox = with_files();
    let entries = || std::fs::read_dir(sandbox.path("")).unwrap().count();
    let before = entries();
    let cases = "
        import cut.stp | truncated | --lenient
        import risks.stp cut.stp | truncated | --lenient
        import cut.stp --store deep/in/here | truncated | --lenient
        models | no store | steprdf import
        serve --bind 0 | no store | steprdf import";
    check(&sandbox, cases);
    assert_eq!(entries(), before);

    sandbox.write("folder/.hidden", "mine");
    sandbox.fails(&["import", "cut.stp", "--store", "new/../folder"]);
    assert_eq!(sandbox.read("folder/.hidden"), "mine");

    sandbox.ok(&["import", "risks.stp"]);
    let cases = "
        import cut.stp | truncated | --lenient
        import risks.stp | already a model | --replace
        export riks | 'riks' | did you mean 'risks'
        report riks | no file and no model | did you mean 'risks'
        query consequences --param percepton=P-1 | percepton | perception";
    check(&sandbox, cases);
}
