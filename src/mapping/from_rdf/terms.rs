//! The fixed terms of the mapping, with their ids in one graph.

use crate::graph::{Dictionary, Id};
use crate::mapping::vocabulary::p21;
use oxigraph::model::vocab::rdf;

macro_rules! terms {
    ($($field:ident = $iri:expr,)*) => {
        pub(super) struct MappingTerms {
            $(pub $field: Id,)*
        }

        impl MappingTerms {
            pub fn intern(dictionary: &mut Dictionary) -> Self {
                Self { $($field: dictionary.intern($iri),)* }
            }
        }
    };
}

terms! {
    a = rdf::TYPE,
    first = rdf::FIRST,
    rest = rdf::REST,
    nil = rdf::NIL,
    value = rdf::VALUE,
    model = p21::MODEL,
    schema = p21::SCHEMA,
    namespace = p21::NAMESPACE,
    partial = p21::PARTIAL,
    layout = p21::LAYOUT,
    order = p21::ORDER,
    empty = p21::EMPTY,
    unset = p21::UNSET,
    derived = p21::DERIVED,
    unknown = p21::UNKNOWN,
    keeps_integers = p21::KEEPS_INTEGERS,
    complex = p21::COMPLEX,
    part = p21::PART,
    keyword = p21::KEYWORD,
    arity = p21::ARITY,
    position = p21::POSITION,
    in_section = p21::IN_SECTION,
}
