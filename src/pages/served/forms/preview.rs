//! The page that shows how an upload is read, with the fields that change it.

use super::choices::Choices;
use super::jobs::Preview;
use super::pending::Upload;
use super::wording::in_form_words;
use super::{Choice, Visit, sentence, upload};
use crate::Result;
use crate::convert::Format;
use crate::pages::diff;
use crate::pages::markup::{Html, count, grouped};
use crate::pages::request::Page;
use crate::register::{Sample, role_menu};
use crate::risk::{Factor, Method};
use askama::Template;
use askama::filters::HtmlSafe;

/// The warnings after these are folded away.
const OPEN_WARNINGS: usize = 8;
const CELL_CHARS: usize = 70;

#[derive(Template)]
#[template(path = "upload_preview.html")]
struct Form<'a> {
    upload: &'a Upload,
    preview: &'a Preview,
    choices: &'a Choices,
    address: String,
    about: String,
    models: Vec<String>,
    error: Option<String>,
    warnings: Notices,
    changes: Option<Html>,
    columns: Vec<Column<'a>>,
    scales: Vec<Scale<'a>>,
    /// The lists of a register: the name of each, its label and its options.
    lists: Vec<(&'static str, &'static str, Vec<Choice>)>,
    formats: Vec<Choice>,
    /// The name, the label and the state of each box to tick.
    switches: Vec<(&'static str, &'static str, bool)>,
}

#[derive(Template)]
#[template(path = "notices.html")]
pub(super) struct Notices {
    open: Vec<String>,
    folded: Vec<String>,
}

impl HtmlSafe for Notices {}

struct Column<'a> {
    letters: &'a str,
    header: &'a str,
    is_chosen: bool,
    roles: Vec<(&'static str, Vec<Choice>)>,
    cells: Vec<String>,
}

struct Scale<'a> {
    key: &'static str,
    title: String,
    found: String,
    /// Only the steps of a factor of the score are counted.
    ends: Option<Vec<Choice>>,
    size: &'a str,
    names: &'a str,
}

impl Notices {
    pub fn of(warnings: &[String]) -> Self {
        let mut open: Vec<String> = warnings.iter().map(|it| in_form_words(it)).collect();
        let folded = open.split_off(open.len().min(OPEN_WARNINGS));
        Self { open, folded }
    }
}

pub(super) fn about(upload: &Upload, preview: &Preview) -> String {
    let size = indicatif::DecimalBytes(upload.size as u64);
    match &preview.summary {
        None => size.to_string(),
        Some(summary) => match &summary.reading {
            Some(it) => {
                let (risks, rows) = (count(it.risks, "risk"), count(it.rows, "row"));
                format!(
                    "{risks} in {rows}. The header is at {}.",
                    it.headers_at.join(" and ")
                )
            }
            None if summary.schema.is_none() => {
                format!("{size}, {} triples of RDF.", grouped(summary.triples))
            }
            None => {
                let (instances, triples) = (
                    count(summary.instances as usize, "instance"),
                    grouped(summary.triples),
                );
                let schema = in_form_words(summary.schema.as_deref().unwrap_or_default());
                let left_out = if summary.partial {
                    " The geometry is left out."
                } else {
                    ""
                };
                format!("{size}, {instances}, {triples} triples. Schema: {schema}.{left_out}")
            }
        },
    }
}

