//! The text of a SELECT query, of its count and of its parts.

use super::doubles;
use crate::store::sparql_text;
use oxigraph::model::Variable;
use oxiri::Iri;
use spargebra::algebra::{GraphPattern, QueryDataset};

/// A SELECT query in the parts that are needed to wrap it in another.
pub(super) struct Select<'a> {
    pub pattern: &'a GraphPattern,
    pub dataset: &'a QueryDataset,
    pub base: Option<&'a Iri<String>>,
    /// Whether it asks for quads, which may come in any order.
    pub is_look_up: bool,
}

/// A part of an answer.
#[derive(Clone, Copy)]
pub(super) enum Part {
    All,
    /// An offset and a size.
    Page(usize, usize),
    /// The rows whose hash starts with a number from the first to the second, which needs no order.
    Hashes(u32, u32),
}

/// A query with the columns whose doubles are to be asked for in a form that is not rounded.
pub(super) struct Request<'a> {
    pub select: &'a Select<'a>,
    pub variables: Vec<Variable>,
    pub exact: Vec<Variable>,
}

impl Request<'_> {
    pub fn text(&self, part: Part) -> String {
        let names = self.variables.iter().map(|it| format!(" {it}"));
        let columns: String = names
            .chain(self.exact.iter().map(doubles::exact_column))
            .collect();
        let wrapped = |filter| self.select.wrapped(&columns, filter);
        match part {
            Part::All if self.exact.is_empty() => self.select.text(None),
            Part::Page(skip, size) if self.exact.is_empty() => self.select.text(Some((skip, size))),
            Part::All => wrapped(""),
            Part::Page(skip, size) => format!("{} OFFSET {skip} LIMIT {size}", wrapped("")),
            Part::Hashes(first, last) => {
                let texts: Vec<_> = self
                    .variables
                    .iter()
                    .map(|it| format!("STR({it})"))
                    .collect();
                let hash = format!("MD5(CONCAT({}))", texts.join(", "));
                // No hexadecimal digit comes after g.
                wrapped(&format!(
                    "FILTER({hash} >= \"{first:08x}\" && {hash} < \"{last:08x}g\")"
                ))
            }
        }
    }
}

impl Select<'_> {
    fn text(&self, page: Option<(usize, usize)>) -> String {
        let pattern = match (page, self.pattern.clone()) {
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

    pub fn counting(&self) -> String {
        self.wrapped("(COUNT(*) AS ?steprdf_count)", "")
    }

    fn wrapped(&self, columns: &str, filter: &str) -> String {
        let inner = spargebra::Query::Select {
            dataset: None,
            pattern: self.pattern.clone(),
            base_iri: None,
        };
        format!(
            "{}SELECT {columns}{} WHERE {{ {{ {} }} {filter} }}",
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
