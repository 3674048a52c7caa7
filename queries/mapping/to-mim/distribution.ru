# ISO/TS 10303-1274, clause 5.1, read backwards. New instances are numbered in the order of their
# IRIs, which keeps the seven items in their places.
# Order: 30

INSERT {
  ?distribution a mim:probability_generator ; mim:representation.items ?item .
  ?item a mim:representation_item ; mim:representation_item.name ?name ; scratch:number ?number ; scratch:list ?list .
} WHERE {
  ?distribution a arm:probability_distribution .
  { BIND("1" AS ?place) OPTIONAL { ?distribution arm:probability_distribution.distribution_name ?name } }
  UNION { BIND("2" AS ?place) ?distribution arm:probability_distribution.is_continuous ?name }
  UNION { VALUES (?place ?name) { ("3" "mean") } ?distribution arm:probability_distribution.mean ?number }
  UNION { VALUES (?place ?name) { ("4" "variance") } ?distribution arm:probability_distribution.variance ?number }
  UNION { BIND("5" AS ?place) }
  UNION { BIND("6" AS ?place) ?distribution arm:parameterized_distribution.parameterization_name|arm:distribution_by_value.distribution_function ?name }
  UNION { VALUES (?place ?name) { ("7" "parameters") } ?distribution arm:parameterized_distribution.has_parameters ?list }
  UNION {
    VALUES (?place ?name) { ("7" "function") }
    ?distribution arm:distribution_by_value.defined_function/arm:value_function.function_element ?list .
  }
  BIND(IRI(CONCAT(STR(?distribution), "/item", ?place)) AS ?item)
} ;

INSERT {
  ?item a mim:value_representation_item ; mim:value_representation_item.value_component ?measure .
  ?measure a mim:ratio_measure ; rdf:value ?number .
} WHERE { ?item scratch:number ?number BIND(IRI(CONCAT(STR(?item), "/measure")) AS ?measure) } ;

# The variable comes first in the MIM.
INSERT {
  ?pair scratch:list ?first .
  ?first rdf:first ?variable ; rdf:rest ?second .
  ?second rdf:first ?value ; rdf:rest rdf:nil .
} WHERE {
  ?pair arm:function_value_pair.variable_value ?variable ; arm:function_value_pair.function_value ?value .
  BIND(IRI(CONCAT(STR(?pair), "/cell1")) AS ?first)
  BIND(IRI(CONCAT(STR(?pair), "/cell2")) AS ?second)
} ;

INSERT { ?function a scratch:Absorbed } WHERE { ?distribution arm:distribution_by_value.defined_function ?function }
