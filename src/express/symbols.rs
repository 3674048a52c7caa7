//! Interned names, which ignore case, and the keywords among them.

use rustc_hash::FxHashMap;
use std::sync::Arc;

/// A name. Two spellings that differ only in case are the same symbol.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Symbol(u32);

macro_rules! keywords {
    ($($variant:ident $text:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub(super) enum Keyword { $($variant),* }

        const KEYWORDS: &[(Keyword, &str)] = &[$((Keyword::$variant, $text)),*];
    };
}

keywords! {
    Abstract "abstract" Aggregate "aggregate" Alias "alias" And "and" AndOr "andor" Array "array"
    As "as" Bag "bag" Begin "begin" Binary "binary" Boolean "boolean" By "by" Case "case"
    Constant "constant" Derive "derive" Div "div" Else "else" End "end" EndAlias "end_alias"
    EndCase "end_case" EndConstant "end_constant" EndEntity "end_entity"
    EndFunction "end_function" EndIf "end_if" EndLocal "end_local" EndProcedure "end_procedure"
    EndRepeat "end_repeat" EndRule "end_rule" EndSchema "end_schema"
    EndSubtypeConstraint "end_subtype_constraint" EndType "end_type" Entity "entity"
    Enumeration "enumeration" Escape "escape" False "false" For "for" From "from"
    Function "function" Generic "generic" If "if" In "in" Integer "integer" Inverse "inverse"
    Like "like" List "list" Local "local" Logical "logical" Mod "mod" Not "not" Number "number"
    Of "of" OneOf "oneof" Optional "optional" Or "or" Otherwise "otherwise"
    Procedure "procedure" Query "query" Real "real" Reference "reference" Repeat "repeat"
    Return "return" Rule "rule" Schema "schema" Select "select" SelfValue "self" Set "set"
    Skip "skip" String "string" Subtype "subtype" Supertype "supertype" Then "then" To "to"
    True "true" Type "type" Unique "unique" Unknown "unknown" Until "until" Use "use" Var "var"
    Where "where" While "while" Xor "xor"
    // The keywords from here on are not reserved, since schemas of the first edition use some as
    // names.
    BasedOn "based_on" Extensible "extensible" Fixed "fixed" GenericEntity "generic_entity"
    Renamed "renamed" SubtypeConstraint "subtype_constraint" TotalOver "total_over" With "with"
}

impl Keyword {
    pub fn spelling(self) -> String {
        KEYWORDS[self as usize].1.to_ascii_uppercase()
    }
}

impl Symbol {
    pub(super) fn keyword(self) -> Option<Keyword> {
        KEYWORDS.get(self.0 as usize).map(|(keyword, _)| *keyword)
    }

    pub(super) fn is_reserved(self) -> bool {
        self.0 < Keyword::BasedOn as u32
    }
}

#[derive(Debug)]
pub(super) struct Symbols {
    by_text: FxHashMap<Arc<str>, Symbol>,
    texts: Vec<Arc<str>>,
    scratch: String,
}

impl Symbols {
    pub fn new() -> Self {
        let mut symbols = Self {
            by_text: FxHashMap::default(),
            texts: Vec::new(),
            scratch: String::new(),
        };
        for (_, text) in KEYWORDS {
            symbols.intern(text);
        }
        symbols
    }

    pub fn intern(&mut self, name: &str) -> Symbol {
        name.clone_into(&mut self.scratch);
        self.scratch.make_ascii_lowercase();
        if let Some(symbol) = self.by_text.get(self.scratch.as_str()) {
            return *symbol;
        }
        let symbol = Symbol(self.texts.len() as u32);
        let text: Arc<str> = self.scratch.as_str().into();
        self.texts.push(text.clone());
        self.by_text.insert(text, symbol);
        symbol
    }

    pub fn find(&self, name: &str) -> Option<Symbol> {
        self.by_text
            .get(name.to_ascii_lowercase().as_str())
            .copied()
    }

    /// The name in lower case.
    pub fn text(&self, symbol: Symbol) -> &str {
        &self.texts[symbol.0 as usize]
    }
}
