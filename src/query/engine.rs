//! Takes a query from its text to its answer.

use super::abort::evaluating;
use super::algebra::is_type;
use super::answer::{Answer, ensure_not_cancelled};
use super::entailment::Entailment;
use super::inherited::is_inherited;
use super::network::ServiceClient;
use super::normalize::normalize;
use super::ontology_graphs::OntologyGraphs;
use super::parameters::{self, Binding};
use super::parse::Source;
use super::per_graph::evaluate_per_graph;
use super::plan::Planner;
use super::prepared::{Key, Prepared, Recent};
use super::remote_rewrite::RemoteRewriter;
use super::request::{Origin, Query};
use super::text_sizes::guard_texts;
use super::{functions, limits, prefixes, remote_paths, spelling};
use crate::graph::Hierarchies;
use crate::mapping::Namespace;
use crate::schemas::Schemas;
use crate::store::walk::descendants;
use crate::store::{GuestGraphs, Store, sparql_text};
use crate::{Result, Warnings};
use oxigraph::model::{NamedNode, Term};
use oxigraph::sparql::{QueryResults, SparqlEvaluator};
use spargebra::algebra::{GraphPattern, QueryDataset};
use spargebra::term::{NamedNodePattern, TermPattern};
use std::sync::Arc;

/// Runs queries under a set of schemas. It remembers their hierarchies, so it is worth keeping.
#[derive(Clone)]
pub(crate) struct Engine {
    hierarchies: Arc<Hierarchies>,
    ontologies: Arc<OntologyGraphs>,
    recent: Arc<Recent>,
}

/// One query or update on its way to the store.
pub(super) struct Preparation<'a> {
    pub hierarchies: &'a Arc<Hierarchies>,
    pub store: &'a Store,
    pub query: &'a Query,
    pub source: Source<'a>,
    ontologies: &'a OntologyGraphs,
    /// The ontologies that the last WHERE clause names.
    pub guests: GuestGraphs,
    bindings: Vec<Binding>,
    silent_services: Vec<NamedNodePattern>,
    /// Whether an earlier operation of the update will have changed the store that is seen now.
    pub follows_a_write: bool,
    pub warnings: Warnings,
}

impl Engine {
    pub fn new(schemas: Arc<Schemas>) -> Self {
        Self {
            hierarchies: Arc::new(Hierarchies::new(Schemas::clone(&schemas))),
            ontologies: Arc::default(),
            recent: Arc::default(),
        }
    }

    pub fn run(&self, store: &Store, query: &Query) -> Result<Answer> {
        self.run_at(store, query, None)
    }

    /// `generation` names the store's state, if that is known, so that the rewriting can be reused.
    pub fn run_at(&self, store: &Store, query: &Query, generation: Option<u64>) -> Result<Answer> {
        let key = generation.and_then(|generation| Key::new(query, generation));
        let prepared = match key.as_ref().and_then(|key| self.recent.get(key)) {
            Some(prepared) => prepared,
            None => {
                let (algebra, preparation) = self
                    .prepare(store, query)
                    .map_err(|error| query.blame(error))?;
                // A parameter check that was cancelled may have given a false warning, which must
                // not be cached.
                ensure_not_cancelled(&query.controls.cancellation)?;
                let prepared = Arc::new(Prepared {
                    algebra,
                    silent_services: preparation.silent_services,
                    guests: preparation.guests,
                    warnings: preparation.warnings,
                });
                if let Some(key) = key {
                    self.recent.keep(key, Arc::clone(&prepared));
                }
                prepared
            }
        };
        tracing::debug!(plan = ?sparql_text(prepared.algebra.clone()), "running a query");
        let evaluator = functions::evaluator(
            &self.hierarchies,
            &query.controls,
            &prepared.silent_services,
        );
        let algebra = prepared.algebra.clone();
        let results = evaluating(|| store.query_with(&prepared.guests, evaluator, algebra))??;
        Answer::new(
            results,
            prepared.warnings.clone(),
            &query.controls.cancellation,
            store,
        )
    }

