# ISO/TS 10303-1252, clauses 5.1.2 to 5.1.8, and ISO/TS 10303-1786, clauses 5.1.4 and 5.1.10.
# Order: 30

# 5.1.2 and 5.1.7. The value is the item's description, or else its name.
INSERT {
  ?probability a arm:probability_by_name .
  ?item a arm:probability_named_value ; arm:representation_item.name ?description .
} WHERE {
  ?context mim:representation_context.context_type "probability by name" .
  ?probability mim:representation.context_of_items ?context ; mim:representation.items ?item .
  OPTIONAL { ?item mim:descriptive_representation_item.description ?description FILTER(?description != "") }
} ;

# 5.1.3 and 5.1.8. A derived probability has its value beside its list of parameters.
INSERT { ?probability a arm:probability_numeric ; arm:representation.items ?item . ?item a ?class }
WHERE {
  VALUES ?type { "probability numeric" "probability derived" }
  ?context mim:representation_context.context_type ?type .
  ?probability mim:representation.context_of_items ?context .
  OPTIONAL {
    ?probability mim:representation.items ?item
    FILTER NOT EXISTS { ?item a mim:compound_representation_item }
    OPTIONAL { ?item a mim:value_representation_item BIND(arm:probability_numeric_value AS ?class) }
  }
} ;

# 5.1.4 to 5.1.6. Without a generator or parameters it stays a numeric probability.
INSERT {
  ?probability a arm:probability_derived ;
               arm:probability_derived.derives_from ?generator ;
               arm:probability_derived.has_parameter ?list .
  ?parameter a arm:probability_derivation_parameter .
} WHERE {
  ?link mim:representation_relationship.name "probability derived from" ;
        mim:representation_relationship.rep_1 ?probability ;
        mim:representation_relationship.rep_2 ?generator .
  ?generator a arm:probability_generator .
  ?probability mim:representation.context_of_items/mim:representation_context.context_type "probability derived" ;
               mim:representation.items/mim:compound_representation_item.item_element/rdf:value ?list .
  ?list rdf:rest*/rdf:first ?parameter .
} ;

# 1786 5.1.4 and 5.1.10: the property of a method that a probability represents.
INSERT { ?link a arm:probability_representation . ?property a arm:risk_event_probability }
WHERE {
  ?link mim:action_property_representation.representation ?probability .
  ?probability a arm:probability .
  ?link mim:action_property_representation.property ?property .
  ?property mim:action_property.definition/rdf:type mim:action_method .
}
