# Perceptions and consequences.
# Order: 60

INSERT { ?view a ?class ; risk:version ?version ; risk:ofRisk ?risk }
WHERE {
  VALUES (?arm ?class) { (arm:risk_perception risk:Perception) (arm:risk_consequence risk:Consequence) }
  ?view a ?arm .
  OPTIONAL { ?view arm:product_view_definition.defined_version ?version . ?version risk:ofRisk ?risk }
} ;

INSERT { ?context scratch:label ?label ; scratch:stage ?stage }
WHERE {
  ?context a arm:view_definition_context .
  OPTIONAL { ?context mim:application_context_element.name ?name FILTER(?name != "") }
  OPTIONAL { ?context arm:view_definition_context.description ?description FILTER(?description != "") }
  OPTIONAL { ?context arm:view_definition_context.life_cycle_stage ?stage FILTER(?stage != "") }
  BIND(COALESCE(?name, ?description, ?stage) AS ?label)
} ;

INSERT { ?perception risk:context ?label ; risk:lifeCycleStage ?stage }
WHERE {
  ?perception a arm:risk_perception ; arm:product_view_definition.initial_context ?context .
  ?context scratch:label ?label OPTIONAL { ?context scratch:stage ?stage }
} ;

INSERT { ?relating ?shortcut ?related }
WHERE {
  VALUES (?class ?shortcut) { (arm:related_consequence risk:consequence) (arm:causal_consequence scratch:causal) }
  ?link a ?class ; arm:view_definition_relationship.relating_view ?relating ; arm:view_definition_relationship.related_view ?related .
} ;

# The ARM view of MIM data has been turned round already.
INSERT { ?cause risk:leadsTo ?effect }
WHERE {
  ?relating scratch:causal ?related .
  BIND(EXISTS { ?model risk:causalOrder risk:effectFirst } && !EXISTS { ?relating a mim:product_definition } AS ?turned)
  BIND(IF(?turned, ?related, ?relating) AS ?cause)
  BIND(IF(?turned, ?relating, ?related) AS ?effect)
} ;

INSERT { ?consequence risk:impacts ?item ; risk:impactedProduct ?product }
WHERE {
  ?assignment arm:risk_impact_assignment.assigned_risk_consequence ?consequence ; arm:risk_impact_assignment.items ?item .
  OPTIONAL { ?item arm:product_view_definition.defined_version?/arm:product_version.of_product ?versioned }
  BIND(COALESCE(?versioned, ?item) AS ?product)
} ;

INSERT { ?perception risk:source ?item }
WHERE { ?assignment arm:risk_perception_source_assignment.assigned_risk ?perception ; arm:risk_perception_source_assignment.items ?item } ;

INSERT { ?perception risk:event ?event }
WHERE {
  {
    ?assignment a arm:risk_event ;
                arm:applied_activity_method_assignment.items ?perception ;
                arm:applied_activity_method_assignment.assigned_activity_method ?event .
  } UNION {
    ?assignment arm:event_assignment.assigned_event ?event ; arm:event_assignment.role ?role ; arm:event_assignment.items ?perception .
    ?perception a arm:risk_perception
    FILTER(?role = "risk of event" || EXISTS { ?event risk:estimate ?probability })
  }
} ;

INSERT { ?perception risk:estimate ?estimate ; risk:probability ?number ; risk:probabilityName ?name }
WHERE {
  ?perception risk:event/risk:estimate ?estimate .
  OPTIONAL { ?estimate risk:probability ?number }
  OPTIONAL { ?estimate risk:probabilityName ?name }
} ;

INSERT { ?perception risk:level ?name ; risk:attitude ?attitude ; risk:criticality ?criticality }
WHERE {
  ?level a arm:risk_level ; arm:assigned_property.described_element ?perception .
  OPTIONAL { ?level arm:assigned_property.name ?name FILTER(?name != "") }
  OPTIONAL {
    ?link arm:property_definition_representation.definition ?level ; a arm:risk_attitude ;
          arm:property_definition_representation.rep ?factor .
    OPTIONAL { ?factor arm:representation.items/arm:string_representation_item.string_value ?text }
    OPTIONAL { ?factor arm:representation.name ?label FILTER(?label != "") }
    OPTIONAL { ?factor arm:representation.items/scratch:number ?criticality }
    BIND(COALESCE(?text, ?label) AS ?attitude)
  }
}
