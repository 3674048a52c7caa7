# Events, with the dates that they state, from which all starts are computed.
# Order: 100

INSERT { ?event a risk:Event ; risk:baseEvent ?base }
WHERE { ?event a arm:event OPTIONAL { ?event arm:relative_event.base_event ?base } } ;

INSERT { ?event ?stated ?date }
WHERE {
  VALUES (?start ?role ?stated) {
    (arm:event.planned_start_date "planned start date" scratch:planned)
    (arm:event.actual_start_date  "actual start date"  scratch:actual)
  }
  { ?event ?start ?date }
  UNION {
    ?assignment arm:date_or_date_time_assignment.role ?role ;
                arm:date_or_date_time_assignment.assigned_date ?date ;
                arm:date_or_date_time_assignment.items ?event .
    ?event a arm:event .
  }
} ;

INSERT { ?planned risk:realizedBy ?actual }
WHERE { ?link risk:relation "actualization" ; risk:kind "event" ; risk:from ?planned ; risk:to ?actual }
