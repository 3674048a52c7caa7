//! A resolved schema and the questions it answers.

use super::model::*;
use super::source::SourceFile;
use super::symbols::{Symbol, Symbols};
use super::syntax::{Algorithm, Name};
use crate::{Error, ErrorKind};
use rustc_hash::{FxHashMap, FxHashSet};
use std::fmt;
use std::ops::Index;
use std::sync::Arc;

/// A compiled EXPRESS schema, with all that it imports from others.
pub struct Schema {
    pub(super) description: Option<String>,
    /// The schemas and algorithms that declare names. The root schema is the first.
    pub(super) scopes: Vec<Scope>,
    pub(super) entities: Vec<Entity>,
    pub(super) types: Vec<DefinedType>,
    pub(super) attributes: Vec<Attribute>,
    pub(super) algorithms: Vec<ScopedAlgorithm>,
    pub(super) constants: Vec<ScopedConstant>,
    pub(super) rules: Vec<GlobalRule>,
    /// What a Part 21 keyword stands for, by its name or short name in upper case.
    pub(super) keywords: FxHashMap<String, Named>,
    pub(super) symbols: Arc<Symbols>,
    /// Why the declarations inside algorithms were left out, if they were.
    pub(super) local_fault: Option<Error>,
}

/// One schema of the set, or an algorithm that has declarations of its own.
pub(crate) struct Scope {
    /// The name of the schema that this scope is, or is inside.
    pub name: String,
    /// The scope around an algorithm.
    pub(super) outer: Option<ScopeId>,
    /// The names that this scope declares or imports.
    pub names: FxHashMap<Symbol, Declaration>,
    pub(super) file: Arc<SourceFile>,
}

macro_rules! tables {
    ($($id:ident $table:ident $item:ident,)*) => {$(
        impl Index<$id> for Schema {
            type Output = $item;

            fn index(&self, id: $id) -> &$item {
                &self.$table[id.index()]
            }
        }
    )*};
}

tables! {
    EntityId entities Entity,
    TypeId types DefinedType,
    AttributeId attributes Attribute,
    AlgorithmId algorithms ScopedAlgorithm,
    ConstantId constants ScopedConstant,
    ScopeId scopes Scope,
}

impl fmt::Debug for Schema {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Schema").field(&self.name()).finish()
    }
}

impl Schema {
    /// The schema's name as declared.
    pub fn name(&self) -> &str {
        &self.scopes[0].name
    }

    pub(crate) fn description(&self) -> Option<&str> {
        self.description.as_deref()
    }

    pub(crate) fn entity_ids(&self) -> impl Iterator<Item = EntityId> {
        (0..self.entities.len())
            .map(EntityId::new)
            .filter(|id| self[*id].visible)
    }

    pub(crate) fn type_ids(&self) -> impl Iterator<Item = TypeId> {
        (0..self.types.len())
            .map(TypeId::new)
            .filter(|id| self[*id].visible)
    }

    pub(crate) fn global_rules(&self) -> impl Iterator<Item = &GlobalRule> {
        self.rules.iter()
    }

    /// What a name stands for in a scope or in those around it.
    pub(super) fn declaration(&self, scope: ScopeId, name: Symbol) -> Option<Declaration> {
        std::iter::successors(Some(scope), |scope| self[*scope].outer)
            .find_map(|scope| self[scope].names.get(&name).copied())
    }

    fn named(&self, name: &str) -> Option<Named> {
        let exact = self.keywords.get(name);
        exact
            .or_else(|| self.keywords.get(&name.to_ascii_uppercase()))
            .copied()
    }

    /// The entity with this name or short name, in any case.
    pub(crate) fn entity_named(&self, name: &str) -> Option<EntityId> {
        match self.named(name)? {
            Named::Entity(entity) => Some(entity),
            Named::Type(_) => None,
        }
    }

    /// The defined type with this name or short name, in any case.
    pub(crate) fn type_named(&self, name: &str) -> Option<TypeId> {
        match self.named(name)? {
            Named::Type(ty) => Some(ty),
            Named::Entity(_) => None,
        }
    }

