//! Expressions and statements with their names bound.

use super::builtins::Builtin;
use super::fault::Fault;
use super::types::TypeName;
use super::usage::Role;
use super::value::Value;
use crate::express::syntax::Operator;
use crate::express::{
    AggregateKind, AttributeId, ConstantId, EntityId, ScopeId, Symbol, Type, TypeId,
};
use std::rc::Rc;

/// The declaration that an expression is written in, which decides what its names mean.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Context {
    Entity(EntityId),
    Type(TypeId),
    Schema(ScopeId),
}

/// An algorithm, or a lone expression whose first slot is SELF.
#[derive(Default)]
pub(super) struct Routine {
    /// The number of algorithms that enclose this one.
    pub level: usize,
    /// The parameters, which take the first slots.
    pub parameters: Vec<Parameter>,
    /// The parameter that holds a visited set: it is only searched with IN, added to, and passed on
    /// to the recursive call.
    pub visited: Option<usize>,
    pub slots: usize,
    /// The nesting depth of the routine's code, which each call charges to the depth budget.
    pub depth: usize,
    pub body: Vec<Action>,
    pub result: Coercion,
    /// The WHERE clause of a global rule.
    pub conditions: Vec<Condition>,
    /// The attributes of SELF that the code names, for quoting their values in a finding.
    pub mentions: Vec<AttributeId>,
}

pub(super) struct Parameter {
    pub coercion: Rc<Coercion>,
    pub by_reference: bool,
}

pub(super) enum Condition {
    Holds(ExprNode),
    /// `SIZEOF(x) = 0`, where the members of `x` are to blame.
    IsEmpty(ExprNode),
}

/// What a declared type does to a value that is assigned to it.
#[derive(Default)]
pub(super) enum Coercion {
    #[default]
    Keep,
    Declared(Type),
    Aggregate(AggregateKind, Option<Box<[ExprNode; 2]>>, Rc<Coercion>),
    /// The coercion of a variable of the enclosing algorithm at this level, in whose frame its
    /// bounds are evaluated.
    Outer(usize, Rc<Coercion>),
}

pub(super) enum ExprNode {
    Literal(Value),
    Local(usize),
    /// A variable of an enclosing algorithm.
    Outer {
        level: usize,
        slot: usize,
    },
    Alias(Rc<ExprNode>),
    Constant(ConstantId),
    Extent(EntityId),
    /// Code that cannot be bound fails only if it is reached.
    Fail(Fault),
    Call(usize, Box<[ExprNode]>),
    Construct(EntityId, Box<[ExprNode]>),
    Builtin(Builtin, Box<[ExprNode]>),
    Not(Box<ExprNode>),
    Negate(Box<ExprNode>),
    /// An OR if `decisive` is true, and an AND if it is false.
    Logic {
        decisive: bool,
        operands: Box<[ExprNode]>,
    },
    Chain(Box<ExprNode>, Vec<(Operator, ExprNode)>),
    Path(Box<ExprNode>, Vec<Step>),
    Aggregate(Box<[(ExprNode, Option<ExprNode>)]>),
    Interval(Box<[ExprNode; 3]>, [Operator; 2]),
    Query(Box<Query>),
    /// `'name' IN TYPEOF(x)`
    IsA(TypeName, Box<ExprNode>),
    /// `name IN TYPEOF(x)` or `names * TYPEOF(x)`
    TypeTest(Operator, Box<[ExprNode; 2]>),
    UsedIn(Box<ExprNode>, Role),
}

pub(super) struct Query {
    pub slot: usize,
    pub source: ExprNode,
    pub condition: ExprNode,
    pub need: Need,
    /// A variable's slot and an attribute. Only members that refer to the variable by that
    /// attribute can meet the condition.
    pub join: Option<(usize, AttributeId)>,
    /// For a memoised query: its index in the memo, and the slot of the only variable that it
    /// depends on.
    pub memo: Option<(usize, usize)>,
}

/// How much of a query's result is needed. If one member settles it, faults in the others do not
/// matter.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    All,
    /// The caller asks only whether the result is empty, so one member is enough.
    One,
    /// Whether the result is empty, and otherwise its members, which a finding blames.
    Culprits,
}

pub(super) enum Step {
    Attribute(AttributeName),
    Group(EntityId),
    /// A group qualifier in an operand of `||`, which extracts that partial entity value.
    Partial(EntityId),
    Index(ExprNode),
    Range(ExprNode, ExprNode),
}

#[derive(Clone, Copy)]
pub(super) struct AttributeName {
    pub symbol: Symbol,
    /// The attribute's first declaration, if the declared types determine it. Two supertypes may
    /// use one name.
    pub original: Option<AttributeId>,
}

pub(super) enum Action {
    Assign(ExprNode, ExprNode, Rc<Coercion>),
    /// `x := x + a + b`, which changes `x` in place.
    Accumulate(usize, Vec<(Operator, ExprNode)>, Rc<Coercion>),
    Call(usize, Box<[ExprNode]>),
    Insert(Box<[ExprNode; 3]>),
    Remove(Box<[ExprNode; 2]>),
    Case(ExprNode, Vec<(Vec<ExprNode>, Vec<Action>)>, Vec<Action>),
    If(ExprNode, Vec<Action>, Vec<Action>),
    Repeat(Box<Loop>),
    Return(ExprNode),
    Escape,
    Skip,
}

pub(super) struct Loop {
    /// The slot of the loop variable, then its first value, its last value and its step.
    pub counter: Option<(usize, [ExprNode; 3])>,
    pub while_true: Option<ExprNode>,
    pub until: Option<ExprNode>,
    pub body: Vec<Action>,
}
