//! One look-up in a view.

use super::loose::{Pattern, ValueQuads};
use super::value::{Value, ValueQuad};
use super::view::{Route, View};
use crate::Result;
use crate::graph::packed::{Matches, text_hash};
use rustc_hash::FxHashSet;
use std::hash::{BuildHasher, RandomState};
use std::rc::Rc;
use std::sync::LazyLock;

/// How many loose triples a union remembers, in 18 MB. Beyond them it asks oxigraph about each,
/// which is far slower. The tests' build has fewer, so that they get there.
const MOST_REMEMBERED: usize = if cfg!(debug_assertions) {
    20_000
} else {
    900_000
};

/// Stands for a triple. With 128 bits under a random key, no two meet by chance or by design.
fn fingerprint(quad: &ValueQuad) -> [u64; 2] {
    static KEY: LazyLock<RandomState> = LazyLock::new(RandomState::new);
    [0_u8, 1].map(|half| KEY.hash_one((half, &quad.subject, &quad.predicate, &quad.object)))
}

enum Stage<'a> {
    Between,
    /// In the pack at this place of the catalogue, whose graph has this name.
    Packed(usize, Value, Matches),
    Loose(ValueQuads<'a>),
    Done,
}

/// The quads that match a pattern: those of each pack, and then the loose ones.
pub(super) struct Found<'a> {
    view: View<'a>,
    pattern: Pattern,
    route: Rc<Route>,
    /// The places in the route of the packs that are still to be read.
    candidates: std::ops::Range<usize>,
    /// For the subject and the object, what `Catalogue::owner` says.
    owners: [Option<Option<u32>>; 2],
    /// The hash of the class whose members are asked for.
    class: Option<u32>,
    stage: Stage<'a>,
    is_union: bool,
    /// The first loose triples that a union has given.
    given_loose: FxHashSet<[u64; 2]>,
}

impl<'a> View<'a> {
    pub fn matching(&self, pattern: Pattern) -> Found<'a> {
        let route = self.route(&pattern.predicate);
        let candidates = match &pattern.graph {
            None => 0..route.packs.len(),
            Some(graph) => {
                let place = graph.as_ref().and_then(|graph| {
                    let name = self.catalogue().packed(graph);
                    let pack = self.catalogue().named(name.strip_prefix('<')?)?;
                    route.packs.binary_search(&pack).ok()
                });
                place.map_or(0..0, |place| place..place + 1)
            }
        };
        let class = match &pattern.object {
            Some(Value::Text(class)) if route.is_type && pattern.subject.is_none() => {
                Some(text_hash(class))
            }
            _ => None,
        };
        Found {
            view: self.clone(),
            stage: Stage::Between,
            candidates,
            class,
            owners: [&pattern.subject, &pattern.object]
                .map(|it| self.catalogue().owner(it.as_ref()?)),
            is_union: false,
            given_loose: FxHashSet::default(),
            route,
            pattern,
        }
    }

    /// The triples of all graphs, each once.
    pub fn union(&self, pattern: Pattern) -> Found<'a> {
        Found {
            is_union: true,
            ..self.matching(pattern)
        }
    }
}

