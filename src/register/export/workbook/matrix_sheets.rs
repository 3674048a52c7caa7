//! The sheets with the matrices and their legend.

use crate::register::export::matrix::Matrix;
use crate::risk::{Factor, Method, Scales};
use crate::sheet::cell::{number_text, rounded};
use crate::sheet::xlsx::{boxed, centred, heading};
use rust_xlsxwriter::{Format, Worksheet, XlsxError};
use unicode_width::UnicodeWidthStr;

/// How many ids a cell of a matrix lists before it counts the rest.
const LISTED_IDS: usize = 12;
/// The width of a cell of a matrix, in characters.
const CELL_WIDTH: u8 = 21;

fn id_list(ids: &[&str]) -> String {
    let shown: Vec<String> = ids
        .iter()
        .take(LISTED_IDS)
        .map(|id| id.chars().take(40).collect())
        .collect();
    match ids.len() - shown.len() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// Breaks a list after its commas, where a spreadsheet would break it at the hyphen of an id.
fn in_lines(list: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for item in list.split_inclusive(", ") {
        match lines.last_mut() {
            Some(line) if line.width() + item.width() < CELL_WIDTH.into() => line.push_str(item),
            _ => lines.push(item.to_owned()),
        }
    }
    lines
        .iter()
        .map(|line| line.trim_end())
        .collect::<Vec<_>>()
        .join("\n")
}

pub(super) fn write_matrix(
    sheet: &mut Worksheet,
    title: &str,
    matrix: &Matrix<'_>,
    scales: &Scales,
) -> Result<(), XlsxError> {
    let [rows, columns] = scales.axes();
    let (height, width) = (scales.size(rows) as u32, scales.size(columns) as u16);
    let label = centred(heading());
    sheet
        .set_screen_gridlines(false)
        .set_column_width(0, 5)?
        .set_column_range_width(1, width + 1, CELL_WIDTH)?;
    sheet.write_string_with_format(0, 0, title, &Format::new().set_bold().set_font_size(14))?;
    sheet.merge_range(
        2,
        0,
        height + 1,
        0,
        scales.title(rows),
        &label.clone().set_rotation(90),
    )?;
    sheet.merge_range(
        height + 3,
        2,
        height + 3,
        width + 1,
        scales.title(columns),
        &label,
    )?;
    for severity in 1..=scales.size(columns) {
        sheet.write_string_with_format(
            height + 2,
            severity as u16 + 1,
            scales.label(columns, severity),
            &label,
        )?;
    }
    for likelihood in 1..=scales.size(rows) {
        let row = height + 2 - likelihood as u32;
        sheet.set_row_height(row, 76)?.write_string_with_format(
            row,
            1,
            scales.label(rows, likelihood),
            &label,
        )?;
        for severity in 1..=scales.size(columns) {
            let ids = matrix
                .cells
                .get(&(likelihood, severity))
                .map(|ids| in_lines(&id_list(ids)))
                .unwrap_or_default();
            let format = match scales.cell_band(likelihood, severity) {
                Some(band) => centred(boxed()).set_background_color(band.colour.as_str()),
                None => centred(boxed()),
            };
            sheet.write_string_with_format(row, severity as u16 + 1, ids, &format)?;
        }
    }
    if !matrix.unrated.is_empty() {
        let note = format!(
            "Not placed, for want of a likelihood or a severity on the scales: {}",
            id_list(&matrix.unrated)
        );
        sheet.write_string(height + 5, 0, note)?;
    }
    Ok(())
}

pub(super) fn write_legend(sheet: &mut Worksheet, scales: &Scales) -> Result<(), XlsxError> {
    sheet
        .set_screen_gridlines(false)
        .set_column_range_width(0, 1, 34)?;
    let mut row = 0;
    let mut line = |cells: [&str; 2], format: Option<Format>| {
        row += 1;
        sheet
            .write_row_with_format(row - 1, 0, cells, &format.unwrap_or_default())
            .map(|_| ())
    };
    for (factor, scale) in scales.iter().filter(|(_, scale)| scale.size() > 0) {
        let has_limits = factor == Factor::Likelihood && scales.method == Method::Matrix;
        let limits = if has_limits { "Probability" } else { "" };
        line([scales.title(factor), limits], Some(heading()))?;
        for step in 1..=scale.size() {
            let limit = has_limits
                .then(|| format!("up to {}%", number_text(rounded(scale.limit(step) * 100.0))));
            line(
                [&scale.label(step), &limit.unwrap_or_default()],
                Some(boxed()),
            )?;
        }
        line(["", ""], None)?;
    }
    line(["Band", &scales.formula()], Some(heading()))?;
    for (index, band) in scales.bands.iter().enumerate() {
        let mut scores = match scales.bands.get(index + 1) {
            Some(next) => format!("{} to {}", band.from, next.from - 1),
            None => format!("{} and above", band.from),
        };
        scores.extend(
            band.cells
                .iter()
                .map(|(likelihood, severity)| format!(", and {likelihood} × {severity}")),
        );
        let floor = band
            .from_severity
            .map(|step| scales.label(Factor::Severity, step));
        scores.extend(floor.map(|step| format!(", or a severity of {step} or worse")));
        line(
            [&band.name, &scores],
            Some(boxed().set_background_color(band.colour.as_str())),
        )?;
    }
    line(["", ""], None)?;
    line(
        [
            "A matrix shows each perception of a risk at its worst consequence.",
            "",
        ],
        None,
    )?;
    line(
        [
            "After treatment, a rating with no residual value is the one before.",
            "",
        ],
        None,
    )
}
