//! The statements of Part 21: everything that ends in a semicolon.

use super::fault::FaultKind;
use super::parser::{Parsed, Parser};
use super::{Anchor, ExternalReference, Instance, Record, Value};

pub(super) enum Statement {
    /// A keyword on its own, such as `ENDSEC`.
    Marker(String),
    /// A header record, or `DATA` with parameters.
    Record(Record),
    Anchor(Anchor),
    Reference(ExternalReference),
    Instance(Instance),
}

impl Parser<'_> {
    pub fn statement(&mut self) -> Parsed<Statement> {
        let statement = match self.peek()? {
            b'#' | b'@' => self.named_statement()?,
            b'<' => Statement::Anchor(self.anchor()?),
            _ => {
                let keyword = self.keyword()?;
                if self.peek()? == b'(' {
                    let values = self.list(0)?;
                    Statement::Record(Record { keyword, values })
                } else {
                    Statement::Marker(keyword)
                }
            }
        };
        self.expect(b';', "';'")?;
        Ok(statement)
    }

    fn named_statement(&mut self) -> Parsed<Statement> {
        let name = self.name()?;
        self.expect(b'=', "'='")?;
        match (self.peek()?, name) {
            (b'&', _) => self.fault(FaultKind::Scope),
            (b'(', Value::Reference(id)) => self.complex_instance(id).map(Statement::Instance),
            (first, Value::Reference(id)) if first != b'<' => {
                Ok(Statement::Instance(Instance::simple(id, self.record()?)))
            }
            (_, name) => {
                let resource = self.resource()?;
                Ok(Statement::Reference(ExternalReference { name, resource }))
            }
        }
    }

    fn complex_instance(&mut self, id: u64) -> Parsed<Instance> {
        self.expect(b'(', "'('")?;
        let mut records = vec![self.record()?];
        while !self.eat(b')')? {
            // The standard has no comma here, but one is harmless.
            self.eat(b',')?;
            records.push(self.record()?);
        }
        let instance = Instance::complex(id, records);
        match instance
            .records
            .windows(2)
            .find(|pair| pair[0].keyword == pair[1].keyword)
        {
            Some(pair) => self.fault(FaultKind::DuplicateRecord(pair[0].keyword.clone())),
            None => Ok(instance),
        }
    }

    fn anchor(&mut self) -> Parsed<Anchor> {
        let name = self.resource()?;
        self.expect(b'=', "'='")?;
        let value = self.value(0)?;
        let mut tags = Vec::new();
        while self.eat(b'{')? {
            self.peek()?;
            let tag = self.word("a tag's name")?.to_owned();
            self.expect(b':', "':'")?;
            tags.push((tag, self.value(0)?));
            self.expect(b'}', "'}'")?;
        }
        Ok(Anchor { name, value, tags })
    }
}
