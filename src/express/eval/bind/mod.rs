//! Syntax trees to code: each name becomes a slot, an attribute or a declaration.

mod expressions;
mod names;
mod peephole;
mod statements;
mod visited;

use super::code::{Action, Coercion, Context, ExprNode, Parameter, Routine};
use super::fault::Fault;
use super::population::Population;
use super::value::Value;
use crate::express::syntax::{
    Algorithm, AlgorithmKind, Expr, Name, Operator, TypeBody, TypeRef, Variable,
};
use crate::express::{
    AggregateKind, Declaration, EntityId, Named, Schema, ScopeId, Symbol, Type, TypeId,
};
use std::rc::Rc;
use visited::SetUses;

/// The bound routines, by the index of their algorithm. Nested algorithms come after the schema's
/// own.
pub(super) type Routines = Vec<Option<Rc<Routine>>>;

pub(super) struct Binder<'a> {
    population: &'a Population<'a>,
    schema: &'a Schema,
    routines: &'a mut Routines,
    context: Context,
    scope: ScopeId,
    /// The names that the enclosing code declares, the innermost last.
    locals: Vec<(Symbol, Local)>,
    routine: Routine,
    depth: usize,
    /// The number of calls and queries bound so far. An operand that adds to it is costly.
    costly_nodes: usize,
    /// The slot of each variable read so far; `None` for a variable of another routine.
    reads: Vec<Option<usize>>,
    /// The number of USEDIN calls bound so far.
    usages: usize,
    is_in_rule: bool,
    /// The index of the schema's algorithm that is being bound.
    function: Option<usize>,
    set_uses: SetUses,
}

#[derive(Clone)]
enum Local {
    Variable {
        level: usize,
        slot: usize,
        coercion: Rc<Coercion>,
        entity: Option<EntityId>,
    },
    Alias(Rc<ExprNode>, Option<EntityId>),
    Routine(usize),
    Extent(EntityId),
    Item(TypeId),
}

/// A node, with the entity that it or its members are declared to be.
type Typed = (ExprNode, Option<EntityId>);

impl<'a> Binder<'a> {
    pub fn new(
        population: &'a Population<'a>,
        routines: &'a mut Routines,
        context: Context,
    ) -> Self {
        let schema = population.schema;
        let scope = match context {
            Context::Entity(entity) => schema[entity].scope,
            Context::Type(ty) => schema[ty].scope,
            Context::Schema(scope) => scope,
        };
        Self {
            population,
            schema,
            routines,
            context,
            scope,
            locals: Vec::new(),
            routine: Routine::default(),
            depth: 0,
            costly_nodes: 0,
            reads: Vec::new(),
            usages: 0,
            is_in_rule: false,
            function: None,
            set_uses: SetUses::default(),
        }
    }

    pub fn formula(mut self, expr: &Expr) -> Routine {
        self.routine.slots = 1;
        self.routine.body = vec![Action::Return(self.node(expr))];
        self.routine
    }

    pub fn constant(&mut self, initial: &Expr, ty: &TypeRef) -> Routine {
        self.routine.body = vec![Action::Return(self.node(initial))];
        self.routine.result = self.coercion(ty);
        std::mem::take(&mut self.routine)
    }

    /// Binds the schema's algorithm with this index.
    pub fn outermost(mut self, index: usize) -> Routine {
        let algorithm = &self.schema.algorithms[index].syntax;
        self.function = Some(index);
        let mut routine = self.algorithm(algorithm, 0);
        if let Some(fault) = &self.schema.local_fault
            && algorithm.declarations.need_a_scope()
        {
            let line = fault.line().unwrap_or_default();
            let fault = Fault::failed(format!("line {line}: {}", fault.message()));
            routine.body = vec![Action::Return(ExprNode::Fail(fault))];
        }
        // Nested algorithms number their slots separately, which the search for a visited set
        // cannot follow.
        if algorithm.declarations.algorithms.is_empty() {
            routine.visited = (0..routine.parameters.len()).find(|slot| {
                matches!(
                    *routine.parameters[*slot].coercion,
                    Coercion::Aggregate(AggregateKind::Set, ..)
                ) && self.set_uses.is_visited(*slot, &self.reads)
            });
        }
        routine
    }

    fn algorithm(&mut self, algorithm: &Algorithm, level: usize) -> Routine {
        let outer = std::mem::replace(
            &mut self.routine,
            Routine {
                level,
                ..Routine::default()
            },
        );
        let visible = self.locals.len();
        if let AlgorithmKind::Rule { entities, .. } = &algorithm.kind {
            self.is_in_rule = true;
            for name in entities {
                let extent = self.entity(*name).map(Local::Extent);
                self.locals
                    .extend(extent.map(|extent| (name.symbol, extent)));
            }
        }
        let first_inner = self.declare_inner(algorithm);
        self.declare_variables(algorithm);
        for (offset, inner) in algorithm.declarations.algorithms.iter().enumerate() {
            let around = self.scope;
            if let Some(Declaration::Algorithm(id)) = self.declaration(inner.name) {
                self.scope = self.schema[id].scope;
            }
            self.routines[first_inner + offset] = Some(Rc::new(self.algorithm(inner, level + 1)));
            self.scope = around;
        }
        let body = self.block(&algorithm.body);
        self.routine.body.extend(body);
        match &algorithm.kind {
            AlgorithmKind::Function(result) => self.routine.result = self.coercion(result),
            AlgorithmKind::Procedure => {}
            AlgorithmKind::Rule { rules, .. } => {
                let conditions = rules
                    .iter()
                    .map(|rule| peephole::condition(self.node(&rule.condition)));
                self.routine.conditions = conditions.collect();
            }
        }
        self.locals.truncate(visible);
        std::mem::replace(&mut self.routine, outer)
    }

