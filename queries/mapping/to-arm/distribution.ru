# ISO/TS 10303-1274, clause 5.1. The attributes of a distribution are items of a representation,
# told apart by their places, which rdf:_1 to rdf:_7 give here.
# Order: 20

INSERT {
  ?distribution a ?class ; ?naming ?way ; ?holding ?content ;
                arm:probability_distribution.distribution_name ?family ;
                arm:probability_distribution.is_continuous ?continuous ;
                arm:probability_distribution.mean ?mean ;
                arm:probability_distribution.variance ?variance .
} WHERE {
  ?distribution rdf:_7 ?compound ; mim:representation.context_of_items/mim:representation_context.context_type ?type .
  VALUES (?type ?class ?naming ?holding) {
    ("parameterized probability distribution" arm:parameterized_distribution
     arm:parameterized_distribution.parameterization_name arm:parameterized_distribution.has_parameters)
    ("probability distribution by value" arm:distribution_by_value
     arm:distribution_by_value.distribution_function arm:distribution_by_value.defined_function)
  }
  ?compound mim:compound_representation_item.item_element/rdf:value ?list .
  BIND(IF(?class = arm:distribution_by_value, ?compound, ?list) AS ?content)
  OPTIONAL { ?distribution rdf:_1/mim:representation_item.name ?family FILTER(?family != "") }
  OPTIONAL { ?distribution rdf:_2/mim:representation_item.name ?continuous }
  OPTIONAL { ?distribution rdf:_3/mim:value_representation_item.value_component/rdf:value ?third }
  OPTIONAL { ?distribution rdf:_4/mim:value_representation_item.value_component/rdf:value ?fourth }
  OPTIONAL { ?distribution rdf:_6/mim:representation_item.name ?way }
  BIND(xsd:double(?third) AS ?mean)
  BIND(xsd:double(?fourth) AS ?variance)
} ;

# In the ARM, the items of a distribution are its parameters, or the numbers of its function.
INSERT { ?distribution arm:representation.items ?parameter . ?parameter a arm:probability_distribution_parameter }
WHERE { ?distribution arm:parameterized_distribution.has_parameters/rdf:rest*/rdf:first ?parameter } ;

INSERT {
  ?distribution arm:representation.items ?variable, ?value .
  ?function a arm:value_function ; arm:value_function.function_element ?list .
  ?pair a arm:function_value_pair ;
        arm:function_value_pair.variable_value ?variable ;
        arm:function_value_pair.function_value ?value .
  ?variable a arm:random_variable .
  ?value a arm:probability_function_value .
} WHERE {
  ?distribution arm:distribution_by_value.defined_function ?function .
  ?function mim:compound_representation_item.item_element/rdf:value ?list .
  ?list rdf:rest*/rdf:first ?pair .
  ?pair mim:compound_representation_item.item_element/rdf:value ?cell .
  ?cell rdf:first ?variable ; rdf:rest/rdf:first ?value .
}
