# Clause 5.1 of modules 1019 and 1041, categories and assemblies, and 5.1.3 of ISO/TS 10303-1786.
# Order: 10

# A context with no description is described by its name, which the ARM has no other place for.
INSERT {
  ?context arm:view_definition_context.application_domain ?domain ;
           arm:view_definition_context.description ?description .
} WHERE {
  ?context a mim:product_definition_context ; mim:application_context_element.frame_of_reference ?application .
  ?application mim:application_context.application ?domain .
  OPTIONAL { ?attribute mim:description_attribute.described_item ?application ; mim:description_attribute.attribute_value ?text }
  OPTIONAL { ?context mim:application_context_element.name ?name FILTER(?name != "") }
  BIND(COALESCE(?text, ?name) AS ?description)
} ;

INSERT { ?view arm:product_view_definition.additional_contexts ?context }
WHERE {
  ?link mim:product_definition_context_association.role/mim:product_definition_context_role.name "additional context" ;
        mim:product_definition_context_association.definition ?view ;
        mim:product_definition_context_association.frame_of_reference ?context .
} ;

INSERT { ?link a arm:view_definition_relationship }
WHERE {
  ?link mim:product_definition_relationship.relating_product_definition ?view
  FILTER NOT EXISTS { ?link a mim:assembly_component_usage }
} ;

# A usage that is of no particular kind is a step down the assembly too.
INSERT { ?usage a arm:next_assembly_usage }
WHERE {
  ?usage a mim:assembly_component_usage
  FILTER NOT EXISTS { ?usage a mim:promissory_usage_occurrence }
  FILTER NOT EXISTS { ?usage a mim:specified_higher_usage_occurrence }
} ;

INSERT {
  ?assignment arm:product_category_assignment.category ?category .
  ?category a arm:product_category ; arm:product_category.name ?name ; arm:product_category.description ?description .
} WHERE {
  ?assignment a mim:product_related_product_category ; mim:product_category.name ?name .
  OPTIONAL { ?assignment mim:product_category.description ?description }
  BIND(IRI(CONCAT(STR(?assignment), "/category")) AS ?category)
} ;

# 5.1.3: in the ARM the cause comes first, so data in the order of ISO 10303-58 is turned round.
INSERT {
  ?link arm:view_definition_relationship.relating_view ?cause ; arm:view_definition_relationship.related_view ?effect .
} WHERE {
  ?model risk:causalOrder risk:effectFirst .
  ?link a mim:causal_consequence ;
        mim:product_definition_relationship.relating_product_definition ?effect ;
        mim:product_definition_relationship.related_product_definition ?cause .
}
