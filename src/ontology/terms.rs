//! The IRIs of a schema's declarations, and the standard terms that describe them.

use crate::express::{AttributeId, EntityId, EnumerationItem, Named, Schema, TypeId};
use crate::mapping::Namespace;
use oxigraph::model::NamedNode;

#[derive(Clone, Copy)]
pub(super) struct SchemaTerms<'a> {
    pub schema: &'a Schema,
    pub namespace: &'a Namespace,
}

impl SchemaTerms<'_> {
    pub fn ontology(self) -> NamedNode {
        NamedNode::new_unchecked(self.namespace.as_str().trim_end_matches('#'))
    }

    pub fn class(self, named: Named) -> NamedNode {
        self.namespace.class(self.schema.name_of(named))
    }

    pub fn entity(self, entity: EntityId) -> NamedNode {
        self.class(Named::Entity(entity))
    }

    pub fn defined(self, defined: TypeId) -> NamedNode {
        self.class(Named::Type(defined))
    }

    /// The property that holds an attribute in the data, which is named after its first declaration.
    pub fn property(self, attribute: AttributeId) -> NamedNode {
        self.declared_property(self.schema[attribute].original)
    }

    /// The property named after this very declaration, as a RENAMED attribute's is.
    pub fn declared_property(self, attribute: AttributeId) -> NamedNode {
        let attribute = &self.schema[attribute];
        self.namespace
            .member(&self.schema[attribute.owner].name, &attribute.name)
    }

    pub fn item(self, item: &EnumerationItem) -> NamedNode {
        self.namespace
            .member(&self.schema[item.declared_by].name, &item.name)
    }

    /// The shape of an entity or a type.
    pub fn shape(self, name: &str) -> NamedNode {
        let ontology = self.ontology().into_string();
        NamedNode::new_unchecked(format!("{ontology}{SHAPES}{}", name.to_ascii_lowercase()))
    }
}

/// The suffix that turns an ontology's IRI into the namespace of its shapes.
const SHAPES: &str = "/shapes#";

/// Whether the IRI names a shape that was generated from a schema.
pub(crate) fn is_generated_shape(iri: &str) -> bool {
    iri.starts_with(crate::mapping::vocabulary::ROOT) && iri.contains(SHAPES)
}

macro_rules! vocabulary {
    ($module:ident = $namespace:literal { $($name:ident = $local:literal,)* }) => {
        pub(super) mod $module {
            use oxigraph::model::NamedNodeRef;
            $(pub const $name: NamedNodeRef<'_> =
                NamedNodeRef::new_unchecked(concat!($namespace, $local));)*
        }
    };
}

vocabulary!(owl = "http://www.w3.org/2002/07/owl#" {
    ALL_DISJOINT_CLASSES = "AllDisjointClasses",
    ALL_VALUES_FROM = "allValuesFrom",
    CARDINALITY = "cardinality",
    CLASS = "Class",
    DATATYPE_PROPERTY = "DatatypeProperty",
    DISJOINT_WITH = "disjointWith",
    EQUIVALENT_CLASS = "equivalentClass",
    FUNCTIONAL_PROPERTY = "FunctionalProperty",
    INTERSECTION_OF = "intersectionOf",
    INVERSE_OF = "inverseOf",
    MAX_CARDINALITY = "maxCardinality",
    MAX_QUALIFIED_CARDINALITY = "maxQualifiedCardinality",
    MEMBERS = "members",
    MIN_CARDINALITY = "minCardinality",
    MIN_QUALIFIED_CARDINALITY = "minQualifiedCardinality",
    NAMED_INDIVIDUAL = "NamedIndividual",
    OBJECT_PROPERTY = "ObjectProperty",
    ON_CLASS = "onClass",
    ON_PROPERTY = "onProperty",
    ONE_OF = "oneOf",
    ONTOLOGY = "Ontology",
    RESTRICTION = "Restriction",
    UNION_OF = "unionOf",
});

vocabulary!(sh = "http://www.w3.org/ns/shacl#" {
    CLASS = "class",
    DATATYPE = "datatype",
    HAS_VALUE = "hasValue",
    IN = "in",
    INVERSE_PATH = "inversePath",
    MAX_COUNT = "maxCount",
    MAX_LENGTH = "maxLength",
    MESSAGE = "message",
    MIN_COUNT = "minCount",
    MIN_LENGTH = "minLength",
    NODE = "node",
    NODE_SHAPE = "NodeShape",
    OR = "or",
    PATH = "path",
    PATTERN = "pattern",
    PROPERTY = "property",
    QUALIFIED_MAX_COUNT = "qualifiedMaxCount",
    QUALIFIED_MIN_COUNT = "qualifiedMinCount",
    QUALIFIED_VALUE_SHAPE = "qualifiedValueShape",
    TARGET_CLASS = "targetClass",
    ZERO_OR_MORE_PATH = "zeroOrMorePath",
});
