# What only a written MIM file needs, after the rest of the mapping.

# Instances whose content lives on in others, so that nothing is lost with them.
INSERT { ?category a scratch:Absorbed } WHERE { ?assignment arm:product_category_assignment.category ?category } ;

# Instances that are left out unless another refers to them.
INSERT { ?instance a scratch:Dependent }
WHERE {
  {
    VALUES ?class {
      mim:representation_item mim:representation_context mim:application_context mim:product_context
      mim:product_definition_context_role mim:dimensional_exponents
    }
    ?instance a ?class .
  } UNION { BIND(scratch:ratio AS ?instance) }
}
