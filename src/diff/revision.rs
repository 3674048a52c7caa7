//! One side of a comparison: a file or a stored model, with the other files that it refers to.

use super::file::File;
use crate::convert::Source;
use crate::graph::{Graph, GraphBuilder};
use crate::mapping::ModelIri;
use crate::part21::Instance;
use crate::risk::RiskModel;
use crate::schemas::Schemas;
use crate::store::Store;
use crate::{Error, ErrorKind, Result};
use rustc_hash::FxHashSet;

/// One side of a [`Diff`](super::Diff), held in memory: a file or a stored model, with the other
/// files that it refers to. [`Repository::revision`](crate::Repository::revision) gives a stored one.
pub struct Revision {
    /// The top file comes first, and there always is one.
    pub(super) files: Vec<File>,
    schemas: Schemas,
}

impl Revision {
    /// Reads one file, or the files that [`Source::open_set`] gives for one path.
    pub fn of_sources(sources: &[Source], schemas: &Schemas) -> Result<Self> {
        if sources.is_empty() {
            return Err(Error::new(ErrorKind::Usage, "a revision needs a file"));
        }
        let files = sources
            .iter()
            .map(|source| File::of_source(source, schemas));
        let mut files = files.collect::<Result<Vec<_>>>()?;
        // The names of the parts start with that of the top file.
        files.sort_by_key(|file| file.model.as_str().len());
        let schemas = schemas.clone();
        Ok(Self { files, schemas })
    }

    pub(crate) fn of_model(store: &Store, model: &ModelIri, schemas: &Schemas) -> Result<Self> {
        let (mut files, mut pending) = (Vec::new(), vec![model.clone()]);
        let mut seen = FxHashSet::from_iter([model.clone()]);
        while let Some(model) = pending.pop() {
            let file = File::of_model(store, &model, schemas)?;
            pending.extend(file.linked_models().filter(|it| seen.insert(it.clone())));
            files.push(file);
        }
        let schemas = schemas.clone();
        Ok(Self { files, schemas })
    }

    pub(super) fn top(&self) -> &File {
        &self.files[0]
    }

    /// What names a file in both revisions: `hoist` for the model `crane.hoist`, and nothing for `crane`.
    pub(super) fn part_name(&self, file: &File) -> String {
        let (name, top) = (file.model.name(), self.top().model.name());
        let below = name
            .strip_prefix(&top)
            .filter(|it| it.is_empty() || it.starts_with('.'));
        below
            .map_or(&*name, |it| it.trim_start_matches('.'))
            .to_owned()
    }

    /// What reading the files warned of.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        self.files.iter().flat_map(File::warnings)
    }

    pub(crate) fn risks(&self) -> Result<RiskModel> {
        let graph = self.derived(|file| &self.files[file].loaded.document.instances)?;
        Ok(RiskModel::of(&graph))
    }

    /// The derived graphs of all files as one. `instances` gives those of each file.
    pub(super) fn derived<'a>(&self, instances: impl Fn(usize) -> &'a [Instance]) -> Result<Graph> {
        let mut triples = GraphBuilder::default();
        for (index, file) in self.files.iter().enumerate() {
            file.derive(instances(index), &self.schemas, &mut triples)?;
        }
        Ok(triples.build())
    }
}
