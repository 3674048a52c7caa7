//! The triples that entailment adds, for engines that have none of ours.

use crate::Result;
use crate::graph::{Hierarchies, Hierarchy};
use crate::mapping::vocabulary::p21;
use crate::mapping::{Namespace, TripleSink, entity_of_layout};
use crate::schemas::Schemas;
use oxigraph::model::vocab::{rdf, rdfs};
use oxigraph::model::{NamedNode, NamedNodeRef, NamedOrBlankNode, TermRef, Triple, TripleRef};
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;

/// Gathers the supertypes of every instance, and its values under their RENAMED properties.
pub(super) struct Closure {
    hierarchies: Hierarchies,
    /// The namespaces whose RENAMED attributes are in `renamings`.
    namespaces: FxHashSet<Namespace>,
    /// The schema that the model was read with, if it says.
    schema_name: String,
    /// The model's namespace, and the entities whose layout it records.
    own_namespace: String,
    laid_out: FxHashSet<String>,
    /// The classes that were met, and the place of each.
    stated: Vec<NamedNode>,
    numbers: FxHashMap<String, usize>,
    /// For an original property: each class that renames it, with the new property.
    renamings: FxHashMap<String, BTreeSet<(NamedNode, NamedNode)>>,
    /// Subjects in the order met, so that the output is the same every time.
    subjects: Vec<NamedOrBlankNode>,
    classes: FxHashMap<NamedOrBlankNode, Vec<usize>>,
    renamed_values: Vec<Triple>,
}

impl Closure {
    pub fn new(schemas: &Schemas) -> Self {
        Self {
            hierarchies: Hierarchies::new(schemas.clone()),
            namespaces: FxHashSet::default(),
            schema_name: String::new(),
            own_namespace: String::new(),
            laid_out: FxHashSet::default(),
            stated: Vec::new(),
            numbers: FxHashMap::default(),
            renamings: FxHashMap::default(),
            subjects: Vec::new(),
            classes: FxHashMap::default(),
            renamed_values: Vec::new(),
        }
    }

    fn number(&mut self, class: NamedNodeRef<'_>) -> usize {
        if let Some(number) = self.numbers.get(class.as_str()) {
            return *number;
        }
        let number = self.stated.len();
        self.stated.push(class.into_owned());
        self.numbers.insert(class.as_str().to_owned(), number);
        number
    }

    /// Each class that was met, followed by its supertypes. The model's own schema decides where it
    /// has the entity: a supertype that only another protocol has would make the instance complex.
    fn lineages(&self) -> Vec<Vec<NamedNode>> {
        let mut own = FxHashMap::<Namespace, Hierarchy>::default();
        let lineage = |class: &NamedNode| {
            let in_own = Namespace::split(class.as_str()).and_then(|(namespace, _)| {
                let hierarchy = own
                    .entry(namespace)
                    .or_insert_with_key(|it| self.own_hierarchy(it));
                hierarchy.supertypes(class.as_str()).cloned()
            });
            let supertypes = in_own.unwrap_or_else(|| self.hierarchies.supertypes(class));
            [class].into_iter().chain(&*supertypes).cloned().collect()
        };
        self.stated.iter().map(lineage).collect()
    }

    fn own_hierarchy(&self, namespace: &Namespace) -> Hierarchy {
        let all = self.hierarchies.of(namespace);
        let mut schemas = all.schemas().iter();
        let own = schemas.find(|schema| schema.name().eq_ignore_ascii_case(&self.schema_name));
        Hierarchy::new(namespace, own.into_iter().cloned().collect())
    }

    fn learn_renamings(&mut self, namespace: &Namespace) {
        for (name, renamed) in self.hierarchies.of(namespace).renamed() {
            let original = renamed.original.as_str().to_owned();
            let renamings = self.renamings.entry(original).or_default();
            renamings.insert((renamed.entity.clone(), name.clone()));
        }
    }

    /// Whether the class is the model's own, though the model does not record its supertypes.
    fn lacks_layout(&self, class: &NamedNode) -> bool {
        Namespace::split(class.as_str()).is_some_and(|(namespace, name)| {
            namespace.as_str() == self.own_namespace && !self.laid_out.contains(name)
        })
    }

    pub fn finish(self, sink: &mut dyn TripleSink) -> Result<()> {
        let all = self.lineages();
        // A reader without our schemas must still tell such a class from its supertypes.
        for (class, lineage) in self.stated.iter().zip(&all) {
            for supertype in lineage[1..].iter().filter(|_| self.lacks_layout(class)) {
                sink.triple(TripleRef::new(class, rdfs::SUB_CLASS_OF, supertype))?;
            }
        }
        let lineages = |subject| {
            self.classes
                .get(subject)
                .into_iter()
                .flatten()
                .map(|i| &all[*i])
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

impl TripleSink for Closure {
    fn triple(&mut self, triple: TripleRef<'_>) -> Result<()> {
        if let (rdf::TYPE, TermRef::NamedNode(class)) = (triple.predicate, triple.object) {
            let number = self.number(class);
            let classes = self.classes.entry(triple.subject.into_owned()).or_default();
            if classes.is_empty() {
                self.subjects.push(triple.subject.into_owned());
            }
            classes.push(number);
        } else if let (p21::SCHEMA, TermRef::Literal(name)) = (triple.predicate, triple.object) {
            name.value().clone_into(&mut self.schema_name);
        } else if let (p21::NAMESPACE, TermRef::Literal(iri)) = (triple.predicate, triple.object) {
            iri.value().clone_into(&mut self.own_namespace);
        } else if let (p21::LAYOUT, TermRef::Literal(text)) = (triple.predicate, triple.object) {
            self.laid_out.extend(entity_of_layout(text.value()));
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
