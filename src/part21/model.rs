//! What a Part 21 file holds.

/// A parameter. Keywords, enumeration items and binary digits are in upper case.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    /// `$`
    Unset,
    /// `*`
    Derived,
    Integer(i64),
    Real(f64),
    /// The text, with its escapes decoded.
    String(String),
    /// The digits between the double quotes; the first counts the unused bits.
    Binary(String),
    /// The item without its dots. Booleans and logicals are `T`, `F` and `U`.
    Enumeration(String),
    /// `#12`
    Reference(u64),
    /// `LENGTH_MEASURE(1.)`
    Typed(String, Box<Value>),
    List(Vec<Value>),
    /// An edition 3 name as written: `@12`, `#CONSTANT`, `@CONSTANT` or `<resource>`.
    External(String),
}

/// A keyword with its parameters. A user-defined keyword keeps its `!`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Record {
    pub keyword: String,
    pub values: Vec<Value>,
}

impl Record {
    pub fn new(keyword: &str, values: Vec<Value>) -> Self {
        Self {
            keyword: keyword.to_ascii_uppercase(),
            values,
        }
    }
}

/// An entity instance.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Instance {
    pub id: u64,
    /// One record, or the partial records of a complex instance, sorted by keyword.
    pub records: Vec<Record>,
    /// Whether it is written as `(A() B())`, where each record has its entity's own slots only.
    pub complex: bool,
    /// The line on which it starts; 0 if it was not read from a file.
    pub line: u64,
    /// Its DATA section, counted from 0.
    pub section: u32,
}

impl Instance {
    pub fn simple(id: u64, record: Record) -> Self {
        Self {
            id,
            records: vec![record],
            complex: false,
            line: 0,
            section: 0,
        }
    }

    pub fn complex(id: u64, mut records: Vec<Record>) -> Self {
        records.sort_by(|a, b| a.keyword.cmp(&b.keyword));
        Self {
            id,
            records,
            complex: true,
            line: 0,
            section: 0,
        }
    }
}

/// An entry of the ANCHOR section: `<name>=value{tag:value}...;`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Anchor {
    pub name: String,
    pub value: Value,
    pub tags: Vec<(String, Value)>,
}

/// An entry of the REFERENCE section: `#12=<resource>;` or `@12=<resource>;`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct ExternalReference {
    pub name: Value,
    pub resource: String,
}

/// Everything in a file but its instances.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Header {
    /// The records of the HEADER section as written, each with its line.
    pub records: Vec<(Record, u64)>,
    pub anchors: Vec<Anchor>,
    pub references: Vec<ExternalReference>,
    /// The parameters of each DATA section; none for a plain `DATA;`.
    pub sections: Vec<Vec<Value>>,
}

impl Header {
    /// The three records that every file needs.
    pub fn new(description: &str, file_name: &str, schema: &str) -> Self {
        let text = |text: &str| Value::String(text.to_owned());
        let list = |only: &str| Value::List(vec![text(only)]);
        let name = vec![
            text(file_name),
            text(""),
            list(""),
            list(""),
            text("steprdf"),
            text(""),
            text(""),
        ];
        let records = [
            Record::new("FILE_DESCRIPTION", vec![list(description), text("2;1")]),
            Record::new("FILE_NAME", name),
            Record::new("FILE_SCHEMA", vec![list(schema)]),
        ];
        Self {
            records: records.into_iter().map(|record| (record, 0)).collect(),
            ..Self::default()
        }
    }

    /// The names in FILE_SCHEMA as written, object identifiers included.
    pub fn schema_names(&self) -> Vec<&str> {
        let record = self
            .records
            .iter()
            .find(|(r, _)| r.keyword == "FILE_SCHEMA");
        let names = match record.and_then(|(record, _)| record.values.first()) {
            Some(Value::List(names)) => names.as_slice(),
            Some(bare) => std::slice::from_ref(bare),
            None => &[],
        };
        names
            .iter()
            .filter_map(|name| match name {
                Value::String(name) => Some(name.as_str()),
                _ => None,
            })
            .collect()
    }
}

/// A whole file in memory.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Document {
    pub header: Header,
    pub instances: Vec<Instance>,
}
