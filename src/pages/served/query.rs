//! The query page: a bundled query with its parameters, or any SPARQL, and the results.

use super::Visit;
use super::results::{MOST_ROWS, Terms};
use crate::pages::markup::{Item, Table, count};
use crate::pages::request::Page;
use crate::query::{AnswerKind, Bundled, Query, catalogue};
use crate::{Error, ErrorKind, Result};
use askama::Template;

const FIRST_TEXT: &str = "# The prefixes risk:, arm:, mim: and the usual ones need no declaration.
SELECT ?risk_id ?name
WHERE {
  ?risk a risk:Risk ; risk:id ?risk_id .
  OPTIONAL { ?risk risk:name ?name }
}
ORDER BY ?risk_id";

const FORMULA_WARNING: &str = "A spreadsheet may run a cell of CSV or TSV as a formula.";

#[derive(Template)]
#[template(path = "query.html")]
struct QueryPage<'a> {
    root: &'a str,
    action: String,
    /// Each bundled query with the link that runs it.
    catalogue: Vec<(&'static Bundled, String)>,
    bundled: Option<&'static Bundled>,
    /// The name, the purpose and the value of each parameter of that query.
    parameters: Vec<(&'static str, &'static str, &'a str)>,
    text: &'a str,
    outcome: Option<Outcome>,
    fault: Option<Fault>,
}

struct Outcome {
    count: String,
    warnings: Vec<String>,
    downloads: Vec<Item>,
    has_csv: bool,
    table: Table,
}

struct Fault {
    message: String,
    hint: String,
    place: Option<Place>,
}

/// The line at fault, split around the word at fault.
struct Place {
    line: u64,
    before: String,
    culprit: String,
    after: String,
    /// Where the word is in the editor, in UTF-16 units as browsers count.
    selection: (usize, usize),
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let request = visit.request;
    // Browsers send line ends as CR LF, and count them as one character.
    let typed = request.get("query").map(|text| text.replace("\r\n", "\n"));
    let bundled = request
        .get("name")
        .filter(|_| typed.is_none())
        .map(Bundled::named)
        .transpose()?;
    let declared = bundled.iter().flat_map(|bundled| &bundled.parameters);
    let mut content = QueryPage {
        root: visit.site.root,
        action: visit.site.page("/query", &[]),
        catalogue: catalogue()
            .iter()
            .map(|query| (query, visit.site.page("/query", &[("name", query.name)])))
            .collect(),
        bundled,
        parameters: declared
            .map(|it| {
                (
                    it.name,
                    it.purpose,
                    request.get(it.name).unwrap_or_default().trim(),
                )
            })
            .collect(),
        text: typed
            .as_deref()
            .or(bundled.map(|bundled| bundled.text))
            .unwrap_or(FIRST_TEXT),
        outcome: None,
        fault: None,
    };
    let mut status = 200;
    if typed.is_some() || bundled.is_some() {
        match content.run(visit) {
            Ok(outcome) => content.outcome = Some(outcome),
            Err(error) => {
                status = match error.kind() {
                    ErrorKind::Store | ErrorKind::Io => 500,
                    _ if request.controls.cancellation.is_cancelled() => 503,
                    _ => 400,
                };
                content.fault = Some(Fault::new(&error, content.text));
            }
        }
    }
    let title = bundled.map_or("Query", |bundled| bundled.name);
    Ok(Page {
        status,
        ..visit.framed("/query", title, None, &content)?
    })
}

impl QueryPage<'_> {
    fn is_chosen(&self, query: &Bundled) -> bool {
        self.bundled.is_some_and(|chosen| chosen.name == query.name)
    }

    fn editor_rows(&self) -> usize {
        (self.text.lines().count() + 2).clamp(8, 30)
    }

    fn run(&self, visit: &Visit<'_>) -> Result<Outcome> {
        let given = self
            .parameters
            .iter()
            .filter(|(_, _, value)| !value.is_empty());
        let given: Vec<(&str, &str)> = given.map(|(name, _, value)| (*name, *value)).collect();
        let (query, path, arguments) = match self.bundled {
            Some(bundled) => {
                let query = given
                    .iter()
                    .fold(Query::bundled(bundled.name)?, |query, (name, value)| {
                        query.param(name, value)
                    });
                (query, format!("/queries/{}", bundled.name), given)
            }
            None => (
                Query::new(self.text),
                "/sparql".to_owned(),
                vec![("query", self.text)],
            ),
        };
        let answer = visit
            .repository
            .query(&query.under(visit.request.controls))?;
        let (warnings, kind) = (answer.warnings().messages(), answer.kind());
        let formats: &[(&str, &str)] = match kind {
            AnswerKind::Graph => &[
                ("Turtle", "ttl"),
                ("JSON-LD", "jsonld"),
                ("N-Triples", "nt"),
            ],
            AnswerKind::Rows | AnswerKind::Boolean => &[
                ("Excel", "xlsx"),
                ("CSV", "csv"),
                ("TSV", "tsv"),
                ("JSON", "json"),
                ("XML", "xml"),
            ],
        };
        let download = |(name, format): &(&str, &str)| {
            let parameters =
                [&arguments[..], &[("format", *format), ("download", "true")]].concat();
            let is_delimited = matches!(*format, "csv" | "tsv");
            let item = Item::new(*name).titled(if is_delimited { FORMULA_WARNING } else { "" });
            item.linked(visit.site.page(&path, &parameters))
        };
        let (table, has_more) = Terms::new(visit)?.table(answer.into_results())?;
        let noun = if kind == AnswerKind::Graph {
            "triple"
        } else {
            "row"
        };
        Ok(Outcome {
            count: if has_more {
                format!(
                    "The first {}; a download has them all",
                    count(MOST_ROWS, noun)
                )
            } else {
                count(table.rows.len(), noun)
            },
            warnings,
            has_csv: kind != AnswerKind::Graph,
            downloads: formats.iter().map(download).collect(),
            table,
        })
    }
}

impl Fault {
    fn new(error: &Error, text: &str) -> Self {
        Self {
            message: error.message().to_owned(),
            hint: error.hint().unwrap_or_default().to_owned(),
            place: error
                .line()
                .and_then(|line| Place::at(text, line, error.column().unwrap_or(1))),
        }
    }
}

impl Place {
    fn at(text: &str, line: u64, column: u64) -> Option<Self> {
        let earlier: usize = text
            .split_inclusive('\n')
            .take(line as usize - 1)
            .map(str::len)
            .sum();
        let whole = text[earlier..].split('\n').next()?;
        let start = whole
            .char_indices()
            .nth(column as usize - 1)
            .map_or(whole.len(), |(index, _)| index);
        let (before, rest) = whole.split_at(start);
        let (culprit, after) = rest.split_at(rest.find(char::is_whitespace).unwrap_or(rest.len()));
        let units = |text: &str| text.encode_utf16().count();
        let first = units(&text[..earlier + start]);
        Some(Self {
            line,
            before: before.to_owned(),
            culprit: if culprit.is_empty() { " " } else { culprit }.to_owned(),
            after: after.to_owned(),
            selection: (first, first + units(culprit)),
        })
    }
}
