//! SPARQL text as tokens, for the checks that come before the parser and for wording its errors.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A keyword or the name of a built-in function.
    Word,
    PrefixedName,
    Iri,
    Variable,
    /// A string, a number, a language tag or a blank node label.
    Constant,
    Open,
    Close,
    Punctuation,
}

/// What a pair of brackets holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Content {
    /// The clauses of a query or subquery, where a parenthesis starts an expression.
    Clauses,
    Patterns,
    Expression,
    /// The rows of VALUES or the triples of INSERT DATA, whose number is not limited.
    Data,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub offset: usize,
    /// What the innermost brackets around the token hold.
    pub within: Content,
}

impl<'a> Token<'a> {
    pub fn is_word(&self, word: &str) -> bool {
        self.kind == Kind::Word && self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any_word(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is_word(word))
    }

    /// Whether the token is outside every graph pattern and expression.
    pub fn is_outermost(&self) -> bool {
        self.within == Content::Clauses
    }

    /// The prefix of a prefixed name.
    pub fn prefix(&self) -> Option<&'a str> {
        let (prefix, _) = self.text.split_once(':')?;
        (self.kind == Kind::PrefixedName).then_some(prefix)
    }

    /// The parser needs no space after a keyword, so a word may be several.
    fn starts_with(&self, keyword: &str) -> bool {
        let start = self.text.get(..keyword.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(keyword))
    }

    fn ends_an_operand(&self) -> bool {
        match self.kind {
            Kind::Open | Kind::Punctuation => false,
            Kind::Word => self.is_any_word(&["true", "false"]),
            _ => true,
        }
    }
}

pub(crate) struct Tokens<'a> {
    text: &'a str,
    offset: usize,
    outermost: Content,
    brackets: Vec<Content>,
    previous: [Option<Token<'a>>; 2],
    data_follows: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            text,
            offset: 0,
            outermost: Content::Clauses,
            brackets: Vec::new(),
            previous: [None; 2],
            data_follows: false,
        }
    }

    fn within(&self) -> Content {
        self.brackets.last().copied().unwrap_or(self.outermost)
    }

    fn skip_blanks_and_comments(&mut self) {
        loop {
            let rest = self.text[self.offset..].trim_start_matches([' ', '\t', '\r', '\n']);
            self.offset = self.text.len() - rest.len();
            if !rest.starts_with('#') {
                return;
            }
            self.offset += rest.find(['\n', '\r']).unwrap_or(rest.len());
        }
    }

    fn kind_and_length(&self, rest: &str, first: char) -> (Kind, usize) {
        let after_first = &rest[first.len_utf8()..];
        let run = |belongs: fn(char) -> bool| {
            first.len_utf8()
                + after_first
                    .find(|c| !belongs(c))
                    .unwrap_or(after_first.len())
        };
        let compares = self.within() == Content::Expression
            && self.previous[0].is_some_and(|token| token.ends_an_operand());
        match first {
            '(' | '[' | '{' => (Kind::Open, 1),
            ')' | ']' | '}' => (Kind::Close, 1),
            '"' | '\'' => (Kind::Constant, string_length(rest, first)),
            '<' if !compares => iri_length(rest).map_or((Kind::Punctuation, 1), |n| (Kind::Iri, n)),
            '?' | '$' if after_first.starts_with(is_name_character) => {
                (Kind::Variable, run(is_name_character))
            }
            '@' => (
                Kind::Constant,
                run(|c| c.is_ascii_alphanumeric() || c == '-'),
            ),
            '0'..='9' => (Kind::Constant, run(|c| matches!(c, '0'..='9' | 'e' | 'E'))),
            _ if first == ':' || is_name_character(first) => name(rest),
            _ => (Kind::Punctuation, first.len_utf8()),
        }
    }

    /// What the bracket opens, judged by what stands before it.
    fn content_of(&mut self, bracket: &str) -> Content {
        let [last, before] = self.previous;
        let calls = last.is_some_and(|last| match last.kind {
            Kind::Word => !last.is_any_word(&["a", "true", "false"]),
            Kind::PrefixedName | Kind::Iri => {
                last.starts_with("filter") || before.is_some_and(|token| token.is_word("filter"))
            }
            _ => false,
        });
        match (bracket, self.within()) {
            (_, Content::Data) => Content::Data,
            ("{", _) if std::mem::take(&mut self.data_follows) => Content::Data,
            ("(", Content::Clauses | Content::Expression) => Content::Expression,
            ("(", _) if calls => Content::Expression,
            _ => Content::Patterns,
        }
    }

    fn follow(&mut self, token: Token<'a>) {
        match token.kind {
            Kind::Open => {
                let content = self.content_of(token.text);
                self.brackets.push(content);
            }
            Kind::Close => {
                self.brackets.pop();
            }
            Kind::Word if token.is_any_word(&["values", "data"]) => self.data_follows = true,
            Kind::Word if token.starts_with("select") => {
                *self.brackets.last_mut().unwrap_or(&mut self.outermost) = Content::Clauses;
            }
            _ => {}
        }
        self.previous = [Some(token), self.previous[0]];
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.skip_blanks_and_comments();
        let rest = &self.text[self.offset..];
        let (kind, length) = self.kind_and_length(rest, rest.chars().next()?);
        let token = Token {
            kind,
            text: &rest[..length],
            offset: self.offset,
            within: self.within(),
        };
        self.offset += length;
        self.follow(token);
        Some(token)
    }
}

fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || character == '_' || !character.is_ascii()
}

/// A word, a prefixed name or a blank node label.
fn name(text: &str) -> (Kind, usize) {
    let in_prefix = |c: char| is_name_character(c) || matches!(c, '-' | '.');
    let colon = text.find(|c| !in_prefix(c)).unwrap_or(text.len());
    let prefix = &text[..colon];
    if !text[colon..].starts_with(':') || prefix.ends_with('.') {
        return (Kind::Word, prefix.find(['-', '.']).unwrap_or(colon));
    }
    let mut end = colon;
    let mut escaped = false;
    for (index, character) in text[colon..].char_indices() {
        if !(escaped || in_prefix(character) || matches!(character, ':' | '%' | '\\')) {
            break;
        }
        if escaped || character != '.' {
            end = colon + index + character.len_utf8();
        }
        escaped = !escaped && character == '\\';
    }
    (
        if prefix == "_" {
            Kind::Constant
        } else {
            Kind::PrefixedName
        },
        end,
    )
}

fn iri_length(text: &str) -> Option<usize> {
    let end = 1 + text[1..].find(|c| c <= ' ' || matches!(c, '<' | '>' | '"' | '{' | '}'))?;
    text[end..].starts_with('>').then_some(end + 1)
}

/// The length of the string at the start of the text; all of the text if it does not end.
fn string_length(text: &str, quote: char) -> usize {
    let is_long = text.chars().take(3).eq([quote; 3]);
    let (delimiter, body) = text.as_bytes().split_at(if is_long { 3 } else { 1 });
    let mut index = 0;
    while let Some(rest) = body.get(index..).filter(|rest| !rest.is_empty()) {
        if rest.starts_with(delimiter) {
            return index + 2 * delimiter.len();
        }
        index += if rest[0] == b'\\' { 2 } else { 1 };
    }
    text.len()
}

/// The line and the column of an offset, from 1.
pub(super) fn place(text: &str, offset: usize) -> (u64, u64) {
    let before = &text[..offset];
    let line_start = before.rfind('\n').map_or(0, |index| index + 1);
    let line = before.matches('\n').count() + 1;
    (line as u64, before[line_start..].chars().count() as u64 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn texts(text: &str) -> Vec<&str> {
        Tokens::new(text).map(|token| token.text).collect()
    }

    #[test]
    fn brackets_in_strings_iris_and_comments_are_no_brackets() {
        let text = "?s <urn:a(b#c> '(\\'', \"\"\"\"{\"\"\" # ((\n mim:product.name\\(.";
        let expected = [
            "?s",
            "<urn:a(b#c>",
            "'(\\''",
            ",",
            "\"\"\"\"{\"\"\"",
            "mim:product.name\\(",
            ".",
        ];
        assert_eq!(texts(text), expected);
    }

    #[test]
    fn less_than_is_told_from_an_iri() {
        assert!(texts("{ FILTER(1<(2)&&3>2) }").contains(&"<"));
        assert!(texts("SELECT (?a<(2)&&3>2 AS ?b) {}").contains(&"<"));
        assert!(texts("{ VALUES (?a ?b) { (<a> <#b>) } }").contains(&"<#b>"));
        assert!(texts("{ ?s ex:p (<a> <#b>) }").contains(&"<#b>"));
    }

    #[test]
    fn unfinished_text_ends() {
        for text in ["'é\\", "\"\"\"", "<", "?", "ex:\\", "é", "\\", "@"] {
            assert_eq!(texts(text).concat(), text);
        }
    }
}
