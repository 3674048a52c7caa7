//! Reads ordinary Turtle and N-Triples straight into numbered terms.
//!
//! oxigraph's parser allocates each term and checks each IRI wherever it occurs, which takes longer
//! than validating. This reader has no errors of its own: at a fault or a rare form it gives up,
//! and the file goes to oxigraph's.

mod cursor;
mod statements;
mod terms;
#[cfg(test)]
mod tests;

use crate::convert::Format;
use crate::graph::GraphBuilder;
use statements::Statements;

/// The triples of a text that `read_into` appends piece by piece, saying whether more follows.
///
/// `None` if the text has a fault or a rare form, or depends on the file's own base IRI.
pub(super) fn parse(
    format: Format,
    mut read_into: impl FnMut(&mut String) -> Option<bool>,
) -> Option<GraphBuilder> {
    let mut statements = Statements::new(format)?;
    let mut text = String::new();
    loop {
        // An unfinished statement is read again. Doubling keeps that linear.
        let wanted = 2 * text.len();
        let mut more = read_into(&mut text)?;
        while more && text.len() < wanted {
            more = read_into(&mut text)?;
        }
        if !more {
            return (statements.read(&text)? == text.len()).then(|| statements.finish());
        }
        // Only a long string goes on past the end of a line.
        let lines = text.rfind('\n').map_or(0, |end| end + 1);
        let taken = statements.read(&text[..lines])?;
        text.drain(..taken);
    }
}
