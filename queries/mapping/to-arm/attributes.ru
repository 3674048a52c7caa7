# Clause 5.1 of modules 1019, 1030, 1047, 1006, 1054 and 1070: ids, names and descriptions that the
# MIM keeps in instances of their own.
# Order: 70

INSERT { ?item ?arm ?value }
WHERE {
  {
    ?attribute mim:id_attribute.identified_item ?item ; mim:id_attribute.attribute_value ?value .
    VALUES (?class ?arm) {
      (arm:assigned_property arm:assigned_property.id)
      (arm:activity          arm:activity.id)
      (arm:representation    arm:representation.id)
      (arm:class             arm:class.id)
    }
  } UNION {
    ?attribute mim:name_attribute.named_item ?item ; mim:name_attribute.attribute_value ?value .
    VALUES (?class ?arm) {
      (arm:product_view_definition arm:product_view_definition.additional_characterization)
      (arm:property_representation arm:property_definition_representation.role)
      (arm:derived_unit            arm:unit.name)
      (arm:person_in_organization  arm:person_in_organization.role)
    }
  } UNION {
    ?attribute mim:description_attribute.described_item ?item ; mim:description_attribute.attribute_value ?value .
    VALUES (?class ?arm) {
      (arm:property_representation arm:property_definition_representation.description)
      (arm:representation          arm:representation.description)
    }
  }
  ?item a ?class .
}
