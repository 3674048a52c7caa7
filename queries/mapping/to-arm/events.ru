# ISO/TS 10303-1064, clauses 5.1.1.4 to 5.1.1.7, and clause 5.1 of modules 1010 and 1014.
# Order: 50

INSERT { ?zone arm:time_offset.sense ?arm }
WHERE {
  VALUES (?mim ?arm) {
    (mim:ahead_or_behind.ahead  arm:offset_orientation.ahead)
    (mim:ahead_or_behind.exact  arm:offset_orientation.exact)
    (mim:ahead_or_behind.behind arm:offset_orientation.behind)
  }
  ?zone mim:coordinated_universal_time_offset.sense ?mim .
} ;

INSERT { ?assignment a arm:date_or_date_time_assignment ; arm:date_or_date_time_assignment.role ?role }
WHERE {
  { ?assignment mim:date_assignment.role/mim:date_role.name ?role }
  UNION { ?assignment mim:date_and_time_assignment.role/mim:date_time_role.name ?role }
} ;

INSERT { ?event ?start ?date }
WHERE {
  VALUES (?role ?start) {
    ("planned start date" arm:event.planned_start_date) # 5.1.1.4 and 5.1.1.5
    ("actual start date"  arm:event.actual_start_date)  # 5.1.1.6 and 5.1.1.7
  }
  ?assignment arm:date_or_date_time_assignment.role ?role .
  { ?assignment mim:date_assignment.assigned_date ?date ; mim:applied_date_assignment.items ?event }
  UNION
  { ?assignment mim:date_and_time_assignment.assigned_date_and_time ?date ; mim:applied_date_and_time_assignment.items ?event }
  ?event a mim:event_occurrence .
} ;

# In edition 1 of ISO/TS 10303-1786, risk_event assigns an event, and its record is positional here.
INSERT {
  ?assignment a arm:event_assignment ;
              arm:event_assignment.assigned_event ?event ;
              arm:event_assignment.items ?perception ;
              arm:event_assignment.role "risk of event" .
} WHERE { ?assignment p21:arg4 ?perception ; a mim:risk_event ; p21:arg1 ?event . ?event a mim:event_occurrence }
