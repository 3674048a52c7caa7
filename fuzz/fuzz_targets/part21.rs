//! Any bytes are read or refused, and what is read comes back the same once written.
#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the target uses a part of these modules"
)]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/part21/mod.rs"]
mod part21;
#[path = "../../src/text/mod.rs"]
mod text;
#[path = "../../src/warnings.rs"]
mod warnings;

use error::{Error, ErrorKind, Result};
use warnings::Warnings;

fn rewritten(bytes: &[u8], lenient: bool) -> Result<Vec<u8>> {
    let mut reader = part21::Reader::new(bytes, None, lenient)?;
    let mut instances = Vec::new();
    while let Some(instance) = reader.next_instance()? {
        instances.push(instance);
    }
    let header = reader.finish().header;
    let mut written = Vec::new();
    part21::write_document(&part21::Document { header, instances }, &mut written)?;
    Ok(written)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(written) = rewritten(bytes, false).or_else(|_| rewritten(bytes, true)) {
        assert!(written.is_ascii());
        assert_eq!(
            rewritten(&written, false).expect("our own output is read"),
            written
        );
    }
});
