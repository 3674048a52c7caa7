# Clause 5.1 of modules 1006, 1118 and 1054: contexts, items, measures and units.
# Order: 40

INSERT { ?context a arm:numerical_representation_context }
WHERE { ?context mim:global_unit_assigned_context.units|mim:global_uncertainty_assigned_context.uncertainty ?member } ;

INSERT { ?representation a arm:property_value_representation }
WHERE {
  ?context a arm:numerical_representation_context .
  ?representation mim:representation.context_of_items ?context
  FILTER NOT EXISTS { { ?representation a arm:probability } UNION { ?representation a arm:probability_generator } }
} ;

INSERT { ?item a arm:string_representation_item }
WHERE {
  ?item a mim:descriptive_representation_item .
  ?representation mim:representation.items ?item
  FILTER NOT EXISTS { ?representation a arm:probability_by_name }
} ;

INSERT { ?measure a arm:any_number_value }
WHERE {
  { ?holder mim:value_representation_item.value_component ?measure }
  UNION { ?holder mim:measure_with_unit.value_component ?measure }
  FILTER NOT EXISTS {
    VALUES ?kept { arm:length_measure arm:plane_angle_measure arm:any_string_value }
    ?measure a ?kept
  }
} ;

# The module leaves the SI prefix out; it is kept here as the start of the name.
INSERT { ?unit a arm:unit ; arm:unit.si_unit true ; arm:unit.name ?name }
WHERE {
  ?unit mim:si_unit.name ?base .
  OPTIONAL { ?unit mim:si_unit.prefix ?prefix }
  BIND(CONCAT(COALESCE(STRAFTER(STR(?prefix), "si_prefix."), ""), STRAFTER(STR(?base), "si_unit_name.")) AS ?name)
} ;

INSERT { ?unit a arm:unit ; arm:unit.si_unit false }
WHERE { { ?unit mim:named_unit.dimensions ?dimensions } UNION { ?unit a mim:derived_unit } FILTER NOT EXISTS { ?unit a mim:si_unit } }
