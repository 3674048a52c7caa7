//! A schema's entities and types as SHACL Core shapes over the RDF mapping.

use super::description::{Description, Statements, Value};
use super::form::{Inverse, Size, ValueForm, coverings, exclusions};
use super::shape_values::{any_of, class, constraints, counts, path, typed_value};
use super::terms::{SchemaTerms, sh};
use crate::express::{
    AttributeId, AttributeKind, EntityId, Named, SupertypeExpr, TypeId, TypeKind,
};
use oxigraph::model::vocab::rdf;
use rustc_hash::FxHashMap;

/// For each attribute's first declaration, the entities that derive it and so have no triple.
type DerivedIn = FxHashMap<AttributeId, Vec<EntityId>>;

pub(super) fn shapes(terms: SchemaTerms<'_>) -> Vec<Description> {
    let schema = terms.schema;
    let mut derived_in = DerivedIn::default();
    for attribute in schema
        .entity_ids()
        .flat_map(|entity| &schema[entity].attributes)
    {
        if let AttributeKind::Derived(_) = schema[*attribute].kind {
            derived_in
                .entry(schema[*attribute].original)
                .or_default()
                .push(schema[*attribute].owner);
        }
    }
    let entities = schema
        .entity_ids()
        .map(|id| (Named::Entity(id), entity_shape(terms, id, &derived_in)));
    let types = schema
        .type_ids()
        .map(|id| (Named::Type(id), type_shape(terms, id)));
    let shape = |(named, statements): (Named, Option<Statements>)| {
        Some(
            Statements::of_type(sh::NODE_SHAPE)
                .and(statements?)
                .about(terms.shape(schema.name_of(named))),
        )
    };
    entities.chain(types).filter_map(shape).collect()
}

/// The shape for an entity's own declarations. Its supertypes' shapes check the inherited ones.
fn entity_shape(
    terms: SchemaTerms<'_>,
    id: EntityId,
    derived_in: &DerivedIn,
) -> Option<Statements> {
    let attributes = terms.schema[id]
        .attributes
        .iter()
        .map(|own| attribute(terms, *own, derived_in));
    let one_ofs = exclusions(terms.schema, id)
        .into_iter()
        .filter_map(|operands| one_of(terms, &operands));
    let covers = coverings(terms.schema, id)
        .map(|subtypes| any_of(subtypes.iter().map(|own| class(terms.entity(*own)))));
    let statements = attributes
        .chain(covers)
        .fold(Statements::default(), Statements::and)
        .with_each(sh::PROPERTY, one_ofs);
    (!statements.is_empty()).then(|| statements.with(sh::TARGET_CLASS, terms.entity(id)))
}

fn attribute(terms: SchemaTerms<'_>, id: AttributeId, derived_in: &DerivedIn) -> Statements {
    let attribute = &terms.schema[id];
    if !matches!(attribute.kind, AttributeKind::Explicit) {
        let inverse = Inverse::of(terms.schema, attribute).map(|inverse| users(terms, &inverse));
        return Statements::default().with_each(sh::PROPERTY, inverse);
    }
    let form = ValueForm::of_attribute(terms.schema, attribute);
    let (value, size) = form.values();
    let counted = |size: Size| path(terms.property(id)).and(counts(size));
    let absent = attribute.optional.then(|| {
        counted(Size {
            least: 0,
            most: Some(0),
        })
    });
    let derived = derived_in.get(&attribute.original).into_iter().flatten();
    let excuses: Vec<Statements> = absent
        .into_iter()
        .chain(derived.map(|own| class(terms.entity(*own))))
        .collect();
    let least = if excuses.is_empty() { size.least } else { 0 };
    let own = Statements::one(
        sh::PROPERTY,
        counted(Size { least, ..size }).and(constraints(terms, value)),
    );
    if least == size.least || (attribute.optional && size.least == 1) {
        return own;
    }
    own.and(any_of(
        [counted(Size { most: None, ..size })]
            .into_iter()
            .chain(excuses),
    ))
}

fn users(terms: SchemaTerms<'_>, inverse: &Inverse) -> Statements {
    path(Statements::one(
        sh::INVERSE_PATH,
        terms.property(inverse.attribute),
    ))
    .with(
        sh::QUALIFIED_VALUE_SHAPE,
        class(terms.entity(inverse.users)),
    )
    .with_each(sh::QUALIFIED_MIN_COUNT, inverse.size.lower_bound())
    .with_each(sh::QUALIFIED_MAX_COUNT, inverse.size.most)
}

/// A ONEOF as a limit on the count of an instance's types, which is one constraint at any length.
fn one_of(terms: SchemaTerms<'_>, operands: &[&SupertypeExpr]) -> Option<Statements> {
    let entities = operands.iter().filter_map(|operand| match operand {
        SupertypeExpr::Entity(entity) => Some(Value::from(terms.entity(*entity))),
        _ => None,
    });
    let classes: Vec<Value> = entities.collect();
    (classes.len() > 1).then(|| {
        path(rdf::TYPE)
            .with(
                sh::QUALIFIED_VALUE_SHAPE,
                Statements::one(sh::IN, Value::List(classes)),
            )
            .with(sh::QUALIFIED_MAX_COUNT, 1)
            .with(sh::MESSAGE, "has two types that a ONEOF keeps apart")
    })
}

/// The values of a select or an enumeration, or the typed values of any other type.
fn type_shape(terms: SchemaTerms<'_>, id: TypeId) -> Option<Statements> {
    match &terms.schema[id].kind {
        TypeKind::Enumeration(items) => Some(Statements::one(
            sh::IN,
            Value::list(items.iter().map(|item| terms.item(item))),
        )),
        TypeKind::Select(_) => {
            let members = terms
                .schema
                .select_leaves(id)
                .into_iter()
                .flat_map(|leaf| match leaf {
                    Named::Entity(entity) => vec![class(terms.entity(entity))],
                    Named::Type(defined) => typed_value(terms, defined),
                });
            Some(any_of(members))
        }
        TypeKind::Alias(ty) => match ValueForm::of_value(terms.schema, ty) {
            ValueForm::Select(_) | ValueForm::Item(_) | ValueForm::Entity(_) => None,
            form => {
                let value = path(rdf::VALUE)
                    .and(counts(Size::ONE))
                    .and(constraints(terms, &form));
                Some(Statements::one(sh::TARGET_CLASS, terms.defined(id)).with(sh::PROPERTY, value))
            }
        },
    }
}
