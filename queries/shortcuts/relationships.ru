# Relationships between risks, versions, perceptions and events, in one form.
# Order: 70

INSERT { ?link a risk:Relationship ; risk:kind ?kind ; risk:from ?from ; risk:to ?to ; risk:relation ?relation ; risk:description ?text }
WHERE {
  VALUES (?kind ?class ?relating ?related ?type ?description) {
    ("risk" arm:risk_relationship
     arm:product_relationship.relating_product arm:product_relationship.related_product
     arm:product_relationship.relation_type arm:product_relationship.description)
    ("version" arm:product_version_relationship
     arm:product_version_relationship.relating_version arm:product_version_relationship.related_version
     arm:product_version_relationship.relation_type arm:product_version_relationship.description)
    ("perception" arm:risk_perception_relationship
     arm:view_definition_relationship.relating_view arm:view_definition_relationship.related_view
     arm:view_definition_relationship.relation_type arm:view_definition_relationship.description)
    ("event" arm:event_relationship
     arm:event_relationship.relating_event arm:event_relationship.related_event
     arm:event_relationship.relation_type arm:event_relationship.description)
  }
  ?link a ?class ; ?relating ?from ; ?related ?to .
  OPTIONAL { ?link ?type ?relation FILTER(?relation != "") }
  OPTIONAL { ?link ?description ?text FILTER(?text != "") }
} ;

INSERT { ?before risk:residual ?after . ?after risk:residualOf ?before }
WHERE { ?link risk:relation "residual risk" ; risk:kind "perception" ; risk:from ?before ; risk:to ?after }
