//! A streaming reader of the sections of a Part 21 file.

mod ending;
mod faults;
mod next_statement;

pub(crate) use ending::Ending;

use super::fault::{Fault, FaultKind};
use super::statement::Statement;
use super::window::Window;
use super::{Header, Instance, Value};
use crate::{Error, ErrorKind, Result, Warnings};
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use std::io::Read;

const START: &str = "ISO-10303-21";
const END: &str = "END-ISO-10303-21";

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
    /// The instance numbers seen so far, as a sparse bit set in words of 64.
    seen: FxHashMap<u64, u64>,
    lenient: bool,
    skipped: u64,
    warnings: Warnings,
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
        let (cause, hint) = if self.window.rest().trim().is_empty() {
            ("it is empty", "export or copy it again")
        } else {
            (
                "it does not start with ISO-10303-21;",
                "if it is RDF or a risk register, name its format with --from",
            )
        };
        let message = format!("this is not a Part 21 file: {cause}");
        let error = Error::new(ErrorKind::Syntax, message).with_hint(hint);
        Err(self.place(error, offset))
    }

    /// Reads one statement, and returns it if it is an instance.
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
