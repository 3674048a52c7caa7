//! What a model records of the other files in its set.

use super::Documents;
use super::container::Unreached;
use crate::mapping::vocabulary::p21;
use crate::mapping::{Base, ModelIri};
use crate::part21::Header;
use crate::{Result, Warnings};
use oxigraph::model::{Literal, NamedNode, Triple};
use std::collections::{BTreeMap, BTreeSet};

/// A source's place in its set of files.
#[derive(Default)]
pub(in crate::convert) struct Links {
    /// The name of the set, for a file that the user did not name.
    pub part_of: Option<String>,
    pub(super) outgoing: Vec<Link>,
    pub warnings: Warnings,
}

pub(super) struct Link {
    pub location: String,
    pub stubs: Vec<u64>,
    /// The name of the other file's model, and the instance there that an anchor names.
    pub target: Result<(String, Option<u64>), Unreached>,
}

impl Links {
    /// The links of a file that is read by itself, so that none of them leads anywhere.
    pub fn unfollowed(file: &str, header: &Header, documents: &Documents) -> Self {
        let mut links = Self::default();
        for mut reference in documents.references(header) {
            let location = reference.locations.swap_remove(0);
            // An empty location is the file itself.
            let unreached = (!location.is_empty()).then_some(Unreached::ReadAlone);
            links.outgoing.extend(unreached.map(|cause| Link {
                location,
                stubs: reference.stubs,
                target: Err(cause),
            }));
        }
        links.warn_of_unreached(file);
        links
    }

    /// One warning names them all, since repeated warnings are cut short.
    pub(super) fn warn_of_unreached(&mut self, file: &str) {
        let mut unreached = BTreeMap::<&Unreached, BTreeSet<&str>>::new();
        for link in &self.outgoing {
            if let Err(cause) = &link.target {
                unreached.entry(cause).or_default().insert(&link.location);
            }
        }
        let lines = unreached.into_iter().map(|(cause, locations)| {
            let locations = Vec::from_iter(locations).join(", ");
            format!("{file} refers to {locations}: {cause}")
        });
        let message = Vec::from_iter(lines).join("\n");
        if !message.is_empty() {
            self.warnings.add("files not followed", || message);
        }
    }

    pub fn triples(&self, model: &ModelIri) -> Result<Vec<Triple>> {
        let below = |path: &str| NamedNode::new_unchecked(format!("{}/{path}", model.as_str()));
        let text = |text: &str| Literal::new_simple_literal(text);
        let mut triples = Vec::new();
        if let Some(set) = &self.part_of {
            triples.push(Triple::new(below("source"), p21::FILE_SET, text(set)));
        }
        for (number, link) in (1..).zip(&self.outgoing) {
            let node = below(&format!("link/{number}"));
            triples.push(Triple::new(model.graph(), p21::LINK, node.clone()));
            let mut add = |property, value: oxigraph::model::Term| {
                triples.push(Triple::new(node.clone(), property, value));
            };
            add(p21::LOCATION, text(&link.location).into());
            for stub in &link.stubs {
                add(p21::FROM_INSTANCE, model.instance(*stub).into());
            }
            if let Ok((name, instance)) = &link.target {
                let other = base_of(model)?.model(name)?;
                add(p21::TO_MODEL, other.graph().into());
                if let Some(instance) = *instance {
                    add(p21::TO_INSTANCE, other.instance(instance).into());
                }
            }
        }
        Ok(triples)
    }
}

/// A model's name is percent-encoded in its IRI, so the last separator ends the base.
fn base_of(model: &ModelIri) -> Result<Base> {
    Base::new(model.as_str().trim_end_matches(|c| !"/#:".contains(c)))
}
