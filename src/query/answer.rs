//! The answer to a query, and writing it.

use super::abort::evaluating;
use super::format::{AnswerKind, Format};
use super::xml::XmlGuard;
use super::{table, workbook};
use crate::mapping::{JsonLdWriter, TripleSink};
use crate::store::{Backend, Store, evaluation_error};
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::io::{RdfFormat, RdfSerializer};
use oxigraph::model::{Literal, LiteralRef, Term, TermRef, Triple, Variable};
use oxigraph::sparql::results::{QueryResultsFormat, QueryResultsSerializer};
use oxigraph::sparql::{
    CancellationToken, QueryEvaluationError, QueryResults, QuerySolution, QuerySolutionIter,
    QueryTripleIter,
};
use std::io::Write;
use std::sync::{Arc, Weak};

/// The results of a query, which are computed as they are read, and its warnings.
pub struct Answer {
    results: QueryResults<'static>,
    warnings: Warnings,
    /// Has the prefixes of the models' schemas. An answer that is kept must not keep it locked.
    store: Weak<dyn Backend>,
}

impl Answer {
    pub(super) fn new(
        results: QueryResults<'static>,
        warnings: Warnings,
        token: &CancellationToken,
        store: &Store,
    ) -> Result<Self> {
        ensure_not_cancelled(token)?;
        let results = match results {
            QueryResults::Solutions(rows) => {
                QuerySolutionIter::new(rows.variables().into(), guarded(rows, token.clone())).into()
            }
            QueryResults::Graph(triples) => {
                QueryTripleIter::new(guarded(triples, token.clone())).into()
            }
            boolean @ QueryResults::Boolean(_) => boolean,
        };
        let store = Arc::downgrade(store);
        Ok(Self {
            results,
            warnings,
            store,
        })
    }

    /// Terms that do not exist, and parameters that match nothing.
    pub fn warnings(&self) -> &Warnings {
        &self.warnings
    }

    pub(crate) fn warnings_mut(&mut self) -> &mut Warnings {
        &mut self.warnings
    }

    /// The rows, the boolean or the triples.
    pub fn into_results(self) -> QueryResults<'static> {
        self.results
    }

    /// All rows of a SELECT query.
    pub fn rows(self) -> Result<Vec<QuerySolution>> {
        match self.results {
            QueryResults::Solutions(rows) => {
                rows.map(|row| row.map_err(evaluation_error)).collect()
            }
            _ => Err(Error::new(
                ErrorKind::Usage,
                "only a SELECT query answers with rows",
            )),
        }
    }

    pub(crate) fn kind(&self) -> AnswerKind {
        match self.results {
            QueryResults::Solutions(_) => AnswerKind::Rows,
            QueryResults::Boolean(_) => AnswerKind::Boolean,
            QueryResults::Graph(_) => AnswerKind::Graph,
        }
    }

    /// Writes the results as they come. Tables and Turtle shorten IRIs with the usual prefixes.
    ///
    /// ```
    /// use steprdf::{AnswerFormat, OpenOptions, Query, Repository};
    ///
    /// let repository = Repository::in_memory(&OpenOptions::default())?;
    /// let mut csv = Vec::new();
    /// repository.query(&Query::new("SELECT (6 * 7 AS ?n) {}"))?.write(AnswerFormat::Csv, &mut csv)?;
    /// assert_eq!(csv, b"n\r\n42\r\n");
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn write(self, format: Format, out: impl Write) -> Result<()> {
        let prefixes = self.prefixes_for(format)?;
        self.write_with(format, &prefixes, out)
    }

    /// The prefixes that are of use in writing this answer in that format.
    pub(crate) fn prefixes_for(&self, format: Format) -> Result<Vec<(String, String)>> {
        let is_shortened = self.kind() == AnswerKind::Graph || format == Format::Table;
        match self.store.upgrade().filter(|_| is_shortened) {
            Some(store) => super::prefixes::all(&store),
            None => Ok(Vec::new()),
        }
    }

    pub(crate) fn write_with(
        self,
        format: Format,
        prefixes: &[(String, String)],
        mut out: impl Write,
    ) -> Result<()> {
        if !format.fits(self.kind()) {
            let message = format!(
                "{} is a format for CONSTRUCT and DESCRIBE queries",
                format.name()
            );
            return Err(
                Error::new(ErrorKind::Usage, message).with_hint("use csv, tsv, xlsx, json or xml")
            );
        }
        match (self.results, format.of_results(), format.of_graph()) {
            (results, ..) if format == Format::Xlsx => {
                workbook::write(any_as_rows(results), &mut out)?;
            }
            (QueryResults::Graph(triples), _, Some(format)) => {
                let triples = triples.map(|triple| triple.map_err(evaluation_error));
                write_triples(triples, format, prefixes, &mut out)?;
            }
            (QueryResults::Graph(triples), format, None) => {
                write_rows(as_rows(triples), format, prefixes, &mut out)?;
            }
            (QueryResults::Solutions(rows), format, _) => {
                write_rows(rows, format, prefixes, &mut out)?;
            }
            (QueryResults::Boolean(truth), Some(format), _) => {
                QueryResultsSerializer::from_format(format)
                    .serialize_boolean_to_writer(&mut out, truth)?;
                writeln!(out)?;
            }
            (QueryResults::Boolean(truth), None, _) => writeln!(out, "{truth}")?,
        }
        Ok(out.flush()?)
    }
}

