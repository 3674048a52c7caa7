//! Cuts a header or a cell into numbers, words and marks, and gathers what they say of a unit.

use crate::risk::language::words;
use crate::risk::quantity::{WORDS, Word};
use crate::risk::{QuantityKind, Unit};

/// Codes of ISO 4217, less those that are also common words. A currency column may hold any other.
const CODES: &str = "aed ars aud bdt bgn bhd brl byn cad chf clp cny cop czk dkk egp eur gbp ghs hkd \
    huf idr ils inr isk jod jpy kes krw kwd kzt lkr mxn myr ngn nok nzd omr php pkr pln qar ron rsd \
    rub sar sek sgd thb tnd twd tzs uah ugx usd vnd xaf xof zar";

/// `$` and `¥` stand for several currencies, so they stay as they are.
#[rustfmt::skip]
const SIGNS: [(&str, &str); 19] = [
    ("US$", "USD"), ("AU$", "AUD"), ("A$", "AUD"), ("CA$", "CAD"), ("C$", "CAD"), ("NZ$", "NZD"),
    ("HK$", "HKD"), ("S$", "SGD"), ("R$", "BRL"), ("€", "EUR"), ("£", "GBP"), ("₽", "RUB"),
    ("₹", "INR"), ("₩", "KRW"), ("₺", "TRY"), ("₴", "UAH"), ("$", "$"), ("¥", "¥"), ("￥", "¥"),
];

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Token {
    /// Digits with their marks, as written.
    Number(String),
    Word(Word),
    Currency(String),
    /// Any dash is `-`.
    Mark(char),
    Unknown(String),
}

pub(super) fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut pending, mut rest) = (Vec::new(), Vec::new(), text);
    while let Some(first) = rest.chars().next() {
        let sign = SIGNS.iter().find(|(sign, _)| rest.starts_with(sign));
        let after_word = text[..text.len() - rest.len()].ends_with(char::is_alphabetic);
        let (length, token) = match (sign, number_length(rest)) {
            (Some((sign, code)), _) => (sign.len(), Some(Token::Currency((*code).to_owned()))),
            // The point of "ca.500" ends a word.
            (_, length @ 1..) if !(first == '.' && after_word) => {
                (length, Some(Token::Number(rest[..length].to_owned())))
            }
            _ if first.is_alphabetic() => {
                let length = word_length(rest);
                pending.extend(words(&rest[..length]));
                (length, None)
            }
            _ if rest.starts_with("..") => {
                let length = rest.len() - rest.trim_start_matches('.').len();
                (length, Some(Token::Word(Word::To)))
            }
            _ if first.is_whitespace() || "._'’".contains(first) => (first.len_utf8(), None),
            _ if "-–—−‑".contains(first) => (first.len_utf8(), Some(Token::Mark('-'))),
            _ => (first.len_utf8(), Some(Token::Mark(first))),
        };
        if let Some(token) = token {
            look_up(&std::mem::take(&mut pending), &mut tokens);
            tokens.push(token);
        }
        rest = &rest[length..];
    }
    look_up(&pending, &mut tokens);
    tokens
}

/// A word ends where a capital follows a small letter, as in "kEUR" and "CostImpact".
fn word_length(text: &str) -> usize {
    let mut previous = ' ';
    let ends = |(_, character): &(usize, char)| {
        let is_new = std::mem::replace(&mut previous, *character).is_lowercase();
        !character.is_alphabetic() || (is_new && character.is_uppercase())
    };
    text.char_indices().find(ends).map_or(text.len(), |it| it.0)
}

/// The length of the number that the text starts with, such as `1 200,50` or `1e-4`.
fn number_length(text: &str) -> usize {
    let digits = |text: &str| text.bytes().take_while(u8::is_ascii_digit).count();
    let mut end = digits(text);
    while let Some(mark) = text[end..].chars().next() {
        let after = &text[end + mark.len_utf8()..];
        let (sign, following) = match after.strip_prefix(['-', '+']) {
            Some(exponent) if matches!(mark, 'e' | 'E') => (1, digits(exponent)),
            _ => (0, digits(after)),
        };
        let joins = match mark {
            '.' => following > 0,
            ',' | 'e' | 'E' => following > 0 && end > 0,
            _ => {
                (mark.is_whitespace() || "'’".contains(mark))
                    && mark != '\n'
                    && following == 3
                    && end > 0
            }
        };
        if !joins {
            break;
        }
        end += mark.len_utf8() + sign + following;
    }
    end
}

