//! The format of an input, from its first bytes and its name.

use super::Format;
use super::input::Input;
use crate::{Error, ErrorKind, Result, Warnings, text};
use oxigraph::io::{RdfFormat, RdfParser};

const SAMPLE: u64 = 8 << 10;

/// Part 21 and workbooks are known by their content, whatever they are called.
pub(super) fn format(input: &Input, by_name: Option<Format>, may_be_table: bool) -> Result<Format> {
    if let Some(format) = input.declared_format.filter(|_| input.is_workbook) {
        return Ok(format);
    }
    let bytes = input.read_at_most(SAMPLE)?;
    // The sample may end inside a character.
    let sample = (0..4)
        .find_map(|cut| {
            text::decode(
                &bytes[..bytes.len().saturating_sub(cut)],
                None,
                &mut Warnings::default(),
            )
            .ok()
        })
        .unwrap_or_else(|| String::from_utf8_lossy(&bytes).into_owned());
    let start = sample.trim_start().to_ascii_lowercase();
    if start.starts_with("iso-10303-21") || start.starts_with("/*") {
        return Ok(Format::Part21);
    }
    if let Some(kind) = step_xml(&start) {
        let message = format!("this is {kind}, not a Part 21 file");
        return Err(Error::new(ErrorKind::Syntax, message)
            .with_hint("export it again as clear text: a .stp or .ifc file"));
    }
    let guess = || rdf(&sample, &start).or_else(|| table(&start).filter(|_| may_be_table));
    Ok(input
        .declared_format
        .or(by_name)
        .or_else(guess)
        .unwrap_or(Format::Part21))
}

fn step_xml(start: &str) -> Option<&'static str> {
    let is_xml =
        start.starts_with("<?xml") || start.contains("xmlns") || start.starts_with("<iso_10303");
    if !start.starts_with('<') || !is_xml || start.contains("22-rdf-syntax-ns") {
        None
    } else if start.contains("ifcxml") {
        Some("ifcXML, a form of STEP XML (ISO 10303-28)")
    } else {
        (start.contains("10303") || start.contains(":uos")).then_some("STEP XML (ISO 10303-28)")
    }
}

fn rdf(sample: &str, start: &str) -> Option<Format> {
    let first_quad = |format| {
        RdfParser::from_format(format)
            .lenient()
            .for_slice(sample)
            .next()?
            .ok()
    };
    if start.starts_with("<?xml") || start.starts_with("<rdf:") {
        start.contains("22-rdf-syntax-ns").then_some(Format::RdfXml)
    } else if start.starts_with(['{', '[']) && start.contains("\"@") {
        Some(Format::JsonLd)
    } else if first_quad(RdfFormat::NQuads).is_some_and(|quad| !quad.graph_name.is_default_graph())
    {
        Some(Format::NQuads)
    } else {
        // TriG is a superset of Turtle and N-Triples, so its parser reads all three.
        let declares = ["@prefix", "@base", "prefix ", "base "]
            .iter()
            .any(|word| start.starts_with(word));
        (declares || first_quad(RdfFormat::TriG).is_some()).then_some(Format::TriG)
    }
}

fn table(start: &str) -> Option<Format> {
    let is_part21 = start.contains("endsec;") || start.starts_with('#') || start.starts_with('<');
    (!is_part21 && !start.contains('\0') && start.contains([',', ';', '\t'])).then_some(Format::Csv)
}
