//! The calls on a store.

use crate::answer::{Request, Results};
use crate::files::{Document, revision, written_diff, written_report};
use crate::options::{self, Output, Read};
use crate::worker::{self, Warned, json};
use pyo3::prelude::*;
use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use steprdf::oxigraph::sparql::CancellationToken;
use steprdf::{
    Access, ImportOptions, Imported, OpenOptions, QuadOptions, Result, SimulationOptions, Source,
};

#[pyclass(frozen, module = "steprdf._native")]
pub(crate) struct Repository(Arc<steprdf::Repository>);

/// What to import, and how.
#[derive(FromPyObject)]
struct Import {
    path: PathBuf,
    /// The file's content, where `path` only names it.
    content: Option<Vec<u8>>,
    name: Option<String>,
    replace: bool,
    validate: bool,
}

#[derive(FromPyObject)]
struct Simulate {
    models: Vec<String>,
    product: Option<String>,
    skip_statuses: Vec<String>,
    seed: u64,
    trials: Option<usize>,
    years: f64,
}

/// The name of a stored model, or else a file.
type Input = (Option<String>, PathBuf);

impl Repository {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&steprdf::Repository, &CancellationToken) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let repository = Arc::clone(&self.0);
        worker::run(py, move |token| work(&repository, token))
    }
}

#[pymethods]
impl Repository {
    #[new]
    fn new(
        py: Python<'_>,
        location: Option<PathBuf>,
        read_only: bool,
        base: Option<String>,
        schemas: Vec<PathBuf>,
    ) -> PyResult<Self> {
        let opened = worker::run(py, move |_| {
            let mut options = OpenOptions::default();
            (options.base, options.schemas) = (base, options::schemas(&schemas)?);
            if read_only {
                options.access = Access::Read;
            }
            match location {
                Some(location) => steprdf::Repository::open(location, &options),
                None => steprdf::Repository::in_memory(&options),
            }
        });
        Ok(Self(Arc::new(opened?)))
    }

    fn models(&self, py: Python<'_>) -> PyResult<String> {
        self.run(py, |repository, _| json(&repository.models()?))
    }

    fn import_file(&self, py: Python<'_>, job: Import, read: Read) -> PyResult<Warned<String>> {
        self.run(py, move |repository, _| {
            let (path, read) = (&job.path, read.options()?);
            let sources = match (job.content, &job.name) {
                (None, None) => Source::open_set(path, &read)?,
                (None, Some(name)) => Source::open_named_set(path, name, &read)?,
                (Some(content), name) => {
                    let source = Source::from_bytes(&path.to_string_lossy(), content, &read)?;
                    vec![name.iter().fold(source, |it, name| it.with_name(name))]
                }
            };
            let mut options = ImportOptions::default();
            (options.replace, options.validate) = (job.replace, job.validate);
            let imported = repository.import_all(&sources, &options)?;
            let warnings = imported
                .iter()
                .flat_map(|it| it.summary.warnings.messages());
            let described: Result<Vec<_>> = imported.iter().map(described).collect();
            Ok((json(&described?)?, warnings.collect()))
        })
    }

    fn export(&self, py: Python<'_>, model: String, output: Output) -> PyResult<Warned<Vec<u8>>> {
        self.run(py, move |repository, _| {
            let (bytes, warnings) = output
                .write(|format, options, out| repository.export(&model, format, options, out))?;
            Ok((bytes, warnings.messages()))
        })
    }

    fn remove(&self, py: Python<'_>, model: String) -> PyResult<Vec<String>> {
        self.run(py, move |repository, _| {
            repository.remove_with_parts(&model)
        })
    }

    fn query(&self, py: Python<'_>, request: Request) -> PyResult<Warned<Results>> {
        self.run(py, move |repository, token| {
            let answer = repository.query(&request.query(token)?)?;
            let warnings = answer.warnings().messages();
            Ok((Results::of(answer)?, warnings))
        })
    }

    fn update(&self, py: Python<'_>, request: Request) -> PyResult<Warned<()>> {
        self.run(py, move |repository, token| {
            Ok(((), repository.update(&request.query(token)?)?.messages()))
        })
    }

    fn nquads(&self, py: Python<'_>, derived: bool, inferred: bool) -> PyResult<Vec<u8>> {
        self.run(py, move |repository, _| {
            let (mut options, mut lines) = (QuadOptions::default(), Vec::new());
            (options.derived, options.inferred) = (derived, inferred);
            repository.try_for_each_quad(&options, |quad| writeln!(lines, "{quad} ."))?;
            Ok(lines)
        })
    }

    fn validate(
        &self,
        py: Python<'_>,
        model: String,
        shapes: Vec<PathBuf>,
    ) -> PyResult<Warned<Document>> {
        self.run(py, move |repository, _| {
            written_report(&repository.validate(&model, options::shapes(&shapes)?.as_ref())?)
        })
    }

    fn diff(
        &self,
        py: Python<'_>,
        old: Input,
        new: Input,
        risks: Vec<Input>,
        read: Read,
    ) -> PyResult<Warned<(Document, String)>> {
        self.run(py, move |repository, _| {
            let (read, schemas) = (read.options()?, repository.schemas());
            written_diff(
                [&old, &new],
                &risks,
                &schemas,
                |input, schemas| match input {
                    (Some(model), _) => repository.revision(model),
                    (None, path) => revision(path, &read, schemas),
                },
            )
        })
    }

    fn simulate(&self, py: Python<'_>, job: Simulate) -> PyResult<Warned<Document>> {
        self.run(py, move |repository, _| {
            let mut options = SimulationOptions::default();
            (options.models, options.product) = (job.models, job.product);
            (options.skip_statuses, options.years) = (job.skip_statuses, job.years);
            (options.seed, options.trials) = (job.seed, job.trials);
            let simulation = repository.simulate(&options)?;
            let document = (json(&simulation)?, simulation.to_string());
            Ok((document, simulation.warnings().messages()))
        })
    }
}

fn described(imported: &Imported) -> Result<serde_json::Value> {
    let (summary, changes) = (&imported.summary, imported.changes.as_ref());
    let changes =
        changes.map(|it| -> Result<_> { Ok((json(it)?, it.text(false), it.html(false)?)) });
    Ok(serde_json::json!({
        "model": imported.model,
        "instances": summary.instances,
        "positional": summary.positional,
        "triples": summary.triples,
        "skipped": summary.skipped,
        "partial": summary.partial,
        "schema": summary.schema,
        "summary": summary.to_string(),
        "changes": changes.transpose()?,
    }))
}
