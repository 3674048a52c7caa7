//! Whole and exact answers from servers that cut their results short or round their numbers.

use super::client::{Client, Page};
use super::quirks::Quirks;
use super::terms::{as_double, normal};
use crate::Result;
use crate::store::{counted, sparql_text};
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Literal, Term, Variable};
use oxigraph::sparql::QuerySolution;
use oxiri::Iri;
use rustc_hash::FxHashMap;
use spargebra::algebra::{GraphPattern, QueryDataset};
use std::sync::{Arc, OnceLock};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowCheck {
    /// More rows are asked for only if the server hints at them, or their number is suspiciously
    /// round.
    IfSuspect,
    /// The rows are counted first, and must all arrive.
    Counted,
}

/// A SELECT query in the parts that are needed to wrap it in another.
pub(super) struct Select<'a> {
    pub pattern: &'a GraphPattern,
    pub dataset: &'a QueryDataset,
    pub base: Option<&'a Iri<String>>,
}

pub(super) struct Selector {
    pub client: Client,
    quirks: OnceLock<Quirks>,
}

impl Selector {
    pub fn new(client: Client) -> Self {
        Self {
            client,
            quirks: OnceLock::new(),
        }
    }

    /// The server's quirks, which are probed when first needed.
    pub fn quirks(&self) -> Result<Quirks> {
        if let Some(known) = self.quirks.get() {
            return Ok(*known);
        }
        let found = Quirks::probe(&self.client)?;
        Ok(*self.quirks.get_or_init(|| found))
    }

    pub fn count(&self, select: &Select<'_>) -> Result<u64> {
        counted(
            &self
                .client
                .select(&select.wrapped("(COUNT(*) AS ?steprdf_count)"))?
                .rows,
        )
    }

    pub fn select(&self, select: &Select<'_>, row_check: RowCheck) -> Result<Page> {
        let expected = (row_check == RowCheck::Counted)
            .then(|| self.count(select))
            .transpose()?;
        let Page {
            variables, rows, ..
        } = self.all_pages(expected, |skip| select.text(skip))?;
        let has_doubles = |variable: &&Variable| {
            rows.iter()
                .any(|row| row.get(*variable).and_then(as_double).is_some())
        };
        let doubles: Vec<&Variable> = variables.iter().filter(has_doubles).collect();
        let mut cells: Vec<Vec<Option<Term>>> =
            rows.iter().map(|row| cells_of(row, &variables)).collect();
        if !doubles.is_empty() && self.quirks()?.rounds_doubles {
            cells = self.with_exact_doubles(select, &variables, &doubles, &cells)?;
        }
        let shared: Arc<[Variable]> = variables.as_slice().into();
        let rows = cells
            .into_iter()
            .map(|cells| (Arc::clone(&shared), cells).into())
            .collect();
        Ok(Page {
            variables,
            rows,
            is_cut: false,
        })
    }

    /// Fetches every page of an answer. `text` builds the query for an offset and a page size.
    fn all_pages(
        &self,
        expected: Option<u64>,
        text: impl Fn(Option<(usize, usize)>) -> String,
    ) -> Result<Page> {
        let mut all = self.client.select(&text(None))?;
        let (size, mut last) = (all.rows.len(), all.rows.len());
        let is_short = |got: usize| {
            expected.map_or(all.is_cut || size % 100 == 0, |expected| {
                (got as u64) < expected
            })
        };
        while last > 0 && last == size && is_short(all.rows.len()) {
            let page = self.client.select(&text(Some((all.rows.len(), size))))?;
            last = page.rows.len();
            all.rows.extend(page.rows);
        }
        match expected.filter(|expected| *expected != all.rows.len() as u64) {
            Some(expected) => Err(self.incomplete(expected, all.rows.len())),
            None => Ok(all),
        }
    }

    pub fn incomplete(&self, expected: u64, got: usize) -> crate::Error {
        self.client
            .fault(format!("the server counts {expected} rows but gives {got}"))
            .with_hint("raise its limit on results, or try again when nobody writes to it")
    }