fn write_rows(
    mut rows: QuerySolutionIter<'_>,
    format: Option<QueryResultsFormat>,
    prefixes: &[(String, String)],
    out: &mut impl Write,
) -> Result<()> {
    let Some(format) = format else {
        return table::write(rows, prefixes, out);
    };
    let variables = rows.variables().to_vec();
    // A query that fails at once writes nothing.
    let first = rows.next().transpose().map_err(evaluation_error)?;
    let serializer = QueryResultsSerializer::from_format(format);
    let out = XmlGuard::new(out, format == QueryResultsFormat::Xml);
    let mut serializer = serializer.serialize_solutions_to_writer(out, variables)?;
    for row in first.map(Ok).into_iter().chain(rows) {
        let row = row.map_err(evaluation_error)?;
        serializer.serialize(
            row.iter()
                .map(|(name, term)| (name, quotable(term, format))),
        )?;
    }
    let mut out = serializer.finish()?;
    if matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml) {
        writeln!(out)?;
    }
    Ok(())
}

/// Oxigraph's CSV quotes only literals, though an IRI may have a comma too. CSV does not tell the
/// two apart, so an IRI is given to it as a literal.
fn quotable(term: &Term, format: QueryResultsFormat) -> TermRef<'_> {
    match term {
        Term::NamedNode(iri) if format == QueryResultsFormat::Csv => {
            LiteralRef::new_simple_literal(iri.as_str()).into()
        }
        other => other.as_ref(),
    }
}

pub(crate) fn write_triples(
    triples: impl IntoIterator<Item = Result<Triple>>,
    format: RdfFormat,
    prefixes: &[(String, String)],
    out: impl Write,
) -> Result<()> {
    if matches!(format, RdfFormat::JsonLd { .. }) {
        let mut writer = JsonLdWriter::new(prefixes, out)?;
        for triple in triples {
            writer.triple(triple?.as_ref())?;
        }
        return writer.finish();
    }
    let mut serializer = RdfSerializer::from_format(format);
    for (prefix, iri) in prefixes {
        serializer = serializer.with_prefix(prefix, iri).map_err(|cause| {
            Error::new(
                ErrorKind::Data,
                format!("the namespace <{iri}> is no IRI: {cause}"),
            )
        })?;
    }
    let mut serializer = serializer.for_writer(XmlGuard::new(out, format == RdfFormat::RdfXml));
    for triple in triples {
        serializer.serialize_triple(&triple?)?;
    }
    serializer.finish()?;
    Ok(())
}

fn any_as_rows(results: QueryResults<'_>) -> QuerySolutionIter<'_> {
    match results {
        QueryResults::Solutions(rows) => rows,
        QueryResults::Graph(triples) => as_rows(triples),
        QueryResults::Boolean(truth) => QuerySolutionIter::from_tuples(
            [Variable::new_unchecked("answer")].into(),
            [Ok(vec![Some(Literal::from(truth).into())])],
        ),
    }
}

fn as_rows(triples: QueryTripleIter<'_>) -> QuerySolutionIter<'_> {
    let columns = ["subject", "predicate", "object"].map(Variable::new_unchecked);
    let cells =
        |Triple {
             subject,
             predicate,
             object,
         }| { vec![Some(subject.into()), Some(predicate.into()), Some(object)] };
    QuerySolutionIter::from_tuples(columns.into(), triples.map(move |triple| triple.map(cells)))
}

/// Ends the items with an error after an abort or a cancellation, since a cancelled evaluator may
/// drop rows silently.
fn guarded<T>(
    mut items: impl Iterator<Item = Result<T, QueryEvaluationError>>,
    token: CancellationToken,
) -> impl Iterator<Item = Result<T, QueryEvaluationError>> {
    let mut token = Some(token);
    std::iter::from_fn(move || {
        let cancellation = token.as_ref()?;
        let failure = match evaluating(|| items.next()) {
            _ if cancellation.is_cancelled() => QueryEvaluationError::Cancelled,
            Ok(item) => return item,
            Err(error) => QueryEvaluationError::Service(Box::new(error)),
        };
        token = None;
        Some(Err(failure))
    })
}

pub(super) fn ensure_not_cancelled(token: &CancellationToken) -> Result<()> {
    if token.is_cancelled() {
        return Err(evaluation_error(QueryEvaluationError::Cancelled));
    }
    Ok(())
}
