//! The parameters of SHACL's own constraint components, each read into a test.

use super::compile::Compiler;
use super::shape::{
    Bound, Comparison, CompiledShape, Constraint, Logic, ShapeIndex, Test, ValueTest,
};
use super::sparql::SparqlConstraint;
use super::vocabulary::{SH, sh};
use super::{ill_formed, pattern};
use crate::Result;
use crate::graph::{Id, Triples};
use oxigraph::model::NamedNode;

/// Each value of one of these makes a constraint.
pub(super) const PARAMETERS: &[&str] = &[
    "and",
    "class",
    "closed",
    "datatype",
    "disjoint",
    "equals",
    "hasValue",
    "in",
    "languageIn",
    "lessThan",
    "lessThanOrEquals",
    "maxCount",
    "maxExclusive",
    "maxInclusive",
    "maxLength",
    "minCount",
    "minExclusive",
    "minInclusive",
    "minLength",
    "node",
    "nodeKind",
    "not",
    "or",
    "pattern",
    "property",
    "qualifiedMaxCount",
    "qualifiedMinCount",
    "sparql",
    "uniqueLang",
    "xone",
];

fn component(parameter: &str) -> NamedNode {
    let (head, tail) = parameter.split_at(if parameter == "sparql" {
        parameter.len()
    } else {
        1
    });
    sh(&format!("{}{tail}ConstraintComponent", head.to_uppercase()))
}

