//! Dates in the spellings that people and spreadsheets use.

use super::DateOrder;
use super::list::{Separators, split};
use crate::risk::language::{LANGUAGES, words};
use crate::sheet::cell::number;
use chrono::{Days, NaiveDate};
use std::collections::HashMap;
use std::sync::LazyLock;

/// The words of dates in every language, in lower case and without accents.
#[derive(Default)]
struct DateWords {
    /// The name of each month, with its number.
    months: Vec<(String, usize)>,
    weekdays: Vec<String>,
    fillers: Vec<String>,
}

static WORDS: LazyLock<DateWords> = LazyLock::new(|| {
    let mut all = DateWords::default();
    for language in LANGUAGES.iter() {
        for (names, number) in language.months.iter().zip(1..) {
            all.months
                .extend(words(names).into_iter().map(|name| (name, number)));
        }
        all.weekdays.extend(words(&language.weekdays));
        all.fillers.extend(words(&language.date_fillers));
    }
    all
});

fn abbreviates(word: &str, name: &str) -> bool {
    word.chars().count() >= 3 && name.starts_with(word)
}

/// `None` also for a word that begins the names of two months, as "jui" does in French.
fn month_of(word: &str) -> Option<usize> {
    let mut months = WORDS.months.iter().filter(|it| abbreviates(word, &it.0));
    let (_, number) = months.next()?;
    months.all(|it| it.1 == *number).then_some(*number)
}

/// What a cell says, before the order of day and month is settled.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum DateText {
    Certain(NaiveDate),
    /// Days since a workbook's first.
    DayNumber(u64),
    /// Two numbers and a year, with the dates that they give in either order.
    Numeric {
        mark: char,
        dmy: Option<NaiveDate>,
        mdy: Option<NaiveDate>,
    },
}

/// The dates that a cell lists, if it has nothing else.
pub(super) fn spellings(cell: &str) -> Option<Vec<DateText>> {
    let items = split(cell, Separators::Phrases);
    items.iter().map(|item| spelling(item)).collect()
}

/// Reads a date, and passes over any time after it.
pub(super) fn spelling(cell: &str) -> Option<DateText> {
    if let Some(days) = number(cell).filter(|days| (20_000.0..80_000.0).contains(days)) {
        return Some(DateText::DayNumber(days as u64));
    }
    let before_time = cell
        .split_once(':')
        .map(|(start, _)| start.trim_end_matches(|c: char| c.is_ascii_digit()));
    let text = before_time.unwrap_or(cell).to_lowercase();
    let numbers: Vec<&str> = text
        .split(|c: char| !c.is_ascii_digit())
        .filter(|it| !it.is_empty())
        .collect();
    // "mar" is March, though it also begins the French Tuesday.
    let is_weekday = |word: &String| {
        month_of(word).is_none() && WORDS.weekdays.iter().any(|day| abbreviates(word, day))
    };
    let mut words = words(&text)
        .into_iter()
        .filter(|word| is_word(word) && !is_weekday(word));
    let month = match words.next() {
        Some(word) => Some(month_of(&word)?),
        None => None,
    };
    match (
        month.map(|it| it.to_string()),
        numbers.as_slice(),
        words.next(),
    ) {
        (Some(month), [year, day], None) if year.len() == 4 => {
            date(year, &month, day).map(DateText::Certain)
        }
        // "10-12 May" is three days, and not one of 2012.
        (Some(_), [_, year], None) if year.len() == 2 && !has_word_between_numbers(&text) => None,
        (Some(month), [day, year], None) => date(year, &month, day).map(DateText::Certain),
        (None, [all], None) if all.len() == 8 => {
            date(&all[..4], &all[4..6], &all[6..]).map(DateText::Certain)
        }
        (None, [year, month, day], None) if year.len() == 4 => {
            date(year, month, day).map(DateText::Certain)
        }
        (None, [first, second, year], None) => {
            let (dmy, mdy) = (date(year, second, first), date(year, first, second));
            let mark = text.chars().find(|c| "./-".contains(*c)).unwrap_or(' ');
            dmy.or(mdy).map(|_| DateText::Numeric { mark, dmy, mdy })
        }
        _ => None,
    }
}

fn has_word_between_numbers(text: &str) -> bool {
    let between = text.trim_matches(|c: char| !c.is_ascii_digit());
    words(between).iter().any(is_word)
}

fn is_word(word: &String) -> bool {
    word.starts_with(char::is_alphabetic) && !WORDS.fillers.contains(word)
}

