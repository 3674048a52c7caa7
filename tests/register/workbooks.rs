//! Workbooks as people build them.

use super::{Model, parse};
use crate::support::Sandbox;
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};
use std::io::{Cursor, Read, Write};

fn add_sheet<'a>(workbook: &'a mut Workbook, name: &str, rows: &str) -> &'a mut Worksheet {
    workbook
        .add_worksheet()
        .set_name(name)
        .unwrap()
        .write_row_matrix(0, 0, parse(rows))
        .unwrap()
}

fn saved(mut workbook: Workbook) -> Sandbox {
    let sandbox = Sandbox::new();
    workbook.save(sandbox.path("r.xlsx")).unwrap();
    sandbox
}

#[test]
fn typed_merged_and_computed_cells_read_as_they_show() {
    let mut workbook = Workbook::new();
    let sheet = add_sheet(
        &mut workbook,
        "Risks",
        "ID,Risk,Category,Probability,Due date\n,Fire,,,\n,Flood,,,\n",
    );
    let date = ExcelDateTime::from_ymd(2027, 3, 4).unwrap();
    sheet.write_column(1, 0, [1, 2]).unwrap();
    sheet
        .merge_range(1, 2, 2, 2, "Site", &Format::new())
        .unwrap();
    sheet
        .write_with_format(1, 3, 0.1 + 0.2, &Format::new().set_num_format("0%"))
        .unwrap();
    sheet
        .write(2, 3, Formula::new("=D2/2").set_result("0.15"))
        .unwrap();
    sheet
        .write_with_format(1, 4, date, &Format::new().set_num_format("mm/dd/yy"))
        .unwrap();

    let text =
        "ID,Risk,Category,Probability,Due date\n1,Fire,Site,30%,2027-03-04\n2,Flood,Site,0.15,\n";
    assert_eq!(
        Model::of_file(&saved(workbook), "r.xlsx", &[]).data,
        Model::of(text, &[]).data
    );
}

#[test]
fn number_formats_settle_percentages_and_pad_ids() {
    let mut workbook = Workbook::new();
    let sheet = add_sheet(
        &mut workbook,
        "Risks",
        "ID,Risk,Probability (%)\n,Fire,\n,Flood,\n",
    );
    let format = |code| Format::new().set_num_format(code);
    sheet
        .write_column_with_format(1, 0, [1, 2], &format("\"R-\"00"))
        .unwrap();
    sheet
        .write_column_with_format(1, 2, [1.0, 0.005], &format("0%"))
        .unwrap();
    Model::of_file(&saved(workbook), "r.xlsx", &[])
        .has("RISK('R-02','Flood'")
        .has("RATIO_MEASURE(1.)")
        .has("RATIO_MEASURE(0.005)");
}

#[test]
fn sheets_with_the_same_columns_are_one_register() {
    let mut workbook = Workbook::new();
    add_sheet(
        &mut workbook,
        "Scale",
        "Name,Description\nRare,Once in ten years\n",
    );
    add_sheet(&mut workbook, "Site", "ID,Risk,Likelihood\nS-1,Fire,Rare\n");
    add_sheet(
        &mut workbook,
        "Plant",
        "Likelihood,ID,Risk\nLikely,P-1,Flood\n",
    );
    let sandbox = saved(workbook);

    let all = Model::of_file(&sandbox, "r.xlsx", &[]);
    assert_eq!(
        all.has("RISK('P-1','Flood'")
            .warns("sheet 'Scale' is not read")
            .count("RISK("),
        2
    );
    assert_eq!(
        Model::of_file(&sandbox, "r.xlsx", &["--sheet", "plant"]).count("RISK("),
        1
    );
    let message = sandbox.fails(&["convert", "r.xlsx", "--to", "stp", "--sheet", "Plan"]);
    assert!(message.contains("did you mean 'Plant'"), "{message}");
}

#[test]
fn an_old_copy_of_the_register_is_not_mixed_in() {
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, "2027", "ID,Risk,Likelihood\nR-1,Fire,Rare\n");
    add_sheet(
        &mut workbook,
        "2026",
        "ID,Risk,Likelihood\nR-1,Fire,Likely\n",
    );
    let message = saved(workbook).fails(&["convert", "r.xlsx", "--to", "stp"]);
    assert!(
        message.contains("sheet '2026', row 2") && message.contains("--sheet"),
        "{message}"
    );
}

#[test]
fn a_formula_with_no_stored_value_is_not_read_as_zero() {
    let mut workbook = Workbook::new();
    let sheet = add_sheet(&mut workbook, "Risks", "ID,Risk,Probability\nR-1,Fire,\n");
    sheet.write_formula(1, 2, "=1/4").unwrap();
    let message = saved(workbook).fails(&["convert", "r.xlsx", "--to", "stp"]);
    assert!(
        message.contains("sheet 'Risks', row 2, column C 'Probability': the formula has no"),
        "{message}"
    );
}

