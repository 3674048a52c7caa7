//! Any bytes are read as a pack or refused, with no panic and no hang. Checksums are not verified
//! in this build, so that the decoders get the damage.
#![no_main]
#![allow(
    dead_code,
    unused_imports,
    reason = "the target uses a part of these modules"
)]

#[path = "../../src/graph/packed/blocks.rs"]
mod blocks;
#[path = "../../src/error.rs"]
mod error;
#[path = "../../src/graph/packed/reader.rs"]
mod reader;
#[path = "../../src/graph/packed/rows.rs"]
mod rows;
#[path = "../../src/graph/packed/table.rs"]
mod table;
#[path = "../../src/text/mod.rs"]
mod text;
#[path = "../../src/graph/packed/texts.rs"]
mod texts;
#[path = "../../src/warnings.rs"]
mod warnings;

use error::{Error, ErrorKind, Result};
use reader::{Pack, Section};
use std::sync::Arc;
use texts::{TextReader, text_hash};
use warnings::Warnings;

/// Keeps each run short.
const ROWS_LOOKED_UP: usize = 20;

fn read(bytes: &[u8]) -> Result<()> {
    let pack = Arc::new(Pack::open(0, blocks::Bytes::Memory(bytes.to_vec()))?);
    let (mut all, mut count) = (pack.matching(None, None, None)?, 0);
    while let Some(row) = all.next_row()? {
        count += 1;
        if count > ROWS_LOOKED_UP {
            continue;
        }
        for given in 1..8 {
            let mut found = pack.matching(
                (given & 1 > 0).then_some(row.subject),
                (given & 2 > 0).then_some(row.predicate),
                (given & 4 > 0).then_some(row.object),
            )?;
            while found.next_row()?.is_some() {}
        }
        for (section, id) in [
            (Section::Predicates, Some(row.predicate)),
            (Section::Terms, row.object.number().err()),
            (Section::Paths, row.object.path()),
        ] {
            let mut reader = TextReader::default();
            if let Some(text) = id
                .map(|id| pack.text(section, id, &mut reader))
                .transpose()?
            {
                // Every user of a text splits its kind off.
                assert!(text.is_char_boundary(1));
                pack.find(section, text, text_hash(text))?;
            }
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = read(bytes);
});
