//! A schema's entities, attributes and types as OWL 2 axioms.

use super::description::{Description, Statements, Value};
use super::form::{Inverse, Size, ValueForm, coverings, exclusions};
use super::owl_ranges::{Ranges, only, property_kind, restriction, union};
use super::terms::{SchemaTerms, owl};
use crate::express::{
    AttributeId, AttributeKind, EntityId, EnumerationItem, SupertypeExpr, Type, TypeId, TypeKind,
};
use oxigraph::model::Literal;
use oxigraph::model::vocab::{rdf, rdfs, xsd};

pub(super) fn ontology(terms: SchemaTerms<'_>) -> Vec<Description> {
    let schema = terms.schema;
    let header = Statements::of_type(owl::ONTOLOGY).labelled(schema.name(), schema.description());
    let mut writer = Writer {
        terms,
        ranges: Ranges::new(terms),
        written: vec![header.about(terms.ontology())],
    };
    schema.entity_ids().for_each(|entity| writer.entity(entity));
    schema
        .type_ids()
        .for_each(|defined| writer.defined_type(defined));
    writer.written.extend(writer.ranges.into_list_classes());
    writer.written
}

struct Writer<'a> {
    terms: SchemaTerms<'a>,
    ranges: Ranges<'a>,
    written: Vec<Description>,
}

