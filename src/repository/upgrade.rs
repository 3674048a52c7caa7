//! Derives a store's models again when another version of the program derived them.
//!
//! Each model is one transaction, which ends with this version's mark. An upgrade that is cut off
//! therefore goes on at the next opening, and a model's own graph is never touched.

use super::change::Change;
use super::{OpenOptions, Repository};
use crate::derive::version::mark;
use crate::mapping::ModelIri;
use crate::mapping::vocabulary::{DERIVED_BY, p21};
use crate::query::Query;
use crate::store::Access;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::Triple;
use rustc_hash::FxHashSet;
use std::path::Path;

impl Repository {
    /// Opens a store and brings its derived graphs up to date. A store that is opened for reading
    /// is opened for writing for as long as that takes; if it cannot be, it is noted as outdated.
    pub(super) fn open_current(location: &Path, options: &OpenOptions) -> Result<Self> {
        let repository = Self::open_as_it_is(location, options)?;
        if repository.outdated_models()?.is_empty() && !repository.links_are_stale()? {
            return Ok(repository);
        }
        if options.access != Access::Read {
            repository.refresh(false)?;
            return Ok(repository);
        }
        drop(repository);
        let writing = OpenOptions {
            access: Access::Write,
            ..options.clone()
        };
        let refreshed = Self::open_as_it_is(location, &writing).and_then(|it| it.refresh(false));
        let mut repository = Self::open_as_it_is(location, options)?;
        // Another process may have done the work while this one waited for its turn.
        if !repository.outdated_models()?.is_empty() {
            repository.outdated = refreshed.err().map(|cause| cause.message().to_owned());
        }
        Ok(repository)
    }

    /// Derives the outdated models again, or all of them, and tells how many.
    pub(crate) fn refresh(&self, all: bool) -> Result<usize> {
        self.write(|| {
            let every = self.model_iris()?;
            let count = every.len();
            let models = if all { every } else { self.outdated_models()? };
            let schemas = self.schemas();
            self.with_links_renewed(count, false, || {
                models.iter().try_for_each(|model| {
                    tracing::info!(model = model.name(), "deriving again");
                    self.store.edit(&mut |edit| {
                        Change::new(edit, self.base()).derive_again(model, &schemas)
                    })
                })
            })?;
            Ok(models.len())
        })
    }

    fn outdated_models(&self) -> Result<Vec<ModelIri>> {
        let graphs: FxHashSet<_> = self.store.graphs()?.into_iter().collect();
        let marks = self.store.quads(None, Some(DERIVED_BY), None, None);
        let marks = marks.filter(|quad| {
            quad.as_ref().map_or(true, |it| {
                it.graph_name.to_string() == it.subject.to_string()
            })
        });
        let marks: FxHashSet<Triple> = marks
            .map(|quad| quad.map(Triple::from))
            .collect::<Result<_>>()?;
        let models = graphs
            .iter()
            .filter_map(|it| self.base().model_named_by(it.as_str()));
        let mut outdated = Vec::new();
        for model in models.filter(|model| !marks.contains(&mark(model))) {
            let has = |property, graph: &oxigraph::model::NamedNode| {
                let mut found = self.store.quads(None, property, None, Some(graph.into()));
                found.next().transpose().map(|quad| quad.is_some())
            };
            let derived = model.derived_graph();
            if has(Some(p21::SCHEMA), &model.graph().into_owned())?
                || (graphs.contains(&derived) && has(None, &derived)?)
            {
                outdated.push(model);
            }
        }
        outdated.sort();
        Ok(outdated)
    }

    /// Refuses work that reads derived graphs, if they are outdated and could not be written.
    pub(crate) fn ensure_current(&self) -> Result<()> {
        let Some(cause) = &self.outdated else {
            return Ok(());
        };
        let message = format!(
            "another version of steprdf derived this store's risks and products, and they could not be brought up to date: {cause}"
        );
        Err(Error::new(ErrorKind::Store, message)
            .with_hint("run `steprdf refresh` on the store once, as a user who may write to it"))
    }

    /// A query that names no derived term is still answered, with a warning.
    pub(super) fn ensure_current_for(&self, query: &Query) -> Result<Warnings> {
        let mut warnings = Warnings::default();
        if let Err(error) = self.ensure_current() {
            let names = ["risk:", "risk#", "bot:", "bot#"];
            if names.iter().any(|name| query.text().contains(name)) {
                return Err(error);
            }
            let hint = error.hint().unwrap_or_default();
            warnings.add("outdated stores", || format!("{}; {hint}", error.message()));
        }
        Ok(warnings)
    }
}
