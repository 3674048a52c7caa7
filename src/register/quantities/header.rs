//! What a header says of a quantity: `Cost most likely (kEUR)`, `delay_max_wks`, `Loss P95`.

use super::Part;
use super::tokens::{Marks, Token, tokens};
use crate::risk::QuantityKind;
use crate::risk::quantity::Word;

#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::register) struct QuantityHeader {
    words: Vec<Word>,
    pub marks: Marks,
    /// The number after "parameter".
    pub parameter: Option<usize>,
    /// It says that a low and a high value are the ends of a 90% range.
    pub is_range: bool,
    /// The words that say nothing of a quantity, such as "residual" or "owner".
    pub other_words: Vec<String>,
    /// It has a number or a sign that makes it something else, as in "(1-5)", "P80" or "%".
    pub is_other: bool,
}

impl QuantityHeader {
    pub fn of(text: &str) -> Self {
        let mut header = Self::default();
        let tokens = tokens(if text.len() > 300 { "" } else { text });
        let is_percentile = |token: Option<&Token>| {
            matches!(
                token,
                Some(Token::Mark('%') | Token::Word(Word::Percentile | Word::Range))
            )
        };
        for (index, token) in tokens.iter().enumerate() {
            let (before, after) = (tokens.get(index.wrapping_sub(1)), tokens.get(index + 1));
            match token {
                Token::Number(digits) if before == Some(&Token::Word(Word::Parameter)) => {
                    header.parameter = digits.parse().ok();
                }
                Token::Number(digits) => {
                    let is_level = is_percentile(before) || is_percentile(after);
                    let is_p90 = [before, after].contains(&Some(&Token::Word(Word::Percentile)));
                    header.add_number(digits, is_level, is_p90);
                }
                Token::Mark('%') => header.is_other |= !matches!(before, Some(Token::Number(_))),
                Token::Mark('/') => header.marks.is_rate = true,
                Token::Mark('#' | '?') => header.is_other = true,
                Token::Mark(_) => {}
                Token::Unknown(word) => header.other_words.push(word.clone()),
                _ if header.marks.absorb(token) => {}
                Token::Word(word) if *word < Word::Thousand || *word > Word::Year => {
                    header.words.push(*word);
                }
                _ => header.is_other = true,
            }
        }
        header
    }

    fn add_number(&mut self, digits: &str, is_level: bool, is_p90: bool) {
        match digits {
            "5" | "05" if is_level => self.words.push(Word::Minimum),
            "95" if is_level && !self.has(Word::Minimum) => self.words.push(Word::Maximum),
            "90" if is_level && !is_p90 => {}
            "000" | "1000" | "1,000" | "1.000" => {
                self.is_other |= !self.marks.absorb(&Token::Word(Word::Thousand));
                return;
            }
            _ => self.is_other = true,
        }
        self.is_range = true;
    }

    pub fn has(&self, word: Word) -> bool {
        self.words.contains(&word)
    }

    /// The kinds that its words name. "Cost of delay" names two.
    pub fn named_kinds(&self) -> Vec<QuantityKind> {
        // The frequency of a loss is a frequency.
        if self.has(Word::Frequency) {
            return vec![QuantityKind::Frequency];
        }
        let kinds = [
            (QuantityKind::Cost, [Word::Cost, Word::Money]),
            (QuantityKind::Delay, [Word::Delay, Word::Schedule]),
        ];
        let named = kinds
            .into_iter()
            .filter(|(_, words)| words.iter().any(|it| self.has(*it)));
        named.map(|(kind, _)| kind).collect()
    }

    /// The kind by its unit, or else by its words.
    pub fn kind(&self) -> Option<QuantityKind> {
        let named = self.named_kinds();
        match (&named[..], self.marks.kind()) {
            ([QuantityKind::Frequency], _) => Some(QuantityKind::Frequency),
            // "Delay in days" is no rate, and "Annual loss" is no amount of one event.
            ([QuantityKind::Cost], Some(QuantityKind::Frequency)) => Some(QuantityKind::Cost),
            (_, Some(QuantityKind::Frequency)) if self.says_loss() || !named.is_empty() => {
                Some(QuantityKind::Delay)
            }
            (_, Some(by_unit)) => Some(by_unit),
            ([only], None) => Some(*only),
            _ => None,
        }
    }

