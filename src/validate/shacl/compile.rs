//! Finds the shapes of a shapes graph, and compiles those that a target leads to.

use super::parameters::PARAMETERS;
use super::path::Path;
use super::reader::Reader;
use super::shape::{CompiledShape, ShapeIndex, Target};
use super::sparql::{Component, PreparedQuery};
use super::vocabulary::{OTHER_PROPERTIES, SH, sh};
use super::{ill_formed, recursion};
use crate::graph::{Id, distinct};
use crate::text::closest;
use crate::validate::NotEvaluated;
use crate::{Error, Result};
use oxigraph::model::NamedNode;
use oxigraph::model::vocab::rdfs;
use rustc_hash::FxHashMap;
use std::sync::Arc;

const OWL_CLASS: &str = "http://www.w3.org/2002/07/owl#Class";
pub(super) const OWL_IMPORTS: &str = "http://www.w3.org/2002/07/owl#imports";

pub(super) struct Compiled {
    pub shapes: Vec<CompiledShape>,
    /// The features that the shapes graph uses and this engine lacks.
    pub not_evaluated: Vec<NotEvaluated>,
}

pub(super) fn compile(reader: &Reader<'_>) -> Result<Compiled> {
    if let Some(regime) = reader
        .graph
        .column([None, Some(reader.sh("entailment")), None], 2)
        .pop()
    {
        let message = format!(
            "the entailment regime {} is not supported",
            reader.show(regime)
        );
        return Err(ill_formed(message).with_hint("remove sh:entailment; subclasses always count"));
    }
    let components = Component::read_all(reader)?;
    let mut compiler = Compiler {
        reader,
        found: Vec::new(),
        indexes: FxHashMap::default(),
        named: None,
        not_evaluated: unread_imports(reader),
    };
    for node in targeted(reader) {
        compiler.shape(node);
    }
    if compiler.found.is_empty() {
        compiler.skip(
            "shapes".to_owned(),
            "no shape has a target, such as sh:targetClass",
        );
    }
    let mut shapes = Vec::new();
    while let Some(&(node, named)) = compiler.found.get(shapes.len()) {
        compiler.named = Some(named);
        let shape = compiler.compile(node, named, &components);
        shapes.push(shape.map_err(|error| in_shape(reader, node, named, &error))?);
    }
    recursion::mark_deep(&mut shapes);
    Ok(Compiled {
        shapes,
        not_evaluated: compiler.not_evaluated,
    })
}

fn in_shape(reader: &Reader<'_>, node: Id, named: Id, error: &Error) -> Error {
    let is_iri = |node: &Id| reader.terms().get(*node).iri().is_some();
    let path = reader.all(node, "path").into_iter().find(is_iri);
    let mut shape = match path {
        _ if is_iri(&node) => format!("the shape {}", reader.show(node)),
        Some(path) => format!("the shape for {}", reader.show(path)),
        None => "a shape".to_owned(),
    };
    if named != node && is_iri(&named) {
        shape = format!("{shape} in {}", reader.show(named));
    }
    ill_formed(format!("{shape} is ill-formed: {}", error.message()))
}

fn targeted(reader: &Reader<'_>) -> Vec<Id> {
    let mut nodes = Vec::new();
    for property in OTHER_PROPERTIES
        .iter()
        .filter(|name| name.starts_with("target"))
    {
        nodes.extend(
            reader
                .graph
                .column([None, Some(reader.sh(property)), None], 0),
        );
    }
    for class in ["NodeShape", "PropertyShape"] {
        let shapes = reader.graph.instances(reader.sh(class));
        // A shape with a misspelt target is read too, so that the misspelling is reported.
        let has_target =
            |node: &Id| is_class(reader, *node) || !unknown_terms(reader, *node).is_empty();
        nodes.extend(shapes.into_iter().filter(has_target));
    }
    distinct(nodes)
}

fn is_class(reader: &Reader<'_>, node: Id) -> bool {
    let classes = [
        reader.terms().id(rdfs::CLASS),
        reader.terms().iri(OWL_CLASS),
    ];
    classes
        .into_iter()
        .any(|class| reader.graph.is_instance(node, class))
}

fn known_properties() -> impl Iterator<Item = &'static str> {
    PARAMETERS.iter().chain(OTHER_PROPERTIES).copied()
}

