//! Part 21 text from instances: ASCII, one statement a line, the same every time.

use super::{Anchor, Document, Header, Instance, Record, Value, string};
use crate::{Result, Warnings};
use std::fmt::{self, Display, Formatter, Write as _};
use std::io::{BufWriter, Write};

pub(crate) fn write_document(document: &Document, out: impl Write) -> Result<Warnings> {
    let mut writer = Writer::new(out);
    writer.header(&document.header)?;
    let mut instances: Vec<&Instance> = document.instances.iter().collect();
    instances.sort_by_key(|instance| (instance.section, instance.id));
    let used = instances.last().map_or(1, |last| last.section as usize + 1);
    let mut instances = instances.into_iter().peekable();
    for section in 0..used.max(document.header.sections.len()) {
        writer.begin_section(document.header.sections.get(section))?;
        while let Some(instance) = instances.next_if(|next| next.section as usize == section) {
            writer.instance(instance)?;
        }
        writer.end_section()?;
    }
    writer.finish()
}

/// Writes a file piece by piece, in the order of the methods here.
pub(crate) struct Writer<W: Write> {
    out: BufWriter<W>,
    warnings: Warnings,
}

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> Self {
        Self {
            out: BufWriter::with_capacity(64 << 10, out),
            warnings: Warnings::default(),
        }
    }

    pub fn header(&mut self, header: &Header) -> Result<()> {
        write_header(header, &mut self.out)
    }

    pub fn begin_section(&mut self, parameters: Option<&Vec<Value>>) -> Result<()> {
        match parameters.filter(|values| !values.is_empty()) {
            Some(values) => writeln!(self.out, "DATA{};", Listed(values))?,
            None => writeln!(self.out, "DATA;")?,
        }
        Ok(())
    }

    pub fn instance(&mut self, instance: &Instance) -> Result<()> {
        let mut values = instance.records.iter().flat_map(|record| &record.values);
        if values.any(has_infinity_or_nan) {
            self.warnings.add("reals that are not finite", || {
                let id = instance.id;
                format!("#{id} holds NaN or INF, which Part 21 lacks; written as 1.#IND or 1.#INF")
            });
        }
        Ok(writeln!(self.out, "{instance}")?)
    }

    pub fn end_section(&mut self) -> Result<()> {
        Ok(writeln!(self.out, "ENDSEC;")?)
    }

    pub fn finish(mut self) -> Result<Warnings> {
        writeln!(self.out, "END-ISO-10303-21;")?;
        self.out.flush()?;
        Ok(self.warnings)
    }
}

fn write_header(header: &Header, out: &mut impl Write) -> Result<()> {
    writeln!(out, "ISO-10303-21;\nHEADER;")?;
    for (record, _) in &header.records {
        writeln!(out, "{record};")?;
    }
    writeln!(out, "ENDSEC;")?;
    if !header.anchors.is_empty() {
        writeln!(out, "ANCHOR;")?;
        header
            .anchors
            .iter()
            .try_for_each(|anchor| writeln!(out, "{anchor}"))?;
        writeln!(out, "ENDSEC;")?;
    }
    if !header.references.is_empty() {
        writeln!(out, "REFERENCE;")?;
        for reference in &header.references {
            writeln!(out, "{}=<{}>;", reference.name, Uri(&reference.resource))?;
        }
        writeln!(out, "ENDSEC;")?;
    }
    Ok(())
}

fn has_infinity_or_nan(value: &Value) -> bool {
    match value {
        Value::Real(real) => !real.is_finite(),
        Value::Typed(_, inner) => has_infinity_or_nan(inner),
        Value::List(members) => members.iter().any(has_infinity_or_nan),
        _ => false,
    }
}

/// The fewest digits that read back as the same real.
fn write_real(real: f64, f: &mut Formatter<'_>) -> fmt::Result {
    if real.is_nan() {
        return f.write_str("-1.#IND");
    }
    if real.is_infinite() {
        return f.write_str(if real > 0.0 { "1.#INF" } else { "-1.#INF" });
    }
    if real == 0.0 || (1e-4..1e15).contains(&real.abs()) {
        let mut buffer = ryu::Buffer::new();
        return f.write_str(buffer.format_finite(real).trim_end_matches('0'));
    }
    let scientific = format!("{real:e}");
    let (mantissa, exponent) = scientific.split_once('e').ok_or(fmt::Error)?;
    let exponent: i32 = exponent.parse().map_err(|_| fmt::Error)?;
    let point = if mantissa.contains('.') { "" } else { "." };
    write!(f, "{mantissa}{point}E{exponent:+03}")
}

struct Listed<'a>(&'a [Value]);

impl Display for Listed<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('(')?;
        for (index, value) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_char(',')?;
            }
            value.fmt(f)?;
        }
        f.write_char(')')
    }
}

/// Text in which anything outside ASCII is percent-encoded.
struct Uri<'a>(&'a str);

impl Display for Uri<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.bytes().try_for_each(|byte| match byte {
            b' '..=b'~' => f.write_char(char::from(byte)),
            _ => write!(f, "%{byte:02X}"),
        })
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unset => f.write_char('$'),
            Self::Derived => f.write_char('*'),
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Real(real) => write_real(*real, f),
            Self::String(text) => string::encode(text, f),
            Self::Binary(digits) => write!(f, "\"{digits}\""),
            Self::Enumeration(item) => write!(f, ".{item}."),
            Self::Reference(id) => write!(f, "#{id}"),
            Self::Typed(keyword, value) => write!(f, "{keyword}({value})"),
            Self::List(members) => Listed(members).fmt(f),
            Self::External(name) => Uri(name).fmt(f),
        }
    }
}

impl Display for Record {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.keyword, Listed(&self.values))
    }
}

impl Display for Instance {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (open, close) = if self.complex { ("(", ")") } else { ("", "") };
        write!(f, "#{}={open}", self.id)?;
        self.records.iter().try_for_each(|record| record.fmt(f))?;
        write!(f, "{close};")
    }
}

impl Display for Anchor {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write!(f, "<{}>={}", Uri(&self.name), self.value)?;
        self.tags
            .iter()
            .try_for_each(|(tag, value)| write!(f, "{{{tag}:{value}}}"))?;
        f.write_char(';')
    }
}
