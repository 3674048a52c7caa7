//! Guards writes against a server that keeps literals as values.
//!
//! Virtuoso's key for `1`, `1.0` and `true` is the same. With one subject and property it holds only
//! the first of them, deletes any for another, and where one request deletes one and inserts
//! another, it keeps the old.

use super::client::Resend;
use super::needs::is_by_value;
use super::operations::{data, dropping, unique};
use super::probes::Behaviour;
use super::select::RowCheck;
use super::terms::{as_double, graph_iri};
use super::verify::Contents;
use super::{Remote, read};
use crate::Result;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{
    Dataset, Literal, LiteralRef, NamedNode, NamedNodeRef, QuadRef, TermRef, Triple,
};
use oxsdatatypes::DateTime;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

const VALUE: NamedNodeRef<'_> = NamedNodeRef::new_unchecked("urn:steprdf:value");
/// For more subjects than this, a property is fetched whole.
const SINGLE_LOOK_UPS: usize = 8;

impl Remote {
    pub(super) fn ensure_storable(&self, triple: &Triple) -> Result<()> {
        if as_double(&triple.object).is_some_and(f64::is_nan)
            && !self.selector.has(Behaviour::NotANumber)?
        {
            let message = format!(
                "{} has the value NaN, which this server cannot be trusted with",
                triple.subject
            );
            return Err(self.selector.client.fault(message));
        }
        Ok(())
    }

    /// Whether the server takes equal values for one term as it writes. Probed once.
    pub(super) fn confuses_values(&self) -> Result<bool> {
        if let Some(known) = self.confuses_values.get() {
            return Ok(*known);
        }
        let about = |value: Literal| Triple::new(VALUE, VALUE, value);
        let (old, new) = ([about(1.into())], [about(true.into()), about(1.0.into())]);
        let held = self.in_trial_graph(|graph| {
            let write = |verb, triples| data(verb, graph.as_ref(), triples);
            let client = &self.selector.client;
            client.update(&write("INSERT", &old), Resend::Freely)?;
            let exchange = [write("DELETE", &old), write("INSERT", &new)].concat();
            client.update(&exchange, Resend::Freely)?;
            let graphs = std::slice::from_ref(graph);
            read::matching(&self.selector, graphs, [None; 3], RowCheck::IfSuspect)
        })?;
        let held: FxHashSet<Triple> = held.into_iter().map(Triple::from).collect();
        let confuses = held != new.into_iter().collect();
        tracing::info!(confuses, "probed how the server stores equal values");
        Ok(*self.confuses_values.get_or_init(|| confuses))
    }

    /// Fails if the server would change one of the literals, before any is in a model.
    pub(super) fn try_values(&self, added: &Dataset) -> Result<()> {
        let mut values = FxHashSet::default();
        for quad in added {
            self.ensure_storable(&quad.into_owned().into())?;
            if let TermRef::Literal(value) = quad.object
                && (value.datatype() != xsd::STRING
                    || value.value().contains(|it| !matches!(it, ' '..='~')))
            {
                values.insert(value);
            }
        }
        if values.is_empty() {
            return Ok(());
        }
        let about = |(place, value): (usize, LiteralRef<'_>)| {
            let subject = NamedNode::new_unchecked(format!("{}:{place}", VALUE.as_str()));
            Triple::new(subject, VALUE, value.into_owned())
        };
        let triples: Vec<_> = values.into_iter().enumerate().map(about).collect();
        let mut contents = Contents::default();
        triples.iter().for_each(|triple| contents.insert(triple));
        self.in_trial_graph(|graph| {
            let operations = data("INSERT", graph.as_ref(), &triples);
            self.selector.client.update(&operations, Resend::Freely)?;
            contents.ensure_held_by(&self.selector, graph)
        })
    }

