//! A query as Python gives it, and its answer as plain values.

use pyo3::prelude::*;
use std::fmt::Write;
use std::path::PathBuf;
use steprdf::oxigraph::model::{Term, vocab::xsd};
use steprdf::oxigraph::sparql::CancellationToken;
use steprdf::{Answer, Query, Result};

#[derive(FromPyObject)]
pub(crate) struct Request {
    file: Option<PathBuf>,
    name_or_text: String,
    parameters: Vec<(String, String)>,
}

impl Request {
    pub fn query(&self, token: &CancellationToken) -> Result<Query> {
        let query = match &self.file {
            Some(path) => Query::from_file(path)?,
            None => Query::from_name_or_text(&self.name_or_text)?,
        };
        let parameters = self.parameters.iter();
        let query = parameters.fold(query, |query, (name, value)| query.param(name, value));
        Ok(query.cancelled_by(token.clone()))
    }
}

/// A plain string as it is. Any other term is its text with its datatype, or with `iri` or `blank`.
#[derive(IntoPyObject)]
pub(crate) enum Cell {
    Text(String),
    Typed(String, String),
}

impl From<Term> for Cell {
    fn from(term: Term) -> Self {
        match term {
            Term::NamedNode(iri) => Self::Typed(iri.into_string(), "iri".to_owned()),
            Term::BlankNode(node) => Self::Typed(node.to_string(), "blank".to_owned()),
            Term::Literal(it) if it.datatype() == xsd::STRING => Self::Text(it.value().to_owned()),
            Term::Literal(it) => Self::Typed(it.value().to_owned(), it.datatype().as_str().into()),
        }
    }
}

#[derive(IntoPyObject)]
pub(crate) enum Results {
    Boolean(bool),
    /// The columns, the rows, and for a graph its N-Triples.
    Table(Vec<String>, Vec<Vec<Option<Cell>>>, Option<String>),
}

impl Results {
    pub fn of(answer: Answer) -> Result<Self> {
        use steprdf::oxigraph::sparql::QueryResults::{Boolean, Graph, Solutions};
        Ok(match answer.into_results() {
            Boolean(truth) => Self::Boolean(truth),
            Solutions(solutions) => {
                let columns = solutions.variables().iter().map(|it| it.as_str().into());
                let (columns, mut rows) = (columns.collect(), Vec::new());
                for solution in solutions {
                    let solution = solution?;
                    let terms = solution.values().iter().cloned();
                    rows.push(terms.map(|term| term.map(Cell::from)).collect());
                }
                Self::Table(columns, rows, None)
            }
            Graph(triples) => {
                let (mut lines, mut rows) = (String::new(), Vec::new());
                for triple in triples {
                    let triple = triple?;
                    let _ = writeln!(lines, "{triple} .");
                    let terms = [
                        triple.subject.into(),
                        triple.predicate.into(),
                        triple.object,
                    ];
                    rows.push(terms.map(|term: Term| Some(term.into())).into());
                }
                let columns = ["subject", "predicate", "object"].map(str::to_owned);
                Self::Table(columns.into(), rows, Some(lines))
            }
        })
    }
}
