//! Rebuilds the crate when a file joins or leaves the folders that it embeds.

fn main() {
    println!("cargo::rerun-if-changed=ontology");
    println!("cargo::rerun-if-changed=queries");
}
