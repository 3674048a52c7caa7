//! Reading a file into a model.

use super::{Repository, graphs_of};
use crate::cancellation::watched_sink;
use crate::convert::{Source, Summary};
use crate::derive::Deriver;
use crate::mapping::vocabulary::p21;
use crate::mapping::{ModelIri, SinkFn, TripleSink};
use crate::product::{CONFLICTS, CYCLES, UNMATCHED};
use crate::query::on_large_stack;
use crate::register::Predecessor;
use crate::schemas::Schemas;
use crate::text::{counted, printable};
use crate::validate::Severity;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{NamedNodeRef, TermRef, TripleRef};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// The topic of the warning that a replace loses edits.
pub(crate) const LOST_EDITS: &str = "lost edits";

/// How a file is imported.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct ImportOptions {
    /// Takes the place of a model with the same name, where the default is to refuse.
    pub replace: bool,
    /// Refuses a file that has violations.
    pub validate: bool,
    /// Reads the file but stores nothing.
    pub dry_run: bool,
    /// More files are about to be imported, so it is too early to warn of parts that match nothing.
    pub(crate) more_files_follow: bool,
    /// The triples read so far, for a progress display.
    pub(crate) progress: Arc<AtomicU64>,
}

impl Repository {
    /// Stores a file as a model, with its derived graph. If it fails, nothing has changed.
    ///
    /// A schema from [`OpenOptions::schemas`](super::OpenOptions::schemas) that the file is read
    /// with is kept in the store. A register that replaces a model keeps the IRIs of the risks,
    /// perceptions and consequences that are still there.
    pub fn import(&self, source: &Source, options: &ImportOptions) -> Result<Summary> {
        let model = self.base().model(&source.model_name())?;
        let import = || {
            let models = self.model_iris()?;
            let is_new = !models.contains(&model);
            if !options.replace && !is_new {
                let message = format!("there is already a model named '{}'", model.name());
                return Err(Error::new(ErrorKind::Conflict, message)
                    .with_hint("give --replace, or another name with --name"));
            }
            if options.validate {
                self.refuse_violations(source)?;
            }
            let keeps_numbers = !is_new && source.format().register().is_some();
            let predecessor =
                keeps_numbers.then(|| Predecessor::read(&self.store, &model, &self.schemas()));
            let predecessor = predecessor.transpose()?;
            let mut mentions = (!is_new).then(|| self.mentions_of(&model)).transpose()?;
            let lost_edits = (!is_new).then(|| self.edits_lost_to(&model, source));
            let schemas = self.schemas();
            let mut reading = Reading {
                source,
                model: &model,
                schemas: &schemas,
                predecessor: predecessor.as_ref(),
                options,
                deriver: None,
                summary: Summary::default(),
                schema_name: None,
            };
            let mut feed = |graph: NamedNodeRef<'_>, sink: &mut dyn TripleSink| {
                let mut watched = SinkFn(|triple: TripleRef<'_>| {
                    if let Some(mentions) = &mut mentions {
                        mentions.take(triple.in_graph(graph));
                    }
                    sink.triple(triple)
                });
                reading.give_next_graph(&mut watched)
            };
            if options.dry_run {
                for graph in graphs_of(&model) {
                    feed(graph.as_ref(), &mut SinkFn(|_: TripleRef<'_>| Ok(())))?;
                }
            } else {
                self.with_links_renewed(
                    models.len() + usize::from(is_new),
                    options.more_files_follow,
                    || self.store.replace(&graphs_of(&model), &mut feed),
                )?;
            }
            let (mut summary, schema_name) = (reading.summary, reading.schema_name);
            if let Some(mentions) = mentions {
                mentions.warn(keeps_numbers, &mut summary.warnings);
            }
            warn_of_lost_edits(lost_edits, &model, &mut summary.warnings);
            if options.dry_run {
                return Ok(summary);
            }
            if !options.more_files_follow {
                self.warn_of(&[UNMATCHED, CONFLICTS, CYCLES], &mut summary.warnings)?;
            }
            let schema = schema_name.and_then(|name| self.schemas().given_to_keep(&name));
            if let Some(Err(error)) = schema.map(|schema| self.keep_schema_in_turn(&schema)) {
                summary.warnings.add("schemas", || {
                    format!("the model is stored, but its schema is not: {error}")
                });
            }
            Ok(summary)
        };
        if options.dry_run {
            return self.at_rest(|| on_large_stack(import))?;
        }
        self.write(import)
    }

    fn refuse_violations(&self, source: &Source) -> Result<()> {
        let report = source.validate(&self.schemas(), None)?;
        let mut violations = report
            .findings()
            .iter()
            .filter(|finding| finding.severity == Severity::Violation);
        let Some(first) = violations.next() else {
            return Ok(());
        };
        let count = counted(violations.count() as u64 + 1, "violation");
        Err(Error::new(
            ErrorKind::Invalid,
            format!("not imported, for {count}; the first is: {}", first.message),
        )
        .in_file(source.name())
        .at(first.line.unwrap_or(0), 0)
        .with_hint("`steprdf validate` lists them"))
    }
}

/// A stored model that can no longer be read must not keep a sound file out.
fn warn_of_lost_edits(
    lost: Option<Result<Vec<String>>>,
    model: &ModelIri,
    warnings: &mut Warnings,
) {
    let which = match lost {
        Some(Ok(lost)) if !lost.is_empty() => lost.join("; "),
        Some(Err(error)) => format!("which ones cannot be told, as {}", error.message()),
        _ => return,
    };
    warnings.add(LOST_EDITS, || {
        let (name, which) = (model.name(), printable(&which));
        format!("replacing '{name}' loses edits that were made in the pages: {which}")
    });
}

/// A file on its way into a model's two graphs.
struct Reading<'a> {
    source: &'a Source,
    model: &'a ModelIri,
    schemas: &'a Schemas,
    predecessor: Option<&'a Predecessor>,
    options: &'a ImportOptions,
    /// Present between the own graph and the derived one.
    deriver: Option<Deriver>,
    summary: Summary,
    schema_name: Option<String>,
}

impl Reading<'_> {
    /// Gives the model's own graph at the first call, and its derived graph at the second.
    fn give_next_graph(&mut self, sink: &mut impl TripleSink) -> Result<()> {
        if let Some(deriver) = self.deriver.take() {
            let derived = deriver.finish(&mut self.summary.warnings)?;
            let mut sink = watched_sink(sink);
            return derived.triples().try_for_each(|triple| sink.triple(triple));
        }
        let mut deriver = self.source.deriver(self.model, self.schemas);
        let mut count = 0;
        let mut own = SinkFn(|triple: TripleRef<'_>| {
            count += 1;
            self.options.progress.store(count, Ordering::Relaxed);
            if let (true, TermRef::Literal(name)) = (triple.predicate == p21::SCHEMA, triple.object)
            {
                self.schema_name = Some(name.value().to_owned());
            }
            deriver.triple(triple)?;
            sink.triple(triple)
        });
        let (source, predecessor) = (self.source, self.predecessor);
        self.summary = source.triples_after(predecessor, self.model, self.schemas, &mut own)?;
        self.deriver = Some(deriver);
        Ok(())
    }
}
