//! The library's advice names its own options, and the command's names flags.

use super::{example, repository};
use crate::support::Sandbox;
use steprdf::{ImportOptions, ReadOptions, RegisterSettings, Schemas, Source, Summary};

const BAD_RECORD: &str = "ISO-10303-21;HEADER;ENDSEC;DATA;#1=A(,);ENDSEC;END-ISO-10303-21;";
const UNKNOWN_SCHEMA: &str =
    "ISO-10303-21;HEADER;FILE_SCHEMA(('GARDEN'));ENDSEC;DATA;#1=HOSE(2.);ENDSEC;END-ISO-10303-21;";
const BARE_NUMBERS: &str = "ID,Risk,Likelihood,Severity\nR-1,Leak,2,3\nR-2,Fire,1,2\n";

fn read(name: &str, text: &str, options: &ReadOptions) -> steprdf::Result<Summary> {
    Source::from_bytes(name, text.into(), options)?.for_each_quad(&Schemas::default(), |_| ())
}

#[test]
fn a_hint_names_the_option_where_the_command_names_the_flag() {
    let error = read("a.stp", BAD_RECORD, &ReadOptions::default()).unwrap_err();
    let hint = "the option `lenient` skips bad records and reads the rest";
    assert_eq!(error.hint(), Some(hint));
    let sandbox = Sandbox::new();
    sandbox.write("a.stp", BAD_RECORD);
    assert!((sandbox.fails(&["convert", "a.stp"])).contains("help: --lenient skips"));

    let repository = repository(&[example("fmea.csv")]);
    let error = repository.import(&example("fmea.csv"), &ImportOptions::default());
    let hint = "set the option `replace`, or give the model another name";
    assert_eq!(error.unwrap_err().hint(), Some(hint));
}

#[test]
fn summaries_and_reports_name_no_flag() {
    let source = Source::from_bytes("a.stp", UNKNOWN_SCHEMA.into(), &ReadOptions::default());
    let (source, schemas) = (source.unwrap(), Schemas::default());
    let report = source.validate(&schemas, None).unwrap();
    for text in [
        source.for_each_quad(&schemas, |_| ()).unwrap().to_string(),
        report.not_evaluated()[0].reason.clone(),
        report.warnings().to_string(),
    ] {
        assert!(text.contains("`schemas`") && !text.contains("--"), "{text}");
    }
}

#[test]
fn the_settings_that_a_warning_names_settle_it() {
    let mut options = ReadOptions::default();
    let warning = (read("a.csv", BARE_NUMBERS, &options).unwrap().warnings).to_string();
    assert!(!warning.contains("--"), "{warning}");
    let lines = Vec::from_iter(warning.split('`').skip(1).step_by(2));
    assert!(lines.len() >= 2, "{warning}");
    options.register =
        RegisterSettings::from_toml(&lines.join("\n").replace("= N", "= 4")).unwrap();
    let warnings = read("a.csv", BARE_NUMBERS, &options).unwrap().warnings;
    assert!(warnings.is_empty(), "{warnings}");
}
