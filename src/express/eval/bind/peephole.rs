//! Peephole optimisations: idioms of published schemas that can be evaluated faster, or with a
//! better finding.

use crate::express::eval::builtins::Builtin;
use crate::express::eval::code::{Condition, ExprNode, Need, Step};
use crate::express::eval::combination::{Combination, Field};
use crate::express::eval::population::Population;
use crate::express::eval::types::TypeName;
use crate::express::eval::value::{Data, Value};
use crate::express::syntax::Operator;
use crate::express::{AttributeId, Schema};

pub(super) fn is_type_of(node: &ExprNode) -> bool {
    matches!(node, ExprNode::Builtin(Builtin::TypeOf, _))
}

/// The only argument of a built-in function.
fn argument(node: ExprNode) -> ExprNode {
    match node {
        ExprNode::Builtin(_, arguments) => arguments.into_vec().swap_remove(0),
        other => other,
    }
}

pub(super) fn is_type_test(left: &ExprNode, operator: Operator, right: &ExprNode) -> bool {
    match operator {
        Operator::In => is_type_of(right),
        Operator::Multiply => is_type_of(left) != is_type_of(right),
        _ => false,
    }
}

pub(super) fn type_test(
    schema: &Schema,
    left: ExprNode,
    operator: Operator,
    right: ExprNode,
) -> ExprNode {
    let (names, tested) = if is_type_of(&right) {
        (left, argument(right))
    } else {
        (right, argument(left))
    };
    match (operator, &names) {
        (
            Operator::In,
            ExprNode::Literal(Value {
                data: Data::String(name),
                ..
            }),
        ) => ExprNode::IsA(TypeName::new(schema, name), Box::new(tested)),
        _ => ExprNode::TypeTest(operator, Box::new([names, tested])),
    }
}

/// `TYPEOF(a) = TYPEOF(b)` is UNKNOWN if one is missing. Published rules count on that.
pub(super) fn type_comparison(left: ExprNode, operator: Operator, right: ExprNode) -> ExprNode {
    let types = |node| ExprNode::Builtin(Builtin::TypeOfExisting, Box::new([argument(node)]));
    ExprNode::Chain(Box::new(types(left)), vec![(operator, types(right))])
}

fn is_integer(node: &ExprNode, wanted: i64) -> bool {
    matches!(node, ExprNode::Literal(Value { data: Data::Integer(integer), .. }) if *integer == wanted)
}

/// Tells the query in `SIZEOF(QUERY(...))` how much of its result is needed.
fn limit_query(size: &mut ExprNode, need: Need) {
    if let ExprNode::Builtin(Builtin::SizeOf, arguments) = size
        && let [ExprNode::Query(query)] = &mut arguments[..]
    {
        query.need = need;
    }
}

/// `SIZEOF(QUERY(...)) > 0` and its like stop at the first member.
pub(super) fn emptiness_test(left: &mut ExprNode, operator: Operator, right: &ExprNode) {
    let asks_if_empty = match operator {
        Operator::Equal | Operator::NotEqual | Operator::Greater => is_integer(right, 0),
        Operator::GreaterOrEqual | Operator::Less => is_integer(right, 1),
        _ => false,
    };
    if asks_if_empty {
        limit_query(left, Need::One);
    }
}

pub(super) fn condition(node: ExprNode) -> Condition {
    match node {
        ExprNode::Chain(mut first, terms)
            if matches!(*first, ExprNode::Builtin(Builtin::SizeOf, _))
                && matches!(&terms[..], [(Operator::Equal, zero)] if is_integer(zero, 0)) =>
        {
            limit_query(&mut first, Need::Culprits);
            Condition::IsEmpty(argument(*first))
        }
        other => Condition::Holds(other),
    }
}

/// Finds `other :=: member.attribute` or `other IN member.attribute` among what a query's
/// condition requires. Without it, a rule that pairs two entities takes quadratic time.
pub(super) fn join(
    population: &Population<'_>,
    member: usize,
    condition: &ExprNode,
) -> Option<(usize, AttributeId)> {
    let (left, operator, right) = match condition {
        ExprNode::Logic {
            decisive: false,
            operands,
        } => {
            return operands
                .iter()
                .find_map(|operand| join(population, member, operand));
        }
        ExprNode::Chain(left, terms) if terms.len() == 1 => (&**left, terms[0].0, &terms[0].1),
        _ => return None,
    };
    let (other, base, steps) = match (left, operator, right) {
        (ExprNode::Local(other), Operator::Same | Operator::In, ExprNode::Path(base, steps))
        | (ExprNode::Path(base, steps), Operator::Same, ExprNode::Local(other)) => {
            (*other, base, steps)
        }
        _ => return None,
    };
    let ([Step::Attribute(name)] | [Step::Group(_), Step::Attribute(name)]) = &steps[..] else {
        return None;
    };
    let attribute = name.original?;
    let is_stored = |combination: &Combination| {
        matches!(
            combination.fields.get(&attribute),
            None | Some(Field::Stored { .. })
        )
    };
    let is_join = matches!(**base, ExprNode::Local(slot) if slot == member) && other != member;
    (is_join && population.combinations.iter().all(is_stored)).then_some((other, attribute))
}
