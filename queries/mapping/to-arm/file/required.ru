# What only a written ARM file needs, after the rest of the mapping.

# 1786 5.1.7.1: a criticality factor is a value representation, whatever its context.
INSERT { ?factor a arm:property_value_representation . ?context a arm:numerical_representation_context }
WHERE {
  ?attitude a arm:risk_attitude ; arm:property_definition_representation.rep ?factor .
  ?factor arm:representation.context_of_items ?context .
} ;

# 1006: only subtypes of this entity may omit the description.
INSERT { ?link arm:representation_relationship.description "" }
WHERE { ?link a arm:representation_relationship FILTER NOT EXISTS { ?link arm:representation_relationship.description ?text } } ;

# Instances that would say again what an ARM attribute says.
INSERT { ?instance a scratch:Redundant }
WHERE {
  {
    ?instance mim:representation_relationship.name "probability derived from" ;
              mim:representation_relationship.rep_1/rdf:type arm:probability_derived .
  } UNION {
    VALUES ?role { "planned start date" "actual start date" }
    ?instance arm:date_or_date_time_assignment.role ?role
    FILTER NOT EXISTS { ?instance arm:date_or_date_time_assignment.items ?item FILTER NOT EXISTS { ?item a arm:event } }
  }
} ;

# Instances whose content lives on in attributes, so that nothing is lost with them.
INSERT { ?instance a scratch:Absorbed }
WHERE {
  {
    VALUES ?class {
      mim:action_method_role mim:event_occurrence_role mim:date_role mim:date_time_role mim:classification_role
      mim:organization_role mim:person_and_organization_role mim:product_definition_context_role mim:dimensional_exponents
    }
    ?instance a ?class .
  }
  UNION { ?context a mim:product_definition_context ; mim:application_context_element.frame_of_reference ?instance }
  UNION { ?instance mim:product_definition_context_association.role/mim:product_definition_context_role.name "additional context" }
  UNION { ?instance mim:general_property_association.derived_definition/rdf:type arm:applied_independent_property }
  UNION { ?holder a arm:probability_distribution ; mim:representation.items ?instance }
  UNION { ?holder a arm:probability_derived ; mim:representation.items ?instance }
  UNION {
    ?instance mim:id_attribute.attribute_value|mim:name_attribute.attribute_value|mim:description_attribute.attribute_value ?value .
    { ?instance mim:id_attribute.identified_item|mim:name_attribute.named_item|mim:description_attribute.described_item ?item }
    UNION { ?instance mim:description_attribute.described_item/^mim:application_context_element.frame_of_reference ?item }
    FILTER(?value = "" || EXISTS { ?item ?arm ?value FILTER(STRSTARTS(STR(?arm), STR(arm:))) })
  }
} ;

# Instances that may not stand in a file unless another refers to them.
INSERT { ?instance a scratch:Dependent }
WHERE {
  VALUES ?class { arm:representation_item arm:representation_context arm:view_definition_context arm:product_category }
  ?instance a ?class .
}
