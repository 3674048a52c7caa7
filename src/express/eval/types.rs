//! TYPEOF, and the tests on its result.

use super::code::ExprNode;
use super::collection::Collection;
use super::fault::Result;
use super::machine::Machine;
use super::value::{Data, Value};
use crate::express::syntax::Operator;
use crate::express::{
    AggregateKind, Declaration, Named, Schema, Symbol, Type, TypeId, TypeKind, reachable,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::rc::Rc;
use std::sync::OnceLock;

/// Reverse look-ups that the schema lacks: from a type to its selects, from an item to its
/// enumeration, and attribute names.
pub(super) struct TypeIndex {
    selects: FxHashMap<Named, Vec<Named>>,
    enumerations: OnceLock<FxHashMap<String, Option<TypeId>>>,
    attributes: OnceLock<FxHashSet<Symbol>>,
}

impl TypeIndex {
    pub fn new(schema: &Schema) -> Self {
        let mut selects: FxHashMap<Named, Vec<Named>> = FxHashMap::default();
        for select in schema.type_ids() {
            for member in schema.select_members(select).unwrap_or_default() {
                selects.entry(member).or_default().push(Named::Type(select));
            }
        }
        Self {
            selects,
            enumerations: OnceLock::new(),
            attributes: OnceLock::new(),
        }
    }

    /// The types, with every select that admits one of them.
    pub fn with_selects(&self, types: impl IntoIterator<Item = Named>) -> FxHashSet<Named> {
        reachable(types, |member| {
            self.selects.get(&member).into_iter().flatten().copied()
        })
        .into_iter()
        .collect()
    }

    /// The enumeration that declares an item, given in lower case. The inner `None` means that
    /// several declare it, so its type comes from the other operand.
    pub fn enumeration_with(&self, schema: &Schema, item: &str) -> Option<Option<TypeId>> {
        let by_item = self.enumerations.get_or_init(|| {
            let mut by_item = FxHashMap::default();
            for ty in &schema.types {
                let TypeKind::Enumeration(items) = &ty.kind else {
                    continue;
                };
                for item in items {
                    let own = Some(item.declared_by);
                    let known = by_item.entry(item.name.to_ascii_lowercase()).or_insert(own);
                    if *known != own {
                        *known = None;
                    }
                }
            }
            by_item
        });
        by_item.get(item).copied()
    }

    /// Whether any entity has an attribute of that name.
    pub fn has_attribute(&self, schema: &Schema, name: Symbol) -> bool {
        let names = || {
            schema
                .attributes
                .iter()
                .map(|attribute| attribute.symbol)
                .collect()
        };
        self.attributes.get_or_init(names).contains(&name)
    }
}

/// A defined type, then the types that it is declared as: `TYPE a = b` gives `a`, `b` and so on.
pub(crate) fn alias_chain(schema: &Schema, ty: TypeId) -> impl Iterator<Item = TypeId> {
    std::iter::successors(Some(ty), |ty| match schema[*ty].kind {
        TypeKind::Alias(Type::Defined(next)) => Some(next),
        _ => None,
    })
}

/// What a string stands for when it is looked for in the result of TYPEOF.
#[derive(Clone)]
pub(super) enum TypeName {
    Named(Named),
    Other(Rc<str>),
}

impl TypeName {
    pub fn new(schema: &Schema, text: &str) -> Self {
        let named = text
            .split_once('.')
            .and_then(|(prefix, name)| qualified(schema, prefix, name));
        named.map_or_else(
            || Self::Other(text.to_ascii_uppercase().into()),
            Self::Named,
        )
    }
}

/// Long forms keep the names of the schemas that they were made from in their strings, so a
/// prefix that is not known stands for the root.
pub(super) fn qualified(schema: &Schema, prefix: &str, name: &str) -> Option<Named> {
    let symbol = schema.symbols.find(name)?;
    let own = schema
        .scopes
        .iter()
        .filter(|scope| scope.name.eq_ignore_ascii_case(prefix));
    own.chain(&schema.scopes)
        .find_map(|scope| match scope.names.get(&symbol)? {
            Declaration::Named(named) => Some(*named),
            _ => None,
        })
}

#[derive(Default)]
pub(super) struct TypeCaches {
    names: FxHashMap<Rc<str>, TypeName>,
    defined: FxHashMap<TypeId, FxHashSet<Named>>,
    of_shapes: FxHashMap<usize, Value>,
    of_others: FxHashMap<(Option<TypeId>, &'static [&'static str]), Value>,
}

