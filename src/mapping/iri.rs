//! The IRIs of models and instances.

use crate::{Error, ErrorKind, Result};
use oxigraph::model::{NamedNode, NamedNodeRef};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const DEFAULT_BASE: &str = "http://localhost:7878/models/";
const DERIVED: &str = "/derived";
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');

/// The IRI that model names are appended to.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Base(String);

impl Default for Base {
    fn default() -> Self {
        Self(DEFAULT_BASE.to_owned())
    }
}

impl Base {
    /// Checks the IRI, and ends it with a slash if it has no separator at its end.
    pub fn new(iri: &str) -> Result<Self> {
        let separator = if iri.ends_with(['/', '#', ':']) {
            ""
        } else {
            "/"
        };
        let base = format!("{iri}{separator}");
        match NamedNode::new(format!("{base}model/1")) {
            Ok(_) => Ok(Self(base)),
            Err(cause) => Err(Error::new(
                ErrorKind::Usage,
                format!("the base '{iri}' is not an absolute IRI: {cause}"),
            )
            .with_hint("give one such as https://data.example.org/models/")),
        }
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    pub fn model(&self, name: &str) -> Result<ModelIri> {
        if matches!(name, "" | "." | "..") || name.chars().any(char::is_control) {
            let message = format!("{name:?} cannot name a model");
            return Err(Error::new(ErrorKind::Usage, message).with_hint("give another with --name"));
        }
        let iri = format!("{}{}", self.0, utf8_percent_encode(name, ESCAPED));
        Ok(ModelIri(NamedNode::new_unchecked(iri)))
    }

    /// The model whose own graph has this IRI.
    pub fn model_named_by(&self, graph: &str) -> Option<ModelIri> {
        self.model_of(graph).filter(|model| model.as_str() == graph)
    }

    /// The model whose derived graph has this IRI.
    pub fn model_deriving(&self, graph: &str) -> Option<ModelIri> {
        self.model_named_by(graph.strip_suffix(DERIVED)?)
    }

    /// The model that a graph, an instance or any node under them belongs to.
    pub fn model_of(&self, iri: &str) -> Option<ModelIri> {
        let name = iri.strip_prefix(&self.0)?.split('/').next()?;
        (!name.is_empty()).then(|| ModelIri(NamedNode::new_unchecked(format!("{}{name}", self.0))))
    }
}

/// The IRI of a model, which also names its graph.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct ModelIri(NamedNode);

impl ModelIri {
    pub fn new(iri: NamedNode) -> Self {
        Self(iri)
    }

    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }

    pub fn graph(&self) -> NamedNodeRef<'_> {
        self.0.as_ref()
    }

    pub fn derived_graph(&self) -> NamedNode {
        NamedNode::new_unchecked(format!("{}{DERIVED}", self.as_str()))
    }

    /// The name that the user gave.
    pub fn name(&self) -> String {
        let last = self
            .as_str()
            .rsplit(['/', '#', ':'])
            .next()
            .unwrap_or_default();
        percent_decode_str(last).decode_utf8_lossy().into_owned()
    }

    pub fn instance(&self, id: u64) -> NamedNode {
        NamedNode::new_unchecked(format!("{}/{id}", self.as_str()))
    }

    /// The IRI of a thing by its kind and id, such as `<model>/risk/R-01`; none for an id that a
    /// path cannot hold.
    pub fn below(&self, kind: &str, id: &str) -> Option<NamedNode> {
        let escaped = utf8_percent_encode(id, ESCAPED);
        let is_usable = !matches!(id.trim(), "" | "." | "..");
        is_usable.then(|| NamedNode::new_unchecked(format!("{}/{kind}/{escaped}", self.as_str())))
    }

    /// The instance number, if the IRI is that of an instance of this model.
    pub fn instance_id(&self, iri: &str) -> Option<u64> {
        let digits = iri.strip_prefix(self.as_str())?.strip_prefix('/')?;
        let canonical = digits == "0" || digits.starts_with(|c: char| matches!(c, '1'..='9'));
        digits.parse().ok().filter(|_| canonical)
    }

    /// The number of the instance that the IRI names or lies under, as list cells do.
    pub fn owner_id(&self, iri: &str) -> Option<u64> {
        let path = iri.strip_prefix(self.as_str())?.strip_prefix('/')?;
        let end = self.as_str().len() + 1 + path.find('/').unwrap_or(path.len());
        self.instance_id(&iri[..end])
    }
}
