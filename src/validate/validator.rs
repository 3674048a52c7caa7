//! Takes a file or a stored model through the layers of validation.

use super::constraints::Constraints;
use super::data::Data;
use super::rdf_file::{RdfFile, is_step};
use super::run::Run;
use super::shape_findings::ShapeFindings;
use super::{FindingKind, Report, Shapes, in_parallel};
use crate::cancellation::{self, watched_sink};
use crate::convert::{self, Loaded, Source};
use crate::derive::{Derived, Deriver, Layer};
use crate::graph::geometry::GeometryFilter;
use crate::graph::{GraphBuilder, Hierarchy};
use crate::mapping::{Mapper, ModelIri, Namespace, Rebuilder, TripleSink};
use crate::query::on_large_stack;
use crate::schemas::Schemas;
use crate::store::Store;
use crate::{ErrorKind, Result, Warnings};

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
    /// A store that has just imported the file, whose derived graph need not be computed again.
    imported: Option<&'a Store>,
}

impl<'a> Validator<'a> {
    pub fn new(schemas: &'a Schemas) -> Self {
        Self {
            schemas,
            shapes: None,
            imported: None,
        }
    }

    pub fn with_shapes(self, shapes: Option<&'a Shapes>) -> Self {
        Self { shapes, ..self }
    }

    pub fn imported_into(self, store: &'a Store) -> Self {
        let imported = Some(store);
        Self { imported, ..self }
    }

    /// Validates a file without a store.
    pub fn source(&self, source: &Source) -> Result<Report> {
        Self::report_on(source, |run| match source.format().rdf() {
            Some(_) => self.rdf(RdfFile::read(source, self.schemas)?, run),
            None => self.instances(source, run),
        })
    }

    /// Standard SHACL and nothing else, over an RDF file's triples.
    pub fn shapes_only(&self, source: &Source) -> Result<Report> {
        Self::report_on(source, |run| self.rdf(RdfFile::as_written(source)?, run))
    }

    /// A fault in the file's syntax is a finding and no error.
    fn report_on(
        source: &Source,
        check: impl FnOnce(&mut Run) -> Result<()> + Send,
    ) -> Result<Report> {
        on_large_stack(|| {
            let mut run = Run::new(source.name());
            match check(&mut run) {
                Err(error)
                    if error.kind() == ErrorKind::Syntax && error.file() == Some(source.name()) =>
                {
                    run.refuse(&error);
                }
                other => other?,
            }
            run.quote(source);
            cancellation::check()?;
            Ok(run.report())
        })?
    }

    /// Validates a stored model where it lies.
    pub fn model(&self, store: &Store, model: &ModelIri) -> Result<Report> {
        on_large_stack(|| {
            let mut run = Run::new(&model.name());
            let scan = |sink: &mut dyn TripleSink| {
                store.scan(model.graph().into(), &mut watched_sink(sink))
            };
            let (loaded, data) = if store.is_remote() {
                // Fetched once, since each look-up would be a request.
                let mut triples = GraphBuilder::default();
                scan(&mut triples)?;
                let loaded = self.rebuild_if_step(&mut run, model, |sink| triples.feed(sink))?;
                store.scan(model.derived_graph().as_ref().into(), &mut triples)?;
                (loaded, triples.build().into())
            } else {
                let loaded = self.rebuild_if_step(&mut run, model, scan)?;
                (loaded, Data::Stored(store, model))
            };
            match loaded {
                Some(loaded) => self.check_model(&mut run, model, &loaded, &data)?,
                None => self.check_plain(&mut run, &data)?,
            }
            cancellation::check()?;
            Ok(run.report())
        })?
    }