impl Machine<'_> {
    fn defined_types(&mut self, ty: TypeId) -> &FxHashSet<Named> {
        let find = || {
            self.population
                .types
                .with_selects(alias_chain(self.schema, ty).map(Named::Type))
        };
        self.types.defined.entry(ty).or_insert_with(find)
    }

    pub(super) fn is_a(&mut self, value: &Value, name: &TypeName) -> Result<bool> {
        Ok(match (name, self.combination_of(value)?) {
            (TypeName::Named(named), Some(combination)) => combination.is_of(*named),
            (TypeName::Named(named), None) => value
                .tag
                .ty()
                .is_some_and(|ty| self.defined_types(ty).contains(named)),
            (TypeName::Other(name), _) => simple_types(value).contains(&&**name),
        })
    }

    fn is_named(&mut self, value: &Value, name: &Value) -> Result<bool> {
        let Data::String(text) = &name.data else {
            return Ok(false);
        };
        let name = self
            .types
            .names
            .entry(text.clone())
            .or_insert_with(|| TypeName::new(self.schema, text))
            .clone();
        self.is_a(value, &name)
    }

    pub(super) fn type_test(
        &mut self,
        operator: Operator,
        [names, tested]: &[ExprNode; 2],
    ) -> Result<Value> {
        let (names, tested) = (self.evaluate(names)?, self.evaluate(tested)?);
        if !names.exists() {
            return self.apply(names, operator, tested);
        }
        self.charge(names.weight())?;
        if operator == Operator::In {
            return self.is_named(&tested, &names).map(Value::from);
        }
        let mut common = Collection::new(Some(AggregateKind::Set), Vec::new());
        for name in names.members()?.iter() {
            if self.is_named(&tested, name)? {
                common.add(name.clone());
            }
        }
        Ok(common.into())
    }

    pub(super) fn type_of(&mut self, value: &Value) -> Result<Value> {
        let schema = self.schema;
        if let Some(combination) = self.combination_of(value)? {
            return Ok(self
                .types
                .of_shapes
                .entry(combination.id)
                .or_insert_with(|| name_set(schema, &combination.types, &[]))
                .clone());
        }
        let key = (value.tag.ty(), simple_types(value));
        if let Some(names) = self.types.of_others.get(&key) {
            return Ok(names.clone());
        }
        let names = match key.0 {
            Some(ty) => name_set(schema, self.defined_types(ty), key.1),
            None => name_set(schema, &FxHashSet::default(), key.1),
        };
        self.types.of_others.insert(key, names.clone());
        Ok(names)
    }
}

pub(super) fn qualified_name(schema: &Schema, named: Named) -> String {
    let scope = match named {
        Named::Entity(entity) => schema[entity].scope,
        Named::Type(ty) => schema[ty].scope,
    };
    format!("{}.{}", schema[scope].name, schema.name_of(named)).to_ascii_uppercase()
}

fn name_set(schema: &Schema, types: &FxHashSet<Named>, simple: &[&str]) -> Value {
    let mut types: Vec<Named> = types.iter().copied().collect();
    types.sort();
    let named = types
        .into_iter()
        .map(|named| Value::from(qualified_name(schema, named).as_str()));
    Collection::new(
        Some(AggregateKind::Set),
        named
            .chain(simple.iter().copied().map(Value::from))
            .collect(),
    )
    .into()
}

fn simple_types(value: &Value) -> &'static [&'static str] {
    match &value.data {
        Data::Integer(_) => &["INTEGER", "REAL", "NUMBER"],
        Data::Real(_) => &["REAL", "NUMBER"],
        Data::Logical(Some(_)) => &["BOOLEAN", "LOGICAL"],
        Data::Logical(None) => &["LOGICAL"],
        Data::String(_) => &["STRING"],
        Data::Binary(_) => &["BINARY"],
        Data::Aggregate(members) => match members.kind {
            Some(AggregateKind::Array) => &["ARRAY"],
            Some(AggregateKind::Bag) => &["BAG"],
            Some(AggregateKind::Set) => &["SET"],
            Some(AggregateKind::List) | None => &["LIST"],
        },
        _ => &[],
    }
}