fn date(year: &str, month: &str, day: &str) -> Option<NaiveDate> {
    let year = match (year.len(), year.parse().ok()?) {
        (2, short @ ..70) => 2000 + short,
        (2, short) => 1900 + short,
        (4, full @ 1583..) => full,
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year, month.parse().ok()?, day.parse().ok()?)
}

/// How one register writes its dates.
pub(super) struct Calendar {
    given: Option<DateOrder>,
    /// The order that the dates show, for each mark between their numbers; `None` where they
    /// contradict one another.
    shown: HashMap<char, Option<DateOrder>>,
    counts_from_1904: bool,
}

impl Calendar {
    pub fn new(
        given: Option<DateOrder>,
        counts_from_1904: bool,
        dates: impl Iterator<Item = DateText>,
    ) -> Self {
        let mut shown = HashMap::new();
        for date in dates {
            let (mark, order) = match date {
                DateText::Numeric {
                    mark, mdy: None, ..
                } => (mark, DateOrder::Dmy),
                DateText::Numeric {
                    mark, dmy: None, ..
                } => (mark, DateOrder::Mdy),
                _ => continue,
            };
            let known = shown.entry(mark).or_insert(Some(order));
            *known = known.filter(|known| *known == order);
        }
        // Nobody writes the month first between dots, unless the file proves it.
        shown.entry('.').or_insert(Some(DateOrder::Dmy));
        Self {
            given,
            shown,
            counts_from_1904,
        }
    }

    /// The date, or else what a warning says of its cell.
    pub fn resolve(&self, spelling: DateText) -> Result<NaiveDate, &'static str> {
        let (mark, dmy, mdy) = match spelling {
            DateText::Certain(date) => return Ok(date),
            DateText::DayNumber(days) => return Ok(self.day_zero() + Days::new(days)),
            DateText::Numeric { mark, dmy, mdy } => (mark, dmy, mdy),
        };
        let in_order = |order| match order {
            DateOrder::Dmy => dmy,
            DateOrder::Mdy => mdy,
        };
        if let Some(order) = self.given {
            return in_order(order)
                .ok_or("is no date in the order that --date-order gives, and is kept as text");
        }
        let date = if dmy.is_none() || mdy.is_none() || dmy == mdy {
            dmy.or(mdy)
        } else {
            self.shown.get(&mark).and_then(|order| in_order((*order)?))
        };
        date.ok_or("does not settle which is the day and which the month, and is kept as text; choose with --date-order dmy or mdy")
    }

    /// Not the last day of 1899, as spreadsheets count a 29 February 1900.
    fn day_zero(&self) -> NaiveDate {
        if self.counts_from_1904 {
            const { NaiveDate::from_ymd_opt(1904, 1, 1).unwrap() }
        } else {
            const { NaiveDate::from_ymd_opt(1899, 12, 30).unwrap() }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(cell: &str, others: &[&str]) -> Option<String> {
        let others = others.iter().filter_map(|other| spelling(other));
        let date = Calendar::new(None, false, others).resolve(spelling(cell)?);
        Some(date.ok()?.to_string())
    }

    #[test]
    fn one_day_in_many_spellings() {
        let cells = "2027-03-04;2027/3/4;20270304;2027-03-04T10:30:00+03:00;04.03.2027;4.3.27 9:00;46450;\
            4 March 2027;Thursday, March 4th, 2027;04-Mar-27;4 марта 2027 г.;\
            4. März 2027;jeudi 4 mars 2027;4 de marzo de 2027;4 de março de 2027;2027年3月4日";
        for cell in cells.split(';') {
            assert_eq!(read(cell, &[]).as_deref(), Some("2027-03-04"), "{cell}");
        }
    }

    #[test]
    fn other_dates_settle_the_order() {
        assert_eq!(read("03/04/2027", &[]), None);
        assert_eq!(
            read("03/04/2027", &["25/04/2027"]).as_deref(),
            Some("2027-04-03")
        );
        assert_eq!(
            read("03/04/2027", &["4/25/27"]).as_deref(),
            Some("2027-03-04")
        );
        assert_eq!(read("03/04/2027", &["25/04/2027", "04/25/2027"]), None);
    }

    #[test]
    fn what_is_no_day_is_not_made_one() {
        for cell in [
            "Q3 2027",
            "March 2027",
            "2027",
            "2027-02-30",
            "1-2 May 2027",
            "10-12 May",
            "May 10th-12th",
            "ongoing",
            "3 4 weeks 27",
        ] {
            assert_eq!(read(cell, &[]), None, "{cell}");
        }
    }
}
