//! Risk in numbers, through the command: amounts in sheets and models, the ranking and `simulate`.

mod cells;
mod columns;
mod models;
mod ranking;
mod simulate;

use crate::support::Sandbox;
use serde_json::Value;

/// A sheet in a sandbox as `r.csv`, with its settings.
struct Sheet {
    sandbox: Sandbox,
    file: &'static str,
}

impl Sheet {
    fn new(csv: &str) -> Self {
        Self::with(csv, "")
    }

    fn with(csv: &str, settings: &str) -> Self {
        let sandbox = Sandbox::new();
        sandbox.write("r.csv", csv);
        sandbox.write("r.toml", settings);
        Self {
            sandbox,
            file: "r.csv",
        }
    }

    /// Goes on with the file that the present one converts to. Only the first is read with settings.
    #[track_caller]
    fn into(self, file: &'static str, options: &[&str]) -> Self {
        let args = [
            &["convert", self.file, "-o", file],
            self.settings(),
            options,
        ]
        .concat();
        self.sandbox.ok(&args);
        Self { file, ..self }
    }

    fn settings(&self) -> &'static [&'static str] {
        if self.file == "r.csv" {
            &["--settings", "r.toml"]
        } else {
            &[]
        }
    }

    /// Some columns of `ranking`, each row joined with `|`, and the warnings.
    #[track_caller]
    fn ranking_and_warnings(&self, columns: &str) -> (Vec<String>, String) {
        let query = ["query", "ranking", "--format", "csv", "--data", self.file];
        let outcome = self.sandbox.ok(&[&query, self.settings()].concat());
        let mut reader = csv::Reader::from_reader(outcome.stdout.as_bytes());
        let rows = reader.deserialize::<std::collections::HashMap<String, String>>();
        let rows = rows
            .map(Result::unwrap)
            .map(|row| Vec::from_iter(columns.split(' ').map(|it| &*row[it])).join("|"));
        (rows.collect(), outcome.stderr)
    }

    #[track_caller]
    fn ranking(&self, columns: &str) -> Vec<String> {
        self.ranking_and_warnings(columns).0
    }

    #[track_caller]
    fn warns(&self, text: &str) -> &Self {
        let (_, warnings) = self.ranking_and_warnings("risk_id");
        assert!(warnings.contains(text), "no {text} in {warnings}");
        self
    }

    #[track_caller]
    fn refusal(&self) -> String {
        let convert = ["convert", self.file, "--to", "stp"];
        self.sandbox.fails(&[&convert, self.settings()].concat())
    }

    #[track_caller]
    fn simulate(&self, options: &[&str]) -> Value {
        let simulate = [
            "simulate", self.file, "--format", "json", "--trials", "20000",
        ];
        let outcome = self
            .sandbox
            .ok(&[&simulate, self.settings(), options].concat());
        serde_json::from_str(&outcome.stdout).unwrap()
    }
}

fn example() -> String {
    std::fs::read_to_string(crate::support::project("examples/costs.csv")).unwrap()
}
