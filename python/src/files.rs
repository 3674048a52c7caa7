//! The calls on files, which need no store.

use crate::options::{self, Output, Read};
use crate::worker::{self, Warned, json};
use pyo3::prelude::*;
use std::path::{Path, PathBuf};
use steprdf::{Diff, ReadOptions, Report, ReportFormat, Result, Revision, Schemas, Source};

/// A result as JSON, and as text for people.
pub(crate) type Document = (String, String);

#[pyfunction]
pub(crate) fn convert(
    py: Python<'_>,
    path: PathBuf,
    output: Output,
    name: Option<String>,
    base: Option<String>,
    schemas: Vec<PathBuf>,
    read: Read,
) -> PyResult<Warned<Vec<u8>>> {
    worker::run(py, move |_| {
        let mut source = Source::open(path, &read.options()?)?;
        if let Some(name) = name {
            source = source.with_name(&name);
        }
        if let Some(base) = base {
            source = source.with_base(&base)?;
        }
        let schemas = options::schemas(&schemas)?;
        let (bytes, summary) =
            output.write(|format, options, out| source.convert(&schemas, format, options, out))?;
        Ok((bytes, summary.warnings.messages()))
    })
}

#[pyfunction]
pub(crate) fn validate(
    py: Python<'_>,
    path: PathBuf,
    shapes: Vec<PathBuf>,
    schemas: Vec<PathBuf>,
    read: Read,
) -> PyResult<Warned<Document>> {
    worker::run(py, move |_| {
        let (schemas, shapes) = (options::schemas(&schemas)?, options::shapes(&shapes)?);
        let source = Source::open(path, &read.options()?)?;
        written_report(&source.validate(&schemas, shapes.as_ref())?)
    })
}

#[pyfunction]
pub(crate) fn diff(
    py: Python<'_>,
    old: PathBuf,
    new: PathBuf,
    risks: Vec<PathBuf>,
    schemas: Vec<PathBuf>,
    read: Read,
) -> PyResult<Warned<(Document, String)>> {
    worker::run(py, move |_| {
        let (read, schemas) = (read.options()?, options::schemas(&schemas)?);
        written_diff([&old, &new], &risks, &schemas, |path, schemas| {
            revision(path, &read, schemas)
        })
    })
}

pub(crate) fn revision(path: &Path, read: &ReadOptions, schemas: &Schemas) -> Result<Revision> {
    Revision::of_sources(&Source::open_set(path, read)?, schemas)
}

pub(crate) fn written_report(report: &Report) -> Result<Warned<Document>> {
    let written = |format| -> Result<String> {
        let mut bytes = Vec::new();
        report.write(format, &mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    };
    let document = (written(ReportFormat::Json)?, written(ReportFormat::Text)?);
    Ok((document, report.warnings().messages()))
}

/// The differences as a document, and as an HTML page.
pub(crate) fn written_diff<T>(
    [old, new]: [&T; 2],
    risks: &[T],
    schemas: &Schemas,
    read: impl Fn(&T, &Schemas) -> Result<Revision>,
) -> Result<Warned<(Document, String)>> {
    let (old, new) = (read(old, schemas)?, read(new, schemas)?);
    // The given schemas are for the revisions. The bundled ones have all that a risk needs.
    let registers = risks.iter().map(|it| read(it, &Schemas::default()));
    let diff = Diff::between(old, new, &registers.collect::<Result<Vec<_>>>()?)?;
    let document = (json(&diff)?, diff.text(false));
    Ok(((document, diff.html(false)?), diff.warnings))
}
