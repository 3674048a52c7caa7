# Methods and activities, with the risk process of ISO 10303-58, which only the MIM has.
# Order: 90

INSERT { ?method a risk:Method ; risk:kind "method" } WHERE { ?method a arm:activity_method } ;

INSERT { ?activity a risk:Activity ; risk:kind ?kind }
WHERE {
  VALUES (?class ?kind) {
    (mim:risk_control "control") (mim:risk_assessment "assessment") (mim:risk_analysis "analysis")
    (mim:risk_identification "identification") (mim:risk_estimation "estimation") (mim:risk_evaluation "evaluation")
    (mim:risk_treatment "treatment") (mim:risk_acceptance "acceptance") (mim:risk_communication "communication")
  }
  ?activity a ?class .
} ;

INSERT { ?activity risk:kind "activity" }
WHERE { { ?activity a mim:action } UNION { ?activity a arm:activity } FILTER NOT EXISTS { ?activity a risk:Activity } } ;

INSERT { ?treatment risk:measure ?measure } WHERE { ?treatment a mim:risk_treatment ; mim:action.chosen_method ?measure } ;

INSERT { ?parent ?shortcut ?child }
WHERE {
  ?link a mim:risk_activity_structure ; mim:action_relationship.relating_action ?parent ; mim:action_relationship.related_action ?child .
  BIND(IF(EXISTS { ?link a mim:monitor }, risk:monitors, risk:contains) AS ?shortcut)
}
