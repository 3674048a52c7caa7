//! The queries in a shapes graph: reading them, and running one for many focus nodes at once.

use super::graphs::{INPUT_GRAPH, QueryGraphs};
use super::prebinding::open_scopes;
use crate::express::reachable;
use crate::graph::{FrozenIndex, Id};
use crate::query::{self, DetachedSelect};
use crate::validate::shacl::compile::OWL_IMPORTS;
use crate::validate::shacl::ill_formed;
use crate::validate::shacl::path::Path;
use crate::validate::shacl::reader::Reader;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{Literal, NamedNode, Term, Variable};
use oxiri::Iri;
use spareval::QuerySolution;
use spargebra::algebra::GraphPattern;
use spargebra::term::TriplePattern;
use spargebra::{Query, SparqlParser};
use std::collections::BTreeMap;

/// The variable that numbers the runs of a query. Its space keeps it apart from all others.
const ROW: &str = "input row";

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Select,
    Ask,
}

pub(in crate::validate::shacl) struct PreparedQuery {
    query: DetachedSelect,
    /// The pre-bound variables, in the order of an input row.
    bound: Vec<Variable>,
}

impl PreparedQuery {
    pub fn target(reader: &Reader<'_>, node: Id) -> Result<Self> {
        let (pattern, base_iri) = parse(reader, node, Form::Select, None)?;
        Ok(Self {
            query: DetachedSelect::new(pattern, base_iri)?,
            bound: Vec::new(),
        })
    }

    /// The query of a constraint or a validator, joined to the input graph.
    pub(super) fn prebound(
        reader: &Reader<'_>,
        node: Id,
        form: Form,
        path: Option<&Path>,
        bound: Vec<Variable>,
    ) -> Result<Self> {
        let (mut pattern, base_iri) = parse(reader, node, form, path)?;
        open_scopes(&mut pattern, &bound)?;
        if form == Form::Ask {
            pattern = GraphPattern::Slice {
                inner: Box::new(pattern),
                start: 0,
                length: Some(1),
            };
        }
        let left = Box::new(input_pattern(&bound));
        let pattern = GraphPattern::Lateral {
            left,
            right: Box::new(pattern),
        };
        Ok(Self {
            query: DetachedSelect::new(pattern, base_iri)?,
            bound,
        })
    }

    pub fn focus_nodes(&self, graphs: QueryGraphs<'_>) -> Result<Vec<Id>> {
        let solutions = self.solutions(graphs, Vec::new())?;
        let nodes = solutions.iter().filter_map(|solution| solution.get("this"));
        Ok(nodes.map(|node| graphs.data.terms.id(node)).collect())
    }

    /// The solutions for each row of values of the pre-bound variables.
    pub(super) fn run(
        &self,
        graphs: QueryGraphs<'_>,
        rows: &[Vec<Id>],
    ) -> Result<Vec<Vec<QuerySolution>>> {
        let terms = graphs.data.terms;
        let columns: Vec<Id> = (0..self.bound.len())
            .map(|n| terms.id(&input_iri(n)))
            .collect();
        let mut input = Vec::new();
        for (number, row) in rows.iter().enumerate() {
            let subject = terms.id(&input_iri(number));
            input.extend(
                columns
                    .iter()
                    .zip(row)
                    .map(|(column, value)| [subject, *column, *value]),
            );
        }
        let mut by_row: Vec<Vec<_>> = rows.iter().map(|_| Vec::new()).collect();
        for solution in self.solutions(graphs, input)? {
            if let Some(row) = row_number(&solution).and_then(|number| by_row.get_mut(number)) {
                row.push(solution);
            }
        }
        Ok(by_row)
    }

    fn solutions(
        &self,
        graphs: QueryGraphs<'_>,
        input: Vec<[Id; 3]>,
    ) -> Result<Vec<QuerySolution>> {
        let input = FrozenIndex::new(input);
        let solutions = self.query.solutions(graphs.with_input(&input));
        solutions.map_err(|cause| {
            let message = format!("a shape's query failed: {}", cause.message());
            match cause.hint().filter(|_| cause.kind() == ErrorKind::Limit) {
                Some(hint) => Error::new(ErrorKind::Limit, message).with_hint(hint),
                None => Error::new(ErrorKind::Query, message),
            }
        })
    }
}