    /// A function, procedure or rule that the root declares or imports.
    pub(crate) fn algorithm_named(&self, name: &str) -> Option<&Algorithm> {
        match self.scopes[0].names.get(&self.symbols.find(name)?)? {
            Declaration::Algorithm(id) => Some(&self[*id].syntax),
            _ => None,
        }
    }

    pub(crate) fn name_of(&self, named: Named) -> &str {
        match named {
            Named::Entity(entity) => &self[entity].name,
            Named::Type(ty) => &self[ty].name,
        }
    }

    /// Whether `entity` is `supertype` or one of its subtypes.
    pub(crate) fn is_a(&self, entity: EntityId, supertype: EntityId) -> bool {
        self[entity].lineage.contains(&supertype)
    }

    /// The entities and all their supertypes, each after its own supertypes.
    pub(crate) fn lineage(&self, entities: &[EntityId]) -> Vec<EntityId> {
        distinct(
            entities
                .iter()
                .flat_map(|entity| &self[*entity].lineage)
                .copied(),
        )
    }

    /// The slots of a simple instance.
    pub(crate) fn slots(&self, entity: EntityId) -> Vec<Slot> {
        let lineage = &self[entity].lineage;
        self.slots_within(lineage, lineage)
    }

    /// The slots of one partial record of a complex instance of the given entities.
    pub(crate) fn own_slots(&self, entity: EntityId, instance: &[EntityId]) -> Vec<Slot> {
        self.slots_within(&[entity], &self.lineage(instance))
    }

    fn slots_within(&self, owners: &[EntityId], lineage: &[EntityId]) -> Vec<Slot> {
        let is_slot = |id: &AttributeId| {
            matches!(self[*id].kind, AttributeKind::Explicit) && self[*id].redeclares.is_none()
        };
        let slot = |attribute| Slot {
            attribute,
            effective: attribute,
            optional: self[attribute].optional,
            derived: false,
        };
        let mut slots: Vec<Slot> = self
            .attributes_of(owners)
            .filter(is_slot)
            .map(slot)
            .collect();
        for id in self
            .attributes_of(lineage)
            .filter(|id| self[*id].redeclares.is_some())
        {
            let redeclared = &self[id];
            let Some(slot) = slots
                .iter_mut()
                .find(|slot| slot.attribute == redeclared.original)
            else {
                continue;
            };
            if matches!(redeclared.kind, AttributeKind::Explicit) {
                slot.effective = id;
                slot.optional &= redeclared.optional;
            } else {
                slot.derived = true;
            }
        }
        slots
    }

    /// The attributes that these entities declare or redeclare, in order.
    pub(crate) fn attributes_of(
        &self,
        entities: &[EntityId],
    ) -> impl DoubleEndedIterator<Item = AttributeId> {
        entities
            .iter()
            .flat_map(|entity| &self[*entity].attributes)
            .copied()
    }

    /// The most specific declaration of that name, inherited or RENAMED ones too.
    pub(crate) fn attribute_named(&self, entity: EntityId, name: &str) -> Option<AttributeId> {
        self.attribute(entity, self.symbols.find(name)?)
    }

    pub(crate) fn attribute(&self, entity: EntityId, name: Symbol) -> Option<AttributeId> {
        self.attributes_of(&self[entity].lineage)
            .rfind(|id| self[*id].symbol == name)
    }

    /// The type behind any `TYPE a = b`. A defined type that remains is a select or an enumeration.
    pub(crate) fn underlying<'a>(&'a self, mut ty: &'a Type) -> &'a Type {
        while let Type::Defined(id) = ty
            && let TypeKind::Alias(inner) = &self[*id].kind
        {
            ty = inner;
        }
        ty
    }

