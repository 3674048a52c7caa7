//! A streaming reader of the sections of a Part 21 file.

use super::fault::{Fault, FaultKind};
use super::parser::{MAX_RECORD, Parser, starts_instance};
use super::statement::Statement;
use super::window::Window;
use super::{Header, Instance, Value};
use crate::{Error, ErrorKind, Result, Warnings};
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use std::io::Read;

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";
/// A fault this near the window's edge may come from a token that the edge cuts.
const EDGE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Section {
    Between,
    Header,
    Anchor,
    Reference,
    Data,
    End,
}

/// Reads a file one instance at a time, in memory that does not grow with its values.
pub(crate) struct Reader<R> {
    window: Window<R>,
    section: Section,
    header: Header,
    /// One bit an instance number, in words of 64.
    seen: FxHashMap<u64, u64>,
    lenient: bool,
    skipped: u64,
    warnings: Warnings,
}

/// What is known once the last instance is read.
pub(crate) struct Ending {
    pub header: Header,
    /// The bad records that a lenient reader left out.
    pub skipped: u64,
    pub warnings: Warnings,
}

/// A statement with its offsets in the window.
struct Located {
    statement: Statement,
    start: usize,
    end: usize,
}

impl<R: Read> Reader<R> {
    /// Reads up to the first DATA section. A lenient reader skips bad records, with a warning.
    pub fn new(input: R, encoding: Option<&'static Encoding>, lenient: bool) -> Result<Self> {
        let mut reader = Self {
            window: Window::new(input, encoding),
            section: Section::Between,
            header: Header::default(),
            seen: FxHashMap::default(),
            lenient,
            skipped: 0,
            warnings: Warnings::default(),
        };
        reader.read_start()?;
        while !matches!(reader.section, Section::Data | Section::End) {
            reader.step()?;
        }
        Ok(reader)
    }

    /// The header so far: later DATA sections are still to come.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// How much decoded text has been read.
    pub fn bytes_read(&self) -> u64 {
        self.window.bytes_passed
    }

    pub fn next_instance(&mut self) -> Result<Option<Instance>> {
        while self.section != Section::End {
            if let Some(instance) = self.step()? {
                return Ok(Some(instance));
            }
        }
        Ok(None)
    }

    pub fn finish(mut self) -> Ending {
        for (keyword, fields) in [
            ("FILE_DESCRIPTION", 2),
            ("FILE_NAME", 7),
            ("FILE_SCHEMA", 1),
        ] {
            match self
                .header
                .records
                .iter()
                .find(|(record, _)| record.keyword == keyword)
            {
                None => self
                    .warnings
                    .add("header faults", || format!("the header has no {keyword}")),
                Some((record, line)) if record.values.len() != fields => {
                    let found = record.values.len();
                    self.warnings.add("header faults", || {
                        format!("line {line}: {keyword} has {found} fields in place of {fields}")
                    });
                }
                Some(_) => {}
            }
        }
        Ending {
            header: self.header,
            skipped: self.skipped,
            warnings: self.warnings,
        }
    }

    #[cfg(test)]
    pub fn read_document(mut self) -> Result<(super::Document, Warnings)> {
        let mut instances = Vec::new();
        while let Some(instance) = self.next_instance()? {
            instances.push(instance);
        }
        let Ending {
            header, warnings, ..
        } = self.finish();
        Ok((super::Document { header, instances }, warnings))
    }

    fn read_start(&mut self) -> Result<()> {
        let offset = match self.parse_statement()? {
            Ok(found) if matches!(&found.statement, Statement::Marker(word) if word == START) => {
                self.window.advance(found.end);
                return Ok(());
            }
            Ok(found) => found.start,
            Err(_) => self.window.rest().len() - self.window.rest().trim_start().len(),
        };
        let cause = if self.window.rest().trim().is_empty() {
            "it is empty"
        } else {
            "it does not start with ISO-10303-21;"
        };
        let error = Error::new(
            ErrorKind::Syntax,
            format!("this is not a Part 21 file: {cause}"),
        );
        Err(self.place(error, offset))
    }

