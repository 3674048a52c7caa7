# ISO/TS 10303-1064, table F.1: what an event is, by its dates and by whether another realizes it.
# Order: 600

INSERT { ?event risk:status ?status ; risk:discouraged ?discouraged }
WHERE {
  ?event a risk:Event .
  BIND(EXISTS { ?event risk:plannedStart ?date } AS ?planned)
  BIND(EXISTS { ?event risk:actualStart ?date } AS ?actual)
  BIND(EXISTS { ?event risk:realizedBy ?other } AS ?realized)
  VALUES (?planned ?actual ?realized ?status ?discouraged) {
    (false false false "event type"                   UNDEF)
    (false false true  "event type with realizations" UNDEF)
    (false true  false "actual"                       UNDEF)
    (false true  true  "actual with realizations"     true)
    (true  false false "planned"                      UNDEF)
    (true  false true  "realized"                     UNDEF)
    (true  true  false "planned and actual"           UNDEF)
    (true  true  true  "ambiguous"                    true)
  }
}
