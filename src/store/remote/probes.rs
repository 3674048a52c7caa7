//! Finds out which parts of SPARQL a server gets right, each by a small query of its own.
//!
//! A probe is run on the server and here, and passes if the answers agree. No engine is recognised
//! by name, so a release that mends one fault gets that work back, and no other.

use super::catalogue::{STORE, format_triple};
use super::client::Client;
use super::response::Row;
use super::terms::normal;
use crate::store::{evaluation_error, rows};
use crate::{Error, ErrorKind, Result};
use oxigraph::sparql::SparqlEvaluator;
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// Something that the standard asks of a server, and that some server gets wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Behaviour {
    /// Doubles come with enough digits to tell one from the next.
    ExactDoubles,
    /// NaN equals no number. An index that takes it for any number is broken by it.
    NotANumber,
    /// `1`, `1.0` and `true` are three terms, in a pattern or a join.
    TermMatching,
    Expressions,
    Optional,
    Minus,
    Union,
    /// VALUES with literals, several columns or UNDEF.
    Values,
    Order,
    Offset,
    /// Aggregates other than COUNT.
    Aggregates,
    /// Paths with `*`, `+` or `?`.
    RepeatedPaths,
    /// GRAPH around more, or less, than triple patterns.
    GraphScope,
}

impl Behaviour {
    /// The queries read no data but the format in the catalogue.
    fn probes(self) -> &'static [&'static str] {
        match self {
            Self::ExactDoubles => {
                &["(1.2345678901234568e-1 AS ?a) (3.0000000000000004e-1 AS ?b) {}"]
            }
            Self::NotANumber => &["(IF('NaN'^^xsd:double = 1e0, :yes, :no) AS ?a) {}"],
            Self::TermMatching => &[
                "?s FROM :store { ?s :format 1 }",
                "?s FROM :store { ?s :format 1e0 }",
            ],
            Self::Expressions => &[
                "(1 < 2 AS ?a) (1 / 2 AS ?b) (1 / 0 AS ?c) {}",
                "?x { { SELECT DISTINCT ?x ?t { VALUES (?x ?l) { (:a :A) (:b :B) } \
                 OPTIONAL { VALUES (?l ?u) { (:A :C) (:A :A) } } BIND(COALESCE(?u, ?l) AS ?t) } } \
                 FILTER(sameTerm(?t, :C)) }",
            ],
            Self::Optional => {
                &["?a ?b { VALUES ?a { :a } OPTIONAL { VALUES (?a ?b) { (:b :c) } } }"]
            }
            Self::Minus => &[
                "?a { VALUES ?a { :a :b } MINUS { VALUES ?b { :a } } }",
                "?a { VALUES ?a { :a :b } MINUS { VALUES ?a { :a } } }",
            ],
            Self::Union => {
                &["?a ?b { { VALUES ?a { :a } } UNION { VALUES ?b { :b } } VALUES ?b { :b } }"]
            }
            Self::Values => &[
                "?a ?b { VALUES (?a ?b) { (:a UNDEF) (:b :b) (:c :c) } VALUES ?b { :b :b } }",
                "?s ?a FROM :store { VALUES (?s ?a) { (UNDEF :a) (:store 1) (1 :b) } ?s :format ?f }",
            ],
            Self::Order => &["?a { VALUES ?a { 'z' :a 'a' :z } } ORDER BY ?a"],
            Self::Offset => &[
                "?a { { SELECT DISTINCT ?a { VALUES ?a { :a } } } } OFFSET 1 LIMIT 5",
                "?a { VALUES ?a { :a :a } } OFFSET 1",
            ],
            Self::Aggregates => &["(SUM(?a) AS ?b) (AVG(?a) AS ?c) FROM :store { :none :none ?a }"],
            Self::RepeatedPaths => &["?a ?b FROM :store { ?a :none+ ?b }"],
            Self::GraphScope => &["?g FROM NAMED :store { GRAPH ?g {} }"],
        }
    }
}

/// The verdicts so far. A behaviour is probed when it is first needed.
#[derive(Default)]
pub(super) struct Probes(Mutex<FxHashMap<Behaviour, bool>>);

impl Probes {
    pub fn passes(&self, client: &Client, behaviour: Behaviour) -> Result<bool> {
        let verdicts = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(known) = verdicts().get(&behaviour) {
            return Ok(*known);
        }
        let mut passes = true;
        for probe in behaviour.probes() {
            passes = passes && agrees(client, probe)?;
        }
        tracing::info!(?behaviour, passes, "probed the server");
        verdicts().insert(behaviour, passes);
        Ok(passes)
    }
}

fn agrees(client: &Client, probe: &str) -> Result<bool> {
    let query = format!(
        "PREFIX : <urn:steprdf:> PREFIX xsd: <http://www.w3.org/2001/XMLSchema#> SELECT {probe}"
    );
    let mut found = match client.select(&query) {
        Ok(table) => table.rows,
        Err(failure) if failure.is_refusal() => return Ok(false),
        Err(failure) => return Err(failure.into()),
    };
    let mut expected = standard_answer(&query)?;
    if !probe.contains("ORDER BY") {
        for rows in [&mut found, &mut expected] {
            rows.sort_by_cached_key(|row| format!("{row:?}"));
        }
    }
    Ok(found == expected)
}

fn standard_answer(query: &str) -> Result<Vec<Row>> {
    let store = oxigraph::store::Store::new()?;
    store.insert(&format_triple().in_graph(STORE))?;
    let query = (SparqlEvaluator::new().parse_query(query))
        .map_err(|cause| Error::wrapping(ErrorKind::Query, cause))?;
    let solutions = rows(query.on_store(&store).execute().map_err(evaluation_error)?)?;
    let row = |solution: &oxigraph::sparql::QuerySolution| {
        let cell = |place| solution.get(place).map(|term| normal(term.as_ref()));
        (0..solution.variables().len()).map(cell).collect()
    };
    Ok(solutions.iter().map(row).collect())
}