#[test]
fn a_stray_cell_in_the_far_corner_costs_nothing() {
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, "Risks", "ID,Risk\nR-1,Fire\n")
        .write(1_048_575, 16_383, "x")
        .unwrap();
    Model::of_file(&saved(workbook), "r.xlsx", &[])
        .has("RISK('R-1'")
        .warns("row 1048576");
}

#[test]
fn a_damaged_workbook_is_refused() {
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, "Risks", "ID,Risk\nR-1,Fire\n");
    let (sandbox, bytes) = (Sandbox::new(), workbook.save_to_buffer().unwrap());
    sandbox.write("r.xlsx", &bytes[..bytes.len() / 2]);
    assert!(
        sandbox
            .fails(&["convert", "r.xlsx", "--to", "stp"])
            .contains("r.xlsx")
    );
}

fn zipped<'a>(parts: impl IntoIterator<Item = (&'a str, &'a str)>) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in parts {
        let options = zip::write::SimpleFileOptions::default();
        archive.start_file(name, options).unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The rows below the header, as an export gives them.
fn cells_of(sandbox: &Sandbox, file: &str) -> Vec<String> {
    let rows = parse(&sandbox.ok(&["convert", file, "--to", "csv"]).stdout);
    rows[1..].iter().map(|row| row.join("|")).collect()
}

#[test]
fn times_durations_and_numbers_that_are_no_day_read_as_they_show() {
    let cells = [
        (46450.4375, "yyyy-mm-dd", "2027-03-04 10:30:00"),
        (59.0, "yyyy-mm-dd", "1900-02-28"),
        (61.0, "yyyy-mm-dd", "1900-03-01"),
        (0.4375, "hh:mm", "10:30:00"),
        (1.5, "[h]:mm", "36:00:00"),
        (-0.0625, "[h]:mm", "'-01:30:00"),
        (5e6, "yyyy-mm-dd", "5000000"),
        (3.0, "0\"%\"", "3%"),
        (3.0, "0.0_%", "3"),
    ];
    let mut workbook = Workbook::new();
    let sheet = workbook.add_worksheet();
    sheet.write_row(2, 1, ["ID", "Notes"]).unwrap();
    for (row, (value, code, _)) in (3..).zip(cells) {
        let format = Format::new().set_num_format(code);
        sheet.write(row, 1, row).unwrap();
        sheet.write_with_format(row, 2, value, &format).unwrap();
    }
    let shown = (3..)
        .zip(cells)
        .map(|(id, cell)| format!("{id}|{}", cell.2));
    assert_eq!(
        cells_of(&saved(workbook), "r.xlsx"),
        shown.collect::<Vec<_>>()
    );
}

#[test]
fn the_days_of_a_workbook_from_a_mac_count_from_1904() {
    let mut workbook = Workbook::new();
    let sheet = add_sheet(&mut workbook, "Risks", "ID,Risk,Date\n1,a,\n2,b,\n");
    let format = Format::new().set_num_format("yyyy-mm-dd");
    sheet.write_with_format(1, 2, 44_988, &format).unwrap();
    sheet.write(2, 2, 44_989).unwrap();
    let mut archive =
        zip::ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let count = archive.len();
    let part = |index| {
        let (mut part, mut text) = (archive.by_index(index).unwrap(), String::new());
        part.read_to_string(&mut text).unwrap();
        let text = text.replace("<workbookPr ", "<workbookPr date1904=\"1\" ");
        (String::from_utf8_lossy(part.name_raw()).into_owned(), text)
    };
    let parts: Vec<_> = (0..count).map(part).collect();
    let sandbox = Sandbox::new();
    sandbox.write("r.xlsx", zipped(parts.iter().map(|it| (&*it.0, &*it.1))));
    Model::of_file(&sandbox, "r.xlsx", &[])
        .has("CALENDAR_DATE(2027,4,3)")
        .has("CALENDAR_DATE(2027,5,3)");
}

/// An ODS file whose table starts at B3. Each cell is its attributes and the text that it shows.
fn ods(headers: &str, rows: &[&[(&str, &str)]]) -> Sandbox {
    let row = |cells: &[(&str, &str)]| {
        let cell = |(attributes, shown): &(&str, &str)| match *shown {
            "" => format!("<table:table-cell {attributes}/>"),
            _ => format!(
                "<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"
            ),
        };
        let cells: String = cells.iter().map(cell).collect();
        format!("<table:table-row><table:table-cell/>{cells}</table:table-row>")
    };
    let headers = headers.split(',');
    let headers: Vec<_> = headers
        .map(|it| ("office:value-type='string'", it))
        .collect();
    let rows: String = [&headers[..]]
        .iter()
        .chain(rows)
        .map(|it| row(it))
        .collect();
    let content = format!(
        "<office:document-content><table:table table:name='Risks'>\
         <table:table-row table:number-rows-repeated='2'><table:table-cell/></table:table-row>\
         {rows}</table:table></office:document-content>"
    );
    let sandbox = Sandbox::new();
    let parts = [
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ];
    sandbox.write("r.ods", zipped(parts));
    sandbox
}

