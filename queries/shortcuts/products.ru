# Products, their versions and assemblies.
# Order: 20

INSERT { ?risk a risk:Risk ; risk:kind "risk" } WHERE { ?risk a arm:risk } ;

INSERT { ?product a risk:Product ; risk:kind "product" ; risk:productId ?id }
WHERE {
  ?product a arm:product FILTER NOT EXISTS { ?product a arm:risk }
  OPTIONAL { ?product arm:product.id ?id FILTER(?id != "") }
} ;

INSERT { ?version a risk:Version ; ?of ?product }
WHERE {
  ?version arm:product_version.of_product ?product .
  BIND(IF(EXISTS { ?product a arm:risk }, risk:ofRisk, risk:ofProduct) AS ?of)
} ;

INSERT { ?usage a risk:Usage ; risk:assembly ?assembly ; risk:component ?component ; risk:quantity ?quantity }
WHERE {
  ?usage a arm:next_assembly_usage ;
         arm:product_occurrence_definition_relationship.relating_view|arm:view_definition_relationship.relating_view ?upper ;
         arm:product_occurrence_definition_relationship.related_view|arm:view_definition_relationship.related_view ?lower .
  ?upper arm:product_view_definition.defined_version/arm:product_version.of_product ?assembly .
  ?lower arm:product_view_definition.defined_version/arm:product_version.of_product ?component .
  OPTIONAL { ?usage arm:assembly_component_relationship.quantity/arm:value_with_unit.value_component/rdf:value ?stated }
  BIND(COALESCE(xsd:double(?stated), 1e0) AS ?quantity)
}
