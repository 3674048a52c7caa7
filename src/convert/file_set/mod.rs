//! Assemblies in several files.
//!
//! Each file stays a model of its own, so that it can be exported as it came. If `crane.stp` refers
//! to `parts/hoist.stp`, the models are `crane` and `crane.hoist`, and `crane` records a `p21:link`
//! from its stub of the hoist to `crane.hoist`. The product tree follows those links.

mod container;
mod links;
mod naming;
mod references;

pub(super) use links::Links;
pub(crate) use naming::unused_name;
pub(super) use references::Documents;

use super::archive::{ARCHIVE_ROOT, Archive};
use super::format::FileName;
use super::{Format, ReadOptions, Source};
use crate::error::InFile;
use crate::{Error, ErrorKind, Result};
use container::{Container, Unreached, is_absolute};
use references::{Reference, References};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// Opens files, folders and zip archives, with every file that they lead to.
///
/// `rename` gets the default model name of each path in turn, and may give another.
pub(crate) fn open_sets(
    paths: &[impl AsRef<Path>],
    options: &ReadOptions,
    mut rename: impl FnMut(&str) -> Option<String>,
) -> Result<Vec<Source>> {
    let mut loader = Loader::new(options);
    // All are added first, so that a file which the user names keeps its own name.
    for path in paths {
        loader.add_path(path.as_ref())?;
    }
    for set in &mut loader.sets {
        set.given_name = rename(&set.default_name);
    }
    let sources = loader.finish();
    // A cancelled read would pass for a file that cannot be read.
    crate::cancellation::check().and(sources)
}

/// The files that one path leads to.
struct Set {
    container: Container,
    default_name: String,
    given_name: Option<String>,
    /// The member that takes the set's name. A folder's is known once its references are.
    top: Option<usize>,
}

struct Member {
    source: Source,
    set: usize,
    /// Its path in the container.
    path: String,
    anchors: BTreeMap<String, u64>,
    /// Each reference, with the member that it leads to.
    targets: Vec<(Reference, Result<usize, Unreached>)>,
    links: Links,
}

struct Loader<'a> {
    options: &'a ReadOptions,
    sets: Vec<Set>,
    members: Vec<Member>,
    /// A file that the user named serves every set. A part serves only its own set, with which it
    /// is later replaced or removed.
    by_identity: BTreeMap<(Option<usize>, PathBuf), usize>,
}

impl<'a> Loader<'a> {
    fn new(options: &'a ReadOptions) -> Self {
        Self {
            options,
            sets: Vec::new(),
            members: Vec::new(),
            by_identity: BTreeMap::new(),
        }
    }

    fn add_path(&mut self, path: &Path) -> Result<()> {
        let file_name = |path: &Path| {
            let name = path.file_name().unwrap_or_default();
            name.to_string_lossy().into_owned()
        };
        let is_stdin = path == Path::new("-");
        if path.is_dir() && !is_stdin {
            let name = file_name(&path.canonicalize().in_file(path.display())?);
            return self.add_all(Container::folder(path)?, name, path);
        }
        if !path.is_file() || is_stdin {
            let source = Source::open(path, self.options)?;
            self.add_file(source, Container::None, String::new());
        } else if let Some(archive) = Archive::of_several_models(path) {
            let name = FileName::parse(&file_name(path)).stem.to_owned();
            self.add_all(Container::Zip(path.to_owned(), archive), name, path)?;
        } else {
            let folder = Container::folder(path.parent().unwrap_or(path))?;
            self.add_file(Source::open(path, self.options)?, folder, file_name(path));
        }
        Ok(())
    }

    fn add_file(&mut self, source: Source, container: Container, path: String) {
        self.sets.push(Set {
            container,
            default_name: source.model_name(),
            given_name: None,
            top: Some(self.members.len()),
        });
        self.add_member(source, self.sets.len() - 1, path);
    }

