//! A model's triples as a Part 21 file. Triples that come instance by instance are rebuilt and
//! written in batches, so memory does not grow with the model.

use crate::graph::GraphBuilder;
use crate::mapping::{LeftOut, ModelIri, Rebuilder, Rebuilt, TripleSink};
use crate::part21::{self, Document};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::{NamedOrBlankNodeRef, TripleRef};
use std::io::Write;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};

/// Small enough for the processor's cache, and large beside the head that each batch repeats.
const BATCH_TRIPLES: usize = 30_000;

pub(super) fn export(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
    out: &mut (dyn Write + Send),
) -> Result<Warnings> {
    // The triples record each entity's slots, so a schema is seldom needed.
    let rebuild = |rebuilder: Rebuilder| rebuilder.finish(model, &|it| schemas.for_namespace(it));
    let (send, batches) = sync_channel(2);
    let (rest, written) = std::thread::scope(|scope| {
        let writer = scope.spawn(|| write_batches(batches, model, &rebuild, &mut *out));
        let mut batcher = Batcher {
            model,
            rebuild: &rebuild,
            mode: Mode::Whole,
            triples: GraphBuilder::default(),
            last_subject: (String::new(), None),
            send,
        };
        let rest = feed(&mut batcher).and_then(|()| batcher.finish());
        let written = writer.join();
        (
            rest,
            written.unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        )
    });
    // If the writer failed, that is the cause of any error that the feed saw.
    let streamed = written?;
    let Some(whole) = rest? else {
        return Ok(streamed);
    };
    let Rebuilt {
        document,
        partial,
        mut warnings,
        ..
    } = rebuild(whole)?;
    warnings.append(write_part21(&document, partial, out)?);
    Ok(warnings)
}

pub(super) fn write_part21(
    document: &Document,
    partial: bool,
    out: impl Write,
) -> Result<Warnings> {
    if partial {
        let message = "the model is partial, as its geometry was skipped, and would not be a whole Part 21 file";
        return Err(Error::new(ErrorKind::Data, message)
            .with_hint("read the file again without --skip-geometry, or write RDF"));
    }
    part21::write_document(document, out)
}

enum Mode {
    /// All triples are rebuilt at once.
    Whole,
    /// The *head* is coming: the triples about no instance, such as the header and the layouts.
    Head,
    /// Each batch has the head and some whole instances.
    Batches { head: GraphBuilder },
}

/// A batch, and whether it is the last.
type Batch = (Rebuilder, bool);

struct Batcher<'a> {
    model: &'a ModelIri,
    rebuild: &'a dyn Fn(Rebuilder) -> Result<Rebuilt>,
    mode: Mode,
    triples: GraphBuilder,
    /// With the number of the instance that it belongs to.
    last_subject: (String, Option<u64>),
    send: SyncSender<Batch>,
}

impl Batcher<'_> {
    /// Whether the triple is the first of an instance.
    fn begins_instance(&mut self, triple: TripleRef<'_>) -> bool {
        let (last, owner) = &mut self.last_subject;
        match triple.subject {
            NamedOrBlankNodeRef::NamedNode(subject) if subject.as_str() != last => {
                subject.as_str().clone_into(last);
                let number = self.model.owner_id(last);
                std::mem::replace(owner, number) != number && number.is_some()
            }
            _ => false,
        }
    }

    /// New instances are numbered after all others, and sections are not in the order of numbers.
    /// Both need the whole model.
    fn can_stream(&self) -> bool {
        (self.rebuild)(self.triples.clone().into()).is_ok_and(|head| {
            head.model == *self.model
                && head.schema_name.is_some()
                && !head.partial
                && head.document.instances.is_empty()
                && head.document.header.sections.len() <= 1
        })
    }

    fn send(&mut self, next: GraphBuilder, is_last: bool) -> Result<()> {
        let batch = std::mem::replace(&mut self.triples, next);
        let sent = self.send.send((batch.into(), is_last));
        sent.map_err(|_| Error::new(ErrorKind::Io, "an earlier write failed"))
    }

    /// The whole model, unless it has been sent in batches.
    fn finish(mut self) -> Result<Option<Rebuilder>> {
        match self.mode {
            Mode::Batches { .. } => self.send(GraphBuilder::default(), true).map(|()| None),
            _ => Ok(Some(self.triples.into())),
        }
    }
}

impl TripleSink for Batcher<'_> {
    fn expect_instances_in_order(&mut self) {
        self.mode = Mode::Head;
    }

    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if !matches!(self.mode, Mode::Whole) && self.begins_instance(triple) {
            match &self.mode {
                Mode::Batches { head } => {
                    if self.triples.facts.len() > BATCH_TRIPLES + 4 * head.facts.len() {
                        self.send(head.clone(), false)?;
                    }
                }
                _ if self.can_stream() => {
                    let head = self.triples.clone();
                    self.mode = Mode::Batches { head };
                }
                _ => self.mode = Mode::Whole,
            }
        }
        self.triples.triple(triple)
    }
}

/// Ends the file only after the last batch, so that a failed export does not look whole.
fn write_batches(
    batches: Receiver<Batch>,
    model: &ModelIri,
    rebuild: &impl Fn(Rebuilder) -> Result<Rebuilt>,
    out: impl Write,
) -> Result<Warnings> {
    let (mut writer, mut left_out) = (part21::Writer::new(out), None::<LeftOut>);
    for (batch, is_last) in batches {
        let Rebuilt {
            document,
            left_out: of_batch,
            ..
        } = rebuild(batch)?;
        let left_out = match &mut left_out {
            Some(so_far) => so_far.add_batch(of_batch, model),
            none => {
                writer.header(&document.header)?;
                writer.begin_section(document.header.sections.first())?;
                none.insert(of_batch)
            }
        };
        (document.instances.iter()).try_for_each(|instance| writer.instance(instance))?;
        if is_last {
            writer.end_section()?;
            let mut warnings = left_out.warnings();
            warnings.append(writer.finish()?);
            return Ok(warnings);
        }
    }
    Ok(Warnings::default())
}