impl Writer<'_> {
    /// An entity's class, the disjointness of its subtypes, and its properties.
    fn entity(&mut self, id: EntityId) {
        let (terms, entity) = (self.terms, &self.terms.schema[id]);
        let class = |own: &EntityId| Value::from(terms.entity(*own));
        let covers =
            coverings(terms.schema, id).map(|subtypes| union(subtypes.iter().map(class).collect()));
        let restrictions: Vec<Statements> = entity
            .attributes
            .iter()
            .flat_map(|own| self.restrictions(*own))
            .collect();
        let statements = Statements::of_type(owl::CLASS)
            .labelled(&entity.name, entity.description.as_deref())
            .with_each(rdfs::SUB_CLASS_OF, entity.supertypes.iter().map(class))
            .with_each(rdfs::SUB_CLASS_OF, covers)
            .with_each(rdfs::SUB_CLASS_OF, restrictions);
        self.written.push(statements.about(terms.entity(id)));
        let disjoint = exclusions(terms.schema, id)
            .into_iter()
            .map(|operands| self.disjointness(&operands));
        let disjoint: Vec<Description> = disjoint.collect();
        self.written.extend(disjoint);
        entity
            .attributes
            .iter()
            .for_each(|attribute| self.property(*attribute));
    }

    fn restrictions(&mut self, id: AttributeId) -> Vec<Statements> {
        let (terms, schema) = (self.terms, self.terms.schema);
        let attribute = &schema[id];
        if let Some(inverse) = Inverse::of(schema, attribute) {
            return self.inverse_restrictions(&inverse);
        }
        if !has_triples(terms, id) {
            return Vec::new();
        }
        let form = ValueForm::of_attribute(schema, attribute);
        let (value, size) = counted(&form, attribute.optional);
        let before = attribute.redeclares.map(|earlier| {
            (
                ValueForm::of_attribute(schema, &schema[earlier]),
                schema[earlier].optional,
            )
        });
        let before = before
            .as_ref()
            .map(|(form, optional)| counted(form, *optional));
        let mut restrictions = Vec::new();
        if before.is_some_and(|(earlier, _)| earlier != value) {
            restrictions.extend(
                self.ranges
                    .of(value)
                    .map(|range| only(terms.property(id), range)),
            );
        }
        if before.is_none_or(|(_, earlier)| earlier != size) {
            let bounds = match size.most {
                Some(most) if most == size.least => vec![(owl::CARDINALITY, Some(most))],
                most => vec![
                    (owl::MIN_CARDINALITY, size.lower_bound()),
                    (owl::MAX_CARDINALITY, most),
                ],
            };
            let bounds = bounds
                .into_iter()
                .filter_map(|(kind, bound)| Some((kind, count(bound?))));
            restrictions.extend(
                bounds.map(|(kind, bound)| restriction(terms.property(id)).with(kind, bound)),
            );
        }
        restrictions
    }

    fn inverse_restrictions(&self, inverse: &Inverse) -> Vec<Statements> {
        let bounds = [
            (owl::MIN_QUALIFIED_CARDINALITY, inverse.size.lower_bound()),
            (owl::MAX_QUALIFIED_CARDINALITY, inverse.size.most),
        ];
        let property = Statements::one(owl::INVERSE_OF, self.terms.property(inverse.attribute));
        let users = restriction(property).with(owl::ON_CLASS, self.terms.entity(inverse.users));
        bounds
            .into_iter()
            .filter_map(|(kind, bound)| Some(users.clone().with(kind, count(bound?))))
            .collect()
    }

    fn disjointness(&self, operands: &[&SupertypeExpr]) -> Description {
        if let [SupertypeExpr::Entity(one), other] = operands {
            return Statements::one(owl::DISJOINT_WITH, self.class_of(other))
                .about(self.terms.entity(*one));
        }
        let members = Value::list(operands.iter().map(|operand| self.class_of(operand)));
        Statements::of_type(owl::ALL_DISJOINT_CLASSES)
            .with(owl::MEMBERS, members)
            .alone()
    }

    fn class_of(&self, expression: &SupertypeExpr) -> Value {
        let classes =
            |operands: &[SupertypeExpr]| operands.iter().map(|own| self.class_of(own)).collect();
        match expression {
            SupertypeExpr::Entity(entity) => self.terms.entity(*entity).into(),
            SupertypeExpr::OneOf(operands) | SupertypeExpr::AndOr(operands) => {
                union(classes(operands))
            }
            SupertypeExpr::And(operands) => Statements::of_type(owl::CLASS)
                .with(owl::INTERSECTION_OF, Value::List(classes(operands)))
                .into(),
        }
    }

    /// A first declaration is a property, and a RENAMED one is a subproperty of it.
    fn property(&mut self, id: AttributeId) {
        let (terms, attribute) = (self.terms, &self.terms.schema[id]);
        if !has_triples(terms, id) || (attribute.original != id && !attribute.renamed) {
            return;
        }
        let form = ValueForm::of_attribute(terms.schema, attribute);
        let first_form = ValueForm::of_attribute(terms.schema, &terms.schema[attribute.original]);
        let statements = Statements::of_type(property_kind(first_form.values().0))
            .with_each(
                rdf::TYPE,
                (!matches!(form, ValueForm::Set(..))).then_some(owl::FUNCTIONAL_PROPERTY),
            )
            .labelled(&attribute.name, attribute.description.as_deref())
            .with_each(
                rdfs::SUB_PROPERTY_OF,
                attribute.renamed.then(|| terms.property(id)),
            )
            .with(rdfs::DOMAIN, terms.entity(attribute.owner))
            .with_each(rdfs::RANGE, self.ranges.of(form.values().0));
        self.written
            .push(statements.about(terms.declared_property(id)));
    }

    fn defined_type(&mut self, id: TypeId) {
        let (terms, defined) = (self.terms, &self.terms.schema[id]);
        let class =
            Statements::of_type(owl::CLASS).labelled(&defined.name, defined.description.as_deref());
        let (class, items) = match &defined.kind {
            TypeKind::Alias(ty) => (class.and(self.alias(ty)), &[][..]),
            TypeKind::Select(members) => {
                let members: Vec<Value> =
                    members.iter().map(|own| terms.class(*own).into()).collect();
                (
                    class.with_each(
                        owl::EQUIVALENT_CLASS,
                        (!members.is_empty()).then(|| union(members)),
                    ),
                    &[][..],
                )
            }
            TypeKind::Enumeration(items) => {
                let all = Value::list(items.iter().map(|item| terms.item(item)));
                let all = Statements::of_type(owl::CLASS).with(owl::ONE_OF, all);
                (
                    class.with_each(owl::EQUIVALENT_CLASS, (!items.is_empty()).then_some(all)),
                    &items[..],
                )
            }
        };
        self.written.push(class.about(terms.defined(id)));
        let own_items = items.iter().filter(|item| item.declared_by == id);
        self.written
            .extend(own_items.map(|item| individual(terms, item)));
    }

    /// A defined type that is an alias of another becomes the class of its typed values.
    fn alias(&mut self, ty: &Type) -> Statements {
        match (ty, ValueForm::of_value(self.terms.schema, ty)) {
            (Type::Defined(other), ValueForm::Select(_)) => {
                Statements::one(owl::EQUIVALENT_CLASS, self.terms.defined(*other))
            }
            (Type::Defined(other), _) => {
                Statements::one(rdfs::SUB_CLASS_OF, self.terms.defined(*other))
            }
            (_, form) => {
                let values = self.ranges.of(&form).map(|range| only(rdf::VALUE, range));
                Statements::default().with_each(rdfs::SUB_CLASS_OF, values)
            }
        }
    }
}

fn individual(terms: SchemaTerms<'_>, item: &EnumerationItem) -> Description {
    Statements::of_type(owl::NAMED_INDIVIDUAL)
        .with(rdf::TYPE, terms.defined(item.declared_by))
        .labelled(&item.name, item.description.as_deref())
        .about(terms.item(item))
}

fn has_triples(terms: SchemaTerms<'_>, attribute: AttributeId) -> bool {
    matches!(terms.schema[attribute].kind, AttributeKind::Explicit)
}

/// What a property's triples hold, and how many an instance has.
fn counted(form: &ValueForm, is_optional: bool) -> (&ValueForm, Size) {
    let (value, size) = form.values();
    (
        value,
        if is_optional {
            Size { least: 0, ..size }
        } else {
            size
        },
    )
}

fn count(count: u64) -> Literal {
    Literal::new_typed_literal(count.to_string(), xsd::NON_NEGATIVE_INTEGER)
}
