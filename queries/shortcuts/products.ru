# Products, their versions and assemblies.
# Order: 20

INSERT { ?risk a risk:Risk ; risk:kind "risk" } WHERE { ?risk a arm:risk } ;

INSERT { ?product a risk:Product ; risk:kind "product" ; risk:productId ?id }
WHERE {
  ?product a arm:product FILTER NOT EXISTS { ?product a arm:risk }
  OPTIONAL { ?product arm:product.id ?id FILTER(?id != "") }
} ;

INSERT { ?version a risk:Version ; ?of ?product }
WHERE {
  ?version arm:product_version.of_product ?product .
  BIND(IF(EXISTS { ?product a arm:risk }, risk:ofRisk, risk:ofProduct) AS ?of)
} ;

# An IFC object, and a component that only an edition 3 reference names, is its own definition.
INSERT { ?object a risk:Product ; risk:kind "product" ; risk:id ?id ; risk:productId ?id ; risk:definitionOf ?object }
WHERE { ?object risk:globalId ?id } ;

INSERT { ?stub a risk:Product ; risk:kind "product" ; risk:definitionOf ?stub ; scratch:definition ?stub }
WHERE { ?stub a scratch:ExternalProduct } ;

INSERT { ?usage scratch:upper ?upper ; scratch:lower ?lower . ?upper scratch:hasTree true }
WHERE {
  ?usage a arm:next_assembly_usage ;
         arm:product_occurrence_definition_relationship.relating_view|arm:view_definition_relationship.relating_view ?upper ;
         arm:product_occurrence_definition_relationship.related_view|arm:view_definition_relationship.related_view ?lower .
} ;

# The nodes of the tree are versions. Where several views of a version have components, such as
# the design and the manufacturing view, each of those is a node, so that they do not add up.
INSERT { ?view scratch:definition ?definition . ?definition risk:definitionOf ?product ; risk:versionId ?version_id }
WHERE {
  ?version risk:ofProduct ?product .
  ?view arm:product_view_definition.defined_version ?version .
  OPTIONAL { ?version risk:id ?version_id FILTER(REGEX(?version_id, "\\S")) }
  BIND(EXISTS {
    ?view scratch:hasTree true .
    ?other arm:product_view_definition.defined_version ?version ; scratch:hasTree true FILTER(?other != ?view)
  } AS ?is_one_of_several)
  BIND(IF(?is_one_of_several, ?view, ?version) AS ?definition)
} ;

INSERT {
  ?usage a risk:Usage ; risk:assembly ?assembly ; risk:component ?component ; risk:quantity ?quantity ;
         risk:parent ?parent ; risk:child ?child .
} WHERE {
  ?usage scratch:upper/scratch:definition ?parent ; scratch:lower/scratch:definition ?child .
  ?parent risk:definitionOf ?assembly .
  ?child risk:definitionOf ?component .
  OPTIONAL { ?usage arm:assembly_component_relationship.quantity/arm:value_with_unit.value_component/rdf:value ?stated }
  BIND(COALESCE(xsd:double(?stated), 1e0) AS ?quantity)
} ;

# A usage between products that have no versions, as in IFC or in RDF written by hand.
INSERT {
  ?usage risk:parent ?assembly ; risk:child ?component .
  ?assembly risk:definitionOf ?assembly . ?component risk:definitionOf ?component .
} WHERE { ?usage risk:assembly ?assembly ; risk:component ?component FILTER NOT EXISTS { ?usage risk:parent ?parent } } ;

INSERT { ?parent risk:hasPart ?child } WHERE { ?usage risk:parent ?parent ; risk:child ?child } ;

# Creo names every usage "Next assembly relationship", and has the occurrence in the description.
# OpenCASCADE names an unnamed one for its label, as in "=>[0:1:1:3]".
INSERT { ?usage risk:occurrenceName ?occurrence ; risk:tag ?other }
WHERE {
  ?usage scratch:upper ?upper .
  OPTIONAL { ?usage arm:assembly_component_relationship.location_indicator ?designator FILTER(REGEX(?designator, "\\S")) }
  OPTIONAL {
    ?usage mim:product_definition_relationship.name ?name
    FILTER(REGEX(?name, "\\S") && !REGEX(?name, "^(next.assembly|none$|=>)", "i"))
  }
  OPTIONAL { ?usage mim:product_definition_relationship.description ?description FILTER(REGEX(?description, "\\S")) }
  BIND(COALESCE(?designator, ?name, ?description) AS ?occurrence)
  BIND(IF(?name != ?occurrence, ?name, ?none) AS ?other)
} ;

INSERT { ?definition ?shortcut ?value }
WHERE {
  VALUES (?extracted ?shortcut) {
    (scratch:propertySet risk:propertySet) (scratch:material risk:material) (scratch:massKg risk:massKg)
  }
  ?view ?extracted ?value ; scratch:definition ?definition .
} ;

INSERT { ?product a risk:ProductReference }
WHERE { ?product a risk:Product FILTER NOT EXISTS { ?definition risk:definitionOf ?product } } ;

INSERT { ?product risk:model ?model . ?model risk:hasShapes ?has_shapes }
WHERE { ?model a scratch:ProductModel OPTIONAL { ?model scratch:hasShapes ?has_shapes } ?product a risk:Product }