pub(super) fn page(visit: &Visit<'_>, upload: &Upload, preview: &Preview) -> Result<Page> {
    let choices = &upload.choices;
    let list = |name, label, options: &[(&str, &str)]| {
        (
            name,
            label,
            Choice::list(options.iter().copied(), choices.get(name)),
        )
    };
    let method = preview
        .summary
        .as_ref()
        .and_then(|it| Some(it.reading.as_ref()?.method));
    let method = METHODS
        .iter()
        .find(|it| Some(it.0) == method && choices.get("method").is_empty());
    let as_found = method.map_or("As found".to_owned(), |it| format!("As found: {}", it.2));
    let methods = [("", as_found.as_str())]
        .into_iter()
        .chain(METHODS.map(|it| (it.1, it.2)));
    let lists = vec![
        list("method", "Method", &methods.collect::<Vec<_>>()),
        list(
            "numbers",
            "A bare likelihood is",
            &[
                ("", "As found"),
                ("step", "A step on a scale"),
                ("probability", "A probability, 0 to 1"),
                ("percent", "A percentage"),
            ],
        ),
        list(
            "date_order",
            "Order of dates",
            &[
                ("", "As found"),
                ("dmy", "Day, month, year"),
                ("mdy", "Month, day, year"),
            ],
        ),
    ];
    let switches = [
        ("lenient", "Skip bad records"),
        ("skip-geometry", "Leave out geometry"),
    ];
    let is_relevant =
        |it: &(&str, _)| preview.format == Some(Format::Part21) || !choices.get(it.0).is_empty();
    let switches = switches.into_iter().filter(is_relevant);
    let sample = preview.sample.as_ref();
    let models = visit.repository.model_iris()?;
    let content = Form {
        upload,
        preview,
        choices,
        address: upload::address(visit, &upload.id),
        about: about(upload, preview),
        models: models.iter().map(|model| model.name()).collect(),
        error: preview
            .error
            .as_ref()
            .map(|it| in_form_words(&it.to_string())),
        warnings: Notices::of(&preview.warnings),
        changes: preview
            .changes
            .as_ref()
            .map(|it| diff::in_page(it, visit.site))
            .transpose()?,
        columns: sample.map(|it| columns(it, choices)).unwrap_or_default(),
        scales: sample
            .map(|it| scales(it, preview, choices))
            .unwrap_or_default(),
        lists,
        formats: Choice::list(FORMATS, choices.get("format")),
        switches: switches
            .map(|(name, label)| (name, label, !choices.get(name).is_empty()))
            .collect(),
    };
    visit.framed("/", &format!("Preview of {}", upload.file), None, &content)
}

const METHODS: [(Method, &str, &str); 4] = [
    (Method::Matrix, "matrix", "Risk matrix"),
    (Method::Fmea, "fmea", "FMEA"),
    (Method::Iso26262, "iso26262", "ISO 26262"),
    (Method::Iso13849, "iso13849", "ISO 13849"),
];

const FORMATS: [(&str, &str); 11] = [
    ("", "As found"),
    ("stp", "STEP or IFC"),
    ("csv", "Register in CSV"),
    ("tsv", "Register in TSV"),
    ("xlsx", "Register in a workbook"),
    ("ttl", "Turtle"),
    ("nt", "N-Triples"),
    ("nq", "N-Quads"),
    ("trig", "TriG"),
    ("jsonld", "JSON-LD"),
    ("rdf", "RDF/XML"),
];

fn columns<'a>(sample: &'a Sample, choices: &Choices) -> Vec<Column<'a>> {
    let menu = role_menu();
    let short = |cell: &String| match cell.char_indices().nth(CELL_CHARS) {
        Some((end, _)) => format!("{}…", &cell[..end]),
        None => cell.clone(),
    };
    let columns = sample.columns.iter().map(|column| {
        let group = |(title, roles): &(_, Vec<(String, &str)>)| {
            (*title, Choice::list(roles.iter().cloned(), &column.role))
        };
        Column {
            letters: &column.letters,
            header: &column.header,
            is_chosen: choices.has_column(&column.key),
            roles: menu.iter().map(group).collect(),
            cells: column.cells.iter().map(short).collect(),
        }
    });
    columns.collect()
}

/// A scale for each factor that has a column, or a choice that may have to be taken back.
fn scales<'a>(sample: &Sample, preview: &Preview, choices: &'a Choices) -> Vec<Scale<'a>> {
    let reading = preview.summary.as_ref().and_then(|it| it.reading.as_ref());
    let scale = |factor: Factor| {
        let (key, title) = (factor.names().key, factor.names().title);
        let [worst, size, names] =
            ["worst", "steps", "names"].map(|it| choices.get(&format!("{it}.{key}")));
        let column = sample.columns.iter().find(|it| it.factor == Some(factor));
        if column.is_none() && [worst, size, names] == [""; 3] {
            return None;
        }
        let header = column
            .map(|it| &it.header)
            .filter(|it| !it.eq_ignore_ascii_case(title));
        let found = reading
            .and_then(|it| it.scale(factor))
            .map(|[steps, evidence]| {
                let evidence = evidence.replace("the settings", "your choice");
                sentence(
                    format!("from the mildest: {steps}; {evidence}").trim_end_matches([';', ' ']),
                )
            });
        let ends = [
            ("", "As found"),
            ("highest", "The highest"),
            ("lowest", "The lowest"),
        ];
        Some(Scale {
            key,
            title: header.map_or(title.to_owned(), |header| format!("{title} ({header})")),
            found: found.unwrap_or_default(),
            ends: (!factor.is_verdict()).then(|| Choice::list(ends, worst)),
            size,
            names,
        })
    };
    let factors = Factor::all().filter(|it| *it != Factor::StatedScore);
    factors.filter_map(scale).collect()
}
