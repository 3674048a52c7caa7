//! Repeated steps along RENAMED or inherited attributes, for a server that knows only SPARQL.

use super::algebra::{filter, helper_variable, join, single, type_triple, values};
use super::normalize::properties_mut;
use crate::store::Restricted;
use crate::store::walk::subpatterns_mut;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::NamedNode;
use spargebra::algebra::{Expression, GraphPattern};
use spargebra::term::TriplePattern;

/// A path cannot test a class at each step. That does no harm where every subject of the stored
/// property has the class, or none has; otherwise the query is refused.
pub(super) fn unrestrict(
    pattern: &mut GraphPattern,
    has_solution: &impl Fn(GraphPattern) -> Result<bool>,
) -> Result<()> {
    if let GraphPattern::Path { path, .. } = pattern {
        for term in properties_mut(path) {
            if let Some(restricted) = Restricted::of(term.as_str()) {
                *term = plain(restricted, has_solution)?;
            }
        }
    }
    let mut inner = subpatterns_mut(pattern).into_iter();
    inner.try_for_each(|inner| unrestrict(inner, has_solution))
}

fn plain(
    restricted: Restricted<'_>,
    has_solution: &impl Fn(GraphPattern) -> Result<bool>,
) -> Result<NamedNode> {
    let property = NamedNode::new_unchecked(restricted.property);
    let [subject, object, class] = ["subject", "object", "class"].map(helper_variable);
    let step = single(TriplePattern {
        subject: subject.clone().into(),
        predicate: property.clone().into(),
        object: object.into(),
    });
    let classes = values(
        class.clone(),
        restricted.classes().map(NamedNode::new_unchecked),
    );
    let member = join(classes, single(type_triple(subject.into(), class)));
    if !has_solution(join(step.clone(), member.clone()))? {
        return Ok(NamedNode::new_unchecked("urn:steprdf:nothing"));
    }
    let outsider = Expression::Not(Box::new(Expression::Exists(Box::new(member))));
    if !has_solution(filter(step, outsider))? {
        return Ok(property);
    }
    let class = restricted.classes().next().unwrap_or_default();
    let message =
        format!("a remote store cannot repeat a step along {property} only for each <{class}>");
    Err(Error::new(ErrorKind::Usage, message).with_hint(format!(
        "write {property} before *, + or ?, and test the class apart"
    )))
}
