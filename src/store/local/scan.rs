//! Reads a whole graph. A packed one comes instance by instance, with its edits in their places.

use super::catalogue::{PackedGraph, REMOVED};
use super::loose::is_reserved;
use super::view::View;
use crate::Result;
use crate::graph::packed::{Key, Pack, Section, TextReader, split_instance};
use crate::graph::unpack;
use crate::mapping::TripleSink;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{
    GraphNameRef, NamedNode, NamedNodeRef, NamedOrBlankNodeRef, Quad, TermRef, Triple, TripleRef,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeMap;
use std::collections::hash_map::Entry;

/// How many texts a scan remembers. Classes and empty names come again and again.
const RECENT_TEXTS: usize = 4096;

impl View<'_> {
    /// Gives each edit of a packed graph, with whether it is a removal.
    fn edits(&self, pack: usize, mut take: impl FnMut(Quad, bool) -> Result<()>) -> Result<()> {
        let graph = Some((&self.catalogue().graphs[pack].name).into());
        for quad in self.0.loose.oxigraph.quads(None, None, None, graph) {
            let quad = quad?;
            if let Some(property) = quad.predicate.as_str().strip_prefix(REMOVED) {
                let predicate = NamedNode::new_unchecked(property);
                take(Quad { predicate, ..quad }, true)?;
            } else if !is_reserved(quad.predicate.as_ref()) {
                take(quad, false)?;
            }
        }
        Ok(())
    }

    pub fn count(&self, pack: usize) -> Result<u64> {
        let mut count = self.catalogue().graphs[pack].file.summary.triples;
        self.edits(pack, |_, is_removal| {
            count = count.saturating_add_signed(if is_removal { -1 } else { 1 });
            Ok(())
        })?;
        Ok(count)
    }

    pub fn scan(&self, graph: GraphNameRef<'_>, sink: &mut dyn TripleSink) -> Result<()> {
        match self.catalogue().find(graph) {
            Some(pack) => self.scan_pack(pack, sink),
            None => (self.0.loose.oxigraph.quads(None, None, None, Some(graph)))
                .try_for_each(|quad| sink.triple(quad?.as_ref().into())),
        }
    }

    fn scan_pack(&self, pack: usize, sink: &mut dyn TripleSink) -> Result<()> {
        let (catalogue, graph) = (self.catalogue(), &self.catalogue().graphs[pack]);
        let prefix = catalogue.models[pack].map(|model| &*catalogue.prefixes[model as usize]);
        let mut is_self_contained = graph.file.summary.is_self_contained;
        let (mut removed, mut added) = (FxHashSet::default(), BTreeMap::<_, Vec<Triple>>::new());
        self.edits(pack, |quad, is_removal| {
            if is_removal {
                removed.extend(self.row_in(pack, quad.as_ref())?);
            } else {
                let owner = owner_if_contained(prefix, quad.as_ref().into());
                let is_class = quad.predicate == rdf::TYPE;
                is_self_contained &= owner.is_some_and(|owner| owner.is_some() || !is_class);
                let owner = owner.flatten();
                let is_first = is_class
                    && owner_path(prefix, quad.subject.as_ref().into())
                        == Some(Some((owner.unwrap_or(0), 0)));
                added
                    .entry((owner, !is_first))
                    .or_default()
                    .push(quad.into());
            }
            Ok(())
        })?;
        if is_self_contained {
            sink.expect_instances_in_order();
        }
        // Classes that an edit gave to an instance come before its rows, and other triples after.
        let mut give_added_before = |limit: Option<u32>, sink: &mut dyn TripleSink| {
            let is_due = |place: (Option<u32>, bool)| limit.is_none() || place < (limit, true);
            while let Some(first) = added.first_entry().filter(|it| is_due(*it.key())) {
                let triples = first.remove();
                triples.iter().try_for_each(|it| sink.triple(it.as_ref()))?;
            }
            Result::<()>::Ok(())
        };

        let mut spelling = Spelling::new(graph, prefix)?;
        let rows = graph.pack()?.matching(None, None, None);
        let mut rows = rows.map_err(|error| graph.blame(error))?;
        let (mut last, mut subject, mut object) = (None, String::new(), String::new());
        while let Some(row) = rows.next_row().map_err(|error| graph.blame(error))? {
            if !removed.is_empty() && removed.contains(&row) {
                continue;
            }
            if last.replace(row.subject) != Some(row.subject) {
                spelling.write(row.subject, &mut subject)?;
                if let Ok(number) = row.subject.number() {
                    give_added_before(Some(number), sink)?;
                }
            }
            spelling.write(row.object, &mut object)?;
            let subject: NamedOrBlankNodeRef<'_> = match unpack(&subject) {
                TermRef::NamedNode(iri) => iri.into(),
                TermRef::BlankNode(node) => node.into(),
                TermRef::Literal(_) => return Err(graph.malformed()),
            };
            let predicate = NamedNodeRef::new_unchecked(spelling.name(false, row.predicate)?);
            sink.triple(TripleRef::new(subject, predicate, unpack(&object)))?;
        }
        give_added_before(None, sink)
    }
}

