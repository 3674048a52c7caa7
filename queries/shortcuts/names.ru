# The id, name and description of every object, under one property each.
# Order: 10

INSERT { ?object risk:id ?id }
WHERE {
  VALUES (?class ?arm) {
    (arm:product arm:product.id) (arm:product_version arm:product_version.id) (arm:event arm:event.id)
    (arm:risk_perception arm:product_view_definition.id) (arm:risk_consequence arm:product_view_definition.id)
  }
  ?object a ?class .
  OPTIONAL { ?object ?arm ?given }
  BIND(COALESCE(?given, "") AS ?id)
} ;

INSERT { ?object ?shortcut ?text }
WHERE {
  VALUES (?class ?property ?shortcut) {
    (arm:product                  arm:product.name                                        risk:name)
    (arm:product                  arm:product.description                                 risk:description)
    (arm:product_version          arm:product_version.description                         risk:description)
    (arm:risk_perception          arm:product_view_definition.name                        risk:name)
    (arm:risk_perception          arm:product_view_definition.additional_characterization risk:description)
    (arm:risk_consequence         arm:product_view_definition.name                        risk:name)
    (arm:risk_consequence         arm:product_view_definition.additional_characterization risk:description)
    (arm:activity_method          arm:activity_method.name                                risk:name)
    (arm:activity_method          arm:activity_method.description                         risk:description)
    (arm:activity                 arm:activity.name                                       risk:name)
    (arm:activity                 arm:activity.description                                risk:description)
    (mim:action                   mim:action.name                                         risk:name)
    (mim:action                   mim:action.description                                  risk:description)
    (arm:probability              arm:representation.name                                 risk:name)
    (arm:probability_distribution arm:representation.name                                 risk:name)
    (arm:event                    arm:event.name                                          risk:name)
    (arm:event                    arm:event.description                                   risk:description)
  }
  ?object a ?class ; ?property ?text FILTER(?text != "")
}
