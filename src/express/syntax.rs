//! The syntax tree: EXPRESS as written, with no name resolved.

use super::Symbol;
use std::sync::Arc;

/// A name and the byte offset where it stands.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Name {
    pub symbol: Symbol,
    pub at: u32,
}

/// `(*"tag" text *)`
#[derive(Debug)]
pub(super) struct Remark {
    pub at: u32,
    pub tag: String,
    pub text: String,
}

#[derive(Debug)]
pub(super) struct SchemaDecl {
    pub name: Name,
    pub interfaces: Vec<Interface>,
    pub declarations: Declarations,
    pub remarks: Vec<Remark>,
}

/// USE FROM or REFERENCE FROM.
#[derive(Debug)]
pub(super) struct Interface {
    pub is_use: bool,
    pub schema: Name,
    /// Each imported name with its local name. Empty if the whole schema is imported.
    pub items: Vec<(Name, Name)>,
}

/// What a schema or an algorithm declares.
#[derive(Debug, Default)]
pub(crate) struct Declarations {
    pub constants: Vec<Arc<Variable>>,
    pub types: Vec<TypeDecl>,
    pub(super) entities: Vec<EntityDecl>,
    pub(super) constraints: Vec<ConstraintDecl>,
    pub algorithms: Vec<Arc<Algorithm>>,
}

impl Declarations {
    /// Whether an algorithm's declarations need a scope. Constants alone do not: they are bound
    /// like variables.
    pub(super) fn need_a_scope(&self) -> bool {
        !(self.entities.is_empty() && self.types.is_empty() && self.algorithms.is_empty())
    }
}

#[derive(Debug)]
pub(crate) struct TypeDecl {
    pub name: Name,
    pub short_name: Option<String>,
    pub body: TypeBody,
    pub rules: Vec<DomainRule>,
}

#[derive(Debug)]
pub(crate) enum TypeBody {
    Alias(TypeRef),
    Enumeration(Choices),
    Select(Choices),
}

/// The items of an enumeration or the members of a select.
#[derive(Debug)]
pub(crate) struct Choices {
    pub extensible: bool,
    pub based_on: Option<Name>,
    pub items: Vec<Name>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum AggregateKind {
    Array,
    Bag,
    List,
    Set,
}

impl AggregateKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Array => "ARRAY",
            Self::Bag => "BAG",
            Self::List => "LIST",
            Self::Set => "SET",
        }
    }

    pub fn is_ordered(self) -> bool {
        matches!(self, Self::Array | Self::List)
    }
}

#[derive(Debug, Clone)]
pub(crate) enum TypeRef {
    Integer,
    Real,
    Number,
    Boolean,
    Logical,
    /// A string type, with its width and whether that is FIXED.
    String(Option<(Arc<Expr>, bool)>),
    Binary(Option<(Arc<Expr>, bool)>),
    Named(Name),
    Aggregate(Arc<AggregateRef>),
    /// GENERIC, GENERIC_ENTITY and AGGREGATE OF.
    Generic,
}

#[derive(Debug)]
pub(crate) struct AggregateRef {
    pub kind: AggregateKind,
    pub bounds: Option<(Arc<Expr>, Arc<Expr>)>,
    pub optional: bool,
    pub unique: bool,
    pub element: TypeRef,
}

#[derive(Debug)]
pub(super) struct EntityDecl {
    pub name: Name,
    pub short_name: Option<String>,
    pub is_abstract: bool,
    pub supertype_of: Option<Subtypes>,
    pub supertypes: Vec<Name>,
    pub attributes: Vec<AttributeDecl>,
    pub unique_rules: Vec<(Option<Name>, Vec<AttributeRef>)>,
    pub rules: Vec<DomainRule>,
}

/// A supertype expression.
#[derive(Debug)]
pub(super) enum Subtypes {
    Entity(Name),
    OneOf(Vec<Subtypes>),
    And(Vec<Subtypes>),
    AndOr(Vec<Subtypes>),
}

#[derive(Debug)]
pub(super) struct ConstraintDecl {
    pub entity: Name,
    pub is_abstract: bool,
    pub total_over: Vec<Name>,
    pub expression: Option<Subtypes>,
}

