# The tree of an IFC file in the terms of the Building Topology Ontology, https://w3id.org/bot.
# Order: 25

INSERT { ?whole ?link ?part }
WHERE {
  VALUES (?class ?link) {
    (bot:Building bot:hasBuilding) (bot:Storey bot:hasStorey) (bot:Space bot:hasSpace)
    (bot:Site bot:containsZone) (bot:Zone bot:containsZone) (bot:Element bot:containsElement)
  }
  ?part a ?class .
  ?whole risk:hasPart ?part ; a ?zone
  FILTER(?zone IN (bot:Site, bot:Building, bot:Storey, bot:Space, bot:Zone))
} ;

INSERT { ?whole bot:hasSubElement ?part }
WHERE { ?whole a bot:Element ; risk:hasPart ?part . ?part a bot:Element }
