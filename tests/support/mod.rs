//! What the integration tests share: running the command, and finding their data.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

/// The folder of standards and public files, or `None` with a word that the test is skipped.
/// In CI a missing folder fails the test, since a skipped test would count as passed.
pub fn shared() -> Option<PathBuf> {
    let folder = std::env::var_os("STEPRDF_SHARED").map(PathBuf::from);
    if folder.is_none() {
        let in_ci = std::env::var("CI").is_ok_and(|value| value == "true");
        assert!(!in_ci, "CI=true, but STEPRDF_SHARED is not set");
        let test = std::thread::current().name().unwrap_or("a test").to_owned();
        // Written past the harness, which hides what passing tests print.
        let notice = format!("skipped {test}: STEPRDF_SHARED is not set\n");
        std::io::Write::write_all(&mut std::io::stderr(), notice.as_bytes()).unwrap();
    }
    folder
}

/// A path inside the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// A row of the corpus's `expected.tsv`.
pub struct CorpusFile {
    pub path: PathBuf,
    pub schema: Option<PathBuf>,
    pub encoding: Option<String>,
    pub check: String,
}

pub fn corpus(shared: &Path) -> Vec<CorpusFile> {
    let corpus = shared.join("corpus");
    let table = std::fs::read_to_string(corpus.join("expected.tsv")).unwrap();
    let given = |cell: &str| (cell != "-").then(|| cell.to_owned());
    let rows = table.lines().skip(1).map(|row| {
        let cells: Vec<&str> = row.split('\t').collect();
        CorpusFile {
            path: corpus.join(cells[0]),
            schema: given(cells[1]).map(|name| corpus.join("schemas").join(name)),
            encoding: given(cells[2]),
            check: cells[4].to_owned(),
        }
    });
    rows.collect()
}

/// How a run of the command ended.
#[derive(Debug)]
pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

/// An empty folder to run the command in, with its store in `store` below it.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), content).unwrap();
        self.path(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_steprdf"));
        command
            .current_dir(self.0.path())
            .env("STEPRDF_STORE", self.path("store"))
            .env("STEPRDF_SCHEMAS", self.path("schemas"));
        command
    }

    pub fn run<S: AsRef<OsStr>>(&self, args: &[S]) -> Outcome {
        let output = self.command().args(args).output().unwrap();
        Outcome {
            code: output.status.code().unwrap_or(-1),
            stdout: String::from_utf8_lossy(&output.stdout).into_owned(),
            stderr: String::from_utf8_lossy(&output.stderr).into_owned(),
        }
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn ok<S: AsRef<OsStr>>(&self, args: &[S]) -> Outcome {
        let outcome = self.run(args);
        assert_eq!(outcome.code, 0, "{}{}", outcome.stdout, outcome.stderr);
        outcome
    }

    /// Runs a command that must end in an error, and gives the message.
    #[track_caller]
    pub fn fails<S: AsRef<OsStr>>(&self, args: &[S]) -> String {
        let outcome = self.run(args);
        assert_eq!(outcome.code, 2, "{}{}", outcome.stdout, outcome.stderr);
        outcome.stderr
    }
}

pub fn text(path: &Path) -> &str {
    path.to_str().unwrap()
}
