//! How a triple makes the derived triples of one node depend on another node.
//!
//! A rule that reads a property from its object back to its subject needs that property here.

use crate::graph::expand;
use oxigraph::model::NamedNodeRef;
use std::collections::BTreeMap;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Link {
    /// The subject depends on the object. Every property that is not listed does this.
    Refers,
    /// The same, in a chain of any length.
    Recurs,
    /// The subject depends on the object to any depth, and gives it its class.
    Contains,
    /// Each depends on the other.
    Attaches,
    /// Only the object depends on the subject, which may list thousands.
    Lists,
}

impl Link {
    pub fn cost(self) -> u8 {
        u8::from(!matches!(self, Self::Recurs | Self::Contains))
    }
}

const LINKS: &[(Link, &[&str])] = &[
    (
        Link::Recurs,
        &[
            "mim:relative_event_occurrence.base_event",
            "mim:conversion_based_unit.conversion_factor",
            "mim:measure_with_unit.unit_component",
            "arm:relative_event.base_event",
            "arm:conversion_based_unit.conversion_factor",
            "arm:value_with_unit.unit",
        ],
    ),
    (
        Link::Contains,
        &[
            "rdf:value",
            "rdf:first",
            "rdf:rest",
            "mim:representation.items",
            "mim:compound_representation_item.item_element",
            "mim:value_representation_item.value_component",
            "mim:measure_with_unit.value_component",
            "arm:representation.items",
            "arm:probability_derived.has_parameter",
            "arm:parameterized_distribution.has_parameters",
            "arm:distribution_by_value.defined_function",
            "arm:value_function.function_element",
            "arm:function_value_pair.function_value",
            "arm:function_value_pair.variable_value",
            "arm:numerical_item_with_global_unit.value_component",
            "arm:value_with_unit.value_component",
        ],
    ),
    (
        Link::Attaches,
        &[
            "p21:arg4",
            "risk:assembly",
            "risk:component",
            "mim:id_attribute.identified_item",
            "mim:name_attribute.named_item",
            "mim:description_attribute.described_item",
            "mim:product_definition_context_association.definition",
            "mim:product_definition_relationship.relating_product_definition",
            "mim:product_definition_relationship.related_product_definition",
            "mim:risk_impact_assignment.assigned_risk_consequence",
            "mim:risk_perception_source_assignment.assigned_risk",
            "mim:property_definition.definition",
            "mim:property_definition_representation.definition",
            "mim:general_property_association.derived_definition",
            "mim:action_property.definition",
            "mim:action_property_representation.property",
            "mim:action_relationship.relating_action",
            "mim:representation_relationship.rep_1",
            "mim:event_occurrence_relationship.relating_event",
            "arm:view_definition_relationship.relating_view",
            "arm:view_definition_relationship.related_view",
            "arm:risk_impact_assignment.assigned_risk_consequence",
            "arm:risk_perception_source_assignment.assigned_risk",
            "arm:assigned_property.described_element",
            "arm:property_definition_representation.definition",
            "arm:activity_property.described_element",
            "arm:activity_property_representation.property",
            "arm:event_relationship.relating_event",
        ],
    ),
    (
        Link::Lists,
        &[
            "mim:product_related_product_category.products",
            "mim:applied_action_method_assignment.items",
            "mim:applied_event_occurrence_assignment.items",
            "mim:applied_date_assignment.items",
            "mim:applied_date_and_time_assignment.items",
            "mim:applied_organization_assignment.items",
            "mim:applied_person_and_organization_assignment.items",
            "arm:product_category_assignment.products",
            "arm:applied_activity_method_assignment.items",
            "arm:event_assignment.items",
            "arm:date_or_date_time_assignment.items",
            "arm:organization_or_person_in_organization_assignment.items",
        ],
    ),
];

pub(super) struct Links(BTreeMap<String, Link>);

impl Links {
    pub fn new() -> Self {
        Self(
            LINKS
                .iter()
                .flat_map(|(link, names)| names.iter().map(|name| (expand(name), *link)))
                .collect(),
        )
    }

    pub fn of(&self, property: NamedNodeRef<'_>) -> Link {
        self.0
            .get(property.as_str())
            .copied()
            .unwrap_or(Link::Refers)
    }

    pub fn listed(&self) -> impl Iterator<Item = (NamedNodeRef<'_>, Link)> {
        self.0
            .iter()
            .map(|(iri, link)| (NamedNodeRef::new_unchecked(iri), *link))
    }
}