    /// Takes one statement, and gives it if it is an instance.
    fn step(&mut self) -> Result<Option<Instance>> {
        let outcome = self.parse_statement()?.and_then(|found| {
            let line = self.window.line_at(found.start);
            let offset = found.start;
            let instance = self
                .accept(found.statement, line)
                .map_err(|kind| Fault { kind, offset })?;
            Ok((instance, found.end))
        });
        match outcome {
            Ok((instance, end)) => {
                self.window.advance(end);
                if self.section == Section::End {
                    self.read_trailer()?;
                }
                Ok(instance)
            }
            Err(fault) => self.recover(&fault).map(|()| None),
        }
    }

    /// Parses the next statement without leaving it, widening the window as far as it needs.
    fn parse_statement(&mut self) -> Result<Result<Located, Fault>> {
        let mut first_fault = None;
        loop {
            let rest = self.window.rest();
            let mut parser = Parser::new(rest, first_fault.is_some());
            let parsed = parser.peek().and_then(|_| {
                let start = parser.position;
                let statement = parser.statement()?;
                Ok(Located {
                    statement,
                    start,
                    end: parser.position,
                })
            });
            let mut fault = match parsed {
                Ok(found) => {
                    for (oddity, offset) in parser.oddities {
                        let (topic, message) = oddity.wording();
                        let line = || self.window.line_at(offset);
                        self.warnings
                            .add(topic, || format!("line {}: {message}", line()));
                    }
                    return Ok(Ok(found));
                }
                Err(fault) => fault,
            };
            let at_edge = fault.kind.is_open_ended() || fault.offset + EDGE > rest.len();
            if at_edge && !self.window.has_ended() {
                if rest.len() <= MAX_RECORD {
                    self.window.widen(&mut self.warnings)?;
                    continue;
                }
                fault = Fault {
                    kind: FaultKind::RecordTooLong,
                    offset: 0,
                };
            } else if let Some(offset) = parser.suspect_string.filter(|_| !fault.kind.is_limit()) {
                fault = Fault {
                    kind: FaultKind::UnclosedString,
                    offset,
                };
            }
            match first_fault {
                None if parser.took_apostrophe => first_fault = Some(fault),
                _ => return Ok(Err(first_fault.unwrap_or(fault))),
            }
        }
    }

    fn accept(&mut self, statement: Statement, line: u64) -> Result<Option<Instance>, FaultKind> {
        match (self.section, statement) {
            (Section::Data, Statement::Instance(mut instance)) => {
                self.claim(instance.id)?;
                instance.line = line;
                instance.section = self.header.sections.len() as u32 - 1;
                return Ok(Some(instance));
            }
            (Section::Header, Statement::Record(record)) if record.keyword != "DATA" => {
                self.header.records.push((record, line));
            }
            (Section::Anchor, Statement::Anchor(anchor)) => self.header.anchors.push(anchor),
            (Section::Reference, Statement::Reference(reference)) => {
                if let Value::Reference(id) = reference.name {
                    self.claim(id)?;
                }
                self.header.references.push(reference);
            }
            (Section::Between, Statement::Record(record)) if record.keyword == "DATA" => {
                self.open_data(record.values);
            }
            (Section::Between, Statement::Marker(word)) => match word.as_str() {
                "HEADER" => self.section = Section::Header,
                "ANCHOR" => self.section = Section::Anchor,
                "REFERENCE" => self.section = Section::Reference,
                "DATA" => self.open_data(Vec::new()),
                END => self.section = Section::End,
                _ => return Err(expectation(Section::Between)),
            },
            (_, Statement::Marker(word)) if word == "ENDSEC" => self.section = Section::Between,
            (section, _) => return Err(expectation(section)),
        }
        Ok(None)
    }

    fn open_data(&mut self, parameters: Vec<Value>) {
        self.header.sections.push(parameters);
        self.section = Section::Data;
    }

    fn claim(&mut self, id: u64) -> Result<(), FaultKind> {
        let (word, bit) = (self.seen.entry(id / 64).or_default(), 1 << (id % 64));
        if *word & bit != 0 {
            return Err(FaultKind::DuplicateInstance);
        }
        *word |= bit;
        Ok(())
    }

