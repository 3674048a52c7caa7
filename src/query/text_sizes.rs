//! Checks the memory limit inside an expression. A few nested CONCATs or one REPLACE can make
//! gigabytes of text from a single row.

use super::algebra::call;
use super::functions::ROOM_FOR;
use crate::store::walk::{operands_mut, parts_mut, subpatterns_mut};
use spargebra::algebra::{Expression, Function, GraphPattern};

pub(super) fn guard_texts(pattern: &mut GraphPattern) {
    subpatterns_mut(pattern).into_iter().for_each(guard_texts);
    parts_mut(pattern).1.into_iter().for_each(guard);
}

fn guard(expression: &mut Expression) {
    operands_mut(expression).into_iter().for_each(guard);
    let wrap = |text: &mut Expression, replacement: Option<&Expression>| {
        let text_itself = std::mem::replace(text, Expression::Coalesce(Vec::new()));
        let arguments = [text_itself].into_iter().chain(replacement.cloned());
        *text = call(ROOM_FOR, arguments.collect());
    };
    match expression {
        Expression::FunctionCall(Function::Concat, texts) => (texts.iter_mut())
            .filter(|text| !matches!(text, Expression::Literal(_)))
            .for_each(|text| wrap(text, None)),
        Expression::FunctionCall(Function::Replace, arguments) => {
            if let [text, _, replacement, ..] = &mut arguments[..] {
                wrap(text, Some(replacement));
            }
        }
        _ => {}
    }
}
