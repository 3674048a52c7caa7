//! The namespaces, and the IRIs of a schema's entities, attributes and items.

use oxigraph::model::{NamedNode, NamedNodeRef};

pub(crate) const ROOT: &str = "https://w3id.org/steprdf/";
/// `mim:`, the entities of STEP's application protocols, which CAD files hold.
pub const MIM: &str = "https://w3id.org/steprdf/mim#";
/// `arm:`, the entities of the modules' reference models.
pub const ARM: &str = "https://w3id.org/steprdf/arm#";
/// `risk:`, the derived shortcuts for risks and products.
pub const RISK: &str = "https://w3id.org/steprdf/risk#";
pub(crate) const BOT: &str = "https://w3id.org/bot#";
/// `p21:`, the terms for what a Part 21 file has beside its instances.
pub const P21: &str = "https://w3id.org/steprdf/p21#";

/// On a derived graph: the version of the program that derived it.
pub(crate) const DERIVED_BY: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("https://w3id.org/steprdf/risk#derivedBy");

/// The prefixes that queries need not declare, and that written RDF uses.
pub const PREFIXES: &[(&str, &str)] = &[
    ("mim", MIM),
    ("arm", ARM),
    ("risk", RISK),
    ("p21", P21),
    ("rdf", "http://www.w3.org/1999/02/22-rdf-syntax-ns#"),
    ("rdfs", "http://www.w3.org/2000/01/rdf-schema#"),
    ("xsd", "http://www.w3.org/2001/XMLSchema#"),
    ("owl", "http://www.w3.org/2002/07/owl#"),
    ("sh", "http://www.w3.org/ns/shacl#"),
    ("skos", "http://www.w3.org/2004/02/skos/core#"),
    ("prov", "http://www.w3.org/ns/prov#"),
    ("dct", "http://purl.org/dc/terms/"),
    ("time", "http://www.w3.org/2006/time#"),
    ("void", "http://rdfs.org/ns/void#"),
    ("bot", BOT),
    ("dpv", "https://w3id.org/dpv#"),
    ("dpv-risk", "https://w3id.org/dpv/risk#"),
];

pub(crate) const RDF_JSON: NamedNodeRef<'_> =
    NamedNodeRef::new_unchecked("http://www.w3.org/1999/02/22-rdf-syntax-ns#JSON");

/// Where the terms of a schema live.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Namespace(String);

impl Namespace {
    pub fn mim() -> Self {
        Self(MIM.to_owned())
    }

    pub fn arm() -> Self {
        Self(ARM.to_owned())
    }

    /// The namespace of a schema that is neither a MIM nor an ARM.
    pub fn of_other_schema(name: &str) -> Self {
        let plain = |c: char| {
            if c.is_ascii_alphanumeric() {
                c.to_ascii_lowercase()
            } else {
                '_'
            }
        };
        let name: String = name.chars().map(plain).collect();
        Self(format!("{ROOT}schema/{name}#"))
    }

    /// Splits a term of any schema into its namespace and its local name.
    pub fn split(iri: &str) -> Option<(Self, &str)> {
        let (head, local) = iri.split_at(iri.find('#')? + 1);
        let of_schema =
            matches!(head, MIM | ARM) || head.strip_prefix(ROOT)?.starts_with("schema/");
        of_schema.then(|| (Self(head.to_owned()), local))
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// `mim`, `arm` or the schema's name.
    pub fn prefix(&self) -> &str {
        self.0
            .trim_end_matches('#')
            .rsplit('/')
            .next()
            .unwrap_or_default()
    }

    /// The class of an entity or a defined type.
    pub fn class(&self, name: &str) -> NamedNode {
        NamedNode::new_unchecked(format!("{}{}", self.0, name.to_ascii_lowercase()))
    }

    /// An attribute of the entity that first declares it, or an item of an enumeration.
    pub fn member(&self, owner: &str, name: &str) -> NamedNode {
        self.class(&format!("{owner}.{name}"))
    }
}

/// Terms that describe the file and not the product.
pub(crate) mod p21 {
    use oxigraph::model::NamedNodeRef;

