//! A source as it is written, with no model made of it.

use super::Source;
use crate::convert::rdf_source::Prefixes;
use crate::error::InFile;
use crate::mapping::{Base, TripleSink};
use crate::part21::Reader;
use crate::text::Decoder;
use crate::{Error, ErrorKind, Result, Warnings};
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;
use std::ops::ControlFlow;

impl Source {
    /// An RDF file's triples exactly as written. Relative IRIs are relative to the file.
    pub(crate) fn rdf_triples(&self, sink: &mut dyn TripleSink) -> Result<(Prefixes, Warnings)> {
        let absolute = self
            .input
            .path()
            .and_then(|path| std::path::absolute(path).ok());
        let base = match absolute.and_then(|path| url::Url::from_file_path(path).ok()) {
            Some(url) => url.into(),
            None => format!("{}/", Base::default().model(&self.model_name())?.as_str()),
        };
        self.rdf_triples_under(&base, sink)
    }

    /// Like [`Self::rdf_triples`], with relative IRIs resolved against `base`.
    pub(crate) fn rdf_triples_under(
        &self,
        base: &str,
        sink: &mut dyn TripleSink,
    ) -> Result<(Prefixes, Warnings)> {
        let rdf = self
            .rdf()
            .ok_or_else(|| Error::new(ErrorKind::Usage, "this is not an RDF file"));
        let pass_on = |quad: &mut oxigraph::model::Quad| {
            sink.triple(quad.as_ref().into()).map(ControlFlow::Continue)
        };
        rdf.and_then(|rdf| rdf.for_each(base, pass_on))
            .in_file(&self.name)
    }

    /// The content, unpacked.
    pub(in crate::convert) fn bytes(&self) -> Result<Box<dyn Read + Send>> {
        self.input.open()
    }

    /// A reader that has read the header.
    pub(in crate::convert) fn part21_reader(&self) -> Result<Reader<Box<dyn Read + Send>>> {
        Reader::new(self.bytes()?, self.encoding, self.options.lenient)
    }

    /// The content, unpacked and decoded.
    pub(crate) fn text(&self) -> Result<Decoder<impl Read>> {
        let bytes = self.input.open().in_file(&self.name)?;
        Ok(Decoder::new(bytes, self.encoding))
    }

    /// The text of the lines with these numbers.
    pub(crate) fn lines(&self, numbers: &[u64]) -> Result<BTreeMap<u64, String>> {
        let wanted: BTreeSet<u64> = numbers.iter().copied().collect();
        let mut decoder = self.text()?;
        let mut text = String::new();
        while !wanted.is_empty() && decoder.read_into(&mut text, &mut Warnings::default())? {}
        let lines = text
            .split("\r\n")
            .flat_map(|piece| piece.split(['\r', '\n']));
        Ok((1..)
            .zip(lines)
            .filter(|(n, _)| wanted.contains(n))
            .map(|(n, line)| (n, line.to_owned()))
            .collect())
    }
}
