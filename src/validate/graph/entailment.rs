//! What an EXPRESS schema adds to a model's triples: supertypes and RENAMED attributes.

use super::{Id, Pattern, Terms, Triples};
use crate::express::Schema;
use crate::mapping::{Namespace, renamed_properties};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(crate) struct Entailment {
    /// Each class with all that are above it, and the reverse.
    supertypes: FxHashMap<Id, Vec<Id>>,
    subtypes: FxHashMap<Id, Vec<Id>>,
    /// A RENAMED attribute, with the class that renames it and the original property.
    renamed: FxHashMap<Id, (Id, Id)>,
}

impl Entailment {
    pub fn add(&mut self, terms: &Terms, schema: &Schema, namespace: &Namespace) {
        let class = |name: &str| terms.id(&namespace.class(name));
        let classes: FxHashMap<_, _> = schema
            .entity_ids()
            .map(|id| (id, class(&schema[id].name)))
            .collect();
        for entity in schema.entity_ids() {
            for supertype in schema[entity]
                .lineage
                .iter()
                .filter(|other| **other != entity)
            {
                self.supertypes
                    .entry(classes[&entity])
                    .or_default()
                    .push(classes[supertype]);
                self.subtypes
                    .entry(classes[supertype])
                    .or_default()
                    .push(classes[&entity]);
            }
        }
        for (entity, name, original) in renamed_properties(schema) {
            self.renamed.insert(
                terms.id(&namespace.member(&entity, &name)),
                (class(&entity), class(&original)),
            );
        }
    }

    pub fn subtypes(&self, class: Id) -> &[Id] {
        self.subtypes.get(&class).map_or(&[], Vec::as_slice)
    }

    fn supertypes(&self, class: Id) -> &[Id] {
        self.supertypes.get(&class).map_or(&[], Vec::as_slice)
    }

    /// The stated and the entailed triples. A RENAMED attribute shows only if it is asked for.
    pub fn matching(
        &self,
        stated: &dyn Triples,
        rdf_type: Id,
        pattern: Pattern,
        found: &mut dyn FnMut([Id; 3]),
    ) {
        let [subject, predicate, object] = pattern;
        if let Some((alias, (class, original))) =
            predicate.and_then(|p| self.renamed.get_key_value(&p))
        {
            let mut triples = Vec::new();
            stated.matching([subject, Some(*original), object], &mut |triple| {
                triples.push(triple)
            });
            for [subject, _, object] in triples {
                if !self
                    .types(stated, [Some(subject), Some(rdf_type), Some(*class)])
                    .is_empty()
                {
                    found([subject, *alias, object]);
                }
            }
        } else if self.supertypes.is_empty()
            || predicate.is_some_and(|predicate| predicate != rdf_type)
        {
            stated.matching(pattern, found);
        } else {
            if predicate.is_none() {
                stated.matching(pattern, &mut |triple| {
                    if triple[1] != rdf_type {
                        found(triple);
                    }
                });
            }
            self.types(stated, [subject, Some(rdf_type), object])
                .into_iter()
                .for_each(found);
        }
    }

    /// The triples of a pattern whose predicate is `rdf:type`.
    fn types(&self, stated: &dyn Triples, [subject, rdf_type, class]: Pattern) -> Vec<[Id; 3]> {
        let mut triples = Vec::new();
        match (subject, class) {
            (None, Some(class)) => {
                for leaf in self.subtypes(class).iter().chain([&class]) {
                    stated.matching([None, rdf_type, Some(*leaf)], &mut |[s, p, _]| {
                        triples.push([s, p, class])
                    });
                }
            }
            _ => stated.matching([subject, rdf_type, None], &mut |[s, p, leaf]| {
                let classes = self.supertypes(leaf).iter().copied().chain([leaf]);
                triples.extend(
                    classes
                        .filter(|o| class.is_none_or(|class| class == *o))
                        .map(|o| [s, p, o]),
                );
            }),
        }
        triples.sort_unstable();
        triples.dedup();
        triples
    }
}
