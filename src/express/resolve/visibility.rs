//! Which declarations the root sees, and under which names.

use super::Resolver;
use super::types::innermost;
use crate::express::model::*;
use crate::express::schema::{Schema, reachable};

impl Resolver<'_> {
    /// The roots see what they declare or import, and all that those declarations need.
    pub(super) fn mark_visible(&mut self, roots: usize) {
        let schema = &mut self.schema;
        let declared = schema.scopes[..roots]
            .iter()
            .flat_map(|scope| scope.names.values());
        let starts = declared.filter_map(|declaration| match declaration {
            Declaration::Named(named) => Some(*named),
            _ => None,
        });
        for named in reachable(starts, |named| needs(schema, named)) {
            match named {
                Named::Entity(id) => schema.entities[id.index()].visible = true,
                Named::Type(id) => schema.types[id.index()].visible = true,
            }
        }
        let Schema {
            rules, entities, ..
        } = schema;
        rules.retain(|rule| rule.entities.iter().all(|id| entities[id.index()].visible));
    }

    /// Indexes the Part 21 keywords. In a clash the root schema's name wins, and a full name wins
    /// over a short one.
    pub(super) fn index_keywords(&mut self) {
        let schema = &self.schema;
        let entities = schema
            .entity_ids()
            .map(|id| (Named::Entity(id), &schema[id].short_name));
        let types = schema
            .type_ids()
            .map(|id| (Named::Type(id), &schema[id].short_name));
        let visible: Vec<_> = entities.chain(types).collect();

        let mut in_root = Vec::new();
        for (symbol, declaration) in &schema.scopes[0].names {
            if let Declaration::Named(named) = declaration {
                in_root.push((schema.text(*symbol), *named));
            }
        }
        let names = visible
            .iter()
            .map(|(named, _)| (schema.name_of(*named), *named));
        let short_names = visible
            .iter()
            .filter_map(|(named, short)| Some((short.as_deref()?, *named)));
        let mut keywords = rustc_hash::FxHashMap::default();
        for (name, named) in in_root.iter().copied().chain(names).chain(short_names) {
            keywords.entry(name.to_ascii_uppercase()).or_insert(named);
        }

        // What the root imports AS another name has that name in its exchange files.
        let aliases: Vec<(String, Named)> = (in_root.iter())
            .filter(|(name, named)| !schema.name_of(*named).eq_ignore_ascii_case(name))
            .map(|(name, named)| ((*name).to_owned(), *named))
            .collect();
        for (alias, named) in aliases {
            match named {
                Named::Entity(id) => self.schema.entities[id.index()].name = alias,
                Named::Type(id) => self.schema.types[id.index()].name = alias,
            }
        }
        self.schema.keywords = keywords;
    }
}

fn needs(schema: &Schema, named: Named) -> Vec<Named> {
    match named {
        Named::Entity(id) => {
            let supertypes = schema[id].supertypes.iter().copied().map(Named::Entity);
            let attributes = schema[id].attributes.iter();
            supertypes
                .chain(attributes.filter_map(|id| innermost(&schema[*id].ty)))
                .collect()
        }
        Named::Type(id) => {
            let mut needs = match &schema[id].kind {
                TypeKind::Alias(ty) => Vec::from_iter(innermost(ty)),
                TypeKind::Select(members) => members.clone(),
                TypeKind::Enumeration(_) => Vec::new(),
            };
            needs.extend(schema[id].based_on.map(Named::Type));
            needs
        }
    }
}
