# Probabilities, and the events that they belong to.
# Order: 40

INSERT { ?probability a risk:Probability } WHERE { ?probability a arm:probability } ;

INSERT { ?probability risk:probability ?number }
WHERE { ?probability a arm:probability_numeric ; arm:representation.items/scratch:number ?number } ;

INSERT { ?probability risk:probabilityName ?name }
WHERE { ?probability a arm:probability_by_name ; arm:representation.items/arm:representation_item.name ?name } ;

# By ISO/TS 10303-1786 the event is a method; by ISO 10303-58 it is an occurrence.
INSERT { ?event risk:estimate ?probability }
WHERE {
  ?probability a arm:probability .
  {
    ?link arm:activity_property_representation.rep ?probability ;
          arm:activity_property_representation.property/arm:activity_property.described_element ?event .
  } UNION {
    ?link arm:property_definition_representation.rep ?probability ;
          arm:property_definition_representation.definition/arm:assigned_property.described_element ?event .
    ?event a arm:event .
  }
} ;

INSERT { ?probability risk:check "unchecked" ; risk:note "it lacks a distribution or parameters" }
WHERE {
  ?context arm:representation_context.kind "probability derived" .
  ?probability arm:representation.context_of_items ?context ; a mim:representation
  FILTER NOT EXISTS { ?probability a arm:probability_derived }
}