impl Compiler<'_> {
    pub fn core_constraints(&mut self, shape: &CompiledShape) -> Result<Vec<Constraint>> {
        let mut statements = Vec::new();
        let pattern = [Some(shape.node), None, None];
        self.reader
            .graph
            .matching(pattern, &mut |triple| statements.push(triple));
        let mut constraints = Vec::new();
        for [_, parameter, argument] in statements {
            let property = self.reader.terms().get(parameter);
            let Some(name) = property.text().and_then(|iri| iri.strip_prefix(SH)) else {
                continue;
            };
            if let Some(test) = self.test(shape, name, argument)? {
                let component = component(name);
                constraints.push(Constraint {
                    parameter,
                    argument,
                    component,
                    test,
                });
            }
        }
        Ok(constraints)
    }

    fn test(&mut self, shape: &CompiledShape, name: &str, value: Id) -> Result<Option<Test>> {
        let reader = self.reader;
        let paired = |test| reader.iri(name, value).map(|_| test);
        Ok(Some(match name {
            "minCount" | "maxCount" => Test::Count(self.bound(name, value)?),
            "uniqueLang" if reader.is_true(name, value)? => Test::UniqueLang,
            "equals" => paired(Test::Equals)?,
            "disjoint" => paired(Test::Disjoint)?,
            "lessThan" => paired(Test::Ordered(Comparison::Below))?,
            "lessThanOrEquals" => paired(Test::Ordered(Comparison::AtMost))?,
            "hasValue" => Test::HasValue,
            "closed" if reader.is_true(name, value)? => self.closed(shape.node)?,
            "qualifiedMinCount" | "qualifiedMaxCount" => {
                return self.qualified(shape.node, self.bound(name, value)?);
            }
            "property"
                if reader.all(value, "path").is_empty()
                    && !reader.flag(value, "deactivated")? =>
            {
                return Err(reader.unexpected(name, "a shape with sh:path", value));
            }
            "property" => Test::Property(self.shape(value)),
            "sparql" if !reader.flag(value, "deactivated")? => {
                Test::Sparql(Box::new(SparqlConstraint::read(reader, shape, value)?))
            }
            _ => return Ok(self.value_test(shape.node, name, value)?.map(Test::Each)),
        }))
    }

    fn value_test(&mut self, shape: Id, name: &str, value: Id) -> Result<Option<ValueTest>> {
        let reader = self.reader;
        let range = |comparison| {
            reader
                .literal(name, value)
                .map(|limit| ValueTest::Range(comparison, limit))
        };
        Ok(Some(match name {
            "class" => reader.iri(name, value).map(|_| ValueTest::Class)?,
            "datatype" => ValueTest::Datatype(reader.named_node(name, value)?),
            "nodeKind" => self.node_kind(value)?,
            "minExclusive" => range(Comparison::Above)?,
            "minInclusive" => range(Comparison::AtLeast)?,
            "maxExclusive" => range(Comparison::Below)?,
            "maxInclusive" => range(Comparison::AtMost)?,
            "minLength" | "maxLength" => ValueTest::Length(self.bound(name, value)?),
            "pattern" => self.pattern(shape, value)?,
            "languageIn" => {
                let ranges = reader
                    .list(value)?
                    .into_iter()
                    .map(|range| reader.text(name, range));
                ValueTest::LanguageIn(ranges.collect::<Result<_>>()?)
            }
            "in" => ValueTest::In(reader.list(value)?.into_iter().collect()),
            "node" => ValueTest::Shapes(Logic::All, self.shapes(name, &[value])?),
            "not" => ValueTest::Shapes(Logic::None, self.shapes(name, &[value])?),
            "and" => ValueTest::Shapes(Logic::All, self.shapes(name, &reader.list(value)?)?),
            "or" => ValueTest::Shapes(Logic::Any, self.shapes(name, &reader.list(value)?)?),
            "xone" => {
                ValueTest::Shapes(Logic::ExactlyOne, self.shapes(name, &reader.list(value)?)?)
            }
            _ => return Ok(None),
        }))
    }

    fn shapes(&mut self, name: &str, nodes: &[Id]) -> Result<Vec<ShapeIndex>> {
        let reader = self.reader;
        let shapes = nodes
            .iter()
            .map(|node| match reader.terms().get(*node).literal() {
                Some(_) => Err(reader.unexpected(name, "a shape", *node)),
                None => Ok(self.shape(*node)),
            });
        shapes.collect()
    }

    fn bound(&self, name: &str, value: Id) -> Result<Bound> {
        let count = self.reader.count(name, value)?;
        let is_least = name.starts_with("min") || name.starts_with("qualifiedMin");
        Ok(if is_least {
            Bound::AtLeast(count)
        } else {
            Bound::AtMost(count)
        })
    }

    fn node_kind(&self, value: Id) -> Result<ValueTest> {
        let kinds = [
            "IRI",
            "BlankNode",
            "Literal",
            "BlankNodeOrIRI",
            "BlankNodeOrLiteral",
            "IRIOrLiteral",
        ];
        let Some(kind) = kinds.into_iter().find(|kind| self.reader.sh(kind) == value) else {
            let expected = format!("one of sh:{}", kinds.join(", sh:"));
            return Err(self.reader.unexpected("nodeKind", &expected, value));
        };
        Ok(ValueTest::NodeKind {
            iri: kind.contains("IRI"),
            blank: kind.contains("BlankNode"),
            literal: kind.contains("Literal"),
        })
    }

    fn pattern(&self, shape: Id, value: Id) -> Result<ValueTest> {
        let reader = self.reader;
        let flags = reader
            .one(shape, "flags")?
            .map(|flags| reader.text("flags", flags));
        pattern::compile(
            &reader.text("pattern", value)?,
            &flags.transpose()?.unwrap_or_default(),
        )
        .map(ValueTest::Pattern)
        .map_err(|cause| ill_formed(format!("sh:pattern {}: {cause}", reader.show(value))))
    }

    fn closed(&self, shape: Id) -> Result<Test> {
        let reader = self.reader;
        let properties = reader.all(shape, "property").into_iter();
        let mut allowed: Vec<Id> = properties
            .flat_map(|shape| reader.all(shape, "path"))
            .collect();
        for ignored in reader.all(shape, "ignoredProperties") {
            allowed.extend(reader.list(ignored)?);
        }
        Ok(Test::Closed(allowed.into_iter().collect()))
    }

    fn qualified(&mut self, shape: Id, bound: Bound) -> Result<Option<Test>> {
        let reader = self.reader;
        let Some(own) = reader.one(shape, "qualifiedValueShape")? else {
            return Ok(None);
        };
        let mut siblings = Vec::new();
        if reader.flag(shape, "qualifiedValueShapesDisjoint")? {
            let parents = reader
                .graph
                .subjects(reader.sh("property"), shape)
                .into_iter();
            let properties = parents.flat_map(|parent| reader.all(parent, "property"));
            let shapes =
                properties.flat_map(|property| reader.all(property, "qualifiedValueShape"));
            siblings.extend(shapes.filter(|sibling| *sibling != own));
        }
        let siblings = self.shapes("qualifiedValueShape", &siblings)?;
        Ok(Some(Test::Qualified {
            shape: self.shape(own),
            siblings,
            bound,
        }))
    }
}
