//! Every command's help has examples, and they run.

use crate::support::Sandbox;

/// The subcommands that the help of a command lists.
fn listed(sandbox: &Sandbox, command: &[&str]) -> Vec<String> {
    let help = sandbox.ok(&[command, &["--help"]].concat()).stdout;
    let lines = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    lines
        .take_while(|line| !line.is_empty())
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !matches!(*name, "" | "help"))
        .map(str::to_owned)
        .collect()
}

fn examples(sandbox: &Sandbox, command: &[&str]) -> Vec<String> {
    let help = sandbox.ok(&[command, &["--help"]].concat()).stdout;
    let lines = help
        .lines()
        .skip_while(|line| !line.starts_with("Example"))
        .skip(1);
    let mut examples: Vec<String> = Vec::new();
    for line in lines.take_while(|line| !line.is_empty()) {
        match examples.last_mut() {
            Some(last) if line.starts_with("   ") => last.push_str(line),
            _ => examples.push(line.trim().to_owned()),
        }
    }
    examples
}

#[test]
fn every_command_has_an_example_a_man_page_and_completions() {
    let sandbox = Sandbox::new();
    let commands = listed(&sandbox, &[]);
    assert!(commands.len() > 12, "{commands:?}");
    sandbox.ok(&["man", "-o", "man"]);
    let completions = sandbox.ok(&["completions", "bash"]).stdout;
    for command in &commands {
        let examples = examples(&sandbox, &[command]);
        assert!(
            examples.concat().contains(&format!("steprdf {command}")),
            "{command}"
        );
        assert!(
            sandbox
                .read(&format!("man/steprdf-{command}.1"))
                .contains(".SH")
        );
        assert!(completions.contains(command));
    }
}

/// Makes the files and the stores that the examples name.
#[cfg(all(unix, feature = "rocksdb"))]
const SETTING: &str = r#"
    for name in pump pump-v2 pump-a pump-b; do cp examples/assembly.stp $name.stp; done
    cp examples/risks.stp examples/assembly.stp .
    steprdf convert examples/register.csv -o register.xlsx
    for name in risks risks-march risks-april; do cp register.xlsx $name.xlsx; done
    steprdf convert examples/fmea.csv -o fmea.xlsx
    steprdf convert pump.stp -o pump.ttl
    cp pump.ttl any.ttl
    cat > house.ifc <<< "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');
        FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;DATA;ENDSEC;END-ISO-10303-21;"
    cp house.ifc house-new.ifc
    mkdir short-forms
    for name in IFC4 IFC4_ADD2_TC1 ap214e3 short-forms/module; do
        echo "SCHEMA ${name#*/}; ENTITY thing; END_ENTITY; END_SCHEMA;" > $name.exp
    done
    echo '<urn:x:shape> a <http://www.w3.org/ns/shacl#NodeShape>.' | tee shapes.ttl > company-rules.ttl
    echo 'DELETE WHERE { ?p mim:product.description "" }' > rename.ru
    steprdf import risks.stp
    steprdf import risks.stp --name my-model --store my-store
"#;

#[test]
#[cfg(all(unix, feature = "rocksdb"))]
fn every_example_in_a_help_text_runs() {
    let sandbox = Sandbox::new();
    std::os::unix::fs::symlink(super::project("examples"), sandbox.path("examples")).unwrap();
    let mut scripts = vec![SETTING.to_owned()];
    for command in &listed(&sandbox, &[]) {
        let mut own = examples(&sandbox, &[command]);
        for action in &listed(&sandbox, &[command]) {
            own.extend(examples(&sandbox, &[command, action]));
        }
        scripts.extend(own.into_iter().map(|example| match command.as_str() {
            // These would listen for ever, so only their arguments are checked.
            "serve" => example + " --help",
            // These would download from the publishers.
            "schema" if example.contains(" fetch ") => example + " --help",
            "man" => example.replace("man -l -", "cat"),
            _ => example,
        }));
    }
    assert!(scripts.len() > 30, "{scripts:?}");
    for script in scripts {
        let done = super::shell(&sandbox, &script);
        let said = String::from_utf8_lossy(&done.stderr);
        assert!(done.status.success(), "{script}\n{said}");
    }
}
