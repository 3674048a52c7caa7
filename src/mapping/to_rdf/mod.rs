//! Instances to triples.

mod plan;
mod values;

use super::vocabulary::{P21, p21, prov};
use super::{ModelIri, Namespace, TripleSink, header_records};
use crate::Result;
use crate::express::Schema;
use crate::part21::{Document, Header, Instance, Value};
use oxigraph::model::LiteralRef;
use oxigraph::model::vocab::{rdf, rdfs, xsd};
use plan::Planner;
use std::sync::Arc;
use values::{Emitter, Scratch, iri};

/// Counts of what a mapper has mapped.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tally {
    pub instances: u64,
    /// Instances with a record whose values are by position.
    pub positional: u64,
    /// Positional instances whose entity the schema knows, but whose values do not fit it.
    pub ill_fitting: u64,
    /// The number, line and keyword of the first ill-fitting instance.
    pub first_ill_fitting: Option<(u64, u64, String)>,
    pub triples: u64,
}

/// Where a model comes from.
#[derive(Default)]
pub(crate) struct Provenance<'a> {
    pub file_name: Option<&'a str>,
    pub schema_name: &'a str,
    pub partial: bool,
}

/// Maps one instance at a time, and holds none.
pub(crate) struct Mapper {
    model: ModelIri,
    planner: Planner,
    scratch: Scratch,
    subject: String,
    tally: Tally,
}

impl Mapper {
    pub fn new(model: ModelIri, schema: Option<Arc<Schema>>, namespace: Namespace) -> Self {
        Self {
            model,
            planner: Planner::new(schema, namespace),
            scratch: Scratch::default(),
            subject: String::new(),
            tally: Tally::default(),
        }
    }

