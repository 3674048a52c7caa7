//! Any text compiles or is refused, with no panic, hang or overflow.
#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the target uses a part of these modules"
)]

#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/express/mod.rs"]
mod express;
#[path = "../../src/part21/mod.rs"]
mod part21;
#[path = "../../src/text/mod.rs"]
mod text;
#[path = "../../src/warnings.rs"]
mod warnings;

use error::{Error, ErrorKind, Result};
use warnings::Warnings;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Err(error) = express::compile_text(&String::from_utf8_lossy(bytes)) {
        assert!(!error.message().is_empty());
    }
});
