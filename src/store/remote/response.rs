//! Reads a server's responses: rows, refusals, and failures that come after a status of 200.

use super::terms::normal;
use crate::store::memory;
use crate::text::printable;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{Term, Variable};
use oxigraph::sparql::results::{
    QueryResultsFormat, QueryResultsParser, ReaderQueryResultsParserOutput,
};
use std::io::Read;
use ureq::Body;
use ureq::http::Response;

/// How much of a body's end is searched for a failure.
const TAIL: usize = 8 << 10;

/// A value, or none, for each variable of its table.
pub(super) type Row = Vec<Option<Term>>;

/// The answer to a SELECT query, or one page of it.
pub(super) struct Table {
    pub variables: Vec<Variable>,
    pub rows: Vec<Row>,
    /// Whether the server says that it has held rows back.
    pub is_cut: bool,
}

impl Table {
    /// Servers that cut an answer in silence do so at a round number.
    pub fn may_be_cut(&self) -> bool {
        let size = self.rows.len();
        self.is_cut || (size > 0 && (size.is_multiple_of(100) || size.is_multiple_of(1024)))
    }

    pub fn column(&self, name: &str) -> Option<usize> {
        self.variables.iter().position(|it| it.as_str() == name)
    }

    pub fn first_column(&self) -> impl Iterator<Item = &Term> {
        self.rows.iter().filter_map(|row| row.first()?.as_ref())
    }
}

fn fault(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Store, message)
}

pub(super) fn table(response: Response<Body>) -> Result<Table> {
    // With these headers Virtuoso marks an answer that its time limit or row limit has cut short.
    if response.headers().contains_key("x-sql-state") {
        return Err(fault(
            "the server ran out of time, and gave only a part of the answer",
        ));
    }
    let is_cut = response.headers().contains_key("x-sparql-maxrows");
    let media_type = response.body().mime_type().unwrap_or_default().to_owned();
    let format = QueryResultsFormat::from_media_type(&media_type)
        .filter(|format| matches!(format, QueryResultsFormat::Json | QueryResultsFormat::Xml))
        .ok_or_else(|| {
            fault(format!(
                "the server answers a query with '{media_type}', not with SPARQL results"
            ))
            .with_hint("give the address of its query endpoint")
        })?;
    let mut body = Watched::new(response);
    match parse(format, &mut body, is_cut) {
        Err(error) if error.kind() == ErrorKind::Limit => Err(error),
        parsed => {
            let ended = body.drain();
            body.ensure_no_failure()
                .and(parsed)
                .and_then(|it| ended.map(|()| it))
        }
    }
}

fn parse(format: QueryResultsFormat, body: &mut Watched, is_cut: bool) -> Result<Table> {
    let parser = QueryResultsParser::from_format(format);
    let ReaderQueryResultsParserOutput::Solutions(solutions) =
        parser.for_reader(body).map_err(broken)?
    else {
        return Err(fault("the server answers a SELECT query with a boolean"));
    };
    let (variables, mut rows) = (solutions.variables().to_vec(), Vec::new());
    for solution in solutions {
        memory::check()?;
        let solution = solution.map_err(broken)?;
        let cell = |place| solution.get(place).map(|term| normal(term.as_ref()));
        rows.push((0..variables.len()).map(cell).collect());
    }
    Ok(Table {
        variables,
        rows,
        is_cut,
    })
}

fn broken(cause: impl std::fmt::Display) -> Error {
    fault(format!(
        "the server's answer is broken or incomplete: {cause}"
    ))
}

/// Reads the response to a write to its end, where a failure may still be reported.
pub(super) fn confirmation(response: Response<Body>) -> Result<()> {
    let mut body = Watched::new(response);
    let ended = body.drain();
    body.ensure_no_failure().and(ended)
}

/// A body that remembers its last bytes.
struct Watched {
    body: ureq::BodyReader<'static>,
    tail: Vec<u8>,
}

impl Watched {
    fn new(response: Response<Body>) -> Self {
        Self {
            body: response.into_body().into_reader(),
            tail: Vec::new(),
        }
    }

    fn drain(&mut self) -> Result<()> {
        let copied = std::io::copy(self, &mut std::io::sink());
        copied.map(drop).map_err(broken)
    }

    fn ensure_no_failure(&self) -> Result<()> {
        appended_failure(&self.tail).map_or(Ok(()), |text| {
            Err(fault(format!("the server failed: {}", printable(&text))))
        })
    }
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
        let count = self.body.read(buffer)?;
        if self.tail.len() > 2 * TAIL {
            self.tail.drain(..self.tail.len() - TAIL);
        }
        self.tail.extend_from_slice(&buffer[..count]);
        Ok(count)
    }
}

/// Neptune sends its status before it has finished, and appends a later failure to the body, as a
/// JSON object with a `code` and a `detailedMessage`.
fn appended_failure(tail: &[u8]) -> Option<String> {
    #[derive(serde::Deserialize)]
    #[serde(rename_all = "camelCase")]
    struct Failure {
        code: String,
        detailed_message: String,
    }
    let key = memchr::memmem::rfind(tail, b"\"detailedMessage\"")?;
    let failure = memchr::memrchr_iter(b'{', &tail[..key]).find_map(|start| {
        let objects = serde_json::Deserializer::from_slice(&tail[start..]);
        let mut objects = objects.into_iter::<Failure>();
        let failure = objects.next()?.ok()?;
        // The same text inside an XML literal has the rest of the document after it.
        let rest = &tail[start + objects.byte_offset()..];
        (!rest.contains(&b'<')).then_some(failure)
    })?;
    Some(format!("{}: {}", failure.code, failure.detailed_message))
}

pub(super) fn refusal(response: Response<Body>) -> Error {
    let status = response.status();
    let mut start = Vec::new();
    let _ = (response.into_body().into_reader().take(400)).read_to_end(&mut start);
    let text = String::from_utf8_lossy(&start)
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ");
    let message = format!("the server answered {status}: {}", printable(&text));
    let error = fault(message.trim_end_matches([':', ' ']));
    match status.as_u16() {
        401 | 403 => error
            .with_hint("set STEPRDF_STORE_USER and STEPRDF_STORE_PASSWORD, or STEPRDF_STORE_TOKEN"),
        300..=399 | 404 | 405 | 415 => error.with_hint(
            "give the query endpoint to --store, and the update endpoint in STEPRDF_UPDATE_URL",
        ),
        _ => error,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_is_told_from_data_that_looks_like_one() {
        let failure = r#"{"code":"Late","requestId":"1","detailedMessage":"a {b}"}"#;
        let found = |body: String| appended_failure(body.as_bytes());
        for start in ["", r#"[{"type":"UpdateEvent"},"#, "<sparql><results>"] {
            assert_eq!(found(format!("{start}{failure}\n")).unwrap(), "Late: a {b}");
        }
        assert_eq!(found(format!("<literal>{failure}</literal>")), None);
        assert_eq!(found(format!(r#"{{"value":{failure:?}}}"#)), None);
        let columns = r#"{"code":{"value":"a"},"detailedMessage":{"value":"b"}}"#;
        assert_eq!(found(columns.to_owned()), None);
    }
}