/// The number of the instance that a term is or lies under, with the length of its path. The outer
/// `None` is for a term that looks like such a one, and that a pack would keep as a text.
fn owner_path(prefix: Option<&str>, term: TermRef<'_>) -> Option<Option<(u32, usize)>> {
    let tail = match term {
        TermRef::NamedNode(iri) => prefix.and_then(|prefix| iri.as_str().strip_prefix(prefix)),
        _ => None,
    };
    match tail.filter(|tail| tail.starts_with(|first: char| first.is_ascii_digit())) {
        Some(tail) => split_instance(tail).map(|(number, path)| Some((number, path.len()))),
        None => Some(None),
    }
}

/// The number of the instance that a triple is about, if it is about one. The outer `None` says
/// that the triple breaks a pack's promise to be self-contained.
fn owner_if_contained(prefix: Option<&str>, triple: TripleRef<'_>) -> Option<Option<u32>> {
    let owner = owner_path(prefix, triple.subject.into())?.map(|(number, _)| number);
    match owner_path(prefix, triple.object)? {
        Some((number, 1..)) if owner != Some(number) => None,
        _ => Some(owner),
    }
}

/// Writes the keys of one pack as terms in the dictionary's packed form.
struct Spelling<'a> {
    graph: &'a PackedGraph,
    pack: &'a Pack,
    prefix: Option<&'a str>,
    reader: TextReader,
    /// Each text has one place here, by its number.
    recent: Vec<(Option<u32>, String)>,
    /// The predicates and the paths.
    names: FxHashMap<(bool, u32), Box<str>>,
}

impl<'a> Spelling<'a> {
    fn new(graph: &'a PackedGraph, prefix: Option<&'a str>) -> Result<Self> {
        Ok(Self {
            graph,
            pack: graph.pack()?,
            prefix,
            reader: TextReader::default(),
            recent: vec![(None, String::new()); RECENT_TEXTS],
            names: FxHashMap::default(),
        })
    }

    fn name(&mut self, is_path: bool, id: u32) -> Result<&str> {
        Ok(match self.names.entry((is_path, id)) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let mut reader = TextReader::default();
                let section = [Section::Predicates, Section::Paths][usize::from(is_path)];
                let text = self.pack.text(section, id, &mut reader);
                place.insert(text.map_err(|error| self.graph.blame(error))?[1..].into())
            }
        })
    }

    fn write(&mut self, key: Key, out: &mut String) -> Result<()> {
        out.clear();
        match (key.number(), self.prefix) {
            (Ok(number), Some(prefix)) => {
                out.extend(["<", prefix, itoa::Buffer::new().format(number)]);
                if let Some(path) = key.path() {
                    out.push_str(self.name(true, path)?);
                }
            }
            (Ok(_), None) => return Err(self.graph.malformed()),
            (Err(id), _) => match &mut self.recent[id as usize % RECENT_TEXTS] {
                (Some(known), text) if *known == id => out.push_str(text),
                (known, text) => {
                    let read = self.pack.text(Section::Terms, id, &mut self.reader);
                    out.push_str(read.map_err(|error| self.graph.blame(error))?);
                    if out.len() < RECENT_TEXTS {
                        *known = Some(id);
                        text.clone_from(out);
                    }
                }
            },
        }
        Ok(())
    }
}