    /// Declares an algorithm's local enumeration items and nested algorithms. Returns the index of
    /// the first of those algorithms.
    fn declare_inner(&mut self, algorithm: &Algorithm) -> usize {
        for decl in &algorithm.declarations.types {
            if let (TypeBody::Enumeration(choices), Some(ty)) =
                (&decl.body, self.defined_type(decl.name))
            {
                self.locals.extend(
                    choices
                        .items
                        .iter()
                        .map(|item| (item.symbol, Local::Item(ty))),
                );
            }
        }
        let first = self.routines.len();
        for inner in &algorithm.declarations.algorithms {
            self.locals
                .push((inner.name.symbol, Local::Routine(self.routines.len())));
            self.routines.push(None);
        }
        first
    }

    fn declare_variables(&mut self, algorithm: &Algorithm) {
        let constants = algorithm
            .declarations
            .constants
            .iter()
            .map(|constant| &**constant);
        let variables: Vec<&Variable> = algorithm
            .parameters
            .iter()
            .chain(constants)
            .chain(&algorithm.locals)
            .collect();
        // Bounds may name variables that are declared later, so all get their slots first.
        let first = self.locals.len();
        for variable in &variables {
            self.declare(variable.name, self.declared_entity(&variable.ty));
        }
        for (slot, variable) in variables.iter().enumerate() {
            let coercion = Rc::new(self.coercion(&variable.ty));
            if let Local::Variable {
                coercion: declared, ..
            } = &mut self.locals[first + slot].1
            {
                *declared = coercion.clone();
            }
            if slot < algorithm.parameters.len() {
                self.routine.parameters.push(Parameter {
                    coercion,
                    by_reference: variable.by_reference,
                });
                continue;
            }
            let initial = variable.initial.as_ref().map(|initial| self.node(initial));
            if let Some(initial) = initial.or_else(|| self.blank_array(&variable.ty)) {
                self.routine
                    .body
                    .push(Action::Assign(ExprNode::Local(slot), initial, coercion));
            }
        }
    }

    /// The initial value of an ARRAY variable, which has all its elements before any is assigned.
    fn blank_array(&mut self, ty: &TypeRef) -> Option<ExprNode> {
        let TypeRef::Aggregate(aggregate) = ty else {
            return None;
        };
        let (lower, upper) = aggregate
            .bounds
            .as_ref()
            .filter(|_| aggregate.kind == AggregateKind::Array)?;
        let terms = vec![
            (Operator::Subtract, self.node(lower)),
            (Operator::Add, ExprNode::Literal(1.into())),
        ];
        let count = ExprNode::Chain(Box::new(self.node(upper)), terms);
        let member = self.nested(|binder| binder.blank_array(&aggregate.element));
        Some(ExprNode::Aggregate(Box::new([(
            member.unwrap_or(ExprNode::Literal(Value::default())),
            Some(count),
        )])))
    }

    fn declare(&mut self, name: Name, entity: Option<EntityId>) -> usize {
        let (level, slot) = (self.routine.level, self.routine.slots);
        self.routine.slots += 1;
        self.locals.push((
            name.symbol,
            Local::Variable {
                level,
                slot,
                coercion: Rc::default(),
                entity,
            },
        ));
        slot
    }

    fn coercion(&mut self, ty: &TypeRef) -> Coercion {
        match ty {
            TypeRef::Named(name) => self
                .defined_type(*name)
                .map_or(Coercion::Keep, |ty| Coercion::Declared(Type::Defined(ty))),
            TypeRef::Aggregate(aggregate) => {
                let bounds = aggregate
                    .bounds
                    .as_ref()
                    .map(|(lower, upper)| Box::new([self.node(lower), self.node(upper)]));
                let element = self.nested(|binder| binder.coercion(&aggregate.element));
                Coercion::Aggregate(aggregate.kind, bounds, Rc::new(element))
            }
            _ => Coercion::Keep,
        }
    }

    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> T) -> T {
        self.depth += 1;
        self.routine.depth = self.routine.depth.max(self.depth);
        let bound = inner(self);
        self.depth -= 1;
        bound
    }

    fn local(&self, name: Name) -> Option<&Local> {
        self.locals
            .iter()
            .rfind(|(symbol, _)| *symbol == name.symbol)
            .map(|(_, local)| local)
    }

    fn declaration(&self, name: Name) -> Option<Declaration> {
        self.schema.declaration(self.scope, name.symbol)
    }

    /// Code may name an entity that its schema gets only through another.
    fn entity(&self, name: Name) -> Option<EntityId> {
        match self.declaration(name) {
            Some(Declaration::Named(Named::Entity(entity))) => Some(entity),
            Some(_) => None,
            None => self.schema.entity_named(self.schema.text(name.symbol)),
        }
    }

    fn defined_type(&self, name: Name) -> Option<TypeId> {
        match self.declaration(name) {
            Some(Declaration::Named(Named::Type(ty))) => Some(ty),
            _ => None,
        }
    }

    fn declared_entity(&self, ty: &TypeRef) -> Option<EntityId> {
        match ty {
            TypeRef::Named(name) => self.entity(*name),
            TypeRef::Aggregate(aggregate) => self.declared_entity(&aggregate.element),
            _ => None,
        }
    }

    fn fail(&self, name: Name, complaint: &str) -> ExprNode {
        ExprNode::Fail(Fault::failed(format!(
            "{} {complaint}",
            self.schema.spelling(self.scope, name)
        )))
    }
}
