# Clause 5.1 of modules 1006 and 1118, read backwards: contexts, items and measures.
# Order: 40

INSERT { ?item a mim:descriptive_representation_item } WHERE { ?item a arm:string_representation_item } ;
INSERT { ?context a mim:global_unit_assigned_context } WHERE { ?context arm:numerical_representation_context.units ?unit } ;
INSERT { ?context a mim:global_uncertainty_assigned_context } WHERE { ?context arm:numerical_representation_context.accuracies ?accuracy } ;

INSERT {
  ?item a mim:compound_representation_item ; mim:compound_representation_item.item_element ?element .
  ?element a mim:list_representation_item ; rdf:value ?list .
} WHERE { ?item scratch:list ?list BIND(IRI(CONCAT(STR(?item), "/element")) AS ?element) } ;

INSERT { ?measure a ?mim }
WHERE {
  VALUES (?arm ?mim) {
    (arm:area_measure   mim:area_measure)
    (arm:count_measure  mim:count_measure)
    (arm:ratio_measure  mim:ratio_measure)
    (arm:volume_measure mim:volume_measure)
  }
  ?measure a ?arm .
} ;

# The MIM has no measure for any number: its unit, or its part in a probability, picks one.
INSERT { ?measure a ?mim }
WHERE {
  ?measure a arm:any_number_value .
  OPTIONAL {
    ?holder arm:value_with_unit.value_component ?measure ; arm:value_with_unit.unit ?unit .
    VALUES (?kind ?by_unit) {
      (arm:time_unit mim:time_measure) (arm:ratio_unit mim:ratio_measure) (arm:length_unit mim:length_measure)
      (arm:mass_unit mim:mass_measure) (arm:plane_angle_unit mim:plane_angle_measure)
    }
    ?unit a ?kind .
  }
  OPTIONAL {
    ?item arm:numerical_item_with_global_unit.value_component ?measure .
    VALUES ?part {
      arm:probability_numeric_value arm:probability_derivation_parameter arm:probability_distribution_parameter
      arm:probability_function_value arm:random_variable
    }
    ?item a ?part BIND(mim:ratio_measure AS ?by_part)
  }
  BIND(COALESCE(?by_unit, ?by_part, mim:numeric_measure) AS ?mim)
}