    /// A Part 21 file or a register. It becomes triples only as far as some shapes need them.
    fn instances(&self, source: &Source, run: &mut Run) -> Result<()> {
        let (model, loaded) = (source.model()?, source.document(self.schemas)?);
        run.take_warnings(&loaded.warnings);
        let mut triples = GraphBuilder::default();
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
                    mapper.instance(instance, &mut triples)?;
                }
            }
            if let Some(order) = loaded.causal_order.triple(&model) {
                triples.triple(order.as_ref())?;
            }
        }
        if let Some(store) = self.imported.filter(|_| has_mapping(&loaded)) {
            store.scan((&model.derived_graph()).into(), &mut triples)?;
        }
        let derived = (has_mapping(&loaded) && self.imported.is_none()).then(|| {
            derive(
                Deriver::new(&model, self.schemas).in_instance_order(),
                &triples,
            )
        });
        let data = with_derived(triples, derived.transpose()?);
        self.check_model(run, &model, &loaded, &data)
    }

    fn rdf(&self, file: RdfFile, run: &mut Run) -> Result<()> {
        let RdfFile {
            triples,
            model,
            warnings,
        } = file;
        run.take_warnings(&warnings);
        let Some(model) = model else {
            return self.check_plain(run, &triples.build().into());
        };
        let (derived, loaded) = in_parallel(
            || derive(Deriver::new(&model, self.schemas), &triples),
            || self.rebuild(run, &model, |sink| triples.feed(sink)),
        )?;
        let data = with_derived(triples, Some(derived).filter(|_| has_mapping(&loaded)));
        self.check_model(run, &model, &loaded, &data)
    }

    fn rebuild_if_step(
        &self,
        run: &mut Run,
        model: &ModelIri,
        feed: impl Fn(&mut dyn TripleSink) -> Result<()>,
    ) -> Result<Option<Loaded>> {
        let loaded = is_step(&feed)?.then(|| self.rebuild(run, model, feed));
        loaded.transpose()
    }

    fn rebuild(
        &self,
        run: &mut Run,
        model: &ModelIri,
        feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    ) -> Result<Loaded> {
        let (loaded, errors) =
            convert::rebuild_with(Rebuilder::tolerant(), model, feed, self.schemas)?;
        run.take_mapping_errors(errors);
        Ok(loaded)
    }

    fn check_model(
        &self,
        run: &mut Run,
        model: &ModelIri,
        loaded: &Loaded,
        data: &Data<'_>,
    ) -> Result<()> {
        let choice = &loaded.choice;
        let is_shape_checked = self.shapes.is_some() || has_mapping(loaded);
        let schema = choice.schema.clone().filter(|_| is_shape_checked);
        let own = Hierarchy::new(&choice.namespace, schema.into_iter().collect());
        // The derived graph of a MIM model has the classes of the bundled ARM.
        let arm_view =
            (choice.namespace == Namespace::mim()).then(|| Hierarchy::bundled(&Namespace::arm()));
        let hierarchies: Vec<_> = [&own].into_iter().chain(arm_view.flatten()).collect();
        let check = |shapes: Option<&Shapes>, kind| {
            let check = |shapes| {
                data.read(&hierarchies, |graph| {
                    ShapeFindings::of(shapes, kind, graph, Some(model))
                })
            };
            shapes.map(check).transpose()
        };
        let (mapping, own) = in_parallel(
            || {
                let constraints = has_mapping(loaded).then(Constraints::bundled).transpose()?;
                check(constraints.map(|all| &all.shapes), FindingKind::Mapping)
            },
            || {
                run.check_schema(loaded);
                check(self.shapes, FindingKind::Shape)
            },
        )?;
        mapping
            .into_iter()
            .chain(own)
            .for_each(|found| run.take(found));
        data.read(&[], |graph| run.locate(model, loaded, graph))
    }

    fn check_plain(&self, run: &mut Run, data: &Data<'_>) -> Result<()> {
        let Some(shapes) = self.shapes else {
            run.lacks_schema(
                "the data is unchecked, since it is not STEP data: give shapes with --shapes"
                    .to_owned(),
            );
            return Ok(());
        };
        run.take(data.read(&[], |graph| {
            ShapeFindings::of(shapes, FindingKind::Shape, graph, None)
        })?);
        Ok(())
    }
}

fn has_mapping(loaded: &Loaded) -> bool {
    Layer::of(&loaded.choice.namespace).is_some()
}

fn derive(mut deriver: Deriver, triples: &GraphBuilder) -> Result<Derived> {
    triples.feed(&mut deriver)?;
    // The deriver's warnings are dropped, since the mapping constraints report the same faults.
    deriver.finish(&mut Warnings::default())
}

fn with_derived(mut triples: GraphBuilder, derived: Option<Derived>) -> Data<'static> {
    for triple in derived.iter().flat_map(Derived::triples) {
        triples.insert(triple);
    }
    triples.build().into()
}
