//! Takes a file or a stored model through the layers of validation.

use super::constraints::Constraints;
use super::graph::{Entailment, Graph, Id, MemoryGraph, StoredGraph, Terms, Triples};
use super::run::Run;
use super::{FindingKind, Report, Shapes};
use crate::convert::{self, GeometryFilter, Loaded, Source};
use crate::mapping::vocabulary::{ROOT, p21};
use crate::mapping::{Mapper, ModelIri, Namespace, Rebuilder, SinkFn, TripleSink};
use crate::query::on_large_stack;
use crate::risk::Deriver;
use crate::schemas::Schemas;
use crate::store::Store;
use crate::{Error, ErrorKind, Result, Warnings};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedOrBlankNodeRef, TermRef, TripleRef};

impl Source {
    /// Checks the file against its schema, the mapping constraints and any shapes, with no store.
    ///
    /// A fault in the file's syntax is a finding, not an error.
    ///
    /// ```
    /// use steprdf::{ReadOptions, Schemas, Source};
    ///
    /// let source = Source::open("examples/risks.stp", &ReadOptions::default())?;
    /// let report = source.validate(&Schemas::default(), None)?;
    /// assert!(report.conforms(), "{}", report.summary());
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn validate(&self, schemas: &Schemas, shapes: Option<&Shapes>) -> Result<Report> {
        Validator::new(schemas).with_shapes(shapes).source(self)
    }
}

pub(crate) struct Validator<'a> {
    schemas: &'a Schemas,
    shapes: Option<&'a Shapes>,
}

impl<'a> Validator<'a> {
    pub fn new(schemas: &'a Schemas) -> Self {
        Self {
            schemas,
            shapes: None,
        }
    }

    pub fn with_shapes(self, shapes: Option<&'a Shapes>) -> Self {
        Self { shapes, ..self }
    }

    /// Validates a file without a store. A fault in its syntax is a finding and no error.
    pub fn source(&self, source: &Source) -> Result<Report> {
        on_large_stack(|| {
            let mut run = Run::new(source.name());
            let is_rdf = source.format().rdf().is_some();
            let checked = if is_rdf {
                self.rdf(source, &mut run)
            } else {
                self.instances(source, &mut run)
            };
            match checked {
                Err(error)
                    if error.kind() == ErrorKind::Syntax && error.file() == Some(source.name()) =>
                {
                    run.refuse(&error);
                }
                other => other?,
            }
            run.quote(source);
            Ok(run.report())
        })?
    }

    /// Validates a stored model where it lies.
    pub fn model(&self, store: &Store, model: &ModelIri) -> Result<Report> {
        on_large_stack(|| {
            let (mut run, terms) = (Run::new(&model.name()), Terms::default());
            let stored = StoredGraph::new(store, model, &terms)?;
            if is_step_or_else(|sink| stored.feed(sink), |_| ())? {
                let loaded = self.rebuild(&mut run, model, |sink| stored.feed(sink))?;
                self.check_model(&mut run, model, &loaded, &terms, &stored)?;
            } else {
                self.check_plain(&mut run, &terms, &stored)?;
            }
            stored.finish()?;
            Ok(run.report())
        })?
    }

    /// A Part 21 file or a register. It becomes triples only as far as some shapes need them.
    fn instances(&self, source: &Source, run: &mut Run) -> Result<()> {
        let (model, loaded) = (source.model()?, source.document(self.schemas)?);
        run.take_warnings(&loaded.warnings);
        let terms = Terms::default();
        let mut rows = Rows {
            terms: &terms,
            rows: Vec::new(),
        };
        if self.shapes.is_some() || has_mapping(&loaded) {
            let Loaded {
                document, choice, ..
            } = &loaded;
            let mut geometry = GeometryFilter::new(choice.schema.clone());
            let mut mapper = Mapper::new(
                model.clone(),
                choice.schema.clone(),
                choice.namespace.clone(),
            );
            for instance in &document.instances {
                if self.shapes.is_some() || !geometry.is_geometry(instance) {
                    mapper.instance(instance, &mut rows)?;
                }
            }
            if let Some(order) = loaded.causal_order.triple(&model) {
                rows.triple(order.as_ref())?;
            }
        }
        let triples = self.with_derived(rows, &model, &loaded)?;
        self.check_model(run, &model, &loaded, &terms, &triples)
    }

    fn rdf(&self, source: &Source, run: &mut Run) -> Result<()> {
        let terms = Terms::default();
        let mut plain = Vec::new();
        let feed = |sink: &mut dyn TripleSink| source.rdf_triples(sink).map(drop);
        if !is_step_or_else(feed, |triple| plain.push(terms.triple(triple)))? {
            return self.check_plain(run, &terms, &MemoryGraph::new(plain));
        }
        let model = source.model()?;
        let mut rows = Rows {
            terms: &terms,
            rows: Vec::new(),
        };
        run.take_warnings(&source.triples(&model, self.schemas, &mut rows)?.warnings);
        let loaded = self.rebuild(run, &model, |sink| rows.feed(sink))?;
        let triples = self.with_derived(rows, &model, &loaded)?;
        self.check_model(run, &model, &loaded, &terms, &triples)
    }