    /// Whether a word says that it is what a risk brings.
    pub fn says_loss(&self) -> bool {
        let words = [Word::Cost, Word::Delay, Word::Impact, Word::Exposure];
        words.into_iter().any(|word| self.has(word))
    }

    /// Whether it is little more than "Min", "Most likely" or "Max".
    pub fn is_point(&self) -> bool {
        let is_point = self.part(0).is_some_and(|it| Part::POINTS.contains(&it));
        is_point
            && !self.is_other
            && self.other_words.len() <= 2 * usize::from(self.kind().is_some())
    }

    /// Whether it names a cost or a delay and nothing else.
    pub fn is_plain_loss(&self) -> bool {
        self.says_loss() && self.kind().is_some() && !self.is_other && self.other_words.is_empty()
    }

    /// `None` if it names several, or a parameter without its number.
    pub fn part(&self, first_parameter: usize) -> Option<Part> {
        if self.has(Word::Parameter) {
            let index = self.parameter?.checked_sub(first_parameter)?;
            return Part::PARAMETERS.get(index).copied();
        }
        let parts = [
            (Word::Minimum, Part::Minimum),
            (Word::MostLikely, Part::MostLikely),
            (Word::Maximum, Part::Maximum),
            (Word::Distribution, Part::Distribution),
            (Word::Unit, Part::Unit),
        ];
        let named = Vec::from_iter(parts.into_iter().filter(|(word, _)| self.has(*word)));
        match named[..] {
            [(_, only)] => Some(only),
            // "Cost (min / likely / max)" has all its points in one cell.
            [] | [(_, Part::Minimum), .., (_, Part::Maximum)] => Some(Part::Value),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_header_gives_the_kind_the_part_and_the_unit() {
        let cases = [
            ("Cost impact", "Cost Value  1"),
            ("cost_min_k", "Cost Minimum  1000"),
            ("Most likely cost (£'000)", "Cost MostLikely GBP 1000"),
            ("ImpactCost_kEUR", "Cost Value EUR 1000"),
            ("Worst case, MUSD", "Cost Maximum USD 1000000"),
            ("Loss 95th percentile ($)", "Cost Maximum $ 1"),
            ("Cost of delay (€)", "Cost Value EUR 1"),
            ("Schadenshöhe in TEUR", "Cost Value EUR 1000"),
            ("Ущерб, млн руб.", "Cost Value RUB 1000000"),
            ("损失(万元)", "Cost Value CNY 10000"),
            ("delay_likely_wks", "Delay MostLikely week 1"),
            (
                "Schedule impact in working days",
                "Delay Value working day 1",
            ),
            (
                "Loss event frequency (per month)",
                "Frequency Value per month 1",
            ),
            ("ARO", "Frequency Value per year 1"),
            ("frequency_parameter1", "Frequency Parameter2  1"),
        ];
        for (text, expected) in cases {
            let header = QuantityHeader::of(text);
            let (kind, part) = (header.kind().unwrap(), header.part(0).unwrap());
            let unit = header.marks.unit(kind).unwrap_or_default().name;
            let multiplier = header.marks.multiplier.unwrap_or(1.0);
            assert_eq!(format!("{kind:?} {part:?} {unit} {multiplier}"), expected);
            assert!(!header.is_other, "{text}");
        }
    }

    #[test]
    fn scales_shares_and_other_percentiles_are_something_else() {
        for text in [
            "Cost impact (1-5)",
            "Cost (%)",
            "Cost P90",
            "Low (10%)",
            "Cost 2027",
            "EUR USD",
        ] {
            assert!(QuantityHeader::of(text).is_other, "{text}");
        }
    }
}
