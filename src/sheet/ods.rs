//! Finds what `calamine` does not report of an ODS file: merged cells, number formats, formulas
//! with no value, and the day that day numbers count from.

use super::number_format::NumberFormat;
use calamine::Dimensions;
use std::sync::Arc;

/// What is known of a sheet beside its values.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Extras {
    /// The cells that span several rows or columns.
    pub merges: Vec<Dimensions>,
    pub formats: Vec<(Dimensions, NumberFormat)>,
    pub currencies: Vec<(Dimensions, Arc<str>)>,
    /// The row and the column of each formula that has no stored value.
    pub uncomputed: Vec<(u32, u32)>,
}

pub(super) fn counts_from_1904(content: &str) -> bool {
    let tag = content.split_once("<table:null-date");
    tag.and_then(|(_, rest)| attribute(rest.split('<').next()?, "table:date-value="))
        .is_some_and(|date| date.starts_with("1904"))
}

/// For each sheet in order. In XML every `<` starts a tag, so the few tags that matter are found
/// without a parser.
pub(super) fn extras(content: &str) -> Vec<Extras> {
    let mut sheets: Vec<Extras> = Vec::new();
    let (mut row, mut next_row, mut column) = (0_u32, 0_u32, 0_u32);
    for element in content.split("<table:").skip(1) {
        let (tag, inside) = element.split_at(element.find('<').unwrap_or(element.len()));
        let is_end_of_name = |c: char| c.is_whitespace() || c == '/' || c == '>';
        match tag.split(is_end_of_name).next().unwrap_or_default() {
            "table" => {
                sheets.push(Extras::default());
                next_row = 0;
            }
            "table-row" => {
                (row, column) = (next_row, 0);
                next_row = row.saturating_add(count(tag, "table:number-rows-repeated="));
            }
            "table-cell" | "covered-table-cell" => {
                let end = column.saturating_add(count(tag, "table:number-columns-repeated="));
                if let Some(sheet) = sheets.last_mut().filter(|_| row < next_row && column < end) {
                    let area = Dimensions::new((row, column), (next_row - 1, end - 1));
                    sheet.note_cell(area, tag, inside);
                }
                column = end;
            }
            _ => {}
        }
    }
    sheets
}

impl Extras {
    /// `area` is the cell with its repeats.
    fn note_cell(&mut self, area: Dimensions, tag: &str, inside: &str) {
        let (row, column) = area.start;
        let below = count(tag, "table:number-rows-spanned=") - 1;
        let beside = count(tag, "table:number-columns-spanned=") - 1;
        if below > 0 || beside > 0 {
            let end = (row.saturating_add(below), column.saturating_add(beside));
            self.merges.push(Dimensions::new(area.start, end));
        }
        let text = inside.rsplit("</office:annotation>").next().unwrap_or("");
        let shown = text.split_once("<text:p").map(|(_, paragraph)| {
            let (_, rest) = paragraph.split_once('>').unwrap_or_default();
            rest.split('<').next().unwrap_or_default()
        });
        let value = attribute(tag, "value=");
        // Libraries that cannot compute formulas store nothing, or 0, and show nothing.
        if tag.contains("table:formula=") && shown.is_none() && value.is_none_or(|it| it == "0") {
            self.uncomputed.push(area.start);
        }
        let format = match attribute(tag, "office:value-type=") {
            Some("percentage") => Some(NumberFormat::Percent),
            Some("float") => value
                .zip(shown)
                .and_then(|(value, shown)| NumberFormat::showing(value, shown)),
            _ => None,
        };
        let currency = attribute(tag, "office:currency=");
        self.currencies.extend(currency.map(|it| (area, it.into())));
        self.formats.extend(format.map(|format| (area, format)));
    }
}

/// The value of the first attribute whose name, with its `=`, ends like this.
fn attribute<'a>(tag: &'a str, name: &str) -> Option<&'a str> {
    let mut values = tag
        .match_indices(name)
        .map(|(at, _)| &tag[at + name.len()..]);
    values.find_map(|rest| rest.strip_prefix(['"', '\''])?.split(['"', '\'']).next())
}

/// The number in an attribute, and at least 1.
fn count(tag: &str, name: &str) -> u32 {
    let number = attribute(tag, name).and_then(|digits| digits.parse().ok());
    number.unwrap_or(1).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeated_rows_and_cells_are_counted() {
        let content = r#"<table:table table:name="a"><table:table-column/></table:table><table:table>
            <table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>
            <table:table-row><table:table-cell table:number-columns-repeated="3"/>
            <table:table-cell table:number-rows-spanned="2"><text:p>x</text:p></table:table-cell>"#;
        let merges: Vec<_> = extras(content).into_iter().map(|it| it.merges).collect();
        assert_eq!(merges, [vec![], vec![Dimensions::new((2, 3), (3, 3))]]);
    }
}