    fn rebuild(
        &self,
        run: &mut Run,
        model: &ModelIri,
        feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    ) -> Result<Loaded> {
        let (loaded, misfits) =
            convert::rebuild_with(Rebuilder::tolerant(), model, feed, self.schemas)?;
        run.take_misfits(misfits);
        Ok(loaded)
    }

    fn with_derived(
        &self,
        mut rows: Rows<'_>,
        model: &ModelIri,
        loaded: &Loaded,
    ) -> Result<MemoryGraph> {
        if has_mapping(loaded) {
            let mut deriver = Deriver::new(model, self.schemas);
            rows.feed(&mut deriver)?;
            // What deriving warns of, the mapping constraints report.
            let derived = deriver.finish(&mut Warnings::default())?;
            derived
                .triples()
                .try_for_each(|triple| rows.triple(triple))?;
        }
        Ok(MemoryGraph::new(rows.rows))
    }

    fn check_model(
        &self,
        run: &mut Run,
        model: &ModelIri,
        loaded: &Loaded,
        terms: &Terms,
        triples: &dyn Triples,
    ) -> Result<()> {
        run.check_schema(loaded);
        let mut entailment = Entailment::default();
        if let Some(schema) = loaded
            .choice
            .schema
            .as_ref()
            .filter(|_| self.shapes.is_some() || has_mapping(loaded))
        {
            entailment.add(terms, schema, &loaded.choice.namespace);
        }
        if loaded.choice.namespace == Namespace::mim() {
            entailment.add(terms, &crate::schemas::bundled_arm(), &Namespace::arm());
        }
        let graph = Graph::new(terms, triples, entailment);
        if has_mapping(loaded) {
            run.check_shapes(
                &Constraints::bundled()?.shapes,
                FindingKind::Mapping,
                &graph,
                Some(model),
            )?;
        }
        if let Some(shapes) = self.shapes {
            run.check_shapes(shapes, FindingKind::Shape, &graph, Some(model))?;
        }
        run.locate(model, loaded, &graph)
    }

    fn check_plain(&self, run: &mut Run, terms: &Terms, triples: &dyn Triples) -> Result<()> {
        let Some(shapes) = self.shapes else {
            run.lacks_schema(
                "the data is unchecked, since it is not STEP data: give shapes with --shapes"
                    .to_owned(),
            );
            return Ok(());
        };
        run.check_shapes(
            shapes,
            FindingKind::Shape,
            &Graph::new(terms, triples, Entailment::default()),
            None,
        )
    }
}

fn has_mapping(loaded: &Loaded) -> bool {
    [Namespace::mim(), Namespace::arm()].contains(&loaded.choice.namespace)
}

/// Whether the triple makes a model, or an instance of some schema's entity. An ontology's
/// enumeration items have such a class too, but are no data.
fn is_step_data(triple: TripleRef<'_>) -> bool {
    let is_term = || matches!(triple.subject, NamedOrBlankNodeRef::NamedNode(iri) if Namespace::split(iri.as_str()).is_some());
    matches!(triple.object, TermRef::NamedNode(class) if triple.predicate == rdf::TYPE
        && class.as_str().starts_with(ROOT)
        && (class == p21::MODEL || Namespace::split(class.as_str()).is_some() && !is_term()))
}

/// Whether `feed` gives STEP data. It is stopped at the first sign, and `take` gets all before.
fn is_step_or_else(
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    mut take: impl FnMut(TripleRef<'_>),
) -> Result<bool> {
    let mut is_step = false;
    let fed = feed(&mut SinkFn(|triple: TripleRef<'_>| {
        is_step |= is_step_data(triple);
        if is_step {
            return Err(Error::new(ErrorKind::Data, "this is STEP data"));
        }
        take(triple);
        Ok(())
    }));
    if is_step {
        Ok(true)
    } else {
        fed.map(|()| false)
    }
}

/// Triples on their way into a [`MemoryGraph`].
struct Rows<'a> {
    terms: &'a Terms,
    rows: Vec<[Id; 3]>,
}

impl Rows<'_> {
    fn feed(&self, sink: &mut dyn TripleSink) -> Result<()> {
        self.rows
            .iter()
            .try_for_each(|row| self.terms.give(*row, sink))
    }
}

impl TripleSink for Rows<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        self.rows.push(self.terms.triple(triple));
        Ok(())
    }
}
