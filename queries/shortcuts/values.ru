# The number or the text of each item, for the shortcuts that follow.
# Order: 30

INSERT { ?item scratch:number ?number ; scratch:value ?value }
WHERE {
  ?item arm:numerical_item_with_global_unit.value_component|arm:value_with_unit.value_component ?measure .
  ?measure rdf:value ?written .
  BIND(IF(isNumeric(?written), xsd:double(?written), ?none) AS ?number)
  BIND(COALESCE(?number, ?written) AS ?value)
} ;

INSERT { ?item scratch:value ?text }
WHERE {
  { ?item arm:string_representation_item.string_value ?text }
  UNION { ?item a arm:probability_named_value ; arm:representation_item.name ?text }
}