    /// The emitter, with the model's IRI.
    fn emitter<'a>(&'a mut self, sink: &'a mut dyn TripleSink) -> (Emitter<'a>, &'a str) {
        let model = self.model.as_str();
        let (planner, scratch) = (&mut self.planner, &mut self.scratch);
        (
            Emitter {
                model,
                planner,
                scratch,
                sink,
                met_integer_for_real: false,
            },
            model,
        )
    }

    /// Describes the model itself. Coming first, this lets readers of the RDF find it at once.
    pub fn start(
        &mut self,
        header: &Header,
        provenance: &Provenance<'_>,
        sink: &mut dyn TripleSink,
    ) -> Result<()> {
        let namespace = self.planner.namespace.clone();
        let (mut out, model) = self.emitter(sink);
        let source = format!("{model}/source");
        out.triple(model, rdf::TYPE, p21::MODEL)?;
        out.triple(model, rdf::TYPE, prov::ENTITY)?;
        out.text(model, p21::SCHEMA, provenance.schema_name)?;
        out.text(model, p21::NAMESPACE, namespace.as_str())?;
        if provenance.partial {
            out.flag(model, p21::PARTIAL)?;
        }
        out.triple(model, prov::WAS_ATTRIBUTED_TO, p21::STEPRDF)?;
        out.triple(model, prov::WAS_DERIVED_FROM, iri(&source))?;
        out.triple(&source, rdf::TYPE, prov::ENTITY)?;
        if let Some(name) = provenance.file_name {
            out.text(&source, rdfs::LABEL, name)?;
        }
        if let Some(time) = time_stamp(header) {
            let time = LiteralRef::new_typed_literal(&time, xsd::DATE_TIME);
            out.triple(&source, prov::GENERATED_AT_TIME, time)?;
        }
        Ok(())
    }

    pub fn instance(&mut self, instance: &Instance, sink: &mut dyn TripleSink) -> Result<()> {
        let plan = self.planner.plan(instance);
        let fits = self.planner.fits(instance, &plan);
        self.tally.instances += 1;
        if !fits {
            self.tally.ill_fitting += 1;
            let keyword = || instance.records[0].keyword.clone();
            self.tally
                .first_ill_fitting
                .get_or_insert_with(|| (instance.id, instance.line, keyword()));
        }
        let is_positional = !fits || plan.records.iter().any(|record| record.slots.is_none());
        self.tally.positional += u64::from(is_positional);

        let mut subject = std::mem::take(&mut self.subject);
        let (mut out, model) = self.emitter(sink);
        subject.clear();
        subject.extend([model, "/", itoa::Buffer::new().format(instance.id)]);
        for class in &plan.classes {
            out.triple(&subject, rdf::TYPE, class)?;
        }
        for (record, planned) in instance.records.iter().zip(&plan.records) {
            if let Some(slots) = planned.slots.as_ref().filter(|_| fits) {
                for (slot, value) in slots.iter().zip(&record.values) {
                    out.slot(&subject, slot, value)?;
                }
            } else if instance.complex {
                let part = format!("{subject}/part/{}", record.keyword.to_ascii_lowercase());
                out.triple(&subject, p21::PART, iri(&part))?;
                out.text(&part, p21::KEYWORD, &planned.keyword.to_ascii_uppercase())?;
                out.arguments(&part, &record.values, &[])?;
            } else {
                out.arguments(&subject, &record.values, &[])?;
            }
        }
        if instance.complex && !is_positional && plan.classes.len() == 1 {
            out.flag(&subject, p21::COMPLEX)?;
        }
        if out.met_integer_for_real {
            out.flag(&subject, p21::KEEPS_INTEGERS)?;
        }
        if instance.section > 0 {
            out.count(&subject, p21::IN_SECTION, instance.section as usize + 1)?;
        }
        self.subject = subject;
        Ok(())
    }

    /// Adds the header, now that every section is known, and the layouts that were used.
    pub fn finish(mut self, header: &Header, sink: &mut dyn TripleSink) -> Result<Tally> {
        let (mut out, model) = self.emitter(sink);
        for (list, records) in header_records::LISTS
            .into_iter()
            .zip(header_records::to_records(header))
        {
            for (index, record) in records.iter().enumerate() {
                let node = format!("{model}/{}/{}", &list.as_str()[P21.len()..], index + 1);
                out.triple(model, list, iri(&node))?;
                out.count(&node, p21::POSITION, index + 1)?;
                out.text(&node, p21::KEYWORD, &record.keyword)?;
                out.arguments(
                    &node,
                    &record.values,
                    &header_records::field_properties(&record.keyword),
                )?;
            }
        }
        for layout in std::mem::take(&mut out.planner.layouts) {
            out.text(model, p21::LAYOUT, &layout)?;
        }
        Ok(Tally {
            triples: self.scratch.triples,
            ..self.tally
        })
    }
}

/// The time in FILE_NAME, if it is one. Years that other RDF tools cannot hold are left out.
fn time_stamp(header: &Header) -> Option<String> {
    let (record, _) = header
        .records
        .iter()
        .find(|(record, _)| record.keyword == "FILE_NAME")?;
    let Value::String(text) = record.values.get(1)? else {
        return None;
    };
    let time: oxsdatatypes::DateTime = text.trim().parse().ok()?;
    (1..=9999).contains(&time.year()).then(|| time.to_string())
}

pub(crate) fn document_to_triples(
    document: &Document,
    model: &ModelIri,
    schema: Option<Arc<Schema>>,
    namespace: Namespace,
    sink: &mut dyn TripleSink,
) -> Result<()> {
    let names = document.header.schema_names();
    let schema_name = schema
        .as_deref()
        .map(Schema::name)
        .or(names.first().copied());
    let provenance = Provenance {
        schema_name: schema_name.unwrap_or_default(),
        ..Provenance::default()
    };
    let mut mapper = Mapper::new(model.clone(), schema.clone(), namespace);
    mapper.start(&document.header, &provenance, sink)?;
    for instance in &document.instances {
        mapper.instance(instance, sink)?;
    }
    mapper.finish(&document.header, sink).map(drop)
}
