# Distributions and derived probabilities, in the form from which their figures are computed.
# Order: 50

INSERT { ?probability risk:distribution ?distribution } WHERE { ?probability arm:probability_derived.derives_from ?distribution } ;

INSERT {
  ?distribution a risk:Distribution ; risk:discrete ?discrete ; risk:mean ?mean ; risk:variance ?variance ;
                risk:function ?function ; risk:distributionName ?family .
} WHERE {
  ?distribution a arm:probability_distribution .
  OPTIONAL { ?distribution arm:probability_distribution.is_continuous ?kind }
  OPTIONAL { ?distribution arm:probability_distribution.mean ?mean }
  OPTIONAL { ?distribution arm:probability_distribution.variance ?variance }
  OPTIONAL { ?distribution arm:distribution_by_value.distribution_function ?function }
  OPTIONAL { ?distribution arm:probability_distribution.distribution_name ?name FILTER(?name != "") }
  OPTIONAL { ?distribution arm:parameterized_distribution.parameterization_name ?parameterization }
  BIND(COALESCE(?name, ?parameterization) AS ?family)
  BIND(LCASE(?kind) IN ("discrete", "false", "no") AS ?discrete)
} ;

INSERT { ?holder risk:parameter ?parameter . ?parameter risk:name ?name ; risk:value ?number }
WHERE {
  ?holder arm:probability_derived.has_parameter|arm:parameterized_distribution.has_parameters ?list .
  ?list rdf:rest*/rdf:first ?parameter .
  OPTIONAL { ?parameter arm:representation_item.name ?name }
  OPTIONAL { ?parameter scratch:number ?number }
} ;

INSERT { ?distribution risk:point ?pair . ?pair risk:variable ?variable ; risk:value ?value }
WHERE {
  ?distribution arm:distribution_by_value.defined_function/arm:value_function.function_element/rdf:rest*/rdf:first ?pair .
  OPTIONAL { ?pair arm:function_value_pair.variable_value/scratch:number ?variable }
  OPTIONAL { ?pair arm:function_value_pair.function_value/scratch:number ?value }
}
