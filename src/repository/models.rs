//! Finding, listing, exporting and removing models.

use super::{Repository, graphs_of};
use crate::cancellation::watched_sink;
use crate::convert::{self, Format, WriteOptions};
use crate::mapping::vocabulary::p21;
use crate::mapping::{ModelIri, TripleSink};
use crate::text::closest;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdfs;
use oxigraph::model::{NamedNode, NamedNodeRef, Term};
use std::io::Write;

/// A model in a repository.
#[derive(Debug, Clone, serde::Serialize)]
#[non_exhaustive]
pub struct Model {
    /// The name that it was imported under.
    pub name: String,
    /// Its IRI, which also names its graph.
    pub iri: String,
    /// The schema that it was read with; none for plain RDF.
    pub schema: Option<String>,
    /// The name of the file that it came from, where that is recorded.
    pub file: Option<String>,
    /// The size of its own graph.
    pub triples: u64,
    /// Whether its geometry was skipped.
    pub partial: bool,
}

impl Repository {
    /// The models, in the order of their names.
    pub fn models(&self) -> Result<Vec<Model>> {
        self.model_iris()?
            .iter()
            .map(|model| self.describe(model))
            .collect()
    }

    pub(crate) fn model_iris(&self) -> Result<Vec<ModelIri>> {
        let graphs = self.store.graphs()?;
        let mut models: Vec<_> = graphs
            .iter()
            .filter_map(|graph| self.base().model_named_by(graph.as_str()))
            .collect();
        models.sort_by_cached_key(ModelIri::name);
        Ok(models)
    }

    pub(super) fn describe(&self, model: &ModelIri) -> Result<Model> {
        let value = |subject: NamedNodeRef<'_>, property| -> Result<Option<String>> {
            let mut found = self.store.quads(
                Some(subject.into()),
                Some(property),
                None,
                Some(model.graph().into()),
            );
            Ok(match found.next().transpose()?.map(|quad| quad.object) {
                Some(Term::Literal(literal)) => Some(literal.value().to_owned()),
                _ => None,
            })
        };
        let source = NamedNode::new_unchecked(format!("{}/source", model.as_str()));
        Ok(Model {
            name: model.name(),
            iri: model.as_str().to_owned(),
            schema: value(model.graph(), p21::SCHEMA)?,
            file: value(source.as_ref(), rdfs::LABEL)?,
            triples: self.store.count(model.graph().into())?,
            partial: value(model.graph(), p21::PARTIAL)?.is_some(),
        })
    }

    /// The model with this name or IRI.
    pub(crate) fn model(&self, name: &str) -> Result<ModelIri> {
        let models = self.model_iris()?;
        let names: Vec<String> = models.iter().map(ModelIri::name).collect();
        if let Some((model, _)) = models
            .iter()
            .zip(&names)
            .find(|(model, known)| *known == name || model.as_str() == name)
        {
            return Ok(model.clone());
        }
        let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
        let guess = [name, stem]
            .into_iter()
            .find_map(|name| closest(name, names.iter().map(String::as_str)));
        let hint = match guess {
            Some(guess) => format!("did you mean '{guess}'?"),
            None if names.is_empty() => {
                "the store is empty; add a model with `steprdf import FILE`".to_owned()
            }
            None => "`steprdf models` lists them".to_owned(),
        };
        Err(Error::new(
            ErrorKind::NotFound,
            format!("there is no model named '{name}'"),
        )
        .with_hint(hint))
    }

    /// Writes a model in any format, from its triples alone.
    pub fn export(
        &self,
        model: &str,
        format: Format,
        options: &WriteOptions,
        mut out: impl Write + Send,
    ) -> Result<Warnings> {
        let model = self.model(model)?;
        let feed = |sink: &mut dyn TripleSink| {
            self.store
                .scan(model.graph().into(), &mut watched_sink(sink))
        };
        convert::write_model(&model, feed, &self.schemas(), format, options, &mut out)
    }

    /// Removes a model and what was derived from it.
    pub fn remove(&self, model: &str) -> Result<()> {
        self.write(|| {
            let graphs = graphs_of(&self.model(model)?);
            self.with_links_renewed(self.model_iris()?.len(), false, || {
                self.store.remove(&graphs)
            })
        })
    }
}