/// Names a row or a column of the input graph.
fn input_iri(number: usize) -> NamedNode {
    NamedNode::new_unchecked(format!("{INPUT_GRAPH}{number}"))
}

fn row_number(solution: &QuerySolution) -> Option<usize> {
    match solution.get(ROW)? {
        Term::NamedNode(row) => row.as_str().strip_prefix(INPUT_GRAPH)?.parse().ok(),
        _ => None,
    }
}

fn input_pattern(bound: &[Variable]) -> GraphPattern {
    let patterns = bound
        .iter()
        .enumerate()
        .map(|(column, variable)| TriplePattern {
            subject: Variable::new_unchecked(ROW).into(),
            predicate: input_iri(column).into(),
            object: variable.clone().into(),
        });
    GraphPattern::Graph {
        name: NamedNode::new_unchecked(INPUT_GRAPH).into(),
        inner: Box::new(GraphPattern::Bgp {
            patterns: patterns.collect(),
        }),
    }
}

fn parse(
    reader: &Reader<'_>,
    node: Id,
    form: Form,
    path: Option<&Path>,
) -> Result<(GraphPattern, Option<Iri<String>>)> {
    let property = if form == Form::Ask { "ask" } else { "select" };
    let mut text = reader.text(property, reader.required(node, property)?)?;
    if let Some(path) = path {
        text = with_path(&text, &path.written(&NamedNode::to_string));
    }
    query::check_text(&text)?;
    let mut parser = SparqlParser::new();
    for (prefix, namespace) in prefixes(reader, node)? {
        let cause = format!(
            "the prefix {prefix}: has no absolute IRI but {}",
            Literal::from(&*namespace)
        );
        parser = parser
            .with_prefix(prefix, namespace)
            .map_err(|_| ill_formed(cause))?;
    }
    let query = parser
        .parse_query(&text)
        .map_err(|cause| ill_formed(format!("sh:{property}: {cause}")))?;
    match (form, query) {
        (
            Form::Select,
            Query::Select {
                pattern, base_iri, ..
            },
        )
        | (
            Form::Ask,
            Query::Ask {
                pattern, base_iri, ..
            },
        ) => {
            query::check_size(&pattern)?;
            Ok((pattern, base_iri))
        }
        _ => Err(ill_formed(format!(
            "sh:{property} takes a query of the form {}",
            property.to_uppercase()
        ))),
    }
}

/// Puts the path in place of each `$PATH` that is a whole variable name.
fn with_path(query: &str, path: &str) -> String {
    let mut parts = query.split("$PATH");
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let goes_on = part.starts_with(|next: char| next.is_alphanumeric() || next == '_');
        text.extend([if goes_on { "$PATH" } else { path }, part]);
    }
    text
}

/// The declared prefixes, and under them those of the shapes' file and of the project.
fn prefixes(reader: &Reader<'_>, node: Id) -> Result<BTreeMap<String, String>> {
    let imports = reader.terms().iri(OWL_IMPORTS);
    let owners = reachable(reader.all(node, "prefixes"), |owner| {
        reader.graph.objects(owner, imports)
    });
    let mut declared = BTreeMap::new();
    for declaration in owners
        .into_iter()
        .flat_map(|owner| reader.all(owner, "declare"))
    {
        let prefix = reader.text("prefix", reader.required(declaration, "prefix")?)?;
        let namespace = reader
            .terms()
            .get(reader.required(declaration, "namespace")?);
        let namespace = namespace.text().unwrap_or_default();
        if declared
            .insert(prefix.clone(), namespace.to_owned())
            .is_some_and(|other| other != namespace)
        {
            return Err(ill_formed(format!(
                "the prefix {prefix}: is declared with two namespaces"
            )));
        }
    }
    let mut prefixes = reader.names.prefixes().clone();
    prefixes.append(&mut declared);
    Ok(prefixes)
}
