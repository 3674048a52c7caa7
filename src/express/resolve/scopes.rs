//! The names of each schema and algorithm: its own, and those of USE FROM and REFERENCE FROM.

use super::Resolver;
use crate::Result;
use crate::express::Symbol;
use crate::express::model::*;
use crate::express::schema::Scope;
use crate::express::syntax::{AlgorithmKind, Declarations, EntityDecl, Interface, Name, TypeDecl};
use rustc_hash::{FxHashMap, FxHashSet};

/// What other schemas can import from one: its own declarations and those that it USEs.
#[derive(Default)]
struct Exports {
    /// Entries are only appended, so that an importer can resume where it left off.
    entries: Vec<(Symbol, Declaration)>,
    names: FxHashSet<Symbol>,
}

struct Import<'a> {
    interface: &'a Interface,
    into: ScopeId,
    from: ScopeId,
    entries_seen: usize,
}

impl<'a> Resolver<'a> {
    /// Gives every declaration its id.
    pub(super) fn declare(&mut self) -> Result<()> {
        for unit in self.units {
            let own = Scope {
                name: unit.name.clone(),
                outer: None,
                names: FxHashMap::default(),
                file: unit.file.clone(),
            };
            self.add_scope(own, &unit.syntax.declarations)?;
        }
        if self.schema.local_fault.is_none() {
            for (scope, unit) in self.scopes() {
                self.declare_within(scope, &unit.syntax.declarations)?;
            }
        }
        Ok(())
    }

    /// Gives a scope of its own to each of these algorithms that needs one.
    fn declare_within(&mut self, outer: ScopeId, declarations: &'a Declarations) -> Result<()> {
        for algorithm in &declarations.algorithms {
            let inner = &algorithm.declarations;
            if !inner.need_a_scope() {
                continue;
            }
            let mut nested = inner.algorithms.iter();
            if let Some(rule) = nested.find(|it| matches!(it.kind, AlgorithmKind::Rule { .. })) {
                return Err(self.fault(outer, rule.name, "is a rule inside an algorithm"));
            }
            let own = Scope {
                name: self.schema[outer].name.clone(),
                outer: Some(outer),
                names: FxHashMap::default(),
                file: self.schema[outer].file.clone(),
            };
            let scope = self.add_scope(own, inner)?;
            if let Some(Declaration::Algorithm(id)) =
                self.schema.declaration(outer, algorithm.name.symbol)
            {
                self.schema.algorithms[id.index()].scope = scope;
            }
            self.declare_within(scope, inner)?;
        }
        Ok(())
    }

    fn add_scope(&mut self, empty: Scope, declarations: &'a Declarations) -> Result<ScopeId> {
        let scope = ScopeId::new(self.schema.scopes.len());
        self.schema.scopes.push(empty);
        let mut declared = self.give_ids(scope, declarations);
        declared.sort_by_key(|(name, _)| name.at);
        for (name, declaration) in declared {
            let names = &mut self.schema.scopes[scope.index()].names;
            if names.insert(name.symbol, declaration).is_some() {
                return Err(self.fault(scope, name, "is declared twice"));
            }
        }
        Ok(scope)
    }

    fn give_ids(
        &mut self,
        scope: ScopeId,
        declarations: &'a Declarations,
    ) -> Vec<(Name, Declaration)> {
        let mut declared = Vec::new();
        for entity in &declarations.entities {
            let id = self.declare_entity(scope, entity);
            declared.push((entity.name, Declaration::Named(Named::Entity(id))));
        }
        for ty in &declarations.types {
            let id = self.declare_type(scope, ty);
            declared.push((ty.name, Declaration::Named(Named::Type(id))));
        }
        for syntax in declarations.algorithms.iter().cloned() {
            let id = AlgorithmId::new(self.schema.algorithms.len());
            declared.push((syntax.name, Declaration::Algorithm(id)));
            self.schema.algorithms.push(Scoped { scope, syntax });
        }
        for syntax in declarations.constants.iter().cloned() {
            let id = ConstantId::new(self.schema.constants.len());
            declared.push((syntax.name, Declaration::Constant(id)));
            self.schema.constants.push(Scoped { scope, syntax });
        }
        declared
    }

