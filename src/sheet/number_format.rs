//! The number formats of a workbook that change what a number says.

use super::cell::{number_text, rounded};

#[derive(Debug, PartialEq)]
pub(super) enum NumberFormat {
    /// 0.15 shows as 15%.
    Percent,
    /// 15 shows as 15%.
    PercentSign,
    /// 7 shows as 007 or R-07, as ids do.
    Padded { prefix: String, digits: usize },
}

impl NumberFormat {
    /// Reads a code such as `0.0%` or `"R-"00`; none for one that only rounds or decorates.
    pub fn parse(code: &str) -> Option<Self> {
        let (mut prefix, mut pattern) = (String::new(), String::new());
        let mut has_sign = false;
        let mut characters = code.chars();
        while let Some(character) = characters.next() {
            let literal: String = match character {
                ';' => break,
                '"' => characters.by_ref().take_while(|&c| c != '"').collect(),
                '\\' => characters.next().into_iter().collect(),
                '-' => character.into(),
                // A space as wide as the next character, or a fill with it.
                '_' | '*' => {
                    characters.next();
                    continue;
                }
                // A colour, a condition or a locale.
                '[' => {
                    characters.find(|&c| c == ']');
                    continue;
                }
                _ => {
                    pattern.push(character);
                    continue;
                }
            };
            if pattern.is_empty() {
                prefix += &literal;
            } else {
                has_sign |= literal.trim() == "%";
                pattern.push(' ');
            }
        }
        let is_padded = pattern.bytes().all(|byte| byte == b'0')
            && (pattern.len() > 1 || prefix.starts_with(char::is_alphabetic));
        match pattern.len() {
            _ if pattern.contains('%') => Some(Self::Percent),
            _ if has_sign => Some(Self::PercentSign),
            digits @ 1..=20 if is_padded => Some(Self::Padded { prefix, digits }),
            _ => None,
        }
    }

    /// The format by which a plain number, such as `7`, shows as a text, such as `R-07`.
    pub fn showing(value: &str, shown: &str) -> Option<Self> {
        if shown.ends_with('%') {
            return Some(Self::PercentSign);
        }
        let prefix = shown.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &shown[prefix.len()..];
        let is_value = digits
            .parse::<u64>()
            .is_ok_and(|it| value.parse() == Ok(it));
        let is_padded = digits.len() > value.len() || prefix.starts_with(char::is_alphabetic);
        // An ampersand starts an escape of XML.
        (is_value && is_padded && !prefix.contains('&')).then(|| Self::Padded {
            prefix: prefix.to_owned(),
            digits: digits.len(),
        })
    }

    /// The number as it shows, but with all its digits.
    pub fn show(&self, value: f64) -> String {
        match self {
            Self::Percent => format!("{}%", number_text(rounded(value * 100.0))),
            Self::PercentSign => format!("{}%", number_text(rounded(value))),
            Self::Padded { prefix, digits } if value >= 0.0 && value.fract() == 0.0 => {
                format!("{prefix}{:0>digits$}", number_text(value))
            }
            Self::Padded { .. } => number_text(rounded(value)),
        }
    }
}

/// The text that a code such as `#,##0 [$€-407]` or `0 "days"` shows beside a number.
pub(super) fn label(code: &str) -> Option<String> {
    let (mut label, mut pattern) = (String::new(), String::new());
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character {
            ';' => break,
            '"' => label.extend(characters.by_ref().take_while(|&c| c != '"')),
            '\\' => label.extend(characters.next()),
            '_' | '*' => drop(characters.next()),
            '[' => {
                let inside: String = characters.by_ref().take_while(|&c| c != ']').collect();
                let currency = inside.strip_prefix('$').and_then(|it| it.split('-').next());
                label += currency.unwrap_or_default();
            }
            _ if character == '$' || !character.is_ascii() => label.push(character),
            _ => pattern.push(character),
        }
    }
    // A comma at the end divides what is shown, so the "k" that goes with it is not the value's.
    let label = match pattern.trim_end().ends_with(',') {
        true => label.trim().trim_matches(['k', 'K', 'm', 'M', 'T']),
        false => &label,
    };
    Some(label.trim().to_owned()).filter(|it| !it.is_empty())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_is_the_text_beside_the_number() {
        let codes = [
            "#,##0\\ [$€-407];[Red]-0",
            "_(\"$\"* #,##0_)",
            "0 \"days\"",
            "£#,##0,\"k\"",
            "0\"k\"",
            "[$-409]0.00",
        ];
        assert_eq!(
            codes.map(|it| label(it).unwrap_or_default()),
            ["€", "$", "days", "£", "k", ""]
        );
    }

    #[test]
    fn only_percentages_and_padding_change_a_number() {
        let shown = |code, value| Some(NumberFormat::parse(code)?.show(value));
        assert_eq!(shown("0%", 0.125).unwrap(), "12.5%");
        assert_eq!(shown("0.00\\ %;[Red]-0%", 1.0).unwrap(), "100%");
        assert_eq!(shown("000", 7.0).unwrap(), "007");
        assert_eq!(shown("\"R-\"00", 7.0).unwrap(), "R-07");
        assert_eq!(shown("\\R-0", 12.0).unwrap(), "R-12");
        assert_eq!(shown("00", 0.5).unwrap(), "0.5");
        assert_eq!(shown("0\"%\"", 3.0).unwrap(), "3%");
        assert_eq!(shown("[$-409]000_)", 7.0).unwrap(), "007");
        for code in [
            "General", "0", "0.00", "#,##0", "0.0_%", "\"$\"0", "00-00", "@", "",
        ] {
            assert_eq!(shown(code, 15.0), None, "{code}");
        }
    }
}
