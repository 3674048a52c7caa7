//! Maps one layer to the other: the classes that are paired, then the rules, then the attributes.

use super::rule::RuleFile;
use super::{Workspace, files, places};
use crate::Result;
use crate::derive::Layer;
use crate::graph::{Graph, Id};
use oxigraph::model::{NamedNode, Term};

/// A term of the layer that is read, and the term that it maps to.
type Pair = (NamedNode, NamedNode);

impl Workspace {
    pub fn map_to(&mut self, layer: Layer) -> Result<()> {
        let pairs = self.pairs_to(layer)?;
        let (attributes, classes): (Vec<_>, Vec<_>) =
            pairs.iter().partition(|(_, to)| owner(to).is_some());
        classes.into_iter().for_each(|pair| self.copy_class(pair));
        match layer {
            Layer::Arm => {
                places::number_items(self);
                self.run(&files::TO_ARM)?;
            }
            Layer::Mim => self.run(&files::TO_MIM)?,
        }
        attributes
            .into_iter()
            .for_each(|pair| self.copy_attribute(pair));
        Ok(())
    }

    fn pairs_to(&self, layer: Layer) -> Result<Vec<Pair>> {
        let (from, to) = match layer {
            Layer::Arm => ("mim", "arm"),
            Layer::Mim => ("arm", "mim"),
        };
        let mut pairs = Vec::new();
        for table in files::PAIRS.iter().flat_map(RuleFile::rules) {
            if table.may_match(|name| name.starts_with(from) && self.is_used(name)) {
                table.solutions(&Graph::default(), |row| {
                    if let (Some(Term::NamedNode(from)), Some(Term::NamedNode(to))) =
                        (row.get(from), row.get(to))
                    {
                        pairs.push((from.clone(), to.clone()));
                    }
                })?;
            }
        }
        Ok(pairs)
    }

    fn copy_class(&mut self, (from, to): &Pair) {
        let Some(from) = self.graph.find(from.into()) else {
            return;
        };
        // A record that does not fit the schema has its values by position, and no attributes to map.
        let positional = ["p21:arg1", "p21:part"].map(|name| self.graph.named(name));
        let has_attributes = |subject: &Id| {
            positional
                .iter()
                .flatten()
                .all(|property| self.graph.objects(*subject, *property).next().is_none())
        };
        let members: Vec<Id> = self
            .graph
            .subjects(self.rdf_type, from)
            .filter(has_attributes)
            .collect();
        let to = self.graph.intern(to);
        for member in members {
            self.add([member, self.rdf_type, to]);
        }
    }

    /// Copies values to the subjects that have the attribute's entity, unless a rule has set it.
    fn copy_attribute(&mut self, (from, to): &Pair) {
        let owner = owner(to).and_then(|owner| self.graph.named(owner));
        let (Some(from), Some(owner)) = (self.graph.find(from.into()), owner) else {
            return;
        };
        let to = self.graph.intern(to);
        let wanted = |(subject, _): &(Id, Id)| {
            self.graph.has([*subject, self.rdf_type, owner])
                && self.graph.objects(*subject, to).next().is_none()
        };
        let values: Vec<(Id, Id)> = self.graph.pairs(from).filter(wanted).collect();
        for (subject, object) in values {
            self.add([subject, to, object]);
        }
    }
}

/// The class that an attribute is named after; none for a class.
fn owner(term: &NamedNode) -> Option<&str> {
    term.as_str()
        .rsplit_once('.')
        .filter(|(_, name)| !name.contains('#'))
        .map(|(owner, _)| owner)
}
