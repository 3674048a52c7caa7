//! All four kinds of query, each made of SELECT queries, whose answers we can check.

use super::client::Page;
use super::local;
use super::read::{as_quads, matching, projected};
use super::select::{RowCheck, Select, Selector};
use super::terms::DEFAULT_GRAPH;
use crate::Result;
use crate::mapping::vocabulary::{P21, RISK};
use crate::store::walk::{descendants, parts, subexpressions};
use crate::store::{Quads, evaluation_error};
use oxigraph::model::{NamedNode, NamedNodeRef, Term, TermRef, Triple};
use oxigraph::sparql::{
    QueryResults, QuerySolution, QuerySolutionIter, QueryTripleIter, SparqlEvaluator,
};
use oxiri::Iri;
use rustc_hash::FxHashSet;
use spargebra::Query;
use spargebra::algebra::{
    Expression, Function, GraphPattern, PropertyPathExpression as Path, QueryDataset,
};
use spargebra::term::TriplePattern;

/// Stands in for an empty list of graphs, which a server may take to mean all of its own.
const NO_GRAPH: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:none");

/// `graphs` are those that the query sees unless it names others.
pub(super) fn run(
    selector: &Selector,
    graphs: &[NamedNode],
    evaluator: SparqlEvaluator,
    query: Query,
    row_check: RowCheck,
) -> Result<QueryResults<'static>> {
    let run = Run {
        selector,
        evaluator,
        row_check,
        dataset: dataset_for_server(query.dataset(), graphs),
        own_dataset: query.dataset().cloned(),
        base: query.base_iri().cloned(),
    };
    match query {
        Query::Select { pattern, .. } => {
            // The server is asked for a column even if the query has none.
            let mut has_columns = false;
            pattern.on_in_scope_variable(|_| has_columns = true);
            let Page {
                mut variables,
                rows,
                ..
            } = run.select(pattern)?;
            variables.retain(|_| has_columns);
            let rows = rows.into_iter().map(move |row| match has_columns {
                true => Ok(row),
                false => Ok((Vec::new(), Vec::new()).into()),
            });
            Ok(QuerySolutionIter::new(variables.into(), rows).into())
        }
        Query::Ask { pattern, .. } => run.ask(pattern),
        Query::Construct {
            template, pattern, ..
        } => run.construct(template, pattern),
        Query::Describe { pattern, .. } => run.describe(pattern),
    }
}

fn dataset_for_server(own: Option<&QueryDataset>, graphs: &[NamedNode]) -> QueryDataset {
    let default = own.map_or(graphs, |own| &own.default).to_vec();
    let named = own.and_then(|own| own.named.clone()).unwrap_or_else(|| {
        let named = graphs.iter().filter(|graph| **graph != DEFAULT_GRAPH);
        named.cloned().collect()
    });
    let [default, named] = [default, named].map(|graphs| match graphs[..] {
        [] => vec![NO_GRAPH.into_owned()],
        _ => graphs,
    });
    QueryDataset {
        default,
        named: Some(named),
    }
}

struct Run<'a> {
    selector: &'a Selector,
    evaluator: SparqlEvaluator,
    row_check: RowCheck,
    dataset: QueryDataset,
    own_dataset: Option<QueryDataset>,
    base: Option<Iri<String>>,
}

