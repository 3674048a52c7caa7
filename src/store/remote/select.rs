//! Whole answers from servers that cut their results short.
//!
//! Pages can overlap, and a server may ignore an OFFSET. So paged rows are accepted only if no two
//! are the same and there are as many as the server counts, for then none can be missing.

use super::client::{Client, Failure};
use super::doubles;
use super::needs::is_volatile;
use super::probes::{Behaviour, Probes};
use super::request::{Part, Request, Select};
use super::response::{Row, Table};
use crate::store::walk::descendants;
use crate::{Error, Result};
use oxigraph::model::Term;
use rustc_hash::FxHashSet;
use spargebra::algebra::GraphPattern;
use std::hash::{BuildHasher, RandomState};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowCheck {
    /// The rows are counted only if the server hints at more, or their number is suspiciously
    /// round.
    IfSuspect,
    /// The rows are counted, and must all arrive.
    Counted,
}

pub(super) enum Fetched {
    Whole(Table),
    /// The server cannot be made to give all of it, for this reason.
    Partial(Error),
}

pub(super) struct Selector {
    pub client: Client,
    probes: Probes,
}

impl Selector {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            probes: Probes::default(),
        }
    }

    /// Whether the server behaves as the standard says in this respect.
    pub fn has(&self, behaviour: Behaviour) -> Result<bool> {
        self.probes.passes(&self.client, behaviour)
    }

    pub fn count(&self, select: &Select<'_>) -> Result<u64> {
        self.number(&self.client.select(&select.counting())?)
    }

    /// The number in the only cell of an answer.
    pub fn number(&self, table: &Table) -> Result<u64> {
        match table.first_column().next() {
            Some(Term::Literal(number)) => number.value().parse().ok(),
            _ => None,
        }
        .ok_or_else(|| self.client.fault("a count was not answered with a number"))
    }

    /// The answer, with its doubles exact.
    pub fn select(&self, select: &Select<'_>, row_check: RowCheck) -> Result<Fetched> {
        let mut expected = (row_check == RowCheck::Counted)
            .then(|| self.count(select))
            .transpose()?;
        let mut request = Request {
            select,
            variables: Vec::new(),
            exact: Vec::new(),
        };
        select
            .pattern
            .on_in_scope_variable(|it| request.variables.push(it.clone()));
        // Many triples nearly always hold a double, and would then be fetched twice.
        if select.is_look_up && expected > Some(2000) && !self.has(Behaviour::ExactDoubles)? {
            let object = request.variables.iter().filter(|it| it.as_str() == "o");
            request.exact.extend(object.cloned());
        }
        loop {
            let table = match self.all_pages(&request, expected)? {
                Fetched::Whole(table) => table,
                partial => return Ok(partial),
            };
            let mut rounded = doubles::columns(&table);
            rounded.retain(|variable| !request.exact.contains(variable));
            if rounded.is_empty() || self.has(Behaviour::ExactDoubles)? {
                return Ok(match doubles::restore(table, &request.exact) {
                    Ok(table) => Fetched::Whole(table),
                    Err(message) => Fetched::Partial(self.client.fault(message)),
                });
            }
            // The query would become a subquery, which need not keep its order.
            if descendants(select.pattern).any(|it| matches!(it, GraphPattern::OrderBy { .. })) {
                let error = self.client.fault("the server rounds numbers");
                return Ok(Fetched::Partial(error));
            }
            expected = Some(table.rows.len() as u64);
            request.exact.append(&mut rounded);
        }
    }

    fn all_pages(&self, request: &Request<'_>, expected: Option<u64>) -> Result<Fetched> {
        let select = request.select;
        let mut table = self.client.select(&request.text(Part::All))?;
        let size = table.rows.len();
        let is_all_asked_for =
            matches!(select.pattern, GraphPattern::Slice { length, .. } if *length == Some(size));
        let expected = match expected {
            Some(expected) => expected,
            None if is_all_asked_for || !table.may_be_cut() => {
                return Ok(Fetched::Whole(table));
            }
            None => match self.client.select(&select.counting()) {
                Ok(count) => self.number(&count)?,
                Err(failure) if failure.is_refusal() => return Ok(Fetched::Partial(failure.error)),
                Err(failure) => return Err(failure.into()),
            },
        };
        let mut most = size;
        if size > 0 && (size as u64) < expected && !is_volatile(select.pattern) {
            let paged = self.add_pages(request, size, expected, &mut table.rows);
            unless_refused(paged)?;
            most = table.rows.len();
            if most as u64 != expected && select.is_look_up {
                table.rows.clear();
                unless_refused(self.add_by_hash(request, size, expected, &mut table.rows))?;
                most = most.max(table.rows.len());
            }
        }
        Ok(match table.rows.len() as u64 == expected {
            true => Fetched::Whole(table),
            false => Fetched::Partial(
                (self.client)
                    .fault(format!(
                        "the server counts {expected} rows but gives {most}"
                    ))
                    .with_hint("raise its limit on results, or try again when nobody writes to it"),
            ),
        })
    }

    /// Adds pages to `rows` until it has those expected, or a page is empty or repeats a row.
    fn add_pages(
        &self,
        request: &Request<'_>,
        size: usize,
        expected: u64,
        rows: &mut Vec<Row>,
    ) -> Result<(), Failure> {
        let (hasher, mut seen) = (RandomState::new(), FxHashSet::default());
        let mut is_new = |row: &Row| seen.insert(hasher.hash_one(row));
        if !rows.iter().all(&mut is_new) {
            return Ok(());
        }
        while (rows.len() as u64) < expected {
            let text = request.text(Part::Page(rows.len(), size));
            let page = self.client.select(&text)?.rows;
            if page.is_empty() || !page.iter().all(&mut is_new) {
                break;
            }
            rows.extend(page);
        }
        Ok(())
    }

    /// Fetches ranges of hashes, and halves each that fills a page of this size.
    fn add_by_hash(
        &self,
        request: &Request<'_>,
        size: usize,
        expected: u64,
        rows: &mut Vec<Row>,
    ) -> Result<(), Failure> {
        let (hasher, mut seen) = (RandomState::new(), FxHashSet::default());
        let count = (expected * 5 / 4).div_ceil(size as u64).min(1 << 24);
        let start = |place: u64| (place << 32) / count;
        let range = |place| (start(place) as u32, (start(place + 1) - 1) as u32);
        let mut ranges: Vec<_> = (0..count).map(range).collect();
        while let Some((first, last)) = ranges.pop() {
            let text = request.text(Part::Hashes(first, last));
            let page = self.client.select(&text)?.rows;
            if page.len() >= size && first < last {
                let middle = first.midpoint(last);
                ranges.extend([(first, middle), (middle + 1, last)]);
            } else if page.len() < size && page.iter().all(|row| seen.insert(hasher.hash_one(row)))
            {
                rows.extend(page);
            } else {
                break;
            }
        }
        Ok(())
    }
}

/// A server that refuses one way of paging may take another.
fn unless_refused(done: Result<(), Failure>) -> Result<()> {
    match done {
        Err(failure) if failure.is_refusal() => {
            tracing::info!(cause = failure.error.message(), "paging has failed");
            Ok(())
        }
        done => Ok(done?),
    }
}
