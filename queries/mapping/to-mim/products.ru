# Clause 5.1 of modules 1017, 1019 and 1041, categories and assemblies, and 5.1.12 of
# ISO/TS 10303-1786, read backwards.
# Order: 10

# The MIM puts every product in a context, of which the ARM says nothing.
INSERT {
  scratch:products a mim:product_context ; mim:application_context_element.frame_of_reference scratch:application .
  scratch:application a mim:application_context .
  scratch:additional a mim:product_definition_context_role ; mim:product_definition_context_role.name "additional context" .
} WHERE {} ;
INSERT { ?product mim:product.frame_of_reference scratch:products } WHERE { ?product a arm:product } ;

INSERT {
  ?context mim:application_context_element.name ?description ; mim:application_context_element.frame_of_reference ?application .
  ?application a mim:application_context ; mim:application_context.application ?domain ; scratch:description ?description .
} WHERE {
  ?context arm:view_definition_context.application_domain ?domain .
  OPTIONAL { ?context arm:view_definition_context.description ?description }
  BIND(IRI(CONCAT(STR(?context), "/application")) AS ?application)
} ;

INSERT {
  ?link a mim:product_definition_context_association ;
        mim:product_definition_context_association.definition ?view ;
        mim:product_definition_context_association.frame_of_reference ?context ;
        mim:product_definition_context_association.role scratch:additional .
} WHERE {
  ?view arm:product_view_definition.additional_contexts ?context .
  BIND(IRI(CONCAT(STR(?view), "/context/", ENCODE_FOR_URI(STR(?context)))) AS ?link)
} ;

INSERT { ?link a mim:product_definition_relationship } WHERE { ?link a arm:view_definition_relationship } ;

# Usages of one part in one assembly must differ in their ids.
INSERT { ?usage mim:product_definition_relationship.id ?number }
WHERE {
  ?usage a arm:assembly_component_relationship
  FILTER NOT EXISTS { ?usage arm:view_definition_relationship.id ?id }
  BIND(STRAFTER(STR(?usage), CONCAT(STR(scratch:model), "/")) AS ?number)
} ;

INSERT { ?usage a mim:quantified_assembly_component_usage }
WHERE { ?usage arm:assembly_component_relationship.quantity ?quantity ; a mim:assembly_component_usage } ;

INSERT { ?assignment mim:product_category.name ?name ; mim:product_category.description ?description ; scratch:id ?id }
WHERE {
  ?assignment arm:product_category_assignment.category ?category .
  ?category arm:product_category.name ?name .
  OPTIONAL { ?category arm:product_category.description ?description }
  OPTIONAL { ?category arm:product_category.id ?id }
} ;

# 5.1.12: the schema lets only this subtype of a perception have a level.
INSERT { ?perception a mim:risk_perception_characterized_object ; mim:characterized_object.name ?name }
WHERE {
  ?level a arm:risk_level ; arm:assigned_property.described_element ?perception .
  ?perception a arm:risk_perception .
  OPTIONAL { ?perception arm:product_view_definition.name ?name }
} ;

# 5.1.3: a written file has the cause first.
INSERT {
  ?link mim:product_definition_relationship.relating_product_definition ?cause ;
        mim:product_definition_relationship.related_product_definition ?effect .
} WHERE {
  ?model risk:causalOrder risk:effectFirst .
  ?link a arm:causal_consequence ;
        arm:view_definition_relationship.relating_view ?effect ;
        arm:view_definition_relationship.related_view ?cause .
}