impl<'a> Found<'a> {
    /// Whether a union has given the triple from a pack before the one at `end`. Most packs are
    /// about their own model only, and two such share no triple.
    fn is_in_earlier_pack(&self, quad: &ValueQuad, end: Option<usize>) -> Result<bool> {
        let catalogue = self.view.catalogue();
        let is_apart = end.is_some_and(|pack| catalogue.is_apart(pack));
        if is_apart && catalogue.are_all_apart {
            return Ok(false);
        }
        let mut earlier = self.view.matching(Pattern {
            subject: Some(quad.subject.clone()),
            predicate: Some(quad.predicate.clone()),
            object: Some(quad.object.clone()),
            graph: None,
        });
        for place in earlier.candidates.clone() {
            let pack = earlier.route.packs[place];
            if end.is_some_and(|end| pack >= end) {
                break;
            }
            if !(is_apart && catalogue.is_apart(pack))
                && earlier.enter(pack)?
                && earlier.next_packed()?.is_some()
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn is_repeated(&mut self, quad: &ValueQuad) -> Result<bool> {
        if let Stage::Packed(pack, ..) = self.stage {
            return self.is_in_earlier_pack(quad, Some(pack));
        }
        let triple = fingerprint(quad);
        let is_repeated = if self.given_loose.len() < MOST_REMEMBERED {
            !self.given_loose.insert(triple)
        } else {
            self.given_loose.contains(&triple) || self.view.0.loose.is_in_lesser_graph(quad)?
        };
        Ok(is_repeated || self.is_in_earlier_pack(quad, None)?)
    }

    /// Tells from the catalogue alone, so that most packs are never opened.
    fn may_be_in(&self, pack: usize) -> bool {
        let catalogue = self.view.catalogue();
        let summary = &catalogue.graphs[pack].file.summary;
        let may_name = |owner: &Option<u32>| *owner == catalogue.models[pack] && owner.is_some();
        (summary.names_other_models || self.owners.iter().flatten().all(may_name))
            && self.class.is_none_or(|class| summary.may_use(class))
    }

    fn rows_in(&self, pack: usize) -> Result<Option<Matches>> {
        let mut translator = self.view.0.translator.borrow_mut();
        let (mut subject, mut predicate, mut object) = (None, None, None);
        for (key, value) in [
            (&mut subject, &self.pattern.subject),
            (&mut object, &self.pattern.object),
        ] {
            if let Some(value) = value {
                *key = translator.key(pack, value)?;
                if key.is_none() {
                    return Ok(None);
                }
            }
        }
        if let Some(value) = &self.pattern.predicate {
            predicate = translator.predicate_id(pack, value)?;
            if predicate.is_none() {
                return Ok(None);
            }
        }
        let graph = &self.view.catalogue().graphs[pack];
        let rows = graph.pack()?.matching(subject, predicate, object);
        rows.map(Some).map_err(|error| graph.blame(error))
    }

    /// Begins to read a pack, unless it surely has nothing.
    fn enter(&mut self, pack: usize) -> Result<bool> {
        if self.may_be_in(pack)
            && let Some(rows) = self.rows_in(pack)?
        {
            self.stage = Stage::Packed(pack, self.view.name_of(pack), rows);
            return Ok(true);
        }
        Ok(false)
    }

    fn enter_next(&mut self) -> Result<()> {
        while let Some(place) = self.candidates.next() {
            if self.enter(self.route.packs[place])? {
                return Ok(());
            }
        }
        let loose = (!self.route.is_reserved)
            .then(|| self.view.0.loose.matching(&self.route.loose, &self.pattern));
        self.stage = loose.flatten().map_or(Stage::Done, Stage::Loose);
        Ok(())
    }

    fn advance(&mut self) -> Result<Option<ValueQuad>> {
        loop {
            let quad = match &mut self.stage {
                Stage::Between => self.enter_next().map(|()| None)?,
                Stage::Packed(..) => self.next_packed()?,
                Stage::Loose(quads) => match quads.next() {
                    None => return Ok(None),
                    some => some.transpose()?,
                },
                Stage::Done => return Ok(None),
            };
            match quad {
                Some(quad) if !self.is_union => return Ok(Some(quad)),
                Some(quad) if !self.is_repeated(&quad)? => {
                    let graph_name = None;
                    return Ok(Some(ValueQuad { graph_name, ..quad }));
                }
                _ => {}
            }
        }
    }

    /// The next quad of the pack that is being read.
    fn next_packed(&mut self) -> Result<Option<ValueQuad>> {
        while let Stage::Packed(pack, name, rows) = &mut self.stage {
            let pack = *pack;
            let graph = &self.view.catalogue().graphs[pack];
            let Some(row) = rows.next_row().map_err(|error| graph.blame(error))? else {
                self.stage = Stage::Between;
                continue;
            };
            let (mut translator, given) = (self.view.0.translator.borrow_mut(), &self.pattern);
            let quad = ValueQuad {
                subject: or_else(&given.subject, || translator.value(pack, row.subject))?,
                predicate: or_else(&given.predicate, || {
                    translator.predicate(pack, row.predicate)
                })?,
                object: or_else(&given.object, || translator.value(pack, row.object))?,
                graph_name: Some(name.clone()),
            };
            drop(translator);
            if !graph.has_removals || !self.view.is_removed(&quad)? {
                return Ok(Some(quad));
            }
        }
        Ok(None)
    }
}

fn or_else(given: &Option<Value>, read: impl FnOnce() -> Result<Value>) -> Result<Value> {
    given.clone().map_or_else(read, Ok)
}

impl Iterator for Found<'_> {
    type Item = Result<ValueQuad>;

    fn next(&mut self) -> Option<Self::Item> {
        let next = self.advance();
        next.inspect_err(|_| self.stage = Stage::Done).transpose()
    }
}