    /// The query as the store gets it, with its joins in the order in which they run.
    pub fn explain(&self, store: &Store, query: &Query) -> Result<String> {
        let (algebra, _) = self
            .prepare(store, query)
            .map_err(|error| query.blame(error))?;
        Ok(sparql_text(algebra))
    }

    /// Every prefix that needs no declaration, with its IRI.
    pub fn prefixes(store: &Store) -> Result<Vec<(String, String)>> {
        prefixes::all(store)
    }

    pub(super) fn begin<'a>(
        &'a self,
        store: &'a Store,
        query: &'a Query,
    ) -> Result<Preparation<'a>> {
        let mut warnings = Warnings::default();
        let schemas = self.hierarchies.schemas();
        let source = Source::new(
            &query.text,
            query.base.as_deref(),
            store,
            schemas,
            &mut warnings,
        )?;
        let bindings = match query.parameters[..] {
            [] => Vec::new(),
            _ => parameters::resolve(query, &source.variables())?,
        };
        Ok(Preparation {
            hierarchies: &self.hierarchies,
            store,
            query,
            source,
            ontologies: &self.ontologies,
            guests: GuestGraphs::new(),
            bindings,
            silent_services: Vec::new(),
            follows_a_write: false,
            warnings,
        })
    }

    fn prepare<'a>(
        &'a self,
        store: &'a Store,
        query: &'a Query,
    ) -> Result<(spargebra::Query, Preparation<'a>)> {
        use spargebra::Query::{Ask, Construct, Describe, Select};
        let mut preparation = self.begin(store, query)?;
        let mut algebra = preparation.source.query()?;
        let (Select {
            pattern, dataset, ..
        }
        | Construct {
            pattern, dataset, ..
        }
        | Describe {
            pattern, dataset, ..
        }
        | Ask {
            pattern, dataset, ..
        }) = &mut algebra;
        if query.dataset.is_some() {
            dataset.clone_from(&query.dataset);
        }
        preparation.where_clause(pattern, dataset.as_mut())?;
        Ok((algebra, preparation))
    }
}

