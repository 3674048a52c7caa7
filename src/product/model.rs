//! The products of one or more models as plain values. Links are indexes into [`Products`].
//!
//! Text that the data does not give is empty.

use super::names::is_placeholder;
use crate::mapping::ModelIri;
use oxigraph::model::NamedNode;
use rustc_hash::FxHashMap;

/// The products of all models, each once, with their trees.
#[derive(Clone, Default)]
pub(crate) struct Products {
    pub products: Vec<Product>,
    pub definitions: Vec<Definition>,
    /// The parts that risks name and that match no product, or several, in the order of `products`.
    pub unmatched: Vec<Unmatched>,
    /// Groups of products that share an id and that their models define differently.
    pub(super) conflicts: Vec<Vec<usize>>,
    pub(super) usages: Vec<Usage>,
    pub(super) by_iri: FxHashMap<String, usize>,
}

#[derive(Clone, Default)]
pub(crate) struct Product {
    /// The GlobalId of an IFC object. In a CAD file it may be empty, shared or a placeholder.
    pub id: String,
    pub name: String,
    /// Its node in each model that has it. The first stands for it in query results.
    pub iris: Vec<NamedNode>,
    pub(super) permalinks: Vec<NamedNode>,
    /// The models that define it, or the one that names it if none does.
    pub models: Vec<ModelIri>,
    /// Other designations, such as the Tag of an IFC element.
    pub tags: Vec<String>,
    /// One for each version; none if the product is only named.
    pub definitions: Vec<usize>,
    /// Set if this is one use of a product, such as `R2`, that a risk names.
    pub occurrence_of: Option<usize>,
    /// The uses of this product that risks name.
    pub occurrences: Vec<usize>,
    pub is_ifc: bool,
    pub(super) is_named_by_risk: bool,
    /// Whether its model has geometry, so that a product without components is a real part.
    pub(super) has_shapes: bool,
}

/// One version of a product, as a node of the tree.
#[derive(Clone, Default)]
pub(crate) struct Definition {
    pub product: usize,
    /// The version in each model that has it, or the IFC object.
    pub iris: Vec<NamedNode>,
    pub version: String,
    pub material: String,
    pub mass_kg: Option<f64>,
    /// They may form a cycle.
    pub components: Vec<Component>,
    /// The definitions that have this one as a component.
    pub users: Vec<usize>,
    /// The occurrences among its components that risks name, as products.
    pub named_occurrences: Vec<usize>,
    /// Set if the model leaves the definition to another file.
    pub(super) external: Option<External>,
}

/// All uses of one definition in one assembly.
#[derive(Clone)]
pub(crate) struct Component {
    pub definition: usize,
    pub quantity: f64,
    /// The names of the uses, such as `R1` and `R2`, where they differ from the product's.
    pub occurrences: Vec<String>,
}

/// Where an external reference leads. Both are absent if the file was not found.
#[derive(Clone)]
pub(super) struct External {
    pub model: Option<ModelIri>,
    pub definition: Option<NamedNode>,
}

#[derive(Clone)]
pub(super) struct Usage {
    pub iri: NamedNode,
    pub parent: usize,
    pub child: usize,
    pub quantity: f64,
    /// Its occurrence name, then any other designation.
    pub names: Vec<String>,
    /// The parent and the child as the usage's own model has them.
    pub stated: [NamedNode; 2],
    /// The usage of another model that says the same, so that this one does not count.
    pub repeats: Option<NamedNode>,
}

#[derive(Clone)]
pub(crate) struct Unmatched {
    pub product: usize,
    /// The products that it fits equally; none if it matches nothing.
    pub candidates: Vec<usize>,
    /// What to write in its place to get the nearest candidate.
    pub suggestion: Option<String>,
}

impl Product {
    /// The id, or the name if it has none: the text by which a risk names it.
    pub fn designation(&self) -> &str {
        if self.id.trim().is_empty() {
            &self.name
        } else {
            &self.id
        }
    }

    /// The text that tells a reader most: the name, unless only the id says something.
    pub fn label(&self) -> &str {
        let prefers_id = self.name.trim().is_empty()
            || (is_placeholder(&self.name) && !is_placeholder(&self.id) && !self.is_ifc);
        if prefers_id { &self.id } else { &self.name }
    }

    pub(super) fn shares_a_model_with(&self, other: &Self) -> bool {
        self.models.iter().any(|model| other.models.contains(model))
    }
}

impl std::ops::Index<usize> for Products {
    type Output = Product;

    fn index(&self, product: usize) -> &Product {
        &self.products[product]
    }
}

impl Products {
    /// The products that have this id.
    pub fn with_id(&self, id: &str) -> impl Iterator<Item = usize> {
        (0..self.products.len()).filter(move |index| self.products[*index].id == id)
    }

    /// Why the product, which a risk names, was joined to no other.
    pub fn unmatched_entry(&self, product: usize) -> Option<&Unmatched> {
        let place = self
            .unmatched
            .binary_search_by_key(&product, |entry| entry.product);
        Some(&self.unmatched[place.ok()?])
    }

    /// The product that has this IRI or permalink in any model.
    pub fn with_iri(&self, iri: &str) -> Option<usize> {
        self.by_iri.get(iri).copied()
    }

    /// The product that a definition is a version of.
    pub fn product_of(&self, definition: usize) -> &Product {
        &self.products[self.definitions[definition].product]
    }
}
