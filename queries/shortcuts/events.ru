# Events, with the dates that they state. The dates of relative events are computed from these.
# Needs: arm:event

INSERT { ?event a risk:Event ; risk:baseEvent ?base }
WHERE { ?event a arm:event OPTIONAL { ?event arm:relative_event.base_event ?base } } ;

INSERT { ?event ?shortcut ?moment ; risk:dateProblem ?problem }
WHERE {
  VALUES (?start ?role ?shortcut) {
    (arm:event.planned_start_date "planned start date" risk:plannedStart)
    (arm:event.actual_start_date  "actual start date"  risk:actualStart)
  }
  { ?event ?start ?date }
  UNION {
    ?assignment arm:date_or_date_time_assignment.role ?role ;
                arm:date_or_date_time_assignment.assigned_date ?date ;
                arm:date_or_date_time_assignment.items ?event .
    ?event a arm:event .
  }
  OPTIONAL { ?date risk:value ?moment }
  BIND(IF(BOUND(?moment), ?none, "invalid date") AS ?problem)
} ;

INSERT { ?planned risk:realizedBy ?actual }
WHERE { ?link risk:relation "actualization" ; risk:kind "event" ; risk:from ?planned ; risk:to ?actual }
