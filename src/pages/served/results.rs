//! RDF terms and query results, with links.

use super::Visit;
use crate::Result;
use crate::mapping::vocabulary::{PREFIXES, ROOT};
use crate::pages::links::Site;
use crate::pages::markup::{Cell, Column, Item, Table};
use crate::query::Engine;
use crate::store::evaluation_error;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{Term, TermRef, Triple};
use oxigraph::sparql::QueryResults;

/// A page shows no more rows than this; the downloads have them all.
pub(super) const MOST_ROWS: usize = 500;
/// A literal with the coordinates of a mesh can be megabytes long.
const MOST_CHARACTERS: usize = 2000;

/// The columns that hold business ids, with the page and the parameter that take them.
const ID_COLUMNS: [(&str, &str, &str); 7] = [
    ("risk_id", "/risk", "id"),
    ("perception_id", "/risk", "perception"),
    ("consequence_id", "/risk", "consequence"),
    ("product_id", "/part", "id"),
    ("part_id", "/part", "id"),
    ("parent_id", "/part", "id"),
    ("component_id", "/part", "id"),
];

/// Whether it is a term of another's vocabulary, such as OWL, which this server does not describe.
fn is_borrowed(iri: &str) -> bool {
    !iri.starts_with(ROOT)
        && PREFIXES
            .iter()
            .any(|(_, namespace)| iri.starts_with(namespace))
}

pub(super) struct Terms<'a> {
    site: Site<'a>,
    pub prefixes: Vec<(String, String)>,
}

impl<'a> Terms<'a> {
    pub fn new(visit: &Visit<'a>) -> Result<Self> {
        let prefixes = Engine::prefixes(&visit.repository.store())?;
        Ok(Self {
            site: visit.site,
            prefixes,
        })
    }

    /// `mim:product` for a term, `pump/12` for an instance.
    pub fn short(&self, iri: &str) -> String {
        let prefixed = |(prefix, namespace): &(String, String)| {
            Some(format!("{prefix}:{}", iri.strip_prefix(namespace)?))
        };
        let local = iri
            .strip_prefix(self.site.base.as_str())
            .filter(|path| !path.is_empty());
        let local = local.map(|path| {
            percent_encoding::percent_decode_str(path)
                .decode_utf8_lossy()
                .into_owned()
        });
        local
            .or_else(|| self.prefixes.iter().find_map(prefixed))
            .unwrap_or_else(|| iri.to_owned())
    }

    /// The IRI as a query spells it: with a prefix if the rest is a plain name.
    pub fn in_sparql(&self, iri: &str) -> String {
        let is_plain = |name: &&str| {
            name.starts_with(|c: char| c.is_ascii_alphabetic())
                && !name.ends_with('.')
                && name
                    .chars()
                    .all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c))
        };
        let prefixed = |(prefix, namespace): &(String, String)| {
            Some(format!(
                "{prefix}:{}",
                iri.strip_prefix(namespace).filter(is_plain)?
            ))
        };
        self.prefixes
            .iter()
            .find_map(prefixed)
            .unwrap_or_else(|| format!("<{iri}>"))
    }

    pub fn item(&self, term: TermRef<'_>) -> Item {
        match term {
            TermRef::NamedNode(iri) => Item::new(self.short(iri.as_str()))
                .titled(iri.as_str())
                .linked((!is_borrowed(iri.as_str())).then(|| self.site.resource(iri.as_str()))),
            TermRef::BlankNode(node) => Item::new(node.to_string()).styled("muted"),
            TermRef::Literal(literal) => {
                let text = literal.value();
                let item = match text.char_indices().nth(MOST_CHARACTERS) {
                    Some((end, _)) => Item::new(format!("{}…", &text[..end])),
                    None => Item::new(text),
                };
                match literal.language() {
                    Some(language) => item.noted(format!("@{language}")),
                    None if literal.datatype() == xsd::STRING => item,
                    None => item.titled(self.short(literal.datatype().as_str())),
                }
            }
        }
    }

    fn cell(&self, column: &str, term: Option<&Term>) -> Cell {
        let Some(term) = term else {
            return Cell::default();
        };
        let item = self.item(term.as_ref());
        match (
            term,
            ID_COLUMNS.iter().find(|(name, ..)| column.ends_with(name)),
        ) {
            (Term::Literal(id), Some((_, path, key))) => item
                .linked(self.site.page(path, &[(key, id.value())]))
                .into(),
            _ => item.into(),
        }
    }

    /// The first rows, and whether there are more.
    pub fn table(&self, results: QueryResults<'_>) -> Result<(Table, bool)> {
        let (names, rows): (Vec<String>, Result<Vec<Vec<Cell>>, _>) = match results {
            QueryResults::Boolean(truth) => (
                vec!["answer".to_owned()],
                Ok(vec![vec![Cell::text(truth.to_string())]]),
            ),
            QueryResults::Solutions(rows) => {
                let names: Vec<String> = rows
                    .variables()
                    .iter()
                    .map(|variable| variable.as_str().to_owned())
                    .collect();
                let rows = rows.take(MOST_ROWS + 1).map(|row| {
                    row.map(|row| {
                        names
                            .iter()
                            .map(|name| self.cell(name, row.get(name.as_str())))
                            .collect()
                    })
                });
                let rows = rows.collect();
                (names, rows)
            }
            QueryResults::Graph(triples) => {
                let row = |Triple {
                               subject,
                               predicate,
                               object,
                           }| {
                    [subject.into(), predicate.into(), object]
                        .map(|term: Term| self.item(term.as_ref()).into())
                        .into()
                };
                let rows = triples.take(MOST_ROWS + 1).map(|triple| triple.map(row));
                (
                    ["subject", "predicate", "object"].map(str::to_owned).into(),
                    rows.collect(),
                )
            }
        };
        let mut rows = rows.map_err(evaluation_error)?;
        let has_more = rows.len() > MOST_ROWS;
        rows.truncate(MOST_ROWS);
        let columns = names
            .iter()
            .map(|name| Column::new(name, if name.ends_with("_id") { "tight" } else { "" }));
        Ok((
            Table {
                class: "results",
                columns: columns.collect(),
                rows,
            },
            has_more,
        ))
    }
}
