//! The triples that entailment adds, for engines that have none of ours.

use crate::Result;
use crate::mapping::{Namespace, TripleSink, entity_lineage, renamed_properties};
use crate::schemas::Schemas;
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNode, NamedNodeRef, NamedOrBlankNode, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Gathers the supertypes of every instance, and its values under their RENAMED properties.
pub(super) struct Closure<'a> {
    schemas: &'a Schemas,
    namespaces: FxHashSet<Namespace>,
    /// A class, then its supertypes.
    lineages: Vec<Vec<NamedNode>>,
    lineage_of: FxHashMap<String, usize>,
    /// For an original property: each class that renames it, with the new property.
    renamings: FxHashMap<String, BTreeSet<(NamedNode, NamedNode)>>,
    /// Subjects in the order met, so that the output is the same every time.
    subjects: Vec<NamedOrBlankNode>,
    classes: FxHashMap<NamedOrBlankNode, Vec<usize>>,
    renamed_values: Vec<Triple>,
}

impl<'a> Closure<'a> {
    pub fn new(schemas: &'a Schemas) -> Self {
        Self {
            schemas,
            namespaces: FxHashSet::default(),
            lineages: Vec::new(),
            lineage_of: FxHashMap::default(),
            renamings: FxHashMap::default(),
            subjects: Vec::new(),
            classes: FxHashMap::default(),
            renamed_values: Vec::new(),
        }
    }

    fn lineage(&mut self, class: NamedNodeRef<'_>) -> usize {
        if let Some(index) = self.lineage_of.get(class.as_str()) {
            return *index;
        }
        let mut supertypes = BTreeSet::new();
        if let Some((namespace, name)) = Namespace::split(class.as_str()) {
            let schemas = self.schemas.for_namespace(&namespace);
            let names = schemas
                .iter()
                .filter_map(|schema| entity_lineage(schema, name))
                .flatten();
            supertypes.extend(
                names
                    .map(|name| namespace.class(&name))
                    .filter(|other| *other != class),
            );
        }
        self.lineages
            .push([class.into_owned()].into_iter().chain(supertypes).collect());
        self.lineage_of
            .insert(class.as_str().to_owned(), self.lineages.len() - 1);
        self.lineages.len() - 1
    }

    fn learn_renamings(&mut self, namespace: &Namespace) {
        for schema in self.schemas.for_namespace(namespace) {
            for (entity, name, original) in renamed_properties(&schema) {
                let renaming = (namespace.class(&entity), namespace.member(&entity, &name));
                self.renamings
                    .entry(namespace.class(&original).into_string())
                    .or_default()
                    .insert(renaming);
            }
        }
    }

    pub fn finish(self, sink: &mut dyn TripleSink) -> Result<()> {
        let lineages = |subject| {
            self.classes
                .get(subject)
                .into_iter()
                .flatten()
                .map(|i| &self.lineages[*i])
        };
        for subject in &self.subjects {
            let mut written: Vec<&NamedNode> =
                lineages(subject).map(|lineage| &lineage[0]).collect();
            for class in lineages(subject).flatten() {
                if !written.contains(&class) {
                    written.push(class);
                    sink.triple(TripleRef::new(subject, rdf::TYPE, class))?;
                }
            }
        }
        for triple in &self.renamed_values {
            for (class, property) in &self.renamings[triple.predicate.as_str()] {
                if lineages(&triple.subject).any(|lineage| lineage.contains(class)) {
                    sink.triple(TripleRef::new(&triple.subject, property, &triple.object))?;
                }
            }
        }
        Ok(())
    }
}

impl TripleSink for Closure<'_> {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if let (rdf::TYPE, TermRef::NamedNode(class)) = (triple.predicate, triple.object) {
            let lineage = self.lineage(class);
            let classes = self.classes.entry(triple.subject.into_owned()).or_default();
            if classes.is_empty() {
                self.subjects.push(triple.subject.into_owned());
            }
            classes.push(lineage);
        } else if let Some((namespace, _)) = Namespace::split(triple.predicate.as_str()) {
            if !self.namespaces.contains(&namespace) {
                self.learn_renamings(&namespace);
                self.namespaces.insert(namespace);
            }
            if self.renamings.contains_key(triple.predicate.as_str()) {
                self.renamed_values.push(triple.into_owned());
            }
        }
        Ok(())
    }
}
