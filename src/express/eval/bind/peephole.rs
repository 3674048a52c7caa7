//! The idioms of published schemas that have a quicker or a more telling evaluation.

use crate::express::eval::builtins::Builtin;
use crate::express::eval::code::{Condition, Need, Node, Step};
use crate::express::eval::population::Population;
use crate::express::eval::shape::{Field, Shape};
use crate::express::eval::types::TypeName;
use crate::express::eval::value::{Data, Value};
use crate::express::syntax::Operator;
use crate::express::{AttributeId, Schema};

pub(super) fn is_type_of(node: &Node) -> bool {
    matches!(node, Node::Builtin(Builtin::TypeOf, _))
}

/// The only argument of a built-in function.
fn argument(node: Node) -> Node {
    match node {
        Node::Builtin(_, arguments) => arguments.into_vec().swap_remove(0),
        other => other,
    }
}

pub(super) fn is_type_test(left: &Node, operator: Operator, right: &Node) -> bool {
    match operator {
        Operator::In => is_type_of(right),
        Operator::Multiply => is_type_of(left) != is_type_of(right),
        _ => false,
    }
}

pub(super) fn type_test(schema: &Schema, left: Node, operator: Operator, right: Node) -> Node {
    let (names, tested) = if is_type_of(&right) {
        (left, argument(right))
    } else {
        (right, argument(left))
    };
    match (operator, &names) {
        (
            Operator::In,
            Node::Literal(Value {
                data: Data::String(name),
                ..
            }),
        ) => Node::IsA(TypeName::new(schema, name), Box::new(tested)),
        _ => Node::TypeTest(operator, Box::new([names, tested])),
    }
}

/// `TYPEOF(a) = TYPEOF(b)` is UNKNOWN if one is missing. Published rules count on that.
pub(super) fn type_comparison(left: Node, operator: Operator, right: Node) -> Node {
    let types = |node| Node::Builtin(Builtin::TypeOfExisting, Box::new([argument(node)]));
    Node::Chain(Box::new(types(left)), vec![(operator, types(right))])
}

fn is_integer(node: &Node, wanted: i64) -> bool {
    matches!(node, Node::Literal(Value { data: Data::Integer(integer), .. }) if *integer == wanted)
}

/// Tells the query of `SIZEOF(QUERY(...))` how much of it is used.
fn limit_query(size: &mut Node, need: Need) {
    if let Node::Builtin(Builtin::SizeOf, arguments) = size
        && let [Node::Query(query)] = &mut arguments[..]
    {
        query.need = need;
    }
}

/// `SIZEOF(QUERY(...)) > 0` and its like stop at the first member.
pub(super) fn emptiness_test(left: &mut Node, operator: Operator, right: &Node) {
    let asks_if_empty = match operator {
        Operator::Equal | Operator::NotEqual | Operator::Greater => is_integer(right, 0),
        Operator::GreaterOrEqual | Operator::Less => is_integer(right, 1),
        _ => false,
    };
    if asks_if_empty {
        limit_query(left, Need::One);
    }
}

pub(super) fn condition(node: Node) -> Condition {
    match node {
        Node::Chain(mut first, terms)
            if matches!(*first, Node::Builtin(Builtin::SizeOf, _))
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
    condition: &Node,
) -> Option<(usize, AttributeId)> {
    let (left, operator, right) = match condition {
        Node::Logic {
            decisive: false,
            operands,
        } => {
            return operands
                .iter()
                .find_map(|operand| join(population, member, operand));
        }
        Node::Chain(left, terms) if terms.len() == 1 => (&**left, terms[0].0, &terms[0].1),
        _ => return None,
    };
    let (other, base, steps) = match (left, operator, right) {
        (Node::Local(other), Operator::Same | Operator::In, Node::Path(base, steps))
        | (Node::Path(base, steps), Operator::Same, Node::Local(other)) => (*other, base, steps),
        _ => return None,
    };
    let ([Step::Attribute(name)] | [Step::Group(_), Step::Attribute(name)]) = &steps[..] else {
        return None;
    };
    let attribute = name.original?;
    let is_stored = |shape: &Shape| {
        matches!(
            shape.fields.get(&attribute),
            None | Some(Field::Stored { .. })
        )
    };
    let is_join = matches!(**base, Node::Local(slot) if slot == member) && other != member;
    (is_join && population.shapes.iter().all(is_stored)).then_some((other, attribute))
}