    macro_rules! terms {
        ($($(#[$doc:meta])* $name:ident = $local:literal;)*) => {
            $($(#[$doc])*
            pub(crate) const $name: NamedNodeRef<'_> =
                NamedNodeRef::new_unchecked(concat!("https://w3id.org/steprdf/p21#", $local));)*
        };
    }

    /// Followed by a position from 1, the property of a positional value.
    pub(crate) const ARGUMENT_PREFIX: &str = "https://w3id.org/steprdf/p21#arg";

    terms! {
        /// The class of the node that stands for a Part 21 file.
        MODEL = "Model";
        /// The name of the schema that the model was read with.
        SCHEMA = "schema";
        /// The namespace of the model's classes and properties, as a string.
        NAMESPACE = "namespace";
        /// True if geometry was skipped.
        PARTIAL = "partial";
        /// The order of a SET's members, where it is not the ascending one.
        ORDER = "order";
        /// Names a SET attribute that is `()`.
        EMPTY = "empty";
        /// The LOGICAL value `.U.`.
        UNKNOWN = "unknown";
        /// The datatype of a BINARY value.
        BINARY = "binary";
        /// The datatype of an enumeration item whose type is not known.
        ENUMERATION = "enumeration";
        /// The datatype of an edition 3 name or resource.
        EXTERNAL = "external";
        /// Names an attribute that is `$` though it would be read as `*` or `()`; in a list, stands for `$`.
        UNSET = "unset";
        /// Names an attribute that is `*` though not derived; as a value, stands for `*`.
        DERIVED = "derived";
        /// True if the instance has integers where reals belong, and they are to stay integers.
        KEEPS_INTEGERS = "keepsIntegers";
        /// True if the instance is written as a complex one though it has a single leaf.
        COMPLEX = "complex";
        /// A positional record of a complex instance.
        PART = "part";
        KEYWORD = "keyword";
        /// The number of a positional record's values, where the last one does not tell.
        ARITY = "arity";
        /// The slots of an entity, so that `from_rdf` needs no schema.
        LAYOUT = "layout";
        HEADER = "header";
        ANCHOR = "anchor";
        REFERENCE = "reference";
        SECTION = "section";
        /// The place of a header record, anchor, reference or section among its kind.
        POSITION = "position";
        /// The DATA section of an instance, where it is not the first.
        IN_SECTION = "inSection";
        /// A reference from the model's file to another file.
        LINK = "link";
        /// The other file of a link, as the model's file names it.
        LOCATION = "location";
        /// An instance that stands for something in the other file of a link.
        FROM_INSTANCE = "fromInstance";
        /// The model that the other file of a link was read as.
        TO_MODEL = "toModel";
        /// The instance that a link's edition 3 anchor names.
        TO_INSTANCE = "toInstance";
        /// On a model's source: the name of the set of files that it was imported with.
        FILE_SET = "fileSet";
        /// The software that made the model.
        STEPRDF = "steprdf";
    }
}

/// The terms of PROV-O that record where a model came from.
pub(crate) mod prov {
    use oxigraph::model::NamedNodeRef;

    pub const ENTITY: NamedNodeRef<'_> =
        NamedNodeRef::new_unchecked("http://www.w3.org/ns/prov#Entity");
    pub const WAS_DERIVED_FROM: NamedNodeRef<'_> =
        NamedNodeRef::new_unchecked("http://www.w3.org/ns/prov#wasDerivedFrom");
    pub const WAS_ATTRIBUTED_TO: NamedNodeRef<'_> =
        NamedNodeRef::new_unchecked("http://www.w3.org/ns/prov#wasAttributedTo");
    pub const GENERATED_AT_TIME: NamedNodeRef<'_> =
        NamedNodeRef::new_unchecked("http://www.w3.org/ns/prov#generatedAtTime");
}
