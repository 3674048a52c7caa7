//! Translates a file between the MIM and the ARM.

mod draft;
mod losses;

use super::rules::{Workspace, files};
use super::schema::Target;
use super::{CausalOrder, Deriver, Layer};
use crate::graph::{Fact, Graph, Id, Node, named};
use crate::mapping::{ModelIri, Rebuilder, TripleSink};
use crate::part21::{Document, Header};
use crate::schemas::Choice;
use crate::{Error, ErrorKind, Result, Warnings};
use draft::Draft;
use oxigraph::model::vocab::{rdf, xsd};
use oxigraph::model::{LiteralRef, NamedNode, TermRef};
use rustc_hash::FxHashMap;

/// Instances keep their numbers, and new ones follow the highest. What has no counterpart in the
/// other layer is named in `warnings`.
pub(crate) fn translate(
    document: Document,
    from: &Choice,
    to: Layer,
    order: CausalOrder,
    warnings: &mut Warnings,
) -> Result<Document> {
    if from.namespace == to.namespace() {
        return Ok(document);
    }
    if Layer::of(&from.namespace).is_none() {
        let message = format!(
            "{} is neither a MIM nor an ARM schema, so it has no other layer",
            from.name
        );
        return Err(Error::new(ErrorKind::Usage, message).with_hint("leave out --view"));
    }
    let model = scratch_model();
    let mut workspace = Deriver::of_document(&document, from, order, &model)?.into_workspace();
    workspace.map_to(to)?;
    workspace.run(match to {
        Layer::Arm => &files::ARM_FILE,
        Layer::Mim => &files::MIM_FILE,
    })?;
    let target = Target::new(to);
    let mut drafts = draft::drafts(&mut workspace, &target);
    draft::prune(&mut drafts, &workspace.graph);
    if drafts.is_empty() && !document.instances.is_empty() {
        let message = format!(
            "nothing in this file has a counterpart in the {}",
            target.layer_name()
        );
        return Err(Error::new(ErrorKind::Data, message)
            .with_hint("the mapping covers risks, events, probabilities and product structure"));
    }
    let highest = document
        .instances
        .iter()
        .map(|instance| instance.id)
        .max()
        .unwrap_or(0);
    let mut result = rebuild(&drafts, &workspace, &model, highest, &target)?;
    result.header = header(&document.header, target.file_schema());

    let graph = &workspace.graph;
    let absorbed = |number| {
        let node = graph
            .find(model.instance(number).as_ref().into())
            .map(|id| graph.node(id));
        node.is_some_and(|node| node.is("scratch:Absorbed") || node.is("scratch:Redundant"))
    };
    losses::report(&document, &result, &target.layer_name(), absorbed, warnings);
    Ok(result)
}

/// The model of a document that is in no store.
pub(super) fn scratch_model() -> ModelIri {
    ModelIri::new(named("scratch:model"))
}

fn rebuild(
    drafts: &FxHashMap<Id, Draft>,
    workspace: &Workspace,
    model: &ModelIri,
    highest: u64,
    target: &Target,
) -> Result<Document> {
    if drafts.is_empty() {
        return Ok(Document::default());
    }
    let graph = &workspace.graph;
    let renamed = number_new_instances(drafts, graph, model, highest)?;
    let mut rebuilder = Rebuilder::default();
    let mut write = |fact: Fact| {
        let Some(mut triple) = graph.triple(fact) else {
            return Ok(());
        };
        if let Some(subject) = renamed.get(&fact[0]) {
            triple.subject = subject.into();
        }
        triple.object = match (renamed.get(&fact[2]), triple.object) {
            (Some(object), _) => object.into(),
            // The ARM has a measure for any number; most of the MIM's are REAL.
            (None, TermRef::Literal(number))
                if number.datatype() == xsd::INTEGER && triple.predicate == rdf::VALUE =>
            {
                LiteralRef::new_typed_literal(number.value(), xsd::DOUBLE).into()
            }
            (None, object) => object,
        };
        rebuilder.triple(triple)
    };
    for (subject, draft) in drafts {
        draft
            .classes
            .iter()
            .try_for_each(|class| write([*subject, workspace.rdf_type, *class]))?;
        for slot in &draft.slots {
            for value in slot.live_values(drafts) {
                write([*subject, slot.property, value.object])?;
                value.inner.iter().copied().try_for_each(&mut write)?;
            }
        }
    }
    Ok(rebuilder
        .finish(model, &|_| vec![target.schema.clone()])?
        .document)
}

/// Numbers what the rules have made, in the order of the IRIs that they gave it.
fn number_new_instances(
    drafts: &FxHashMap<Id, Draft>,
    graph: &Graph,
    model: &ModelIri,
    highest: u64,
) -> Result<FxHashMap<Id, NamedNode>> {
    let nodes = drafts.keys().map(|id| graph.node(*id));
    let mut new: Vec<_> = nodes
        .filter(|node| model.instance_id(node.as_str()).is_none())
        .collect();
    new.sort_by_key(|node| (model.owner_id(node.as_str()), node.as_str()));
    let number =
        |(node, step): (Node<'_>, u64)| Some((node.id, model.instance(highest.checked_add(step)?)));
    let numbered: Option<_> = new.into_iter().zip(1..).map(number).collect();
    numbered.ok_or_else(|| {
        Error::new(
            ErrorKind::Limit,
            "no instance number is left for the instances of the other layer",
        )
    })
}

/// The source's description and name, with the target's schema.
fn header(source: &Header, schema: &str) -> Header {
    let mut header = Header::new("", "", schema);
    for (record, _) in header
        .records
        .iter_mut()
        .filter(|(record, _)| record.keyword != "FILE_SCHEMA")
    {
        if let Some((given, _)) = source
            .records
            .iter()
            .find(|(given, _)| given.keyword == record.keyword)
        {
            record.clone_from(given);
        }
    }
    header
}
