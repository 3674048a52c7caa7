//! Rebuilds the crate when an embedded folder changes, and fingerprints all that decides what a
//! derived graph holds, so that a store can tell whether its derived graphs are current.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

const DERIVATION: [&str; 8] = [
    "ontology",
    "queries/mapping",
    "queries/shortcuts",
    "src/derive",
    "src/graph",
    "src/product",
    "src/risk",
    "src/sheet/cell.rs",
];

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-changed=queries");
    let mut hasher = DefaultHasher::new();
    for path in DERIVATION {
        println!("cargo::rerun-if-changed={path}");
        hash(Path::new(path), &mut hasher)?;
    }
    println!(
        "cargo::rustc-env=STEPRDF_DERIVATION={:016x}",
        hasher.finish()
    );
    Ok(())
}

fn hash(path: &Path, hasher: &mut DefaultHasher) -> std::io::Result<()> {
    if path.is_file() {
        // Without carriage returns, a checkout on Windows has the same fingerprint.
        let mut bytes = std::fs::read(path)?;
        bytes.retain(|byte| *byte != b'\r');
        bytes.hash(hasher);
        return Ok(());
    }
    let entries = std::fs::read_dir(path)?.map(|entry| entry.map(|entry| entry.path()));
    let mut paths = entries.collect::<Result<Vec<_>, _>>()?;
    paths.sort();
    paths.iter().try_for_each(|path| hash(path, hasher))
}
