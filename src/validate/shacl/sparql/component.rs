//! Constraint components that a shapes graph defines with SPARQL validators.

use super::SparqlConstraint;
use super::query::Form;
use crate::Result;
use crate::graph::Id;
use crate::validate::shacl::compile::Compiler;
use crate::validate::shacl::ill_formed;
use crate::validate::shacl::reader::Reader;
use crate::validate::shacl::shape::{CompiledShape, Constraint, Test};
use crate::validate::shacl::vocabulary::SH;
use oxigraph::model::{NamedNode, Variable};

const RESERVED: [&str; 6] = [
    "this",
    "shapesGraph",
    "currentShape",
    "path",
    "PATH",
    "value",
];
/// A limit on the combinations of parameter values, each of which makes a constraint.
const MAX_COMBINATIONS: usize = 10_000;

pub(in crate::validate::shacl) struct Component {
    node: Id,
    iri: NamedNode,
    parameters: Vec<Parameter>,
}

struct Parameter {
    property: Id,
    variable: Variable,
    optional: bool,
}

/// A value for each parameter that a shape gives.
type Arguments<'a> = Vec<(&'a Parameter, Id)>;

impl Component {
    pub fn read_all(reader: &Reader<'_>) -> Result<Vec<Self>> {
        let mut components = Vec::new();
        for node in reader.graph.instances(reader.sh("ConstraintComponent")) {
            let term = reader.terms().get(node);
            // A shapes graph may include SHACL's own vocabulary.
            let Some(iri) = term.iri().filter(|iri| !iri.as_str().starts_with(SH)) else {
                continue;
            };
            let parameters = reader.all(node, "parameter").into_iter();
            let parameters = parameters
                .map(|node| Parameter::read(reader, node))
                .collect::<Result<_>>();
            let parameters = parameters.map_err(|error| {
                ill_formed(format!(
                    "the component {} is ill-formed: {}",
                    reader.show(node),
                    error.message()
                ))
            })?;
            components.push(Self {
                node,
                iri: iri.into_owned(),
                parameters,
            });
        }
        Ok(components)
    }

    /// The constraints of this component that a shape declares.
    pub fn constraints(
        &self,
        compiler: &mut Compiler<'_>,
        shape: &CompiledShape,
    ) -> Result<Vec<Constraint>> {
        let reader = compiler.reader;
        let mut constraints = Vec::new();
        for arguments in self.combinations(reader, shape.node)? {
            let Some(&(first, argument)) = arguments.first() else {
                continue;
            };
            let Some((validator, form)) = self.validator(reader, shape) else {
                compiler.skip(
                    reader.show(self.node),
                    "it has no SPARQL validator for this kind of shape",
                );
                break;
            };
            let constants = arguments
                .iter()
                .map(|(parameter, value)| (parameter.variable.clone(), *value));
            let mut sparql =
                SparqlConstraint::new(reader, shape, validator, form, constants.collect())?;
            if sparql.messages.is_empty() {
                sparql.messages = reader.messages(self.node)?;
            }
            constraints.push(Constraint {
                parameter: first.property,
                argument,
                component: self.iri.clone(),
                test: Test::Sparql(Box::new(sparql)),
            });
        }
        Ok(constraints)
    }

    /// Every combination of the shape's parameter values; none if it lacks a mandatory parameter.
    fn combinations(&self, reader: &Reader<'_>, shape: Id) -> Result<Vec<Arguments<'_>>> {
        let mut combinations = vec![Vec::new()];
        for parameter in &self.parameters {
            let values = reader.graph.objects(shape, parameter.property);
            if combinations.len() * values.len() > MAX_COMBINATIONS {
                let name = reader.show(self.node);
                return Err(ill_formed(format!(
                    "it has over {MAX_COMBINATIONS} constraints of {name}"
                )));
            }
            if !(values.is_empty() && parameter.optional) {
                let extended = combinations.iter().flat_map(|given: &Arguments<'_>| {
                    values
                        .iter()
                        .map(|value| [given.as_slice(), &[(parameter, *value)]].concat())
                });
                combinations = extended.collect();
            }
        }
        Ok(combinations)
    }

    fn validator(&self, reader: &Reader<'_>, shape: &CompiledShape) -> Option<(Id, Form)> {
        let specific = if shape.path.is_some() {
            "propertyValidator"
        } else {
            "nodeValidator"
        };
        let validators = [specific, "validator"].map(|property| reader.all(self.node, property));
        validators.into_iter().flatten().find_map(|validator| {
            let mut forms = [("select", Form::Select), ("ask", Form::Ask)].into_iter();
            let (_, form) =
                forms.find(|(property, _)| !reader.all(validator, property).is_empty())?;
            Some((validator, form))
        })
    }
}

impl Parameter {
    fn read(reader: &Reader<'_>, node: Id) -> Result<Self> {
        let property = reader.required(node, "path")?;
        let iri = reader.named_node("path", property)?;
        let name = iri
            .as_str()
            .rsplit(['#', '/', ':'])
            .next()
            .unwrap_or_default();
        let variable = Variable::new(name)
            .ok()
            .filter(|_| !RESERVED.contains(&name));
        Ok(Self {
            property,
            variable: variable
                .ok_or_else(|| ill_formed(format!("'{name}' cannot name a parameter")))?,
            optional: reader.flag(node, "optional")?,
        })
    }
}