    /// Recovers rounded doubles: asks again for each as text, and for the remainder that the text
    /// lacks.
    fn with_exact_doubles(
        &self,
        select: &Select<'_>,
        variables: &[Variable],
        doubles: &[&Variable],
        rounded: &[Vec<Option<Term>>],
    ) -> Result<Vec<Vec<Option<Term>>>> {
        let mut columns: Vec<String> = variables.iter().map(Variable::to_string).collect();
        for v in doubles {
            let double = xsd::DOUBLE;
            let rest = format!("STR({v} - {double}(STR({v})))");
            columns.push(format!(
                "(IF(isNumeric({v}), CONCAT(STR({v}), \" \", {rest}), \"\") AS {v}_steprdf_exact)"
            ));
        }
        let text = select.wrapped(&columns.join(" "));
        let paged = |skip: Option<_>| {
            skip.map_or(text.clone(), |(skip, size)| {
                format!("{text} OFFSET {skip} LIMIT {size}")
            })
        };
        let mut rows = self.all_pages(Some(rounded.len() as u64), paged)?.rows;
        // A subquery need not keep its order.
        let places: FxHashMap<&[Option<Term>], usize> =
            rounded.iter().map(Vec::as_slice).zip(0..).collect();
        rows.sort_by_cached_key(|row| places.get(cells_of(row, variables).as_slice()).copied());
        let exact_row = |row: &QuerySolution| {
            let exact_cell = |(variable, cell): (&Variable, Option<Term>)| match cell
                .as_ref()
                .and_then(as_double)
            {
                Some(shown) if shown.is_finite() => {
                    let parts = row.get(format!("{}_steprdf_exact", variable.as_str()).as_str());
                    let exact = parts
                        .and_then(sum_of_parts)
                        .map(|number| Some(normal(Literal::from(number).as_ref().into())));
                    exact.ok_or_else(|| self.client.fault(format!("the server rounds the number {shown:e}, and cannot be made to give it whole")))
                }
                _ => Ok(cell),
            };
            variables
                .iter()
                .zip(cells_of(row, variables))
                .map(exact_cell)
                .collect()
        };
        rows.iter().map(exact_row).collect()
    }
}

/// Adds a double's text and its remainder. The sum is exact only if the remainder is tiny.
fn sum_of_parts(parts: &Term) -> Option<f64> {
    let Term::Literal(parts) = parts else {
        return None;
    };
    let (text, rest) = parts.value().split_once(' ')?;
    let (text, rest): (f64, f64) = (text.parse().ok()?, rest.parse().ok()?);
    let sum = if rest == 0.0 { text } else { text + rest };
    (sum.is_finite() && rest.abs() <= text.abs() * 1e-12).then_some(sum)
}

fn cells_of(row: &QuerySolution, variables: &[Variable]) -> Vec<Option<Term>> {
    variables
        .iter()
        .map(|variable| row.get(variable).map(|term| normal(term.as_ref())))
        .collect()
}

impl Select<'_> {
    fn text(&self, skip: Option<(usize, usize)>) -> String {
        let pattern = match (skip, self.pattern.clone()) {
            (None, pattern) => pattern,
            (
                Some((skip, size)),
                GraphPattern::Slice {
                    inner,
                    start,
                    length,
                },
            ) => {
                let left = length.map_or(size, |length| length.saturating_sub(skip).min(size));
                GraphPattern::Slice {
                    inner,
                    start: start + skip,
                    length: Some(left),
                }
            }
            (Some((start, size)), pattern) => GraphPattern::Slice {
                inner: Box::new(pattern),
                start,
                length: Some(size),
            },
        };
        let query = spargebra::Query::Select {
            dataset: Some(self.dataset.clone()),
            pattern,
            base_iri: None,
        };
        self.prologue() + &sparql_text(query)
    }

    fn wrapped(&self, columns: &str) -> String {
        let inner = spargebra::Query::Select {
            dataset: None,
            pattern: self.pattern.clone(),
            base_iri: None,
        };
        format!(
            "{}SELECT {columns}{} WHERE {{ {{ {} }} }}",
            self.prologue(),
            self.dataset,
            sparql_text(inner)
        )
    }

    fn prologue(&self) -> String {
        self.base
            .map(|base| format!("BASE <{base}>\n"))
            .unwrap_or_default()
    }
}
