//! Risk registers, through the command.

mod cells;
mod columns;
mod export;
mod reading;
mod rows;
mod saved_forms;
mod scales;
mod settings;
mod workbooks;

use crate::support;
use crate::support::Sandbox;

type Rows = Vec<Vec<String>>;

fn example() -> String {
    std::fs::read_to_string(support::project("examples/register.csv")).unwrap()
}

fn parse(text: &str) -> Rows {
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .from_reader(text.as_bytes());
    reader
        .records()
        .map(|row| row.unwrap().iter().map(str::to_owned).collect())
        .collect()
}

fn print(rows: &Rows, separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .from_writer(Vec::new());
    rows.iter()
        .for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// A register as Part 21 records, with the warnings.
struct Model {
    data: String,
    warnings: String,
}

impl Model {
    #[track_caller]
    fn of_file(sandbox: &Sandbox, file: &str, options: &[&str]) -> Self {
        let outcome = sandbox.ok(&[&["convert", file, "--to", "stp"], options].concat());
        let (_, data) = outcome.stdout.split_once("DATA;").unwrap();
        let warnings = outcome
            .stderr
            .lines()
            .filter(|line| line.starts_with("warning"));
        Self {
            data: data.to_owned(),
            warnings: warnings.collect::<Vec<_>>().join("\n"),
        }
    }

    #[track_caller]
    fn of(csv: impl AsRef<[u8]>, options: &[&str]) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("r.csv", csv);
        Self::of_file(&sandbox, "r.csv", options)
    }

    fn count(&self, start_of_record: &str) -> usize {
        self.data.matches(&format!("={start_of_record}")).count()
    }

    #[track_caller]
    fn has(&self, text: &str) -> &Self {
        assert!(self.data.contains(text), "no {text} in {}", self.data);
        self
    }

    #[track_caller]
    fn warns(&self, text: &str) -> &Self {
        assert!(
            self.warnings.contains(text),
            "no {text} in {}",
            self.warnings
        );
        self
    }
}

/// The message with which a register is refused.
#[track_caller]
fn refusal(csv: &str, options: &[&str]) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", csv);
    sandbox.fails(&[&["convert", "r.csv", "--to", "stp"], options].concat())
}

/// The role of each column by the dry run, parted by spaces.
#[track_caller]
fn roles(csv: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.write("r.csv", csv);
    let dry_run = sandbox.ok(&["import", "r.csv", "--dry-run", "--format", "json"]);
    let reading: serde_json::Value = serde_json::from_str(&dry_run.stdout).unwrap();
    let columns = reading["columns"].as_array().unwrap().iter();
    let roles: Vec<&str> = columns.map(|it| it["role"].as_str().unwrap()).collect();
    roles.join(" ")
}

/// The answer of the query `ranking`, with its header.
struct Ranking(Rows);

impl Ranking {
    #[track_caller]
    fn of(csv: &str, options: &[&str]) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("r.csv", csv);
        sandbox.ok(&[&["convert", "r.csv", "-o", "r.stp"], options].concat());
        Self(parse(
            &sandbox
                .ok(&["query", "ranking", "--data", "r.stp", "--format", "csv"])
                .stdout,
        ))
    }

    fn column(&self, name: &str) -> Vec<&str> {
        let at = self.0[0].iter().position(|it| it == name).unwrap();
        self.0[1..].iter().map(|row| row[at].as_str()).collect()
    }
}
