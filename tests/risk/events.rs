//! Dates, relative events and table F.1.

use super::{Table, example, query, translate, write_data};
use crate::support::{Sandbox, text};

/// The timeline of ARM data, which must be that of its translation too.
#[track_caller]
fn timeline(data: &str) -> Table {
    let sandbox = Sandbox::new();
    let arm = write_data(&sandbox, "ARM", data);
    let table = query(&[&arm], "timeline", &[]);
    assert_eq!(
        query(&[&translate(&sandbox, &arm, "mim").0], "timeline", &[]).rows,
        table.rows
    );
    table
}

#[test]
fn the_example_is_in_order_of_time() {
    assert_eq!(
        query(&[&example("risks.stp")], "timeline", &[])
            .cells("event_id planned_start actual_start status realized_by"),
        [
            "CAST|2027-05-17||realized|CAST-IN",
            "CAST-IN||2027-05-20T14:15:00+02:00|actual|",
            "BUILD|2027-05-27||planned|",
            "TEST|2027-06-07||planned|",
            "CUT|||event type|",
        ]
    );
}

#[test]
fn offsets_add_up_in_any_unit_and_keep_the_zone() {
    let table = timeline(
        "#1=CALENDAR_DATE(2027,12,31);#2=TIME_OFFSET(3,30,.BEHIND.);#3=LOCAL_TIME(23,$,$,#2);#4=DATE_TIME(#1,#3);
         #5=EVENT('A','',$,#4,#1);
         #10=TIME_UNIT('hour',.F.);#11=DURATION(#10,ANY_NUMBER_VALUE(1.5));#12=RELATIVE_EVENT('B','',$,$,$,#5,#11);
         #20=TIME_UNIT('millisecond',.T.);#21=DURATION(#20,ANY_NUMBER_VALUE(-250));#22=RELATIVE_EVENT('C','',$,$,$,#12,#21);
         #30=DURATION(#10,ANY_NUMBER_VALUE(8));#31=(CONVERSION_BASED_UNIT(#30)TIME_UNIT()UNIT('shift',.F.));
         #32=DURATION(#31,ANY_NUMBER_VALUE(6));#33=RELATIVE_EVENT('D','',$,$,$,#5,#32);
         #40=TIME_UNIT('month',.F.);#41=DURATION(#40,ANY_NUMBER_VALUE(2));#42=RELATIVE_EVENT('E','',$,$,$,#5,#41);",
    );
    assert_eq!(
        table.cells("event_id planned_start actual_start"),
        [
            "A|2027-12-31|2027-12-31T23:00:00-03:30",
            "C|2027-12-31T01:29:59.75|2028-01-01T00:29:59.75-03:30",
            "B|2027-12-31T01:30:00|2028-01-01T00:30:00-03:30",
            "D|2028-01-02|2028-01-02T23:00:00-03:30",
            "E|2028-02-29|2028-02-29T23:00:00-03:30",
        ]
    );
}

#[test]
fn an_event_that_cannot_be_dated_says_why() {
    let table = timeline(
        "#1=TIME_UNIT('day',.F.);#2=DURATION(#1,ANY_NUMBER_VALUE(1));#3=TIME_UNIT('sprint',.F.);#4=DURATION(#3,ANY_NUMBER_VALUE(1));
         #10=RELATIVE_EVENT('A','',$,$,$,#11,#2);#11=RELATIVE_EVENT('B','',$,$,$,#10,#2);
         #20=EVENT('C','',$,$,$);#21=RELATIVE_EVENT('D','',$,$,$,#20,#2);
         #30=CALENDAR_DATE(2027,2,30);#31=EVENT('E','',$,$,#30);
         #40=CALENDAR_DATE(2027,2,3);#41=EVENT('F','',$,$,#40);#42=RELATIVE_EVENT('G','',$,$,$,#41,#4);",
    );
    assert_eq!(
        table.cells("event_id planned_start note"),
        [
            "F|2027-02-03|",
            "A||cycle",
            "B||cycle",
            "C||",
            "D||undated base",
            "E||invalid date",
            "G||unknown unit"
        ]
    );
    assert!(
        table
            .warnings
            .contains("the event 'A' (#10) has no date: cycle"),
        "{}",
        table.warnings
    );
}

#[test]
fn a_long_chain_resolves() {
    let link = |n: u32| format!("#{n}=RELATIVE_EVENT('E{n}','',$,$,$,#{},#2);\n", n + 1);
    let links: String = (10..3010).map(link).collect();
    let data = format!(
        "#1=TIME_UNIT('day',.F.);#2=DURATION(#1,ANY_NUMBER_VALUE(1));#3=CALENDAR_DATE(2000,1,1);\n{links}#3010=EVENT('E','',$,$,#3);"
    );
    let sandbox = Sandbox::new();
    let table = query(
        &[&write_data(&sandbox, "ARM", &data)],
        "timeline",
        &["--param", "event=E10"],
    );
    assert_eq!(table.cells("planned_start"), ["2008-03-19"]);
}

#[test]
fn each_row_of_table_f1_has_its_status() {
    let event = |row: u32| {
        let date = |bit: u32| if row & bit == 0 { "$" } else { "#1" };
        let link = if row & 1 == 0 {
            String::new()
        } else {
            format!("#2{row}=EVENT_RELATIONSHIP('actualization',$,#1{row},#2);")
        };
        format!(
            "#1{row}=EVENT('{row}','',$,{},{});{link}\n",
            date(2),
            date(4)
        )
    };
    let events: String = (0..8).map(event).collect();
    let mut statuses = timeline(&format!(
        "#1=CALENDAR_DATE(2027,1,1);#2=EVENT('real','',$,#1,$);\n{events}"
    ))
    .cells("event_id status");
    statuses.sort();
    assert_eq!(
        statuses[..8],
        [
            "0|event type",
            "1|event type with realizations",
            "2|actual",
            "3|actual with realizations",
            "4|planned",
            "5|realized",
            "6|planned and actual",
            "7|ambiguous",
        ]
    );
}

#[test]
fn a_cycle_and_an_undated_base_are_findings() {
    let sandbox = Sandbox::new();
    let data = "#1=TIME_UNIT('day',.F.);#2=DURATION(#1,ANY_NUMBER_VALUE(1));
        #10=RELATIVE_EVENT('A','',$,$,$,#10,#2);#20=EVENT('C','',$,$,$);#21=RELATIVE_EVENT('D','',$,$,$,#20,#2);";
    let arm = write_data(&sandbox, "ARM", data);
    for file in [&arm, &translate(&sandbox, &arm, "mim").0] {
        let report = sandbox
            .run(&["validate", text(file), "--format", "json"])
            .stdout;
        let report: serde_json::Value = serde_json::from_str(&report).unwrap();
        let results = report["results"].as_array().unwrap().iter();
        let mut instances: Vec<String> = results
            .map(|result| result["instance"].to_string())
            .collect();
        instances.sort();
        assert_eq!(instances, ["\"#10\"", "\"#21\""], "{report}");
    }
}