    /// Adds the Part 21 files of a folder or an archive, or the root of an edition 3 archive.
    fn add_all(&mut self, container: Container, name: String, shown: &Path) -> Result<()> {
        let (mut files, mut others): (Vec<_>, Vec<_>) = container
            .files()?
            .into_iter()
            .partition(|file| FileName::parse(file).format == Some(Format::Part21));
        if files.is_empty() {
            let error = Error::new(ErrorKind::Data, "this folder holds no Part 21 file");
            return Err(error
                .in_file(shown.display())
                .with_hint("name a file in it"));
        }
        let is_root = |file: &String| file.eq_ignore_ascii_case(ARCHIVE_ROOT);
        if files.iter().any(is_root) {
            files.retain(is_root);
        }
        let (set, first) = (self.sets.len(), self.members.len());
        self.sets.push(Set {
            container,
            default_name: name,
            given_name: None,
            top: None,
        });
        for file in files {
            let found = self.sets[set].container.find("", &file);
            let path = found.map_err(|_| {
                Error::new(ErrorKind::Data, "this is no regular file inside the folder")
                    .in_file(self.sets[set].container.shown(&file))
                    .with_hint("put a copy in its place, or name the files one by one")
            })?;
            self.member_at(set, path)?;
        }
        others.retain(|file| FileName::parse(file).format.is_some());
        if let Some(member) = self.members.get_mut(first).filter(|_| !others.is_empty()) {
            member.links.warnings.add("files left out", || {
                let (shown, others) = (shown.display(), others.join(", "));
                format!(
                    "{shown}: only its Part 21 files are read; name these to read them: {others}"
                )
            });
        }
        Ok(())
    }

    fn add_member(&mut self, source: Source, set: usize, path: String) -> usize {
        let index = self.members.len();
        let identity = self.sets[set].container.identity(&path);
        let owner = Some(set).filter(|_| self.sets[set].top != Some(index));
        self.by_identity.entry((owner, identity)).or_insert(index);
        self.members.push(Member {
            source,
            set,
            path,
            anchors: BTreeMap::new(),
            targets: Vec::new(),
            links: Links::default(),
        });
        index
    }

    /// Opens each file once, however many refer to it, which also ends a cycle.
    fn member_at(&mut self, set: usize, path: String) -> Result<usize> {
        let container = &mut self.sets[set].container;
        let identity = container.identity(&path);
        let opened = |owner| self.by_identity.get(&(owner, identity.clone()));
        if let Some(known) = opened(None).or_else(|| opened(Some(set))) {
            return Ok(*known);
        }
        let options = ReadOptions {
            format: Some(Format::Part21),
            ..self.options.clone()
        };
        tracing::debug!(file = ?container.shown(&path), "opening a part");
        let source = Source::new(&container.shown(&path), container.open(&path), &options)?;
        source.part21_reader().in_file(source.name())?;
        Ok(self.add_member(source, set, path))
    }

    fn finish(mut self) -> Result<Vec<Source>> {
        let mut next = 0;
        while let Some(member) = self.members.get_mut(next) {
            let found = References::of(&member.source).in_file(member.source.name())?;
            member.anchors = found.anchors;
            for reference in found.outgoing {
                let target = self.follow(next, &reference);
                self.members[next].targets.push((reference, target));
            }
            next += 1;
        }
        Ok(self.into_sources())
    }

    /// Tries each location, and then the last part of an absolute one.
    fn follow(&mut self, from: usize, reference: &Reference) -> Result<usize, Unreached> {
        let member = &mut self.members[from];
        let (set, stated) = (member.set, &reference.locations[0]);
        let container = &self.sets[set].container;
        let find = |location: &str| container.find(&member.path, location);
        let path = find(stated).or_else(|cause| {
            let locations = reference.locations.iter().map(String::as_str);
            let absolute = locations.clone().filter(|location| is_absolute(location));
            let file_names = absolute.filter_map(|location| location.rsplit(['/', '\\']).next());
            let mut others = locations.chain(file_names).filter(|it| !it.is_empty());
            let path = others.find_map(|other| find(other).ok()).ok_or(cause)?;
            member.links.warnings.add("files found elsewhere", || {
                let (from, found) = (member.source.name(), container.shown(&path));
                format!("{from} refers to {stated}; {found} is read in its place")
            });
            Ok(path)
        })?;
        self.member_at(set, path)
            .map_err(|error| Unreached::Unreadable(error.message().to_owned()))
    }
}

impl Set {
    fn name(&self) -> &str {
        self.given_name.as_ref().unwrap_or(&self.default_name)
    }
}