fn look_up(mut words: &[String], tokens: &mut Vec<Token>) {
    let code = |word: &str| {
        let is_code = CODES.split_whitespace().any(|code| code == word);
        is_code.then(|| Token::Currency(word.to_uppercase()))
    };
    while let Some(first) = words.first() {
        let (length, mut known) = WORDS.longest(words);
        known.sort();
        known.dedup();
        // KEUR, TEUR and MUSD
        let scaled = first
            .split_at_checked(1)
            .and_then(|(letter, rest)| match letter {
                "k" | "t" => Some([Token::Word(Word::Thousand), code(rest)?]),
                "m" => Some([Token::Word(Word::Million), code(rest)?]),
                _ => None,
            });
        match (code(first), scaled) {
            _ if length > 0 => tokens.extend(known.into_iter().map(Token::Word)),
            (Some(currency), _) => tokens.push(currency),
            (_, Some(both)) => tokens.extend(both),
            _ => tokens.push(Token::Unknown(first.clone())),
        }
        words = &words[length.max(1)..];
    }
}

/// What stands around a number or in its header.
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::register) struct Marks {
    pub multiplier: Option<f64>,
    pub currency: Option<String>,
    pub time: Option<&'static str>,
    /// The time is a period, as in "per year".
    pub is_rate: bool,
}

impl Marks {
    /// Takes in a token; false if it is no mark, or contradicts an earlier one.
    pub(super) fn absorb(&mut self, token: &Token) -> bool {
        let word = match token {
            Token::Currency(currency) => return self.set_currency(currency),
            Token::Word(word) => *word,
            _ => return false,
        };
        let mut multiply = |by: f64| self.multiplier.replace(by).is_none();
        let mut time = |name| self.time.replace(name).is_none_or(|old| old == name);
        match word {
            Word::Thousand => multiply(1e3),
            Word::TenThousand => multiply(1e4),
            Word::Lakh => multiply(1e5),
            Word::Million => multiply(1e6),
            Word::Crore => multiply(1e7),
            Word::HundredMillion => multiply(1e8),
            Word::Billion => multiply(1e9),
            Word::Hour => time("hour"),
            Word::Day => time("day"),
            Word::WorkingDay => time("working day"),
            Word::Week => time("week"),
            Word::Month => time("month"),
            Word::Year => time("year"),
            Word::Euro => self.set_currency("EUR"),
            Word::Dollar => self.set_currency("$"),
            Word::Pound => self.set_currency("GBP"),
            Word::Rouble => self.set_currency("RUB"),
            Word::Yuan => self.set_currency("CNY"),
            Word::Per => {
                self.is_rate = true;
                true
            }
            _ => false,
        }
    }

    fn set_currency(&mut self, new: &str) -> bool {
        match self.currency.as_deref() {
            Some(old) if old == new || is_sign_of(new, old) => return true,
            Some(old) if !is_sign_of(old, new) => return false,
            _ => self.currency = Some(new.to_owned()),
        }
        true
    }

    /// The kind of quantity that has such a unit.
    pub fn kind(&self) -> Option<QuantityKind> {
        match (&self.currency, self.time, self.is_rate) {
            (Some(_), None, _) => Some(QuantityKind::Cost),
            (None, Some(_), false) => Some(QuantityKind::Delay),
            (None, Some(_), true) => Some(QuantityKind::Frequency),
            _ => None,
        }
    }

    /// Whether a quantity of this kind can have them. In a delay, "3m" is no three million.
    pub fn fits(&self, kind: QuantityKind) -> bool {
        match kind {
            QuantityKind::Cost => self.time.is_none(),
            _ => self.currency.is_none() && self.multiplier.is_none_or(|it| it <= 1e3),
        }
    }

    pub fn unit(&self, kind: QuantityKind) -> Option<Unit> {
        match kind {
            QuantityKind::Cost => self.currency.as_deref().map(currency),
            QuantityKind::Delay => self.time.map(Unit::named),
            QuantityKind::Frequency => self.time.map(Unit::per),
        }
    }
}

fn currency(name: &str) -> Unit {
    Unit {
        name: name.to_owned(),
        seconds: None,
    }
}

/// Whether a sign such as `$` can stand for the currency with this code.
pub(super) fn is_sign_of(sign: &str, code: &str) -> bool {
    let codes = match sign {
        "$" => "USD AUD CAD HKD NZD SGD TWD ARS CLP COP MXN",
        "¥" => "JPY CNY",
        _ => "",
    };
    codes.split_whitespace().any(|it| it == code)
}

/// The marks of a text that is only a unit, such as "kEUR". Any other text is a currency's name.
pub(super) fn marks_of_unit(text: &str, kind: QuantityKind) -> Option<Marks> {
    let mut marks = Marks::default();
    let is_known = |token: &Token| *token == Token::Mark('/') || marks.absorb(token);
    match tokens(text).iter().all(is_known) {
        true => marks.fits(kind).then_some(marks),
        false => (kind == QuantityKind::Cost).then(|| Marks {
            currency: Some(text.to_uppercase()),
            ..Marks::default()
        }),
    }
}

pub(super) fn unit_named(text: &str, kind: QuantityKind) -> Option<Unit> {
    marks_of_unit(text, kind)?.unit(kind)
}
