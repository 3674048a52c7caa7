//! A hash for each subject of a model, so that a replacement writes only what differs.
//!
//! Reading the old triples back to compare them is slower than importing them was. The files are
//! a cache: one is removed before its graphs change, and without it the whole model is written.

use super::folder::{sync_folder, write_whole};
use crate::Result;
use oxigraph::model::{GraphNameRef, NamedNode, NamedOrBlankNodeRef, QuadRef};
use rustc_hash::FxHashMap;
use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{self, BufRead, BufReader, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

pub(super) const FOLDER: &str = "digests";

fn hash(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}

/// The file for some graphs, named after the first one.
pub(super) fn path(store: &Path, graph: &str) -> PathBuf {
    store
        .join(FOLDER)
        .join(format!("{:016x}", crate::text::fingerprint(graph)))
}

/// Deletes a graph's digests. Call it before the graph changes.
pub(super) fn forget(store: &Path, graph: &str) -> Result<()> {
    for first in [graph].into_iter().chain(graph.strip_suffix("/derived")) {
        match fs::remove_file(path(store, first)) {
            Ok(()) => sync_folder(&store.join(FOLDER))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

/// Short keys for subjects: the index of the graph, then the IRI without the first graph's IRI as a
/// prefix.
#[derive(Clone, Copy)]
pub(super) struct Keys<'a>(pub &'a [NamedNode]);

impl Keys<'_> {
    /// Writes the key of a quad's subject. Returns false if the quad has a blank node, whose label
    /// differs at each reading.
    pub fn write(self, quad: QuadRef<'_>, key: &mut String) -> bool {
        let place = self
            .0
            .iter()
            .position(|graph| quad.graph_name == GraphNameRef::from(graph));
        let (NamedOrBlankNodeRef::NamedNode(subject), Some(place @ 0..=9)) = (quad.subject, place)
        else {
            return false;
        };
        key.clear();
        key.push_str(itoa::Buffer::new().format(place));
        match subject.as_str().strip_prefix(self.0[0].as_str()) {
            Some(rest) => key.extend(["+", rest]),
            None => key.extend(["=", subject.as_str()]),
        }
        !quad.object.is_blank_node()
    }

    /// The graph and the subject.
    pub fn read(&self, key: &str) -> Option<(&NamedNode, NamedNode)> {
        let graph = self.0.get(key.get(..1)?.parse::<usize>().ok()?)?;
        let start = if key.get(1..2)? == "+" {
            self.0[0].as_str()
        } else {
            ""
        };
        Some((graph, NamedNode::new_unchecked([start, &key[2..]].concat())))
    }
}

/// Writes a line for each run of quads with one subject. A subject's hash is the sum of its runs'.
pub(super) struct Recorder<'a> {
    keys: Keys<'a>,
    /// `None` once recording has failed, which only makes the next replacement slower.
    file: Option<BufWriter<File>>,
    key: String,
    run: (String, u64),
    /// The sum of all quads' hashes, which tells whether two readings gave the same quads.
    pub total: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(store: &Path, keys: Keys<'a>) -> Self {
        let file = tempfile::tempfile_in(store).ok().map(BufWriter::new);
        Self {
            keys,
            file,
            key: String::new(),
            run: (String::new(), 0),
            total: 0,
        }
    }

    pub fn hash(quad: QuadRef<'_>) -> u64 {
        hash((quad.subject, quad.predicate, quad.object))
    }

    pub fn quad(&mut self, quad: QuadRef<'_>) {
        if !self.keys.write(quad, &mut self.key) {
            self.file = None;
        }
        if self.key != self.run.0 {
            self.end_run();
            self.run.0.clone_from(&self.key);
        }
        let hash = Self::hash(quad);
        self.run.1 = self.run.1.wrapping_add(hash);
        self.total = self.total.wrapping_add(hash);
    }

    fn end_run(&mut self) {
        let sum = std::mem::take(&mut self.run.1);
        if sum != 0
            && self
                .file
                .as_mut()
                .is_some_and(|file| writeln!(file, "{sum:x} {}", self.run.0).is_err())
        {
            self.file = None;
        }
    }

    pub fn finish(mut self) -> Option<Digests> {
        self.end_run();
        self.file?.into_inner().ok().map(Digests)
    }
}

pub(super) struct Digests(File);

impl Digests {
    pub fn open(path: &Path) -> Option<Self> {
        File::open(path).ok().map(Self)
    }

    pub fn save(mut self, path: &Path) {
        let _ = write_whole(path, |file| {
            self.0
                .rewind()
                .and_then(|()| io::copy(&mut self.0, file))
                .map(drop)
        });
    }

    /// The keys of the subjects that differ; none if a file cannot be read.
    pub fn differing(&mut self, other: &mut Self) -> Option<Vec<String>> {
        let mut sums = FxHashMap::<u64, u64>::default();
        for (digests, sign) in [(&mut *self, 1), (&mut *other, u64::MAX)] {
            digests.each(|sum, key| {
                let total = sums.entry(hash(key)).or_default();
                *total = total.wrapping_add(sum.wrapping_mul(sign));
            })?;
        }
        sums.retain(|_, sum| *sum != 0);
        sums.shrink_to_fit();
        let mut keys = Vec::new();
        for digests in [self, other] {
            digests.each(|_, key| keys.extend(sums.remove(&hash(key)).map(|_| key.to_owned())))?;
        }
        Some(keys)
    }

    fn each(&mut self, mut take: impl FnMut(u64, &str)) -> Option<()> {
        self.0.rewind().ok()?;
        let (mut reader, mut line) = (BufReader::new(&self.0), String::new());
        while reader.read_line(&mut line).ok()? > 0 {
            let (sum, key) = line.strip_suffix('\n')?.split_once(' ')?;
            take(u64::from_str_radix(sum, 16).ok()?, key);
            line.clear();
        }
        Some(())
    }
}
