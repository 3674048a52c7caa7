# What the standards leave out and risk registers have: category, owner, severity, status,
# treatments and other properties, each carried by a generic construct.
# Order: 80

INSERT { ?risk risk:category ?name }
WHERE {
  ?assignment arm:product_category_assignment.category/arm:product_category.name ?name ;
              arm:product_category_assignment.products ?risk .
  ?risk a arm:risk .
} ;

INSERT { ?item risk:owner ?name }
WHERE {
  ?assignment arm:organization_or_person_in_organization_assignment.role "risk owner" ;
              arm:organization_or_person_in_organization_assignment.assigned_entity ?owner .
  { ?owner arm:organization.name ?name }
  UNION {
    ?owner arm:person_in_organization.concerned_person ?person .
    OPTIONAL { ?person arm:person.first_name ?first }
    OPTIONAL { ?person arm:person.last_name ?last }
    BIND(COALESCE(CONCAT(?first, " ", ?last), ?last, ?first) AS ?name)
  }
  ?assignment arm:organization_or_person_in_organization_assignment.items ?item .
} ;

INSERT { ?perception risk:owner ?name }
WHERE {
  ?risk risk:owner ?name . ?perception risk:ofRisk ?risk ; a risk:Perception
  FILTER NOT EXISTS { ?perception risk:owner ?own }
} ;

INSERT { ?consequence risk:severity ?severity ; risk:severityStep ?step }
WHERE {
  ?property arm:assigned_property.name "severity" ; arm:assigned_property.described_element ?consequence .
  ?consequence a arm:risk_consequence .
  ?link arm:property_definition_representation.definition ?property ; arm:property_definition_representation.rep ?representation .
  OPTIONAL { ?representation arm:representation.items/arm:string_representation_item.string_value ?text }
  OPTIONAL { ?representation arm:representation.items/scratch:number ?step }
  BIND(COALESCE(?text, STR(?step)) AS ?severity)
} ;

# A perception is as severe as the worst of its direct consequences.
INSERT { ?perception risk:severity ?severity }
WHERE {
  ?consequence risk:severity ?severity . ?perception risk:consequence ?consequence .
  OPTIONAL { ?consequence risk:severityStep ?step }
  FILTER NOT EXISTS { ?perception risk:consequence/risk:severityStep ?other FILTER(?other > COALESCE(?step, 0)) }
} ;

INSERT { ?property a risk:Property ; risk:name ?name ; risk:value ?value }
WHERE {
  {
    ?property arm:assigned_property.described_element ?perception .
    ?perception a arm:risk_perception FILTER NOT EXISTS { ?property a arm:risk_level }
    ?property arm:assigned_property.name|arm:applied_independent_property.base_independent_property/arm:independent_property.property_type ?name .
    ?link arm:property_definition_representation.definition ?property ;
          arm:property_definition_representation.rep/arm:representation.items/scratch:value ?value .
  } UNION {
    ?property arm:date_or_date_time_assignment.role ?name ; arm:date_or_date_time_assignment.assigned_date/risk:value ?value .
  }
} ;

INSERT { ?perception ?shortcut ?object }
WHERE {
  ?property a risk:Property ; risk:name ?name ; risk:value ?value ;
            arm:assigned_property.described_element|arm:date_or_date_time_assignment.items ?perception .
  ?perception a arm:risk_perception .
  BIND(?name = "status" && NOT EXISTS { ?property arm:assigned_property.description "register column" } AS ?is_status)
  BIND(IF(?is_status, risk:status, risk:property) AS ?shortcut)
  BIND(IF(?is_status, ?value, ?property) AS ?object)
} ;

INSERT { ?property a risk:Rating } WHERE { ?property arm:assigned_property.description "rating" ; a risk:Property } ;

# The scales that a register was read with rate all the risks of its model.
INSERT { ?risk risk:scales ?note . ?note risk:scalesText ?text }
WHERE {
  ?note mim:representation_item.name|arm:representation_item.name "register scales" ;
        mim:descriptive_representation_item.description|arm:string_representation_item.string_value ?text .
  ?risk a risk:Risk .
} ;

INSERT { ?perception risk:treatment ?measure }
WHERE {
  ?assignment arm:applied_activity_method_assignment.role ?role ;
              arm:applied_activity_method_assignment.assigned_activity_method ?measure ;
              arm:applied_activity_method_assignment.items ?perception .
  ?perception a arm:risk_perception
  FILTER(?role IN ("risk treatment", "existing control") || EXISTS { ?measure a mim:risk_measure })
}
