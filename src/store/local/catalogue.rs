//! Which graphs are packed, and the files of their packs.

use super::{Home, Place};
use crate::error::InFile;
use crate::graph::packed::{Bytes, Pack, PackWriter, Summary};
use crate::mapping::Base;
use crate::store::sync_folder;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{GraphName, GraphNameRef, Literal, NamedNode, NamedNodeRef, Quad, Term};
use oxigraph::store::Store;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};
use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

/// The folder of the packs, within a store's.
pub(in crate::store) const PACKS: &str = "packs";
/// The namespace of the properties that only the store itself sees.
pub(super) const RESERVED: &str = "urn:steprdf:packed:";
/// Put before a property, it says that a triple of the pack has been removed.
pub(super) const REMOVED: &str = "urn:steprdf:packed:removed:";
const POINTER: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:packed:pointer");
/// A smaller file is opened for each read, so that thousands of models need no descriptors.
const HELD_OPEN_BYTES: u64 = 8 << 20;

pub(in crate::store) fn is_pack(path: &Path) -> bool {
    path.extension().is_some_and(|it| it == "pack")
}

fn path_of(store: &Path, id: u64) -> PathBuf {
    store.join(PACKS).join(format!("{id:016x}.pack"))
}

/// A pack, which is opened when it is first read.
pub(super) struct PackFile {
    id: u64,
    pub summary: Summary,
    pack: OnceLock<Arc<Pack>>,
    /// Declared after `pack`, so that the file is closed before it is deleted.
    place: Option<Place>,
}

impl PackFile {
    /// Writes a pack and syncs it. Unless it is kept, the file goes with the value.
    pub fn write(writer: PackWriter, store: Option<&Path>) -> Result<Self> {
        let id = RandomState::new().hash_one(std::time::SystemTime::now());
        let Some(store) = store else {
            let (bytes, summary) = writer.finish(id, None)?;
            return Ok(Self {
                id,
                summary,
                pack: Arc::new(Pack::open(id, bytes)?).into(),
                place: None,
            });
        };
        let (folder, path) = (store.join(PACKS), path_of(store, id));
        fs::create_dir_all(&folder).in_file(folder.display())?;
        let file = File::create_new(&path).in_file(path.display())?;
        let place = Place::new(path, false);
        let write = || -> Result<Summary> {
            let (_, summary) = writer.finish(id, Some(file.try_clone()?))?;
            file.sync_all()?;
            sync_folder(&folder)?;
            sync_folder(store)?;
            Ok(summary)
        };
        Ok(Self {
            id,
            summary: write().in_file(place.path.display())?,
            pack: OnceLock::new(),
            place: Some(place),
        })
    }

    pub fn path(&self) -> Option<&Path> {
        self.place.as_ref().map(|place| &*place.path)
    }

    pub fn set_kept(&self, is_kept: bool) {
        if let Some(place) = &self.place {
            place.set_kept(is_kept);
        }
    }

    fn open(&self) -> Result<&Arc<Pack>> {
        match (self.pack.get(), &self.place) {
            (Some(pack), _) => Ok(pack),
            (None, Some(Place { path, .. })) => {
                let bytes = match fs::metadata(path)?.len() {
                    HELD_OPEN_BYTES.. => Bytes::File(File::open(path)?),
                    length => Bytes::Closed(path.clone(), length),
                };
                let pack = Arc::new(Pack::open(self.id, bytes)?);
                Ok(self.pack.get_or_init(|| pack))
            }
            (None, None) => Err(Error::new(ErrorKind::Store, "its pack is missing")),
        }
    }
}

/// The value of `packed:pointer`.
#[derive(Serialize, Deserialize)]
struct Pointer {
    id: u64,
    has_removals: bool,
    summary: Summary,
}

#[derive(Clone)]
pub(super) struct PackedGraph {
    pub name: NamedNode,
    pub file: Arc<PackFile>,
    /// Whether oxigraph may hold triples that hide some of the pack's.
    pub has_removals: bool,
}

impl PackedGraph {
    pub fn pointer(&self) -> Quad {
        let pointer = serde_json::json!(Pointer {
            id: self.file.id,
            has_removals: self.has_removals,
            summary: self.file.summary.clone(),
        });
        let text = Literal::from(pointer.to_string());
        Quad::new(self.name.clone(), POINTER, text, self.name.clone())
    }

    pub fn pack(&self) -> Result<&Arc<Pack>> {
        self.file.open().map_err(|error| self.blame(error))
    }

    pub fn malformed(&self) -> Error {
        self.blame(Error::new(
            ErrorKind::Store,
            "its pack has a malformed triple",
        ))
    }

    /// Says which graph and file an error of reading is about.
    pub fn blame(&self, error: Error) -> Error {
        let message = format!(
            "the graph {} cannot be read: {}",
            self.name,
            error.message()
        );
        let error = Error::new(ErrorKind::Store, message)
            .caused_by(error)
            .with_hint("restore the store from a backup, or remove that model and import it again");
        match &self.file.place {
            Some(place) => error.in_file(place.path.display()),
            None => error,
        }
    }
}

