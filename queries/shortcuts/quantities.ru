# The cost and the delay of a consequence, and the frequency of an event: a property with a measure,
# and a distribution beside it where the measure is uncertain.
# Order: 85

INSERT { ?consequence ?shortcut ?quantity . ?quantity a risk:Quantity ; risk:name ?name }
WHERE {
  VALUES (?name ?shortcut) { ("cost" risk:cost) ("delay" risk:delay) }
  ?quantity arm:assigned_property.name ?name ; arm:assigned_property.described_element ?consequence .
  ?consequence a arm:risk_consequence .
} ;

INSERT { ?event risk:frequency ?quantity . ?quantity a risk:Quantity ; risk:name "frequency" }
WHERE {
  { ?quantity arm:activity_property.name "frequency" ; arm:activity_property.described_element ?event }
  UNION { ?quantity arm:assigned_property.name "frequency" ; arm:assigned_property.described_element ?event . ?event a arm:event }
} ;

INSERT { ?perception risk:frequency ?quantity } WHERE { ?event risk:frequency ?quantity . ?perception risk:event ?event } ;

INSERT { ?quantity risk:distributedAs ?distribution ; risk:value ?number ; scratch:quantityUnit ?unit }
WHERE {
  ?quantity a risk:Quantity .
  { ?link arm:property_definition_representation.definition ?quantity ; arm:property_definition_representation.rep ?holder }
  UNION { ?link arm:activity_property_representation.property ?quantity ; arm:activity_property_representation.rep ?holder }
  OPTIONAL { ?holder a risk:Distribution BIND(?holder AS ?distribution) }
  OPTIONAL {
    ?holder arm:representation.items ?item FILTER NOT EXISTS { ?holder a risk:Distribution }
    ?item scratch:number ?number .
    OPTIONAL { ?item arm:value_with_unit.unit ?own }
    OPTIONAL { ?holder arm:representation.context_of_items/arm:numerical_representation_context.units ?global }
    BIND(COALESCE(?own, ?global) AS ?unit)
  }
}
