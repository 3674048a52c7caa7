# Clause 5.1 of modules 1249, 1364, 1114, 1047 and 1030: roles and links that the ARM holds in one object.
# Order: 60

INSERT { ?assignment a ?class ; ?arm ?name }
WHERE {
  VALUES (?role ?naming ?class ?arm) {
    (mim:action_method_assignment.role mim:action_method_role.name
     UNDEF arm:applied_activity_method_assignment.role)
    (mim:event_occurrence_assignment.role mim:event_occurrence_role.name
     UNDEF arm:event_assignment.role)
    (mim:classification_assignment.role mim:classification_role.description
     UNDEF arm:classification_assignment.role)
    (mim:organization_assignment.role mim:organization_role.name
     arm:organization_or_person_in_organization_assignment arm:organization_or_person_in_organization_assignment.role)
    (mim:person_and_organization_assignment.role mim:person_and_organization_role.name
     arm:organization_or_person_in_organization_assignment arm:organization_or_person_in_organization_assignment.role)
  }
  ?assignment ?role ?holder .
  ?holder ?naming ?name .
  # 1786 5.1.9: the ARM derives this role.
  FILTER NOT EXISTS { ?assignment a mim:risk_event }
} ;

# The activities of ISO 10303-58 are not executed actions, so they have no counterpart.
INSERT { ?link a arm:activity_relationship }
WHERE {
  ?link mim:action_relationship.relating_action/rdf:type mim:executed_action ;
        mim:action_relationship.related_action/rdf:type mim:executed_action .
} ;

INSERT { ?property a arm:applied_independent_property ; arm:applied_independent_property.base_independent_property ?base }
WHERE {
  ?link mim:general_property_association.derived_definition ?property ; mim:general_property_association.base_definition ?base .
  ?property a mim:property_definition .
}