/// What the IRIs of a graph's instances start with, if it is a model's own or derived graph.
pub(super) fn instance_prefix(base: &Base, graph: &NamedNode) -> Option<String> {
    let model = base
        .model_named_by(graph.as_str())
        .or_else(|| base.model_deriving(graph.as_str()))?;
    Some([model.as_str(), "/"].concat())
}

/// The packed graphs at one moment. A graph is known by its place in the list.
pub(super) struct Catalogue {
    pub base: Base,
    pub graphs: Vec<PackedGraph>,
    /// For each graph, the place of its model in `prefixes`.
    pub models: Vec<Option<u32>>,
    pub prefixes: Vec<String>,
    pub are_all_apart: bool,
    by_name: FxHashMap<String, usize>,
    by_prefix: FxHashMap<String, u32>,
}

impl Catalogue {
    fn new(base: Base, graphs: Vec<PackedGraph>) -> Self {
        let (mut prefixes, mut by_prefix) = (Vec::new(), FxHashMap::default());
        let mut model = |graph: &PackedGraph| {
            let known = by_prefix.entry(instance_prefix(&base, &graph.name)?);
            Some(*known.or_insert_with_key(|prefix| {
                prefixes.push(prefix.clone());
                prefixes.len() as u32 - 1
            }))
        };
        let names = graphs.iter().map(|graph| graph.name.as_str().to_owned());
        Self {
            models: graphs.iter().map(&mut model).collect(),
            by_name: names.zip(0..).collect(),
            are_all_apart: graphs.iter().all(|it| it.file.summary.is_about_its_model),
            base,
            graphs,
            prefixes,
            by_prefix,
        }
    }

    /// The graphs that the pointers name. Those whose packs `self` has share its files.
    pub fn following(&self, store: &Store, folder: Option<&Path>) -> Result<Self> {
        let mut graphs = Vec::new();
        for quad in store.quads_for_pattern(None, Some(POINTER), None, None) {
            let quad = quad?;
            let (GraphName::NamedNode(name), Term::Literal(text)) = (quad.graph_name, quad.object)
            else {
                continue;
            };
            let pointer: Pointer = serde_json::from_str(text.value()).map_err(|cause| {
                let context = format!("the store's record of the graph {name} is damaged");
                Error::because(ErrorKind::Store, &context, cause)
                    .with_hint("restore the store from a backup")
            })?;
            let known = self.named(name.as_str()).map(|it| &self.graphs[it].file);
            let known = known.filter(|file| file.id == pointer.id).cloned();
            let file = known.unwrap_or_else(|| {
                Arc::new(PackFile {
                    id: pointer.id,
                    summary: pointer.summary,
                    pack: OnceLock::new(),
                    place: folder.map(|folder| Place::new(path_of(folder, pointer.id), true)),
                })
            });
            graphs.push(PackedGraph {
                name,
                file,
                has_removals: pointer.has_removals,
            });
        }
        Ok(Self::new(self.base.clone(), graphs))
    }

    /// Reads the pointers, and deletes the packs that have none: a write that was cut off left them.
    pub fn load(store: &Store, home: &impl Home) -> Result<Self> {
        let loaded = Self::new(home.base().clone(), Vec::new()).following(store, home.folder())?;
        if let Some(folder) = home.folder() {
            let paths = loaded.graphs.iter().filter_map(|it| it.file.path());
            let used: FxHashSet<_> = paths.map(Path::as_os_str).collect();
            let files = fs::read_dir(folder.join(PACKS)).into_iter().flatten();
            for path in files.flatten().map(|file| file.path()) {
                if is_pack(&path) && !used.contains(path.as_os_str()) {
                    let _ = fs::remove_file(path);
                }
            }
        }
        Ok(loaded)
    }

    /// The catalogue without the graphs `names`, and then with `added`.
    pub fn replacing(&self, names: &[NamedNode], added: Vec<PackedGraph>) -> Self {
        let kept = self.graphs.iter().filter(|it| !names.contains(&it.name));
        Self::new(self.base.clone(), kept.cloned().chain(added).collect())
    }

    /// The files that `other` does not have.
    pub fn files_beyond<'a>(&'a self, other: &Self) -> impl Iterator<Item = &'a PackFile> {
        let is_new = |graph: &&PackedGraph| {
            let namesake = other.named(graph.name.as_str());
            namesake.is_none_or(|it| other.graphs[it].file.id != graph.file.id)
        };
        self.graphs.iter().filter(is_new).map(|graph| &*graph.file)
    }

    pub fn named(&self, iri: &str) -> Option<usize> {
        self.by_name.get(iri).copied()
    }

    pub fn find(&self, graph: GraphNameRef<'_>) -> Option<usize> {
        match graph {
            GraphNameRef::NamedNode(name) => self.named(name.as_str()),
            _ => None,
        }
    }

    /// Whether a pack shares no triple with any other pack of which this holds.
    pub fn is_apart(&self, pack: usize) -> bool {
        self.graphs[pack].file.summary.is_about_its_model
    }

    /// The packed model that an IRI lies under, and the rest of the IRI.
    pub fn model_of<'i>(&self, iri: &'i str) -> Option<(u32, &'i str)> {
        let (_, tail) = iri.strip_prefix(self.base.as_str())?.split_once('/')?;
        let model = self.by_prefix.get(&iri[..iri.len() - tail.len()])?;
        Some((*model, tail))
    }
}
