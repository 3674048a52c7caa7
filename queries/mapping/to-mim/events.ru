# ISO/TS 10303-1064, clauses 5.1.1.4 to 5.1.1.7, and clause 5.1 of modules 1010 and 1014, read backwards.
# Order: 60

INSERT { ?zone mim:coordinated_universal_time_offset.sense ?mim }
WHERE {
  ?zone arm:time_offset.sense ?arm .
  BIND(IRI(CONCAT(STR(mim:ahead_or_behind), STRAFTER(STR(?arm), STR(arm:offset_orientation)))) AS ?mim)
} ;

# A start is an assignment of a date in a role.
INSERT {
  ?assignment arm:date_or_date_time_assignment.assigned_date ?date ;
              arm:date_or_date_time_assignment.items ?event ;
              arm:date_or_date_time_assignment.role ?role .
} WHERE {
  VALUES (?start ?role) {
    (arm:event.planned_start_date "planned start date") # 5.1.1.4 and 5.1.1.5
    (arm:event.actual_start_date  "actual start date")  # 5.1.1.6 and 5.1.1.7
  }
  ?event ?start ?date .
  BIND(IRI(CONCAT(STR(?event), "/", ENCODE_FOR_URI(?role))) AS ?assignment)
} ;

INSERT { ?assignment a ?mim }
WHERE {
  ?assignment arm:date_or_date_time_assignment.assigned_date ?date .
  VALUES (?arm ?mim) { (arm:calendar_date mim:applied_date_assignment) (arm:date_time mim:applied_date_and_time_assignment) }
  ?date a ?arm .
} ;

# ISO 10303-58: only this subtype of an event can have a property.
INSERT { ?event a mim:event_occurrence_characterized_object ; mim:characterized_object.name ?name }
WHERE { ?property arm:assigned_property.described_element ?event . ?event arm:event.name ?name }
