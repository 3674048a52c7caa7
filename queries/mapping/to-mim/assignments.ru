# Clause 5.1 of modules 1249, 1364, 1014, 1114, 1047 and 1030, and 5.1.9 of ISO/TS 10303-1786, read
# backwards: roles and links become instances.
# Order: 70

INSERT { ?link a mim:action_relationship } WHERE { ?link a arm:activity_relationship } ;

INSERT { ?assignment a ?mim }
WHERE {
  ?assignment arm:organization_or_person_in_organization_assignment.assigned_entity ?entity .
  VALUES (?arm ?mim) {
    (arm:organization           mim:applied_organization_assignment)
    (arm:person_in_organization mim:applied_person_and_organization_assignment)
  }
  ?entity a ?arm .
} ;

# Assignments in the same role share it.
INSERT { ?assignment ?mim ?role . ?role a ?role_class ; ?naming ?name }
WHERE {
  VALUES (?class ?arm ?mim ?role_class ?naming) {
    (mim:action_method_assignment arm:applied_activity_method_assignment.role
     mim:action_method_assignment.role mim:action_method_role mim:action_method_role.name)
    (mim:event_occurrence_assignment arm:event_assignment.role
     mim:event_occurrence_assignment.role mim:event_occurrence_role mim:event_occurrence_role.name)
    (mim:date_assignment arm:date_or_date_time_assignment.role
     mim:date_assignment.role mim:date_role mim:date_role.name)
    (mim:date_and_time_assignment arm:date_or_date_time_assignment.role
     mim:date_and_time_assignment.role mim:date_time_role mim:date_time_role.name)
    (mim:classification_assignment arm:classification_assignment.role
     mim:classification_assignment.role mim:classification_role mim:classification_role.description)
    (mim:organization_assignment arm:organization_or_person_in_organization_assignment.role
     mim:organization_assignment.role mim:organization_role mim:organization_role.name)
    (mim:person_and_organization_assignment arm:organization_or_person_in_organization_assignment.role
     mim:person_and_organization_assignment.role mim:person_and_organization_role mim:person_and_organization_role.name)
  }
  ?assignment a ?class .
  OPTIONAL { ?assignment a arm:risk_event BIND("risk of event" AS ?fixed) }
  OPTIONAL { ?assignment ?arm ?given }
  BIND(COALESCE(?fixed, ?given) AS ?name)
  BIND(IRI(CONCAT(STR(scratch:), STRAFTER(STR(?role_class), "#"), "/", ENCODE_FOR_URI(COALESCE(?name, "")))) AS ?role)
} ;

INSERT {
  ?property mim:property_definition.name ?name .
  ?link a mim:general_property_association ;
        mim:general_property_association.base_definition ?base ;
        mim:general_property_association.derived_definition ?property .
} WHERE {
  ?property arm:applied_independent_property.base_independent_property ?base .
  ?base arm:independent_property.property_type ?name .
  BIND(IRI(CONCAT(STR(?property), "/base")) AS ?link)
}
