//! Workbooks as people build them.

use crate::support::Sandbox;
use crate::{Model, parse};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet};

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
