//! SHACL-SPARQL: constraints that are queries, and components that the shapes graph defines.

mod component;
mod graphs;
mod prebinding;
mod query;

pub(super) use component::Component;
pub(super) use graphs::QueryGraphs;
pub(super) use query::PreparedQuery;

use super::reader::Reader;
use super::shape::CompiledShape;
use crate::graph::Id;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{Literal, Term, Variable};
use query::Form;
use spareval::QuerySolution;

/// The values of `$this` and, for an ASK validator, of `$value`.
pub(super) type Input = Vec<Id>;

pub(super) struct SparqlConstraint {
    query: PreparedQuery,
    form: Form,
    /// The pre-bound variables that are the same for every focus node.
    constants: Vec<(Variable, Id)>,
    /// Templates, with `{?name}` for a variable.
    pub messages: Vec<Literal>,
    /// The value of `sh:sparql`; a component has none.
    pub source: Option<Id>,
}

/// A fault that a query found.
pub(super) struct Answer {
    pub focus: Id,
    bindings: Vec<(Variable, Term)>,
}

impl Answer {
    pub fn get(&self, name: &str) -> Option<&Term> {
        let binding = self
            .bindings
            .iter()
            .find(|(variable, _)| variable.as_str() == name);
        binding.map(|(_, value)| value)
    }
}

impl SparqlConstraint {
    /// Reads a value of `sh:sparql`.
    pub fn read(reader: &Reader<'_>, shape: &CompiledShape, node: Id) -> Result<Self> {
        let constraint = Self::new(reader, shape, node, Form::Select, Vec::new())?;
        Ok(Self {
            source: Some(node),
            ..constraint
        })
    }

    fn new(
        reader: &Reader<'_>,
        shape: &CompiledShape,
        node: Id,
        form: Form,
        mut constants: Vec<(Variable, Id)>,
    ) -> Result<Self> {
        let shapes_graph = reader.terms().iri(graphs::SHAPES_GRAPH);
        constants.push((Variable::new_unchecked("shapesGraph"), shapes_graph));
        constants.push((Variable::new_unchecked("currentShape"), shape.node));
        let mut bound = input_variables(form);
        bound.extend(constants.iter().map(|(variable, _)| variable.clone()));
        Ok(Self {
            query: PreparedQuery::prebound(reader, node, form, shape.path.as_deref(), bound)?,
            form,
            constants,
            messages: reader.messages(node)?,
            source: None,
        })
    }

    pub fn inputs(&self, focus: Id, values: &[Id]) -> Vec<Input> {
        match self.form {
            Form::Select => vec![vec![focus]],
            Form::Ask => values.iter().map(|value| vec![focus, *value]).collect(),
        }
    }

    pub fn answers(&self, graphs: QueryGraphs<'_>, inputs: &[Input]) -> Result<Vec<Answer>> {
        let constants = || self.constants.iter().map(|(_, value)| *value);
        let row = |input: &Input| input.iter().copied().chain(constants()).collect();
        let rows: Vec<Vec<Id>> = inputs.iter().map(row).collect();
        let mut answers = Vec::new();
        for (row, solutions) in rows.iter().zip(self.query.run(graphs, &rows)?) {
            match self.form {
                Form::Select => {
                    answers.extend(solutions.iter().map(|found| selected(row[0], found)));
                }
                Form::Ask if solutions.is_empty() => answers.push(self.denied(graphs, row)),
                Form::Ask => {}
            }
        }
        let failure = Term::from(Literal::from(true));
        match answers
            .iter()
            .find(|answer| answer.get("failure") == Some(&failure))
        {
            Some(failed) => {
                let focus = graphs.data.terms.owned(failed.focus);
                Err(Error::new(
                    ErrorKind::Query,
                    format!("a shape's query reports a failure at {focus}"),
                ))
            }
            None => Ok(answers),
        }
    }

    /// The fault of an ASK query that said no, with the pre-bound values for its message.
    fn denied(&self, graphs: QueryGraphs<'_>, row: &[Id]) -> Answer {
        let constants = self.constants.iter().map(|(variable, _)| variable.clone());
        let variables = input_variables(self.form).into_iter().chain(constants);
        let values = row.iter().map(|value| graphs.data.terms.owned(*value));
        Answer {
            focus: row[0],
            bindings: variables.zip(values).collect(),
        }
    }
}

fn input_variables(form: Form) -> Vec<Variable> {
    let names: &[&str] = if form == Form::Ask {
        &["this", "value"]
    } else {
        &["this"]
    };
    names.iter().copied().map(Variable::new_unchecked).collect()
}

fn selected(focus: Id, solution: &QuerySolution) -> Answer {
    let bindings = solution
        .iter()
        .map(|(variable, value)| (variable.clone(), value.clone()));
    Answer {
        focus,
        bindings: bindings.collect(),
    }
}
