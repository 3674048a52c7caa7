//! One file or stored model of a revision, as Part 21 instances.

use crate::cancellation::watched_sink;
use crate::convert::{Loaded, Source, rebuild_with};
use crate::derive::{CausalOrder, Deriver};
use crate::error::InFile;
use crate::graph::GraphBuilder;
use crate::graph::geometry::GeometryFilter;
use crate::mapping::vocabulary::p21;
use crate::mapping::{Mapper, ModelIri, Rebuilder, SinkFn, TripleSink};
use crate::part21::{Instance, Record, Value};
use crate::schemas::Schemas;
use crate::store::Store;
use crate::{Result, Warnings};
use oxigraph::model::{Term, Triple, TripleRef};

pub(super) struct File {
    /// The name of the file or of the model.
    pub name: String,
    pub model: ModelIri,
    pub loaded: Loaded,
    /// The triples that tie its stubs to the other files of an assembly.
    links: Vec<Triple>,
}

impl File {
    pub fn of_source(source: &Source, schemas: &Schemas) -> Result<Self> {
        let (name, model) = (source.name(), source.model()?);
        if source.format().rdf().is_some() {
            let mut warnings = Warnings::default();
            let feed = |sink: &mut dyn TripleSink| {
                warnings = source.triples(&model, schemas, sink)?.warnings;
                Ok(())
            };
            let mut file = Self::of_triples(name, &model, feed, schemas).in_file(name)?;
            file.loaded.warnings.append(warnings);
            return Ok(file);
        }
        let (links, warnings) = source.link_triples(&model)?;
        let mut loaded = source.document(schemas)?;
        loaded.warnings.append(warnings);
        Ok(Self {
            name: name.to_owned(),
            model,
            loaded,
            links,
        })
    }

    pub fn of_model(store: &Store, model: &ModelIri, schemas: &Schemas) -> Result<Self> {
        let feed =
            |sink: &mut dyn TripleSink| store.scan(model.graph().into(), &mut watched_sink(sink));
        Self::of_triples(&model.name(), model, feed, schemas)
    }

    fn of_triples(
        name: &str,
        model: &ModelIri,
        feed: impl FnOnce(&mut dyn TripleSink) -> Result<()>,
        schemas: &Schemas,
    ) -> Result<Self> {
        let (mut order, mut links) = (CausalOrder::default(), Vec::new());
        let link_properties = [p21::FROM_INSTANCE, p21::TO_MODEL, p21::TO_INSTANCE];
        let feed = |sink: &mut dyn TripleSink| {
            feed(&mut SinkFn(|triple: TripleRef<'_>| {
                if link_properties.contains(&triple.predicate) {
                    links.push(triple.into_owned());
                }
                // The causal order is a setting, which a Part 21 file has too, and no triple to compare.
                let Some(stated) = CausalOrder::of(triple) else {
                    return sink.triple(triple);
                };
                order = stated;
                Ok(())
            }))
        };
        let (mut loaded, _) = rebuild_with(Rebuilder::lossless(), model, feed, schemas)?;
        loaded.causal_order = order;
        Ok(Self {
            name: name.to_owned(),
            model: model.clone(),
            loaded,
            links,
        })
    }

    pub fn linked_models(&self) -> impl Iterator<Item = ModelIri> {
        self.links.iter().filter_map(|link| match &link.object {
            Term::NamedNode(iri) if link.predicate == p21::TO_MODEL => {
                Some(ModelIri::new(iri.clone()))
            }
            _ => None,
        })
    }

    /// What reading it warned of, each with its name.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let messages = self.loaded.warnings.messages().into_iter();
        messages.map(|message| match message.starts_with(&self.name) {
            true => message,
            false => format!("{}: {message}", self.name),
        })
    }

    /// Adds the derived graph of these instances, which are the file's own, and its links.
    pub fn derive(
        &self,
        instances: &[Instance],
        schemas: &Schemas,
        graph: &mut GraphBuilder,
    ) -> Result<()> {
        let Loaded {
            choice,
            causal_order,
            ..
        } = &self.loaded;
        let mut deriver = Deriver::new(&self.model, schemas).in_instance_order();
        let mut mapper = Mapper::new(
            self.model.clone(),
            choice.schema.clone(),
            choice.namespace.clone(),
        );
        let mut geometry = GeometryFilter::new(choice.schema.clone());
        for instance in instances
            .iter()
            .filter(|it| !geometry.is_geometry(it) && !is_stand_in(it))
        {
            mapper.instance(instance, &mut deriver)?;
        }
        for triple in self.links.iter().chain(&causal_order.triple(&self.model)) {
            deriver.triple(triple.as_ref())?;
            graph.insert(triple.as_ref());
        }
        // What deriving warns of is a fault of one revision, for `validate` to report.
        let derived = deriver.finish(&mut Warnings::default())?;
        derived.triples().for_each(|triple| graph.insert(triple));
        Ok(())
    }

    /// Takes the instances to compare. What else a file means is added as stand-in instances: its
    /// schema, anchors and external references. The rest of the header is a stamp, and is ignored.
    pub fn take_instances(&mut self, with_geometry: bool) -> Vec<Instance> {
        let mut instances = std::mem::take(&mut self.loaded.document.instances);
        instances.retain(|instance| !crate::register::is_store_note(instance));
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
                    add(Some(*id), "REFERENCE", vec![text(&reference.resource)]);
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