impl Run<'_> {
    fn select(&self, pattern: GraphPattern) -> Result<Page> {
        let pattern = projected(pattern);
        if calls_our_functions(&pattern)
            || (has_repeated_path(&pattern) && self.selector.quirks()?.refuses_repeated_paths)
        {
            return self.select_here(pattern);
        }
        let select = Select {
            pattern: &pattern,
            dataset: &self.dataset,
            base: self.base.as_ref(),
        };
        self.selector.select(&select, self.row_check)
    }

    fn select_here(&self, pattern: GraphPattern) -> Result<Page> {
        let mut graphs = self.dataset.default.clone();
        graphs.extend(self.dataset.named.iter().flatten().cloned());
        graphs.sort_unstable();
        graphs.dedup();
        let mut variables = Vec::new();
        pattern.on_in_scope_variable(|variable| variables.push(variable.clone()));
        let query = Query::Select {
            dataset: self.own_dataset.clone(),
            pattern,
            base_iri: self.base.clone(),
        };
        let look_up = |subject: Option<NamedNodeRef<'_>>,
                       property: Option<NamedNodeRef<'_>>,
                       object: Option<TermRef<'_>>|
         -> Quads<'_> {
            let terms = [subject.map(Into::into), property.map(Into::into), object];
            as_quads(matching(self.selector, &graphs, terms, RowCheck::Counted))
        };
        Ok(Page {
            variables,
            rows: local::select(&look_up, self.evaluator.clone(), query)?,
            is_cut: false,
        })
    }

    fn ask(&self, pattern: GraphPattern) -> Result<QueryResults<'static>> {
        let first = match pattern {
            sliced @ GraphPattern::Slice { .. } => sliced,
            whole => GraphPattern::Slice {
                inner: Box::new(whole),
                start: 0,
                length: Some(1),
            },
        };
        Ok(QueryResults::Boolean(!self.select(first)?.rows.is_empty()))
    }

    fn construct(
        &self,
        template: Vec<TriplePattern>,
        pattern: GraphPattern,
    ) -> Result<QueryResults<'static>> {
        let page = self.select(pattern)?;
        let ground = |row: &QuerySolution| {
            let cells = row.values().iter();
            cells.map(|cell| cell.clone()?.try_into().ok()).collect()
        };
        let pattern = GraphPattern::Values {
            bindings: page.rows.iter().map(ground).collect(),
            variables: page.variables,
        };
        let local = SparqlEvaluator::new().for_query(Query::Construct {
            template,
            dataset: None,
            pattern,
            base_iri: None,
        });
        local
            .on_store(&oxigraph::store::Store::new()?)
            .execute()
            .map_err(evaluation_error)
    }

    fn describe(&self, pattern: GraphPattern) -> Result<QueryResults<'static>> {
        let rows = self.select(pattern)?.rows;
        let nodes: FxHashSet<&Term> = rows
            .iter()
            .flat_map(|row| row.values().iter().flatten())
            .collect();
        let mut triples = FxHashSet::default();
        for node in nodes.into_iter().filter(|node| node.is_named_node()) {
            let terms = [Some(node.as_ref()), None, None];
            let quads = matching(self.selector, &self.dataset.default, terms, self.row_check)?;
            triples.extend(quads.into_iter().map(Triple::from));
        }
        Ok(QueryTripleIter::new(triples.into_iter().map(Ok)).into())
    }
}

fn calls_our_functions(pattern: &GraphPattern) -> bool {
    let is_ours = |expression: &Expression| match expression {
        Expression::FunctionCall(Function::Custom(name), _) => [P21, RISK]
            .iter()
            .any(|ours| name.as_str().starts_with(ours)),
        _ => false,
    };
    descendants(pattern).any(|part| subexpressions(parts(part).1).any(is_ours))
}

fn has_repeated_path(pattern: &GraphPattern) -> bool {
    fn repeats(path: &Path) -> bool {
        match path {
            Path::NamedNode(_) | Path::NegatedPropertySet(_) => false,
            Path::Reverse(inner) => repeats(inner),
            Path::Sequence(a, b) | Path::Alternative(a, b) => repeats(a) || repeats(b),
            Path::ZeroOrMore(_) | Path::OneOrMore(_) | Path::ZeroOrOne(_) => true,
        }
    }
    descendants(pattern)
        .any(|part| matches!(part, GraphPattern::Path { path, .. } if repeats(path)))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn needs(clause: &str) -> [bool; 2] {
        let text = format!("PREFIX : <urn:x:> PREFIX p21: <{P21}> SELECT * {{ {clause} }}");
        let query = spargebra::SparqlParser::new().parse_query(&text).unwrap();
        let Query::Select { pattern, .. } = query else {
            panic!("no SELECT query");
        };
        [calls_our_functions(&pattern), has_repeated_path(&pattern)]
    }

    #[test]
    fn calls_and_paths_are_found_wherever_they_stand_and_not_in_strings() {
        assert_eq!(needs("FILTER EXISTS { ?s :p|^:q* ?o }"), [false, true]);
        assert_eq!(
            needs("{ SELECT (SUM(1 + p21:size(?o)) AS ?n) { ?s :p ?o } }"),
            [true, false]
        );
        assert_eq!(
            needs(&format!("?s :p/:q ?o FILTER REGEX(?o, '(a)+<{P21}at>(')")),
            [false, false]
        );
    }
}
