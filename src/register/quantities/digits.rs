//! The value of digits with marks between them, whichever mark is the decimal one.

use super::DecimalMark;

/// The value with that decimal mark; `None` if the other marks do not part thousands.
pub(super) fn value_with(text: &str, mark: DecimalMark) -> Option<f64> {
    let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let mark = if mark == DecimalMark::Point { '.' } else { ',' };
    let (whole, fraction) = digits.split_once(mark).unwrap_or((digits, ""));
    let groups: Vec<&str> = whole.split(|c: char| !c.is_ascii_digit()).collect();
    // India writes a million as 10,00,000.
    let is_grouped = match groups[..] {
        [first, ref middle @ .., last] => {
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && [2, 3]
                    .iter()
                    .any(|size| middle.iter().all(|it| it.len() == *size))
                && last.len() == 3
                && exponent == "0"
        }
        _ => true,
    };
    let value = format!("0{}.{fraction}e{exponent}", groups.concat()).parse();
    value
        .ok()
        .filter(|value: &f64| is_grouped && value.is_finite())
}

/// The decimal mark that a number must have; `None` if it reads with both or with neither.
pub(super) fn required_mark(text: &str) -> Option<DecimalMark> {
    match [DecimalMark::Point, DecimalMark::Comma].map(|mark| value_with(text, mark)) {
        [Some(_), None] => Some(DecimalMark::Point),
        [None, Some(_)] => Some(DecimalMark::Comma),
        _ => None,
    }
}

/// The decimal mark of some cells, if at least one tells and none disagrees.
pub(in crate::register) fn decimal_mark_of<'a>(
    cells: impl Iterator<Item = &'a str>,
) -> Option<DecimalMark> {
    let cells = cells.filter(|cell| cell.contains(['.', ',']));
    let written = cells.filter_map(super::Written::parse);
    let mut marks = written
        .flat_map(|it| it.amounts)
        .filter_map(|it| required_mark(&it.digits));
    let first = marks.next()?;
    marks.all(|mark| mark == first).then_some(first)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_reads_with_one_mark_with_both_or_with_neither() {
        let both = |text| [DecimalMark::Point, DecimalMark::Comma].map(|it| value_with(text, it));
        assert_eq!(both("4,000,000"), [Some(4e6), None]);
        assert_eq!(both("10,00,000.5"), [Some(1_000_000.5), None]);
        assert_eq!(both("1.200,50"), [None, Some(1200.5)]);
        assert_eq!(both("1 200"), [Some(1200.0); 2]);
        assert_eq!(both("1'200.5"), [Some(1200.5), None]);
        assert_eq!(both("0,125"), [None, Some(0.125)]);
        assert_eq!(both("1.125e3"), [Some(1125.0), None]);
        assert_eq!(both("1,200"), [Some(1200.0), Some(1.2)]);
        for text in ["10,20,40", "1.2.3", "1e999", "12 345,6.7"] {
            assert_eq!(both(text), [None; 2], "{text}");
        }
    }
}