impl Preparation<'_> {
    pub fn evaluator(&self) -> SparqlEvaluator {
        functions::evaluator(
            self.hierarchies,
            &self.query.controls,
            &self.silent_services,
        )
    }

    /// Checks a WHERE clause, binds the parameters in it and rewrites it for the store.
    pub fn where_clause(
        &mut self,
        pattern: &mut GraphPattern,
        mut dataset: Option<&mut QueryDataset>,
    ) -> Result<()> {
        limits::check_size(pattern)?;
        self.check_services(pattern)?;
        if let Some(dataset) = &mut dataset {
            for graphs in [&mut dataset.default].into_iter().chain(&mut dataset.named) {
                graphs.sort_unstable();
                graphs.dedup();
            }
        }
        let dataset = dataset.as_deref();
        let schemas = self.hierarchies.schemas();
        self.guests = (self.ontologies).named_by(pattern, dataset, self.store, schemas)?;
        if !matches!(self.query.origin, Origin::Bundled(_)) {
            let mut terms = spelling::terms_of(pattern);
            if self.query.entailment {
                terms.retain(|term| !is_inherited(self.hierarchies, term));
            }
            self.check_spelling(terms)?;
        }
        let probes = self
            .bindings
            .iter()
            .flat_map(|binding| binding.probes(pattern));
        for (probe, complaint) in probes.collect::<Vec<_>>() {
            if !self.has_solution(probe, dataset)? {
                self.warnings
                    .add("parameters that match nothing", || complaint);
            }
        }
        self.bindings
            .iter()
            .for_each(|binding| binding.apply(pattern));
        self.rewrite(pattern, dataset)
    }

    pub fn check_spelling<'t>(
        &mut self,
        terms: impl IntoIterator<Item = &'t NamedNode>,
    ) -> Result<()> {
        spelling::check(terms, self.hierarchies, self.store, &mut self.warnings)
    }

    /// Refuses a forbidden SERVICE now. The evaluator might reach it only after many rows have been
    /// written.
    fn check_services(&mut self, pattern: &GraphPattern) -> Result<()> {
        for pattern in descendants(pattern) {
            match pattern {
                GraphPattern::Service {
                    name: NamedNodePattern::NamedNode(name),
                    silent: false,
                    ..
                } => {
                    ServiceClient::new(&self.query.controls).check(name.as_str())?;
                }
                GraphPattern::Service { .. } if self.store.is_remote() => {
                    return Err(super::network::unchecked_service());
                }
                GraphPattern::Service {
                    name, silent: true, ..
                } => self.silent_services.push(name.clone()),
                _ => {}
            }
        }
        Ok(())
    }

    fn has_solution(
        &self,
        mut pattern: GraphPattern,
        dataset: Option<&QueryDataset>,
    ) -> Result<bool> {
        self.rewrite(&mut pattern, dataset)?;
        let ask = spargebra::Query::Ask {
            dataset: dataset.cloned(),
            pattern,
            base_iri: None,
        };
        let answer = evaluating(|| self.store.query_with(&self.guests, self.evaluator(), ask))?;
        Ok(matches!(answer?, QueryResults::Boolean(true)))
    }

    fn rewrite(&self, pattern: &mut GraphPattern, dataset: Option<&QueryDataset>) -> Result<()> {
        normalize(pattern, self.query.entailment.then_some(self.hierarchies));
        let entailment = self
            .query
            .entailment
            .then(|| self.entailment(pattern))
            .transpose()?;
        let has_many_graphs = dataset.map(|dataset| dataset.default.len() > 1);
        if self.store.is_remote() {
            remote_paths::unrestrict(pattern, &|probe| self.has_solution(probe, None))?;
            let triples_repeat = has_many_graphs
                .unwrap_or_else(|| self.follows_a_write || self.store.may_repeat_triples());
            RemoteRewriter::new(entailment.as_ref(), triples_repeat).rewrite(pattern);
            return Ok(());
        }
        evaluate_per_graph(pattern);
        guard_texts(pattern);
        // A local store's own union gives each triple once.
        let triples_repeat = has_many_graphs.unwrap_or(false);
        *pattern = Planner::new(entailment.as_ref(), triples_repeat).plan(std::mem::take(pattern));
        limits::check_plan(pattern)
    }

    /// The entailment for a pattern. `?x a ?type` can match any class in the store, so those are
    /// looked up first.
    fn entailment(&self, pattern: &GraphPattern) -> Result<Entailment<'_>> {
        let asks_for_types = descendants(pattern).any(|pattern| {
            matches!(pattern, GraphPattern::Bgp { patterns } if patterns.iter().any(|triple| {
                is_type(triple) && matches!(triple.object, TermPattern::Variable(_))
            }))
        });
        let mut classes_in_use = Vec::new();
        if asks_for_types && self.store.is_remote() {
            classes_in_use = self.classes_in_use()?;
        } else if asks_for_types {
            let in_use = prefixes::namespaces_in_use(self.store)?;
            for namespace in in_use
                .into_iter()
                .chain([Namespace::mim(), Namespace::arm()])
            {
                self.hierarchies.of(&namespace);
            }
        }
        Ok(Entailment {
            hierarchies: self.hierarchies,
            classes_in_use,
        })
    }

    fn classes_in_use(&self) -> Result<Vec<NamedNode>> {
        let query = Query::new("SELECT DISTINCT ?class { GRAPH ?graph { ?x a ?class } }")
            .without_entailment();
        let engine = Engine {
            hierarchies: Arc::clone(self.hierarchies),
            ontologies: Arc::default(),
            recent: Arc::default(),
        };
        let rows = engine
            .run(self.store, &query.under(&self.query.controls))?
            .rows()?;
        let classes = rows.iter().filter_map(|row| match row.get("class") {
            Some(Term::NamedNode(class)) => Some(class.clone()),
            _ => None,
        });
        Ok(classes.collect())
    }
}
