# Clause 5.1 of modules 1019, 1030, 1047, 1006, 1054 and 1070, read backwards: ids, names and
# descriptions that the MIM keeps in instances of their own.
# Order: 80

INSERT { ?attribute a ?class ; ?target ?item ; ?holding ?value }
WHERE {
  {
    VALUES (?class ?target ?holding) { (mim:id_attribute mim:id_attribute.identified_item mim:id_attribute.attribute_value) }
    ?item arm:assigned_property.id|arm:activity.id|arm:representation.id|arm:class.id|scratch:id ?value .
  } UNION {
    VALUES (?class ?target ?holding) { (mim:name_attribute mim:name_attribute.named_item mim:name_attribute.attribute_value) }
    {
      ?item arm:product_view_definition.additional_characterization|arm:property_definition_representation.role
            |arm:person_in_organization.role ?value .
    } UNION { ?item a arm:derived_unit ; arm:unit.name ?value }
  } UNION {
    VALUES (?class ?target ?holding) {
      (mim:description_attribute mim:description_attribute.described_item mim:description_attribute.attribute_value)
    }
    ?item arm:property_definition_representation.description|arm:representation.description|scratch:description ?value .
  }
  FILTER(?value != "")
  BIND(IRI(CONCAT(STR(?item), "/", STRAFTER(STR(?class), "#"))) AS ?attribute)
}
