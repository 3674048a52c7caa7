//! One side of a comparison: a file or a stored model, as Part 21 instances.

use crate::convert::{Loaded, Source, rebuild_with};
use crate::derive::{self, CausalOrder};
use crate::error::InFile;
use crate::graph::Graph;
use crate::graph::geometry::GeometryFilter;
use crate::mapping::{ModelIri, Rebuilder, SinkFn, TripleSink};
use crate::part21::{Document, Instance, Record, Value};
use crate::risk::RiskModel;
use crate::schemas::Schemas;
use crate::store::Store;
use crate::{Result, Warnings};
use oxigraph::model::TripleRef;

pub(crate) struct Revision {
    /// The name of the file or of the model.
    pub(super) name: String,
    pub(super) model: ModelIri,
    pub(super) loaded: Loaded,
}

impl Revision {
    pub fn of_source(source: &Source, schemas: &Schemas) -> Result<Self> {
        let model = source.model()?;
        let loaded = if source.format().rdf().is_some() {
            let mut warnings = Warnings::default();
            let feed = |sink: &mut dyn TripleSink| {
                warnings = source.triples(&model, schemas, sink)?.warnings;
                Ok(())
            };
            let mut loaded = rebuild(&model, feed, schemas).in_file(source.name())?;
            loaded.warnings.append(warnings);
            loaded
        } else {
            source.document(schemas)?
        };
        Ok(Self {
            name: source.name().to_owned(),
            model,
            loaded,
        })
    }

    pub fn of_model(store: &Store, model: &ModelIri, schemas: &Schemas) -> Result<Self> {
        let feed = |sink: &mut dyn TripleSink| store.scan(model.graph().into(), sink);
        Ok(Self {
            name: model.name(),
            model: model.clone(),
            loaded: rebuild(model, feed, schemas)?,
        })
    }

    /// What reading it warned of, each with its name in front.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let messages = self.loaded.warnings.messages().into_iter();
        messages.map(|message| format!("{}: {message}", self.name))
    }

    pub fn risks(&self) -> Result<RiskModel> {
        Ok(RiskModel::of(
            &self.derived(&self.loaded.document.instances)?,
        ))
    }

    /// The graph with the `risk:` shortcuts of these instances, which are the revision's own.
    pub(super) fn derived(&self, instances: &[Instance]) -> Result<Graph> {
        let Loaded {
            choice,
            causal_order,
            ..
        } = &self.loaded;
        let mut geometry = GeometryFilter::new(choice.schema.clone());
        let wanted = instances
            .iter()
            .filter(|it| !geometry.is_geometry(it) && !is_stand_in(it));
        let document = Document {
            header: self.loaded.document.header.clone(),
            instances: wanted.cloned().collect(),
        };
        derive::graph_of(&document, choice, *causal_order)
    }

    /// Takes the instances to compare. What else a file means is added as stand-in instances: its
    /// schema, anchors and external references. The rest of the header is a stamp, and is ignored.
    pub(super) fn take_instances(&mut self, with_geometry: bool) -> Vec<Instance> {
        let mut instances = std::mem::take(&mut self.loaded.document.instances);
        instances.retain(|instance| !crate::register::is_order_note(instance));
        let Loaded {
            document,
            choice,
            causal_order,
            ..
        } = &self.loaded;
        if !with_geometry {
            let mut geometry = GeometryFilter::new(choice.schema.clone());
            instances.retain(|instance| !geometry.is_geometry(instance));
        }
        let text = |text: &str| Value::String(text.to_owned());
        let mut add = |id: Option<u64>, keyword: &str, values| {
            let record = Record::new(&format!("{}{keyword}", Rebuilder::STAND_IN), values);
            // Nothing refers to one without a number, so any unused number will do.
            instances.push(Instance::simple(
                id.unwrap_or(u64::MAX - instances.len() as u64),
                record,
            ));
        };
        for name in document.header.schema_names() {
            let name = name.split('{').next().unwrap_or_default();
            add(
                None,
                "SCHEMA",
                vec![text(&name.trim().to_ascii_uppercase())],
            );
        }
        for anchor in &document.header.anchors {
            let mut values = vec![text(&anchor.name), anchor.value.clone()];
            let tags = anchor.tags.iter().cloned();
            values.extend(tags.map(|(name, value)| Value::Typed(name, value.into())));
            add(None, "ANCHOR", values);
        }
        for reference in &document.header.references {
            match &reference.name {
                Value::Reference(id) => {
                    add(Some(*id), "REFERENCE", vec![text(&reference.resource)])
                }
                name => add(
                    None,
                    "REFERENCE",
                    vec![text(&reference.resource), name.clone()],
                ),
            }
        }
        if *causal_order != CausalOrder::default() {
            add(None, "CAUSAL_ORDER", vec![text("effect first")]);
        }
        instances
    }
}

/// Whether the instance only stands for something else that is compared, such as a triple.
pub(super) fn is_stand_in(instance: &Instance) -> bool {
    let first = instance.records.first();
    first.is_some_and(|record| record.keyword.starts_with(Rebuilder::STAND_IN))
}

fn rebuild(
    model: &ModelIri,
    feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
    schemas: &Schemas,
) -> Result<Loaded> {
    // The causal order is a setting, which a Part 21 file has too, and not a triple to compare.
    let mut order = CausalOrder::default();
    let feed = |sink: &mut dyn TripleSink| {
        feed(&mut SinkFn(|triple: TripleRef<'_>| {
            match CausalOrder::of(triple) {
                Some(stated) => {
                    order = stated;
                    Ok(())
                }
                None => sink.triple(triple),
            }
        }))
    };
    let (mut loaded, _) = rebuild_with(Rebuilder::lossless(), model, feed, schemas)?;
    loaded.causal_order = order;
    Ok(loaded)
}