    /// The direct members of a select, or for `TYPE a = some_select` that select. `None` for any
    /// other type.
    pub(crate) fn select_members(&self, id: TypeId) -> Option<Vec<Named>> {
        match &self[id].kind {
            TypeKind::Select(members) => Some(members.clone()),
            TypeKind::Alias(inner @ Type::Defined(next)) => match self.underlying(inner) {
                Type::Defined(last) if matches!(self[*last].kind, TypeKind::Select(_)) => {
                    Some(vec![Named::Type(*next)])
                }
                _ => None,
            },
            TypeKind::Alias(Type::Entity(entity)) => Some(vec![Named::Entity(*entity)]),
            _ => None,
        }
    }

    /// The entities and the types other than selects that a select can hold, at any depth.
    pub(crate) fn select_leaves(&self, id: TypeId) -> Vec<Named> {
        let members = |named| match named {
            Named::Type(id) => self.select_members(id),
            Named::Entity(_) => None,
        };
        let mut all = reachable([Named::Type(id)], |named| {
            members(named).unwrap_or_default()
        });
        all.retain(|named| members(*named).is_none());
        all
    }

    /// A type as EXPRESS writes it. A computed bound shows as `n`.
    pub(crate) fn spell(&self, ty: &Type) -> String {
        let bound = |bound: &Bound| match bound {
            Bound::Known(bound) => bound.to_string(),
            Bound::Unbounded => "?".to_owned(),
            Bound::Computed(_) => "n".to_owned(),
        };
        let flag = |set: bool, word: &'static str| if set { word } else { "" };
        let sized = |word: &str, width: &Option<Width>| match width {
            Some(width) => format!(
                "{word}({}){}",
                bound(&width.limit),
                flag(width.fixed, " FIXED")
            ),
            None => word.to_owned(),
        };
        match ty {
            Type::Integer => "INTEGER".to_owned(),
            Type::Real => "REAL".to_owned(),
            Type::Number => "NUMBER".to_owned(),
            Type::Boolean => "BOOLEAN".to_owned(),
            Type::Logical => "LOGICAL".to_owned(),
            Type::Generic => "GENERIC".to_owned(),
            Type::String(width) => sized("STRING", width),
            Type::Binary(width) => sized("BINARY", width),
            Type::Entity(entity) => self[*entity].name.clone(),
            Type::Defined(ty) => self[*ty].name.clone(),
            Type::Aggregate(aggregate) => format!(
                "{} [{}:{}] OF {}{}{}",
                aggregate.kind.keyword(),
                bound(&aggregate.lower),
                bound(&aggregate.upper),
                flag(aggregate.optional, "OPTIONAL "),
                flag(aggregate.unique, "UNIQUE "),
                self.spell(&aggregate.element)
            ),
        }
    }

    /// The name in lower case.
    pub(crate) fn text(&self, symbol: Symbol) -> &str {
        self.symbols.text(symbol)
    }

    /// A name as it is written at its place.
    pub(crate) fn spelling(&self, scope: ScopeId, name: Name) -> &str {
        &self[scope].file.text[name.at as usize..][..self.text(name.symbol).len()]
    }

    /// An error at a name.
    pub(crate) fn error(&self, scope: ScopeId, name: Name, message: impl Into<String>) -> Error {
        self[scope].file.error(ErrorKind::Schema, name.at, message)
    }
}

/// The items in order, each once.
pub(super) fn distinct<T: Copy + Eq + std::hash::Hash>(
    items: impl IntoIterator<Item = T>,
) -> Vec<T> {
    let mut seen = FxHashSet::default();
    items
        .into_iter()
        .filter(|item| seen.insert(*item))
        .collect()
}

/// The starts and all that `next` leads to from them, breadth first and each once.
pub(crate) fn reachable<T, I>(
    starts: impl IntoIterator<Item = T>,
    mut next: impl FnMut(T) -> I,
) -> Vec<T>
where
    T: Copy + Eq + std::hash::Hash,
    I: IntoIterator<Item = T>,
{
    let mut seen = FxHashSet::default();
    let mut found: Vec<T> = starts
        .into_iter()
        .filter(|item| seen.insert(*item))
        .collect();
    let mut done = 0;
    while let Some(&item) = found.get(done) {
        found.extend(next(item).into_iter().filter(|item| seen.insert(*item)));
        done += 1;
    }
    found
}
