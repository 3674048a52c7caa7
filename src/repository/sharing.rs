//! Warns when an update of one instance changes several risks, because they share it.

use crate::graph::named;
use crate::mapping::ModelIri;
use crate::store::Edit;
use crate::text::{counted, natural_order, printable};
use crate::{Result, Warnings};
use oxigraph::model::{NamedNode, NamedOrBlankNode, Term, Triple};
use rustc_hash::{FxHashMap, FxHashSet};

/// An update of more instances than this is meant to reach many risks.
const MOST_INSTANCES: usize = 50;
const MOST_DERIVED_TRIPLES: usize = 50_000;
/// From a value to the link that gives it to its owner: item, representation, link.
const STEPS_TO_OWNER: usize = 4;
const LISTED_RISKS: usize = 10;

/// The shortcuts from a perception to what has derived triples of its own.
const HOLDERS: [&str; 4] = [
    "risk:property",
    "risk:treatment",
    "risk:source",
    "risk:event",
];

/// `own` and `derived` are the triples that the update added to or removed from the two graphs.
pub(super) fn warn_of_shared_instances<'a>(
    edit: &dyn Edit,
    model: &ModelIri,
    own: &[Triple],
    derived: impl Iterator<Item = &'a Triple>,
    warnings: &mut Warnings,
) -> Result<()> {
    let number = |triple: &Triple| match &triple.subject {
        NamedOrBlankNode::NamedNode(iri) => model.owner_id(iri.as_str()),
        NamedOrBlankNode::BlankNode(_) => None,
    };
    let mut instances: Vec<u64> = own.iter().filter_map(number).collect();
    instances.sort_unstable();
    instances.dedup();
    let derived: Vec<&Triple> = derived.take(MOST_DERIVED_TRIPLES).collect();
    if instances.is_empty() || instances.len() > MOST_INSTANCES {
        return Ok(());
    }
    let search = Search { edit, model };
    let risks = search.risks_of(derived.iter().map(|it| &it.subject).collect())?;
    if risks.len() < 2 {
        return Ok(());
    }
    let mut shared = None;
    for number in &instances {
        if shared.is_none() && search.is_shared(model.instance(*number))? {
            shared = Some(*number);
        }
    }
    // A consequence that follows from several risks is shared too, though by no single link.
    let Some(shared) = shared.or((risks.len() > instances.len()).then_some(instances[0])) else {
        return Ok(());
    };
    let mut ids = Vec::new();
    for risk in &risks {
        for id in search.objects(risk, "risk:id")? {
            if let Term::Literal(id) = id {
                ids.push(printable(id.value()));
            }
        }
    }
    ids.sort_by(|a, b| natural_order(a, b));
    let more = if ids.len() > LISTED_RISKS {
        " and others"
    } else {
        ""
    };
    ids.truncate(LISTED_RISKS);
    warnings.add("shared instances", || {
        let (name, count) = (model.name(), counted(risks.len() as u64, "risk"));
        let ids = ids.join(", ");
        format!("#{shared} of '{name}' is shared, so the update changed {count}: {ids}{more}")
    });
    Ok(())
}

struct Search<'a> {
    edit: &'a dyn Edit,
    model: &'a ModelIri,
}

impl Search<'_> {
    /// The risks that the nodes belong to.
    fn risks_of(&self, nodes: FxHashSet<&NamedOrBlankNode>) -> Result<FxHashSet<NamedOrBlankNode>> {
        let (mut risks, graph) = (FxHashSet::default(), self.model.derived_graph());
        for node in nodes {
            let mut holders = vec![node.clone()];
            for property in HOLDERS.map(named) {
                let object = Some(node.as_ref().into());
                for quad in
                    self.edit
                        .quads(None, Some(property.as_ref()), object, Some((&graph).into()))
                {
                    holders.push(quad?.subject);
                }
            }
            for holder in holders {
                let of_risk = self.objects(&holder, "risk:ofRisk")?.into_iter();
                risks.extend(of_risk.filter_map(|risk| NamedOrBlankNode::try_from(risk).ok()));
            }
        }
        Ok(risks)
    }

    /// Whether several instances refer by one attribute to this one, or to the one that holds it.
    fn is_shared(&self, instance: NamedNode) -> Result<bool> {
        let mut current = NamedOrBlankNode::from(instance);
        for _ in 0..STEPS_TO_OWNER {
            // Many links to a risk, a perception or a product are no sharing of a value.
            if !self.objects(&current, "risk:id")?.is_empty() {
                break;
            }
            let object = Some(current.as_ref().into());
            let mut referrers = FxHashMap::default();
            for quad in self
                .edit
                .quads(None, None, object, Some(self.model.graph().into()))
            {
                let quad = quad?;
                if referrers.insert(quad.predicate, quad.subject).is_some() {
                    return Ok(true);
                }
            }
            match Vec::from_iter(referrers.into_values()).as_slice() {
                [only] => current = only.clone(),
                _ => break,
            }
        }
        Ok(false)
    }

    fn objects(&self, subject: &NamedOrBlankNode, property: &str) -> Result<Vec<Term>> {
        let (property, graph) = (named(property), self.model.derived_graph());
        let found = self.edit.quads(
            Some(subject.as_ref()),
            Some(property.as_ref()),
            None,
            Some((&graph).into()),
        );
        found.map(|quad| Ok(quad?.object)).collect()
    }
}