    fn declare_entity(&mut self, scope: ScopeId, decl: &'a EntityDecl) -> EntityId {
        self.entity_decls.push(decl);
        self.schema.entities.push(Entity {
            name: self.schema.spelling(scope, decl.name).to_owned(),
            short_name: decl.short_name.clone(),
            description: None,
            is_abstract: decl.is_abstract,
            supertypes: Vec::new(),
            subtypes: Vec::new(),
            lineage: Vec::new(),
            attributes: Vec::new(),
            constraints: Vec::new(),
            unique_rules: Vec::new(),
            where_rules: self.where_rules(scope, &decl.rules),
            scope,
            visible: false,
        });
        EntityId::new(self.entity_decls.len() - 1)
    }

    fn declare_type(&mut self, scope: ScopeId, decl: &'a TypeDecl) -> TypeId {
        self.type_decls.push(decl);
        self.schema.types.push(DefinedType {
            name: self.schema.spelling(scope, decl.name).to_owned(),
            short_name: decl.short_name.clone(),
            description: None,
            kind: TypeKind::Alias(Type::Generic),
            based_on: None,
            where_rules: self.where_rules(scope, &decl.rules),
            scope,
            visible: false,
        });
        TypeId::new(self.type_decls.len() - 1)
    }

    /// Schemas import each other in cycles, so names are passed on until none is new.
    pub(super) fn import(&mut self) -> Result<()> {
        let mut imports = self.imports();
        if imports.is_empty() {
            return Ok(());
        }
        let own = |scope: &Scope| Exports {
            entries: scope
                .names
                .iter()
                .map(|(name, declared)| (*name, *declared))
                .collect(),
            names: scope.names.keys().copied().collect(),
        };
        let mut exports: Vec<Exports> = self.schema.scopes.iter().map(own).collect();
        let mut advanced = true;
        while std::mem::take(&mut advanced) {
            for import in imports.iter_mut().rev() {
                let fresh = exports[import.from.index()].entries[import.entries_seen..].to_vec();
                import.entries_seen += fresh.len();
                advanced |= !fresh.is_empty();
                self.take_in(import, &fresh, &mut exports[import.into.index()]);
            }
        }
        imports
            .iter()
            .try_for_each(|import| self.check_items(import))
    }

    fn imports(&self) -> Vec<Import<'a>> {
        let by_name: FxHashMap<Symbol, ScopeId> = self
            .scopes()
            .map(|(scope, unit)| (unit.syntax.name.symbol, scope))
            .collect();
        let mut imports = Vec::new();
        for (into, unit) in self.scopes() {
            imports.extend(unit.syntax.interfaces.iter().filter_map(|interface| {
                Some(Import {
                    interface,
                    into,
                    from: *by_name.get(&interface.schema.symbol)?,
                    entries_seen: 0,
                })
            }));
        }
        imports
    }

    fn take_in(&mut self, import: &Import, fresh: &[(Symbol, Declaration)], exports: &mut Exports) {
        let Interface { is_use, items, .. } = import.interface;
        let names = &mut self.schema.scopes[import.into.index()].names;
        let mut bind = |name: Symbol, declaration: Declaration| {
            let bound = *names.entry(name).or_insert(declaration);
            if *is_use && bound == declaration && exports.names.insert(name) {
                exports.entries.push((name, declaration));
            }
        };
        for &(name, declaration) in fresh {
            if items.is_empty() && (!is_use || matches!(declaration, Declaration::Named(_))) {
                bind(name, declaration);
            }
            for (_, alias) in items.iter().filter(|(item, _)| item.symbol == name) {
                bind(alias.symbol, declaration);
            }
        }
    }

    fn check_items(&self, import: &Import) -> Result<()> {
        let (into, from) = (&self.schema[import.into], &self.schema[import.from]);
        for (item, alias) in &import.interface.items {
            match (from.names.get(&item.symbol), into.names.get(&alias.symbol)) {
                (Some(theirs), Some(ours)) if theirs == ours => {}
                (Some(_), Some(_)) => {
                    let error =
                        self.fault(import.into, *alias, "already names something else here");
                    return Err(error.with_hint("import it under another name with AS"));
                }
                _ => {
                    let complaint = format!("is neither declared nor USEd in {}", from.name);
                    return Err(self.fault(import.into, *item, &complaint));
                }
            }
        }
        Ok(())
    }
}
