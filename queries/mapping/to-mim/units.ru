# Clause 5.1 of module 1054, read backwards.
# Order: 50

# The name of an SI unit is its prefix and its base.
INSERT { ?unit a mim:si_unit ; mim:si_unit.prefix ?mim_prefix ; mim:si_unit.name ?mim_name }
WHERE {
  ?unit arm:unit.si_unit true ; arm:unit.name ?written
  FILTER NOT EXISTS { VALUES ?other { arm:conversion_based_unit arm:context_dependent_unit arm:derived_unit } ?unit a ?other }
  BIND(LCASE(?written) AS ?name)
  VALUES ?prefix {
    "" "exa" "peta" "tera" "giga" "mega" "kilo" "hecto" "deca" "deci" "centi" "milli" "micro" "nano" "pico" "femto" "atto"
  }
  VALUES ?base {
    "metre" "gram" "second" "ampere" "kelvin" "mole" "candela" "radian" "steradian" "hertz" "newton" "pascal" "joule"
    "watt" "coulomb" "volt" "farad" "ohm" "siemens" "weber" "tesla" "henry" "degree_celsius" "lumen" "lux" "becquerel"
    "gray" "sievert"
  }
  FILTER(?name = CONCAT(?prefix, ?base))
  BIND(IF(?prefix = "", ?none, IRI(CONCAT(STR(mim:si_prefix), ".", ?prefix))) AS ?mim_prefix)
  BIND(IRI(CONCAT(STR(mim:si_unit_name), ".", ?base)) AS ?mim_name)
} ;

# Any other unit can keep its name only as a context-dependent one.
INSERT { ?unit a ?class }
WHERE {
  ?unit arm:unit.name ?name
  FILTER NOT EXISTS { VALUES ?other { mim:si_unit mim:conversion_based_unit mim:derived_unit } ?unit a ?other }
  BIND(IF(?name = "", mim:named_unit, mim:context_dependent_unit) AS ?class)
} ;

INSERT {
  ?unit mim:named_unit.dimensions ?dimensions .
  ?dimensions a mim:dimensional_exponents ; ?exponent ?power .
} WHERE {
  ?unit a mim:named_unit FILTER NOT EXISTS { ?unit a mim:si_unit }
  VALUES (?kind ?exponent) {
    (arm:length_unit                    mim:dimensional_exponents.length_exponent)
    (arm:mass_unit                      mim:dimensional_exponents.mass_exponent)
    (arm:time_unit                      mim:dimensional_exponents.time_exponent)
    (arm:electric_current_unit          mim:dimensional_exponents.electric_current_exponent)
    (arm:thermodynamic_temperature_unit mim:dimensional_exponents.thermodynamic_temperature_exponent)
    (arm:amount_of_substance_unit       mim:dimensional_exponents.amount_of_substance_exponent)
    (arm:luminous_intensity_unit        mim:dimensional_exponents.luminous_intensity_exponent)
  }
  OPTIONAL { ?unit (arm:conversion_based_unit.conversion_factor/arm:value_with_unit.unit)*/rdf:type ?kind BIND(1e0 AS ?one) }
  BIND(COALESCE(?one, 0e0) AS ?power)
  BIND(IRI(CONCAT(STR(?unit), "/dimensions")) AS ?dimensions)
}
