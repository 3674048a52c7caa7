//! What `from_rdf` must know of a schema, as text that travels in the graph.
//!
//! `entity si_unit <named_unit prefix? name *named_unit.dimensions` names the supertypes, the own
//! slots and the inherited slots that the entity derives. After a slot, `[]` marks a SET, `[][]`
//! a SET of aggregates, `~` reals and `?` OPTIONAL.
//! `real ratio_measure` names a defined type of reals.

use std::fmt;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Layout {
    Entity(EntityLayout),
    RealType(String),
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct EntityLayout {
    pub name: String,
    pub supertypes: Vec<String>,
    pub slots: Vec<SlotLayout>,
    /// The inherited slots that the entity derives, as `entity.attribute`.
    pub derives: Vec<String>,
}

#[derive(Debug, Clone, PartialEq)]
pub(super) struct SlotLayout {
    pub name: String,
    pub set: bool,
    /// Whether the members of the SET are aggregates themselves.
    pub nested: bool,
    pub real: bool,
    pub optional: bool,
}

impl Layout {
    pub fn parse(text: &str) -> Option<Self> {
        let mut words = text.split_whitespace();
        let (kind, name) = (words.next()?, words.next()?.to_owned());
        if kind == "real" {
            return Some(Self::RealType(name));
        }
        let mut entity = EntityLayout {
            name,
            ..EntityLayout::default()
        };
        for word in words {
            if let Some(supertype) = word.strip_prefix('<') {
                entity.supertypes.push(supertype.to_owned());
            } else if let Some(slot) = word.strip_prefix('*') {
                entity.derives.push(slot.to_owned());
            } else {
                entity.slots.push(SlotLayout {
                    name: word.trim_end_matches(['[', ']', '~', '?']).to_owned(),
                    set: word.contains('['),
                    nested: word.contains("[][]"),
                    real: word.contains('~'),
                    optional: word.contains('?'),
                });
            }
        }
        (kind == "entity").then_some(Self::Entity(entity))
    }
}

impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entity = match self {
            Self::RealType(name) => return write!(f, "real {name}"),
            Self::Entity(entity) => entity,
        };
        write!(f, "entity {}", entity.name)?;
        entity
            .supertypes
            .iter()
            .try_for_each(|name| write!(f, " <{name}"))?;
        for slot in &entity.slots {
            write!(f, " {}", slot.name)?;
            for (marked, mark) in [
                (slot.set, "[]"),
                (slot.nested, "[]"),
                (slot.real, "~"),
                (slot.optional, "?"),
            ] {
                f.write_str(if marked { mark } else { "" })?;
            }
        }
        entity
            .derives
            .iter()
            .try_for_each(|slot| write!(f, " *{slot}"))
    }
}

/// The name of the entity that this text is the layout of.
pub(crate) fn entity_of_layout(text: &str) -> Option<String> {
    match Layout::parse(text)? {
        Layout::Entity(entity) => Some(entity.name),
        Layout::RealType(_) => None,
    }
}

/// The entities with all their supertypes, each once, in the order of their Part 21 slots.
/// The error is a name that has no layout.
pub(super) fn lineage(
    entities: &[String],
    mut layout_of: impl FnMut(&str) -> Option<EntityLayout>,
) -> Result<Vec<EntityLayout>, String> {
    let mut seen = rustc_hash::FxHashSet::default();
    let mut ordered = Vec::new();
    let root = EntityLayout {
        supertypes: entities.to_vec(),
        ..EntityLayout::default()
    };
    let mut path = vec![(root, 0)];
    while let Some((entity, next)) = path.pop() {
        let Some(supertype) = entity.supertypes.get(next).cloned() else {
            ordered.push(entity);
            continue;
        };
        path.push((entity, next + 1));
        if seen.insert(supertype.clone()) {
            path.push((layout_of(&supertype).ok_or(supertype)?, 0));
        }
    }
    ordered.pop();
    Ok(ordered)
}

/// The entities of a lineage that are no other's supertype.
pub(super) fn leaves(lineage: &[EntityLayout]) -> Vec<&str> {
    let is_leaf = |name: &&str| {
        !lineage
            .iter()
            .any(|other| other.supertypes.iter().any(|s| s == name))
    };
    lineage
        .iter()
        .map(|entity| entity.name.as_str())
        .filter(is_leaf)
        .collect()
}

/// Whether some entity of the lineage turns the slot into a derived attribute.
pub(super) fn is_derived(lineage: &[EntityLayout], attribute: &str) -> bool {
    lineage
        .iter()
        .any(|entity| entity.derives.iter().any(|derived| derived == attribute))
}
