//! The pieces that every page is made of. Text reaches HTML only through their templates.

use crate::risk::Band;
use crate::{Error, ErrorKind, Result};
use askama::Template;
use askama::filters::HtmlSafe;

/// A piece of text, perhaps a link or a chip in the colour of a band.
#[derive(Template, Clone, Default)]
#[template(path = "item.html")]
pub(super) struct Item {
    pub text: String,
    link: Option<String>,
    class: String,
    /// Shown when the pointer rests on it.
    title: String,
    /// Shown after it, muted.
    pub note: String,
}

impl Item {
    pub fn new(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    pub fn linked(self, link: impl Into<Option<String>>) -> Self {
        Self {
            link: link.into(),
            ..self
        }
    }

    pub fn styled(self, class: &str) -> Self {
        Self {
            class: class.to_owned(),
            ..self
        }
    }

    pub fn chip(self, band: Option<&Band>) -> Self {
        match band {
            Some(band) => self.styled(&format!("chip band band-{}", colour_of(band))),
            None => self.styled("chip"),
        }
    }

    pub fn titled(self, title: impl Into<String>) -> Self {
        Self {
            title: title.into(),
            ..self
        }
    }

    pub fn noted(self, note: impl Into<String>) -> Self {
        Self {
            note: note.into(),
            ..self
        }
    }
}

/// The six digits that name the class of a band's colour.
pub(super) fn colour_of(band: &Band) -> &str {
    band.colour.trim_start_matches('#')
}

/// The items of one cell of a table. Those with no text are left out.
#[derive(Clone, Default)]
pub(super) struct Cell(pub Vec<Item>);

impl FromIterator<Item> for Cell {
    fn from_iter<I: IntoIterator<Item = Item>>(items: I) -> Self {
        Self(
            items
                .into_iter()
                .filter(|item| !item.text.is_empty())
                .collect(),
        )
    }
}

impl From<Item> for Cell {
    fn from(item: Item) -> Self {
        Self::from_iter([item])
    }
}

impl Cell {
    pub fn text(text: impl Into<String>) -> Self {
        Item::new(text).into()
    }

    pub fn texts<S: Into<String>>(texts: impl IntoIterator<Item = S>) -> Self {
        texts.into_iter().map(Item::new).collect()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

pub(super) struct Column {
    pub heading: Item,
    /// How the stylesheet lays out its cells: `tight`, `wide`, `number` or `chips`.
    pub class: &'static str,
    /// "ascending" or "descending", if the rows are in its order.
    pub sorted: Option<&'static str>,
}

impl Column {
    pub fn new(heading: &str, class: &'static str) -> Self {
        Self {
            heading: Item::new(heading),
            class,
            sorted: None,
        }
    }
}

#[derive(Template)]
#[template(path = "table.html")]
pub(super) struct Table {
    /// `cards` stack on a phone; in `facts` the first cell names its row.
    pub class: &'static str,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn cards(
        columns: &[(&str, &'static str)],
        rows: impl IntoIterator<Item = Vec<Cell>>,
    ) -> Self {
        let columns = columns
            .iter()
            .map(|(heading, class)| Column::new(heading, class));
        Self {
            class: "cards",
            columns: columns.collect(),
            rows: rows.into_iter().collect(),
        }
    }

    /// Labelled rows with no headings. Those that have nothing to say are left out.
    pub fn facts(rows: impl IntoIterator<Item = (Item, Cell)>) -> Self {
        let rows = rows.into_iter().filter(|(_, value)| !value.is_empty());
        Self {
            class: "facts",
            columns: vec![Column::new("", ""), Column::new("", "")],
            rows: rows
                .map(|(label, value)| vec![label.into(), value])
                .collect(),
        }
    }

    /// Data from a STEP file lacks much of what a register has, and the other way round.
    pub fn without_empty_columns(mut self) -> Self {
        for column in (0..self.columns.len()).rev() {
            if self.rows.iter().all(|row| row[column].is_empty()) {
                self.columns.remove(column);
                self.rows
                    .iter_mut()
                    .for_each(|row| drop(row.remove(column)));
            }
        }
        self
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    fn has_headings(&self) -> bool {
        self.columns
            .iter()
            .any(|column| !column.heading.text.is_empty())
    }
}

/// Markup that a template made, and that another may take in as it is.
#[derive(Default)]
pub(super) struct Html(String);

impl Html {
    pub fn of(template: &impl Template) -> Result<Self> {
        let failed = |cause| Error::new(ErrorKind::Io, format!("cannot write the page: {cause}"));
        template.render().map(Self).map_err(failed)
    }

    pub fn into_string(self) -> String {
        self.0
    }
}

impl std::fmt::Display for Html {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

impl HtmlSafe for Html {}
impl HtmlSafe for Item {}
impl HtmlSafe for Table {}

/// "1 risk" or "10,000 risks".
pub(super) fn count(number: usize, noun: &str) -> String {
    format!(
        "{} {noun}{}",
        grouped(number as u64),
        if number == 1 { "" } else { "s" }
    )
}

pub(super) fn grouped(number: u64) -> String {
    indicatif::HumanCount(number).to_string()
}