    fn in_trial_graph<T>(&self, work: impl FnOnce(&NamedNode) -> Result<T>) -> Result<T> {
        let graph = unique("urn:steprdf:trial:");
        let done = work(&graph);
        let _ = (self.selector.client).update(&dropping([&graph]), Resend::Freely);
        done
    }

    /// Whether one request with these changes could meet a value that equals another.
    pub(super) fn would_confuse_values(
        &self,
        dropped: &BTreeSet<NamedNode>,
        removed: &Dataset,
        added: &Dataset,
    ) -> Result<bool> {
        let changed: Vec<_> = removed.iter().chain(added).filter(has_value).collect();
        if changed.is_empty() || !self.confuses_values()? {
            return Ok(false);
        }
        if changed
            .iter()
            .any(|quad| dropped.contains(&graph_iri(quad.graph_name)))
        {
            return Ok(true);
        }
        let mut all = self.stored_beside(&changed)?;
        all.extend(changed.iter().copied());
        Ok(changed.iter().any(|quad| {
            let (subject, property) = (Some(quad.subject), Some(quad.predicate));
            all.quads_for_pattern(subject, property, None, Some(quad.graph_name))
                .any(|other| has_value(&other) && may_be_confused(quad.object, other.object))
        }))
    }

    /// Reads back the values that a request has changed on such a server.
    pub(super) fn ensure_values_changed(&self, removed: &Dataset, added: &Dataset) -> Result<()> {
        if self.confuses_values.get() != Some(&true) {
            return Ok(());
        }
        let changed: Vec<_> = removed.iter().chain(added).filter(has_value).collect();
        let stored = self.stored_beside(&changed)?;
        match changed
            .iter()
            .find(|quad| stored.contains(**quad) != added.contains(**quad))
        {
            Some(quad) => Err(self.selector.client.fault(format!(
                "the server has made the update, but not its change of {quad}"
            ))),
            None => Ok(()),
        }
    }

    /// The stored quads that have the graph, the subject and the property of one of these.
    fn stored_beside(&self, quads: &[QuadRef<'_>]) -> Result<Dataset> {
        let mut groups = FxHashMap::<_, FxHashSet<_>>::default();
        for quad in quads {
            let subjects = groups.entry((quad.graph_name, quad.predicate)).or_default();
            subjects.insert(Some(TermRef::from(quad.subject)));
        }
        let mut stored = Dataset::new();
        for ((graph, property), mut subjects) in groups {
            if subjects.len() > SINGLE_LOOK_UPS {
                subjects = [None].into_iter().collect();
            }
            for subject in subjects {
                let (graphs, terms) = ([graph_iri(graph)], [subject, Some(property.into()), None]);
                stored.extend(read::matching(
                    &self.selector,
                    &graphs,
                    terms,
                    RowCheck::IfSuspect,
                )?);
            }
        }
        Ok(stored)
    }
}

fn has_value(quad: &QuadRef<'_>) -> bool {
    matches!(quad.object, TermRef::Literal(value) if is_by_value(value))
}

/// Errs towards yes, which costs only time.
fn may_be_confused(a: TermRef<'_>, b: TermRef<'_>) -> bool {
    let (TermRef::Literal(a), TermRef::Literal(b)) = (a, b) else {
        return false;
    };
    let number = |value: LiteralRef<'_>| match value.value() {
        "true" => Some(1.0),
        "false" => Some(0.0),
        text => text.parse::<f64>().ok(),
    };
    let moment = |value: LiteralRef<'_>| value.value().parse::<DateTime>().ok();
    let is_close = match (number(a), number(b), moment(a), moment(b)) {
        (Some(a), Some(b), ..) => a == b || (a - b).abs() <= 1e-6 * a.abs().max(1.0),
        (.., Some(a), Some(b)) => a.partial_cmp(&b).is_none_or(std::cmp::Ordering::is_eq),
        (None, None, ..) => a.datatype() != b.datatype() || a.datatype() == xsd::TIME,
        _ => false,
    };
    a != b && is_close
}
