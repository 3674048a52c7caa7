//! Refuses the RDF files for which the parsers would take memory out of all proportion.

use crate::{Error, ErrorKind};
use oxigraph::io::RdfFormat;
use std::io::{self, Read};

/// The JSON-LD parser keeps a copy of an object's content for each object around it.
const MAX_JSON_NESTING: u32 = 64;
/// XML entities may stand for this many bytes, and for `MAX_EXPANSION` times what was read.
const FREE_EXPANSION: u64 = 16 << 20;
const MAX_EXPANSION: u64 = 100;
const DECLARATION: &[u8] = b"<!ENTITY";

/// A reader that passes text through, and fails before the parser sees anything that exceeds a
/// limit.
pub(super) struct Guarded<R> {
    text: R,
    watch: Watch,
    line: u64,
}

enum Watch {
    Nothing,
    Json(Nesting),
    Xml(Entities),
}

impl<R> Guarded<R> {
    pub fn new(text: R, format: RdfFormat) -> Self {
        let watch = match format {
            RdfFormat::JsonLd { .. } => Watch::Json(Nesting::default()),
            RdfFormat::RdfXml => Watch::Xml(Entities::default()),
            _ => Watch::Nothing,
        };
        Self {
            text,
            watch,
            line: 1,
        }
    }
}

impl<R: Read> Read for Guarded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        for &byte in &buffer[..length] {
            let complaint = match &mut self.watch {
                Watch::Nothing => break,
                Watch::Json(nesting) => nesting.take(byte),
                Watch::Xml(entities) => entities.take(byte),
            };
            if let Some(complaint) = complaint {
                return Err(Error::new(ErrorKind::Limit, complaint)
                    .at(self.line, 0)
                    .into());
            }
            self.line += u64::from(byte == b'\n');
        }
        Ok(length)
    }
}

#[derive(Default)]
struct Nesting {
    depth: u32,
    in_string: bool,
    escaped: bool,
}

impl Nesting {
    fn take(&mut self, byte: u8) -> Option<String> {
        match byte {
            _ if self.escaped => self.escaped = false,
            b'"' => self.in_string = !self.in_string,
            _ if self.in_string => self.escaped = byte == b'\\',
            b'{' | b'[' => self.depth += 1,
            b'}' | b']' => self.depth = self.depth.saturating_sub(1),
            _ => {}
        }
        (self.depth > MAX_JSON_NESTING)
            .then(|| format!("the JSON is nested more than {MAX_JSON_NESTING} deep"))
    }
}

/// Estimates what XML entities expand to. Each reference counts as the largest entity so far, so no
/// names are kept.
#[derive(Default)]
struct Entities {
    read: u64,
    expanded: u64,
    largest: u64,
    /// How much of `DECLARATION` the current tag begins with.
    matched: usize,
    /// The expanded size of the declaration being read.
    declared: u64,
}

impl Entities {
    fn take(&mut self, byte: u8) -> Option<String> {
        let added = if byte == b'&' { self.largest } else { 1 };
        self.read += 1;
        self.expanded += added;
        if byte == b'<' {
            self.largest = self.largest.max(std::mem::take(&mut self.declared));
            self.matched = 1;
        } else if self.matched == DECLARATION.len() {
            self.declared += added;
        } else if DECLARATION[self.matched] == byte {
            self.matched += 1;
        } else {
            self.matched = 0;
        }
        (self.expanded > FREE_EXPANSION + MAX_EXPANSION * self.read)
            .then(|| format!("its XML entities expand to more than {MAX_EXPANSION} times its size"))
    }
}
