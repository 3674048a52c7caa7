//! A property that counts only for subjects of some classes, written as one term.
//!
//! `ifc:ifcwall.name` means the name of something that is a wall. A property path has no way to
//! test a class at each step, so a local store does that when it meets such a term.

use oxigraph::model::NamedNode;

/// The parts follow with spaces between them, so that no user's IRI is taken for one.
const START: &str = "urn:steprdf:restricted ";

#[derive(Clone, Copy)]
pub(crate) struct Restricted<'a> {
    pub property: &'a str,
    classes: &'a str,
}

impl<'a> Restricted<'a> {
    pub fn term<'c>(
        property: &'c NamedNode,
        classes: impl IntoIterator<Item = &'c NamedNode>,
    ) -> NamedNode {
        let parts = [property].into_iter().chain(classes);
        let parts: Vec<_> = parts.map(NamedNode::as_str).collect();
        NamedNode::new_unchecked([START, &parts.join(" ")].concat())
    }

    pub fn of(term: &'a str) -> Option<Self> {
        let (property, classes) = term.strip_prefix(START)?.split_once(' ')?;
        Some(Self { property, classes })
    }

    pub fn classes(self) -> impl Iterator<Item = &'a str> {
        self.classes.split(' ')
    }
}
