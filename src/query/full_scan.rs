//! Tells when to read a property once for all rows, where the default is a look-up for each.
//!
//! The `risk:` shortcuts grow with the number of risks. So a query over all the risks needs most
//! of each shortcut, and on disk one scan of it costs far less than a seek for every row.

use super::algebra::{Variables, is_type};
use super::join_order::{Access, access};
use crate::mapping::vocabulary::RISK;
use crate::store::walk::descendants;
use spargebra::algebra::GraphPattern;
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

/// Whether the pattern goes through every risk or perception, with nothing to narrow it.
pub(super) fn covers_all_risks(pattern: &GraphPattern, bound: &Variables) -> bool {
    let lists_risks = |triple| matches!(shortcut_class(triple), Some("Risk" | "Perception"));
    bound.is_empty() && access(pattern, bound) == Access::ByClass && descendants(pattern).any(|part| matches!(part, GraphPattern::Bgp { patterns } if patterns.iter().any(lists_risks)))
}

/// Whether the pattern is only triples of shortcuts, each about a variable.
pub(super) fn reads_shortcuts(pattern: &GraphPattern) -> bool {
    let is_shortcut = |triple: &TriplePattern| {
        let is_property = matches!(&triple.predicate, NamedNodePattern::NamedNode(iri) if iri.as_str().starts_with(RISK));
        matches!(triple.subject, TermPattern::Variable(_))
            && (is_property || shortcut_class(triple).is_some())
    };
    matches!(pattern, GraphPattern::Bgp { patterns } if !patterns.is_empty() && patterns.iter().all(is_shortcut))
}

fn shortcut_class(triple: &TriplePattern) -> Option<&str> {
    match &triple.object {
        TermPattern::NamedNode(class) if is_type(triple) => class.as_str().strip_prefix(RISK),
        _ => None,
    }
}
