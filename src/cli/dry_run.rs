//! What `import --dry-run` prints and writes.

use crate::Result;
use crate::convert::{Source, Summary};
use crate::diff::Diff;
use crate::error::InFile;
use crate::register::Reading;
use serde_json::json;
use std::io::Write;
use std::path::Path;

#[derive(Clone, Copy, clap::ValueEnum)]
pub(super) enum Output {
    Text,
    /// One object for each file, each on a line of its own
    Json,
}

/// `changes` are those from the model that the file would replace.
pub(super) fn print(
    source: &Source,
    summary: &Summary,
    changes: Option<&Diff>,
    output: Output,
) -> Result<()> {
    let mut out = std::io::stdout().lock();
    match output {
        Output::Text => {
            if let Some(reading) = &summary.reading {
                write!(out, "{reading}")?;
            }
            if let Some(changes) = changes {
                write!(out, "{}", changes.short_text())?;
            }
        }
        Output::Json => {
            let mut object = match &summary.reading {
                Some(reading) => json!(reading),
                None => json!({ "file": source.name(), "columns": [], "warnings": [] }),
            };
            // A reading has every warning about its cells, and the summary has the others.
            let mut warnings: Vec<String> =
                serde_json::from_value(object["warnings"].take()).unwrap_or_default();
            let others = summary
                .warnings
                .topics()
                .flat_map(|(_, messages, _)| messages);
            let others: Vec<String> = others
                .filter(|it| !warnings.contains(it))
                .cloned()
                .collect();
            warnings.extend(others);
            object["warnings"] = json!(warnings);
            object["model"] = json!(source.model_name());
            object["instances"] = json!(summary.instances);
            if let Some(changes) = changes {
                object["changes"] = json!(changes);
            }
            writeln!(out, "{object}")?;
        }
    }
    Ok(())
}

/// A settings file that is there may have been corrected by hand, so it is never written over.
pub(super) fn write_settings(path: &Path, reading: &Reading) -> Result<()> {
    let file = std::fs::File::create_new(path);
    let written = file.and_then(|mut file| file.write_all(reading.settings.as_bytes()));
    written.in_file(path.display())
}
