//! One statement out of the window, however long it is.

use super::{Reader, Section};
use crate::Result;
use crate::part21::fault::{Fault, FaultKind};
use crate::part21::parser::{MAX_RECORD, Parser};
use crate::part21::statement::Statement;
use std::io::Read;

/// A fault this near the window's edge may come from a token that the edge cuts.
const EDGE: usize = 64;

/// A statement with its offsets in the window.
pub(super) struct Located {
    pub statement: Statement,
    pub start: usize,
    pub end: usize,
}

impl<R: Read> Reader<R> {
    /// Parses the next statement without consuming it. The window grows until the statement fits.
    pub(super) fn parse_statement(&mut self) -> Result<Result<Located, Fault>> {
        let mut first_fault = None;
        loop {
            let rest = self.window.rest();
            let mut parser = Parser::new(rest, first_fault.is_some());
            parser.drops_bad_values = self.lenient && self.section == Section::Data;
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
                    for (warning, offset) in parser.warnings {
                        let (topic, message) = warning.wording();
                        let line = || self.window.line_at(offset);
                        self.warnings
                            .add(topic, || format!("line {}: {message}", line()));
                    }
                    for fault in parser.dropped_values {
                        let error = self.error(&fault);
                        let (line, cause) = (error.line().unwrap_or_default(), error.message());
                        self.warnings.add("skipped records", || {
                            format!("line {line}: a value is read as $, since {cause}")
                        });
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
}