    /// Looks at what follows the end. Reading on also makes a compressed file check its sum.
    fn read_trailer(&mut self) -> Result<()> {
        let mut has_text = false;
        loop {
            let rest = self.window.rest();
            let upper = rest.to_ascii_uppercase();
            if let Some(offset) = upper
                .find("ISO-10303-21;")
                .filter(|_| upper.contains("DATA"))
            {
                let kind =
                    FaultKind::Misplaced("a second Part 21 file follows the end of the first");
                let error = self.error(&Fault { kind, offset });
                if !self.lenient {
                    return Err(
                        error.with_hint("split them, or use --lenient to read only the first")
                    );
                }
                self.warnings.add("skipped records", || {
                    format!("skipped: {}", error.message())
                });
                return Ok(());
            }
            if !has_text && upper.trim_start().starts_with("SIGNATURE") {
                self.warnings.add("signatures", || {
                    "the signature is dropped: it would not hold for an export".to_owned()
                });
            } else if !has_text && rest.lines().any(|line| starts_instance(line.trim_start())) {
                self.warnings.add("trailing text", || {
                    format!("what looks like instances after {END}; is not read")
                });
            }
            has_text |= !rest.trim().is_empty();
            if self.window.has_ended() {
                return Ok(());
            }
            self.window.advance(rest.len());
            self.window.widen(&mut self.warnings)?;
        }
    }

    /// Ends a strict reading. A lenient one goes on at the next instance.
    fn recover(&mut self, fault: &Fault) -> Result<()> {
        let error = self.error(fault);
        let can_skip = self.section == Section::Data || fault.kind == FaultKind::Truncated;
        if !can_skip || self.header.sections.is_empty() {
            return Err(error);
        }
        if !self.lenient {
            return Err(error.with_hint("--lenient skips bad records and reads the rest"));
        }
        let start = self.statement_start();
        self.skipped += u64::from(starts_instance(&self.window.rest()[start..]));
        self.warnings.add("skipped records", || {
            format!(
                "line {}: skipped, since {}",
                error.line().unwrap_or_default(),
                error.message()
            )
        });
        self.window.advance(start);
        loop {
            if let Some(next) = next_statement(self.window.rest()) {
                self.window.advance(next);
                return Ok(());
            }
            if self.window.has_ended() {
                self.section = Section::End;
                return Ok(());
            }
            self.window.widen(&mut self.warnings)?;
        }
    }

    fn statement_start(&self) -> usize {
        let mut parser = Parser::new(self.window.rest(), false);
        // A failure leaves the position where it is wanted: at the end, or at an open comment.
        let _ = parser.peek();
        parser.position
    }

    fn error(&self, fault: &Fault) -> Error {
        let statement = &self.window.rest()[self.statement_start()..];
        let message = match statement
            .split_once('=')
            .filter(|_| starts_instance(statement))
        {
            Some((name, _)) => format!("{}: {}", name.trim_end(), fault.kind),
            None => fault.kind.to_string(),
        };
        let kind = if fault.kind.is_limit() {
            ErrorKind::Limit
        } else {
            ErrorKind::Syntax
        };
        self.place(Error::new(kind, message), fault.offset)
    }

    fn place(&self, error: Error, offset: usize) -> Error {
        let error = error.at(self.window.line_at(offset), self.window.column_at(offset));
        match self.window.excerpt_at(offset) {
            excerpt if excerpt.is_empty() => error,
            excerpt => error.with_excerpt(excerpt),
        }
    }
}

fn expectation(section: Section) -> FaultKind {
    FaultKind::Misplaced(match section {
        Section::Header => "expected a header record or ENDSEC",
        Section::Anchor => "expected an anchor, such as <name>=#1, or ENDSEC",
        Section::Reference => "expected a reference, such as #1=<uri>, or ENDSEC",
        Section::Data => "expected an instance, such as #1=PRODUCT(...), or ENDSEC",
        Section::Between | Section::End => {
            "expected HEADER, ANCHOR, REFERENCE, DATA or END-ISO-10303-21"
        }
    })
}

/// Where the next instance or ENDSEC starts. Never at 0, so that recovery always advances.
fn next_statement(text: &str) -> Option<usize> {
    memchr::memchr2_iter(b';', b'\n', text.as_bytes())
        .map(|end| end + 1)
        .find(|start| {
            let ahead = text[*start..].trim_start_matches([' ', '\t']);
            starts_instance(ahead)
                || ahead
                    .get(..6)
                    .is_some_and(|word| word.eq_ignore_ascii_case("ENDSEC"))
        })
}