#[test]
fn the_cells_of_an_ods_file_read_as_they_show() {
    let cells = [
        ("office:value-type='float' office:value='7'", "R-07"),
        ("office:value-type='float' office:value='12'", "0012"),
        (
            "office:value-type='percentage' office:value='0.005' table:number-columns-repeated='2'",
            "1%",
        ),
        ("office:value-type='float' office:value='1234.5'", "1,235"),
        (
            "office:value-type='date' office:date-value='2027-03-04T00:00:00'",
            "04.03.27",
        ),
        (
            "office:value-type='time' office:time-value='PT36H30M00S'",
            "36:30",
        ),
    ];
    let headers = "ID,Assets,Probability %,Residual probability %,Cost,Date,Outage";
    assert_eq!(
        cells_of(&ods(headers, &[&cells]), "r.ods"),
        ["R-07|0012|0.5%|0.5%|1234.5|2027-03-04|36:30:00"]
    );
}

#[test]
fn a_formula_of_an_ods_file_that_failed_or_never_ran_is_no_value() {
    let id = ("office:value-type='string'", "R-1");
    let failed = "office:value-type='string' office:string-value='' calcext:value-type='error'";
    let sandbox = ods("ID,Owner", &[&[id, (failed, "#NV")]]);
    Model::of_file(&sandbox, "r.ods", &[]).warns("column C 'Owner': '#ERROR!' is a failed formula");

    for stored in ["", "office:value-type='float' office:value='0'"] {
        let formula = format!("table:formula='of:=1/4' {stored}");
        let sandbox = ods("ID,Probability", &[&[id, (&formula, "")]]);
        let message = sandbox.fails(&["convert", "r.ods", "--to", "stp"]);
        assert!(
            message.contains("row 4, column C 'Probability': the formula has no"),
            "{message}"
        );
    }
}

#[test]
fn the_analysis_is_found_past_a_template_and_read_by_the_legend() {
    let mut workbook = Workbook::new();
    add_sheet(
        &mut workbook,
        "Blank",
        "ID,Hazard,Probability,Severity\n1,,,\n",
    );
    add_sheet(
        &mut workbook,
        "Key",
        "Probability,\nA,Remote\nB,Occasional\nC,Frequent\n",
    );
    add_sheet(
        &mut workbook,
        "Log",
        "ID,Hazard,Probability,Severity\n1,Fall,A,Minor\n",
    );
    let shown = saved(workbook)
        .ok(&["import", "r.xlsx", "--dry-run"])
        .stdout;
    for expected in [
        "sheet 'Log', row 1",
        "A < B < C",
        "from a legend",
        "'Blank' is not read, as it has no risks",
    ] {
        assert!(shown.contains(expected), "no {expected} in {shown}");
    }
}

#[test]
fn a_sheet_of_examples_gives_way_and_one_of_opportunities_is_marked() {
    let rows = |name: &str| format!("ID,Risk,Likelihood,Impact\n{name},2,3\n");
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, "Examples", &rows("K1,Roof leaks"));
    add_sheet(&mut workbook, "Sample handling", &rows("K1,Kiln cools"));
    add_sheet(&mut workbook, "Opportunities", &rows("K2,Gas gets cheaper"));
    let model = Model::of_file(&saved(workbook), "r.xlsx", &[]);
    model
        .has("RISK('K1','Kiln cools'")
        .has("PRODUCT_RELATED_PRODUCT_CATEGORY('Opportunities'")
        .warns("sheet 'Examples' is not read, as its name says that it has examples");
    assert_eq!(model.count("RISK("), 2);
}

#[test]
fn a_row_that_the_header_is_merged_into_is_no_risk() {
    let mut workbook = Workbook::new();
    let rows = "ID,Risk,Room,,\n,,North,South,East\nK1,Kiln cools,x,,\n";
    let sheet = add_sheet(&mut workbook, "Risks", rows);
    for (column, header) in [(0, "ID"), (1, "Risk")] {
        sheet
            .merge_range(0, column, 1, column, header, &Format::new())
            .unwrap();
    }
    let model = Model::of_file(&saved(workbook), "r.xlsx", &[]);
    assert_eq!(model.has("RISK('K1'").count("RISK("), 1);
}
