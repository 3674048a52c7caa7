# ISO/TS 10303-1252, clauses 5.1.2 to 5.1.8, read backwards.
# Order: 20

INSERT { scratch:ratio a arm:ratio_unit, mim:ratio_unit } WHERE {} ;

# The MIM knows the kind of a probability or a distribution only by the type of its context.
INSERT { ?representation scratch:type ?type }
WHERE {
  VALUES (?class ?type) {
    (arm:probability_by_name        "probability by name")
    (arm:probability_numeric        "probability numeric")
    (arm:probability_derived        "probability derived")
    (arm:parameterized_distribution "parameterized probability distribution")
    (arm:distribution_by_value      "probability distribution by value")
  }
  ?representation a ?class
  FILTER(?class != arm:probability_numeric || NOT EXISTS { ?representation a arm:probability_derived })
} ;

# A context of another type, or without the ratio unit that numbers need, is replaced.
INSERT {
  ?representation mim:representation.context_of_items ?new .
  ?new a mim:representation_context, ?class ;
       mim:representation_context.context_identifier ?id ;
       mim:representation_context.context_type ?type ;
       mim:global_unit_assigned_context.units ?unit .
  ?context a scratch:Absorbed .
} WHERE {
  ?representation scratch:type ?type ; arm:representation.context_of_items ?context .
  OPTIONAL { ?context arm:representation_context.id ?id }
  OPTIONAL { ?context arm:numerical_representation_context.units ?ratio . ?ratio a arm:ratio_unit }
  BIND(?type != "probability by name" AS ?numeric)
  FILTER((?numeric && !BOUND(?ratio)) || NOT EXISTS { ?context arm:representation_context.kind ?type })
  OPTIONAL {
    VALUES (?numeric ?class) { (true mim:global_unit_assigned_context) }
    BIND(COALESCE(?ratio, scratch:ratio) AS ?unit)
  }
  BIND(IRI(CONCAT(STR(?context), "/", ENCODE_FOR_URI(?type))) AS ?new)
} ;

# 5.1.7
INSERT { ?item a mim:descriptive_representation_item ; mim:descriptive_representation_item.description ?name }
WHERE { ?item a arm:probability_named_value OPTIONAL { ?item arm:representation_item.name ?name } } ;

# 5.1.4.1 and 5.1.4.2
INSERT {
  ?probability mim:representation.items ?value, ?parameters .
  ?parameters mim:representation_item.name "parameters" ; scratch:list ?list .
  ?link a mim:representation_relationship ;
        mim:representation_relationship.name "probability derived from" ;
        mim:representation_relationship.rep_1 ?probability ;
        mim:representation_relationship.rep_2 ?generator .
} WHERE {
  ?probability arm:probability_derived.derives_from ?generator ;
               arm:probability_derived.has_parameter ?list ;
               arm:representation.items ?value .
  BIND(IRI(CONCAT(STR(?probability), "/parameters")) AS ?parameters)
  BIND(IRI(CONCAT(STR(?probability), "/derivation")) AS ?link)
} ;

# ISO 10303-58: the probability of an event that is an occurrence.
INSERT { ?property a mim:event_probability . ?link a mim:probability_representation }
WHERE {
  ?link arm:property_definition_representation.rep/rdf:type arm:probability ;
        arm:property_definition_representation.definition ?property .
  ?property arm:assigned_property.described_element/rdf:type arm:event .
}
