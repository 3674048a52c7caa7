//! The FORMAT function.

use super::fault::{Fault, Result};
use super::value::{Data, Value};

pub(super) fn format(value: &Value, layout: &str) -> Result<String> {
    let number = value.number()?;
    let text = match layout {
        "" if matches!(value.data, Data::Integer(_)) => symbolic(number, "7I"),
        "" => symbolic(number, "10E"),
        _ if layout.contains('#') => picture(number, layout),
        _ => symbolic(number, layout),
    };
    text.ok_or_else(|| Fault::failed("FORMAT is given a layout that it does not know"))
}

/// `[sign]width[.decimals]type`, where the type is I, F or E and a leading 0 pads with zeros.
fn symbolic(number: f64, layout: &str) -> Option<String> {
    let sizes = layout.strip_prefix(['+', '-']).unwrap_or(layout);
    let (sizes, kind) = sizes.split_at_checked(sizes.len().checked_sub(1)?)?;
    let (width, decimals) = match sizes.split_once('.') {
        Some((width, decimals)) => (width, Some(usize::from(decimals.parse::<u8>().ok()?))),
        None => (sizes, None),
    };
    let width = usize::from(width.parse::<u8>().ok()?);
    let digits = match kind {
        "I" => format!("{:.0}", number.abs().round()),
        "F" => format!("{:.*}", decimals.unwrap_or(2), number.abs()),
        "E" => {
            let scientific = format!(
                "{:.*E}",
                decimals.unwrap_or(width.saturating_sub(7).max(1)),
                number.abs()
            );
            let (mantissa, exponent) = scientific.split_once('E')?;
            format!("{mantissa}E{:+03}", exponent.parse::<i32>().ok()?)
        }
        _ => return None,
    };
    let sign = match (number < 0.0, layout.starts_with('+')) {
        (true, _) => "-",
        (false, true) => "+",
        (false, false) => " ",
    };
    Some(if sizes.starts_with('0') {
        format!("{sign}{digits:0>0$}", width.saturating_sub(1))
    } else {
        format!("{:>width$}", format!("{sign}{digits}"))
    })
}

/// Each `#` is a digit. Of `.` and `,`, the one that comes last is the decimal mark, unless it
/// comes twice or is a comma alone.
fn picture(number: f64, layout: &str) -> Option<String> {
    let is_decimal = |at: &usize| {
        let mark = &layout[*at..=*at];
        layout.matches(mark).count() == 1 && layout.contains('.')
    };
    let (whole, fraction) = layout.split_at(
        layout
            .rfind(['.', ','])
            .filter(is_decimal)
            .unwrap_or(layout.len()),
    );
    let decimals = u8::try_from(fraction.matches('#').count()).ok()?;
    let digits = format!("{:.*}", usize::from(decimals), number.abs());
    let (whole_digits, fraction_digits) = digits.split_once('.').unwrap_or((&digits, ""));
    let sign = |mark| match (mark, number < 0.0) {
        ('+', true) => '-',
        ('-' | '(' | ')', false) => ' ',
        _ => mark,
    };
    let mut left = whole_digits.to_owned();
    let mut reversed = String::new();
    for (at, mark) in whole.char_indices().rev() {
        reversed.push(match mark {
            '#' => left.pop().unwrap_or(' '),
            '.' | ',' if left.is_empty() => ' ',
            _ => sign(mark),
        });
        // A number that is too long for the picture keeps its digits.
        if Some(at) == whole.find('#') {
            reversed.extend(left.drain(..).rev());
        }
    }
    let mut fraction_digits = fraction_digits.chars();
    let fraction = fraction.chars().map(|mark| {
        if mark == '#' {
            fraction_digits.next().unwrap_or('0')
        } else {
            sign(mark)
        }
    });
    Some(reversed.chars().rev().chain(fraction).collect())
}
