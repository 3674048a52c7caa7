//! The amounts in one cell: `€1.2m`, `2-6 wks`, `1 in 10 years` or `PERT(1, 2, 6) days`.

use super::tokens::{Marks, Token, tokens};
use crate::risk::QuantityKind;
use crate::risk::quantity::Word;

/// No estimate is longer, and a long text need not be cut into tokens to tell so.
const LONGEST: usize = 300;

/// One number with what stands around it.
#[derive(Debug, Clone, Default, PartialEq)]
pub(in crate::register) struct Amount {
    /// The name of the parameter, as in `mean=10`.
    pub name: Option<String>,
    pub is_negative: bool,
    pub digits: String,
    /// The 10 of "1 in 10 years".
    pub divisor: Option<String>,
    pub marks: Marks,
}

#[derive(Debug, Clone, PartialEq)]
pub(in crate::register) struct Written {
    /// The name before the brackets of `PERT(1, 2, 6)`.
    pub family: Option<String>,
    /// One value, the two ends of a range, three points, or the parameters of the family.
    pub amounts: Vec<Amount>,
}

impl Written {
    pub fn parse(text: &str) -> Option<Self> {
        if text.len() > LONGEST {
            return None;
        }
        Self::call(text).or_else(|| {
            Some(Self {
                family: None,
                amounts: amounts(&tokens(text))?,
            })
        })
    }

    /// A family with its parameters in brackets, and perhaps a unit after them.
    fn call(text: &str) -> Option<Self> {
        let (family, rest) = text.split_once('(')?;
        let (list, unit) = rest.rsplit_once(')')?;
        let family = family.trim();
        if !super::is_family(family) {
            return None;
        }
        // A comma with no space after it may be inside a number, if the list has other separators.
        let separator = [";", ", ", ","].into_iter().find(|it| list.contains(it));
        let parameter = |text: &str| {
            let (name, value) = text.split_once('=').unzip();
            let [amount] = amounts(&tokens(&format!("{} {unit}", value.unwrap_or(text))))?
                .try_into()
                .ok()?;
            let name = name.map(|name| name.trim().to_owned());
            Some(Amount { name, ..amount })
        };
        let parameters = list.split(separator.unwrap_or(";")).map(parameter);
        Some(Self {
            family: Some(family.to_owned()),
            amounts: parameters.collect::<Option<_>>()?,
        })
    }

    /// The kind of quantity that its unit shows.
    pub fn kind(&self) -> Option<QuantityKind> {
        self.amounts.iter().find_map(|it| it.marks.kind())
    }

    pub fn fits(&self, kind: QuantityKind) -> bool {
        self.amounts.iter().all(|it| {
            let is_rate = it.marks.is_rate || it.divisor.is_some();
            it.marks.fits(kind) && (kind == QuantityKind::Frequency || !is_rate)
        })
    }

    /// Whether it is one number and nothing else.
    pub fn is_bare(&self) -> bool {
        let is_bare = |it: &Amount| it.marks == Marks::default() && it.divisor.is_none();
        self.family.is_none() && matches!(&self.amounts[..], [only] if is_bare(only))
    }
}

fn amounts(tokens: &[Token]) -> Option<Vec<Amount>> {
    let (mut done, mut amount) = (Vec::new(), Amount::default());
    let (mut in_brackets, mut has_slash) = (false, false);
    let count = tokens
        .iter()
        .filter(|it| matches!(it, Token::Number(_)))
        .count();
    for (index, token) in tokens.iter().enumerate() {
        let has_number = !amount.digits.is_empty();
        let rest = &tokens[index + 1..];
        match token {
            Token::Number(digits)
                if amount.marks.is_rate
                    && amount.divisor.is_none()
                    && amount.marks.time.is_none() =>
            {
                amount.divisor = Some(digits.clone());
                // "every 10 years"
                amount.digits.extend((!has_number).then_some('1'));
            }
            Token::Number(digits) if !has_number => amount.digits.clone_from(digits),
            Token::Word(Word::Once) if !has_number => amount.digits.push('1'),
            Token::Word(Word::Twice) if !has_number => amount.digits.push('2'),
            Token::Mark('-') if !has_number && !amount.is_negative => amount.is_negative = true,
            // Accountants put a negative amount in brackets.
            Token::Mark('(') if !has_number && !amount.is_negative => {
                (amount.is_negative, in_brackets) = (true, true);
            }
            Token::Mark(')') if in_brackets && has_number => in_brackets = false,
            Token::Mark('+' | '~' | '≈') | Token::Word(Word::About) if !has_number => {}
            Token::Word(Word::Filler) | Token::Mark('×') => {}
            Token::Mark('/')
                if starts_with_time(rest) || (count == 2 && starts_with_time(rest.get(1..)?)) =>
            {
                amount.marks.is_rate = true;
            }
            Token::Mark('-' | '/' | ';' | '|' | ',') | Token::Word(Word::To)
                if has_number && !in_brackets =>
            {
                has_slash |= !matches!(token, Token::Mark('-') | Token::Word(_));
                done.push(std::mem::take(&mut amount));
            }
            _ if amount.marks.absorb(token) => {}
            _ => return None,
        }
    }
    // "10/20" may be a range, a ratio or two alternatives.
    let is_ambiguous = has_slash && done.len() == 1;
    let is_whole = !amount.digits.is_empty() && !in_brackets && !is_ambiguous;
    done.push(amount);
    (is_whole && done.len() <= 3).then_some(done)
}

fn starts_with_time(tokens: &[Token]) -> bool {
    let mut marks = Marks::default();
    tokens.first().is_some_and(|it| marks.absorb(it)) && marks.time.is_some()
}