/// The local names of a shape's properties that are in SHACL's namespace but mean nothing here.
fn unknown_terms(reader: &Reader<'_>, node: Id) -> Vec<String> {
    let properties = distinct(reader.graph.column([Some(node), None, None], 1));
    let unknown = properties.into_iter().filter_map(|property| {
        let property = reader.terms().get(property);
        let name = property.text()?.strip_prefix(SH)?;
        (!known_properties().any(|known| known == name)).then(|| name.to_owned())
    });
    unknown.collect()
}

fn unread_imports(reader: &Reader<'_>) -> Vec<NotEvaluated> {
    let imports = reader
        .graph
        .column([None, Some(reader.terms().iri(OWL_IMPORTS)), None], 2);
    let unread = distinct(imports).into_iter().filter(|import| {
        reader
            .graph
            .column([Some(*import), None, None], 1)
            .is_empty()
    });
    let reason = "imports are not fetched; give the file with another --shapes";
    unread
        .map(|import| NotEvaluated::new(format!("owl:imports {}", reader.show(import)), reason))
        .collect()
}

pub(super) struct Compiler<'a> {
    pub reader: &'a Reader<'a>,
    /// Each shape met so far, with the nearest named shape that leads to it.
    found: Vec<(Id, Id)>,
    indexes: FxHashMap<Id, ShapeIndex>,
    /// The nearest named shape of the one being compiled.
    named: Option<Id>,
    not_evaluated: Vec<NotEvaluated>,
}

impl Compiler<'_> {
    /// A shape's index. A new shape is queued for compiling.
    pub fn shape(&mut self, node: Id) -> ShapeIndex {
        *self.indexes.entry(node).or_insert_with(|| {
            let is_blank = self.reader.terms().get(node).is_blank();
            self.found
                .push((node, self.named.filter(|_| is_blank).unwrap_or(node)));
            self.found.len() - 1
        })
    }

    pub fn skip(&mut self, rule: String, reason: impl Into<String>) {
        self.not_evaluated.push(NotEvaluated::new(rule, reason));
    }

    fn compile(&mut self, node: Id, named: Id, components: &[Component]) -> Result<CompiledShape> {
        let reader = self.reader;
        let mut shape = CompiledShape {
            node,
            named,
            path: None,
            targets: Vec::new(),
            constraints: Vec::new(),
            severity: self.severity(node)?,
            messages: reader.messages(node)?,
            needs_worklist: false,
        };
        if reader.flag(node, "deactivated")? {
            return Ok(shape);
        }
        if let Some(path) = reader.one(node, "path")? {
            shape.path = Some(Arc::new(Path::read(reader, path)?));
        }
        shape.targets = self.targets(node)?;
        shape.constraints = self.core_constraints(&shape)?;
        for component in components {
            let constraints = component.constraints(self, &shape)?;
            shape.constraints.extend(constraints);
        }
        self.remark_on_unknown_terms(node);
        Ok(shape)
    }

    fn severity(&self, node: Id) -> Result<NamedNode> {
        let Some(severity) = self.reader.one(node, "severity")? else {
            return Ok(sh("Violation"));
        };
        self.reader.named_node("severity", severity)
    }

    fn targets(&mut self, node: Id) -> Result<Vec<Target>> {
        let reader = self.reader;
        let mut targets: Vec<_> = reader
            .all(node, "targetNode")
            .into_iter()
            .map(Target::Node)
            .collect();
        for (property, target) in [
            ("targetClass", Target::Class as fn(Id) -> Target),
            ("targetSubjectsOf", Target::SubjectsOf),
            ("targetObjectsOf", Target::ObjectsOf),
        ] {
            for value in reader.all(node, property) {
                targets.push(target(reader.iri(property, value)?));
            }
        }
        if is_class(reader, node) {
            targets.push(Target::Class(node));
        }
        for target in reader.all(node, "target") {
            if reader.one(target, "select")?.is_some() {
                targets.push(Target::Select(Box::new(PreparedQuery::target(
                    reader, target,
                )?)));
            } else {
                self.skip(
                    "sh:target".to_owned(),
                    "only targets with sh:select are supported",
                );
            }
        }
        Ok(targets)
    }

    fn remark_on_unknown_terms(&mut self, node: Id) {
        for name in unknown_terms(self.reader, node) {
            let mut reason = "it is not part of SHACL Core or SHACL-SPARQL".to_owned();
            if let Some(meant) = closest(&name, known_properties()) {
                reason = format!("{reason}; did you mean sh:{meant}?");
            }
            self.skip(format!("sh:{name}"), reason);
        }
    }
}
