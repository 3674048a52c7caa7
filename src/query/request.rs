//! A query or an update as the caller gives it.

use super::catalogue::Bundled;
use super::controls::Controls;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{NamedNode, Term};
use oxigraph::sparql::CancellationToken;
use spargebra::algebra::QueryDataset;
use std::borrow::Cow;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

/// A SPARQL query or update, and how to run it.
///
/// The usual prefixes need no declaration, and a class matches the instances of its subtypes.
///
/// ```
/// use steprdf::{ImportOptions, OpenOptions, Query, ReadOptions, Repository, Source};
///
/// let repository = Repository::in_memory(&OpenOptions::default())?;
/// let source = Source::open("examples/assembly.stp", &ReadOptions::default())?;
/// repository.import(&source, &ImportOptions::default())?;
/// let query = Query::new("SELECT ?name { ?part mim:product.id ?id ; mim:product.name ?name }");
/// let rows = repository.query(&query.param("id", "impeller"))?.rows()?;
/// assert_eq!(rows[0]["name"].to_string(), "\"Impeller\"");
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Query {
    pub(super) text: Cow<'static, str>,
    pub(super) origin: Origin,
    pub(super) parameters: Vec<(String, String)>,
    pub(super) entailment: bool,
    pub(super) dataset: Option<QueryDataset>,
    pub(super) base: Option<String>,
    pub(super) controls: Controls,
}

#[derive(Clone)]
pub(super) enum Origin {
    Text,
    File(String),
    Bundled(&'static Bundled),
}

impl Query {
    /// A query or an update in SPARQL 1.1.
    pub fn new(text: impl Into<String>) -> Self {
        Self::of(text.into().into(), Origin::Text)
    }

    /// One of the bundled queries, such as `risks` or `consequences`.
    pub fn bundled(name: &str) -> Result<Self> {
        let bundled = Bundled::named(name)?;
        Ok(Self::of(bundled.text.into(), Origin::Bundled(bundled)))
    }

    /// Reads a query or an update from a file. Its errors name the file.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let text = crate::text::read_file(path, &mut Warnings::default())?;
        let origin = Origin::File(path.display().to_string());
        Ok(Self::of(text.into(), origin))
    }

    /// A bundled query if this is one word, and SPARQL otherwise.
    pub fn from_name_or_text(text: &str) -> Result<Self> {
        match is_one_word(text) {
            true => Self::bundled(text),
            false => Ok(Self::new(text)),
        }
    }

    fn of(text: Cow<'static, str>, origin: Origin) -> Self {
        Self {
            text,
            origin,
            parameters: Vec::new(),
            entailment: true,
            dataset: None,
            base: None,
            controls: Controls::default(),
        }
    }

    /// Reads a command's argument: a bundled query's name, a file, `-` or the text itself.
    pub(crate) fn from_argument(argument: &str) -> Result<Self> {
        let path = Path::new(argument);
        let has_extension = [".rq", ".ru", ".sparql"]
            .iter()
            .any(|end| argument.ends_with(end));
        if argument == "-" {
            let mut bytes = Vec::new();
            std::io::stdin().read_to_end(&mut bytes)?;
            let text = crate::text::decode(&bytes, None, &mut Warnings::default())?;
            Ok(Self::of(
                text.into(),
                Origin::File("standard input".to_owned()),
            ))
        } else if let Ok(bundled) = Self::bundled(argument) {
            Ok(bundled)
        } else if has_extension
            || path.is_file()
            || (is_one_word(argument) && argument.contains('/'))
        {
            Self::from_file(path)
        } else {
            Self::from_name_or_text(argument)
        }
    }

    /// Narrows the query to a business id or an IRI. The value is bound as an RDF term.
    ///
    /// An IRI binds `?name`. Any other value binds `?name_id` if the query has that variable,
    /// and `?name` otherwise. To pass any text as it is, write it as `"text"^^xsd:string`.
    pub fn param(mut self, name: &str, value: &str) -> Self {
        self.parameters.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Matches the stored triples only: no supertypes, and no RENAMED or inherited attribute names.
    pub fn without_entailment(mut self) -> Self {
        self.entailment = false;
        self
    }

    /// Ends the query with an error soon after the token is cancelled. A sort of the rows found by
    /// then, or a request to a remote store, is finished first.
    pub fn cancelled_by(mut self, token: CancellationToken) -> Self {
        self.controls.cancellation = token;
        self
    }

    /// Takes the place of the text's FROM or USING clauses. The default graph is the merge of the
    /// graphs in `default`, and GRAPH sees those in `named`.
    ///
    /// A model's graph is [`Model::iri`](crate::Model::iri). Its `risk:` triples are in the graph
    /// of that IRI with `/derived` after it.
    pub fn with_dataset(
        mut self,
        default: impl IntoIterator<Item = NamedNode>,
        named: impl IntoIterator<Item = NamedNode>,
    ) -> Self {
        self.dataset = Some(QueryDataset {
            default: default.into_iter().collect(),
            named: Some(named.into_iter().collect()),
        });
        self
    }

    /// What relative IRIs are resolved against, unless the text has a BASE.
    pub fn with_base(mut self, base: impl Into<String>) -> Self {
        self.base = Some(base.into());
        self
    }

    pub(crate) fn under(mut self, controls: &Controls) -> Self {
        self.controls = controls.clone();
        self
    }

    pub(crate) fn with_function(
        mut self,
        name: NamedNode,
        function: impl Fn(&[Term]) -> Result<Option<Term>> + Send + Sync + 'static,
    ) -> Self {
        self.controls.functions.push((name, Arc::new(function)));
        self
    }

    pub(crate) fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn bundled_name(&self) -> Option<&'static str> {
        match self.origin {
            Origin::Bundled(bundled) => Some(bundled.name),
            Origin::Text | Origin::File(_) => None,
        }
    }

    pub(crate) fn parameters_mut(&mut self) -> &mut Vec<(String, String)> {
        &mut self.parameters
    }

    /// Names the file in an error that points into the text.
    pub(super) fn blame(&self, error: Error) -> Error {
        let in_text = error.line().is_some() || error.kind() == ErrorKind::Syntax;
        match &self.origin {
            Origin::File(file) if in_text => error.in_file(file),
            Origin::Bundled(bundled) if in_text => error.in_file(format!("{}.rq", bundled.name)),
            _ => error,
        }
    }
}

fn is_one_word(text: &str) -> bool {
    !text.contains(|c: char| c.is_whitespace() || "{<".contains(c))
}

impl std::fmt::Debug for Query {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Query")
            .field("text", &self.text)
            .field("parameters", &self.parameters)
            .finish_non_exhaustive()
    }
}