/// `name`, or `SELF\entity.name`.
#[derive(Debug, Clone, Copy)]
pub(super) struct AttributeRef {
    pub entity: Option<Name>,
    pub name: Name,
}

#[derive(Debug)]
pub(super) struct AttributeDecl {
    pub declared: AttributeRef,
    pub renamed: Option<Name>,
    pub optional: bool,
    pub ty: TypeRef,
    pub source: AttributeSource,
}

#[derive(Debug)]
pub(super) enum AttributeSource {
    Explicit,
    Derived(Arc<Expr>),
    Inverse(AttributeRef),
}

/// One rule of a WHERE clause.
#[derive(Debug)]
pub(crate) struct DomainRule {
    pub label: Option<Name>,
    pub condition: Arc<Expr>,
    /// The condition on one line, without its remarks.
    pub text: String,
}

/// A constant, a parameter or a local variable.
#[derive(Debug)]
pub(crate) struct Variable {
    pub name: Name,
    pub ty: TypeRef,
    pub initial: Option<Arc<Expr>>,
    /// A VAR parameter.
    pub by_reference: bool,
}

/// A function, a procedure or a global rule.
#[derive(Debug)]
pub(crate) struct Algorithm {
    pub name: Name,
    pub kind: AlgorithmKind,
    pub parameters: Vec<Variable>,
    pub declarations: Declarations,
    pub locals: Vec<Variable>,
    pub body: Vec<Statement>,
}

#[derive(Debug)]
pub(crate) enum AlgorithmKind {
    Function(TypeRef),
    Procedure,
    Rule {
        entities: Vec<Name>,
        rules: Vec<DomainRule>,
    },
}

#[derive(Debug)]
pub(crate) enum Statement {
    Alias(Name, Expr, Vec<Statement>),
    Assign(Expr, Expr),
    Call(Name, Vec<Expr>),
    /// The selector, the actions with their labels, and OTHERWISE.
    Case(Expr, Vec<(Vec<Expr>, Statement)>, Option<Box<Statement>>),
    Compound(Vec<Statement>),
    Escape,
    If(Expr, Vec<Statement>, Vec<Statement>),
    Repeat(Box<Repeat>),
    Return(Option<Expr>),
    Skip,
}

#[derive(Debug)]
pub(crate) struct Repeat {
    /// The variable, its first and last value, and the step.
    pub counter: Option<(Name, [Expr; 3])>,
    pub while_true: Option<Expr>,
    pub until: Option<Expr>,
    pub body: Vec<Statement>,
}

/// Runs of operators and of qualifiers are flat, so the nesting limit bounds a tree's depth.
#[derive(Debug)]
pub(crate) enum Expr {
    Integer(i64),
    Real(f64),
    String(Box<str>),
    /// The bits, as `0` and `1`.
    Binary(Box<str>),
    /// A logical literal; `None` is UNKNOWN.
    Logical(Option<bool>),
    Indeterminate,
    SelfValue,
    Name(Name),
    /// A function call or an entity constructor.
    Call(Name, Box<[Expr]>),
    Not(Box<Expr>),
    Negate(Box<Expr>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expr>, Box<[(Operator, Expr)]>),
    Qualified(Box<Expr>, Box<[Qualifier]>),
    /// Each element with its repetition.
    Aggregate(Box<[(Expr, Option<Expr>)]>),
    /// `{low < item <= high}`
    Interval(Box<[Expr; 3]>, [Operator; 2]),
    /// The variable, the source and the condition.
    Query(Name, Box<[Expr; 2]>),
}

#[derive(Debug)]
pub(crate) enum Qualifier {
    Attribute(Name),
    Group(Name),
    Index(Expr, Option<Expr>),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Less,
    Greater,
    LessOrEqual,
    GreaterOrEqual,
    Equal,
    NotEqual,
    Same,
    NotSame,
    In,
    Like,
    Add,
    Subtract,
    Or,
    Xor,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    /// `||`
    Combine,
    Power,
}
