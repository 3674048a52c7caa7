//! Finds the product that a risk means by an IRI, an id, a tag, an occurrence name or a name.

use super::model::{Product, Products};
use super::names::folded;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;

/// How many keys on either side of a text, in sorted order, are tried as a suggestion.
const NEIGHBOURS: usize = 64;
/// A key less similar than this, from 0 to 1, is no help as a suggestion.
const LEAST_SIMILARITY: f64 = 0.4;

#[derive(Debug, PartialEq)]
pub(crate) enum Match {
    Product(usize),
    /// One use of a product, in these versions of one assembly.
    Occurrence {
        product: usize,
        parents: Vec<usize>,
    },
    /// The products that fit equally. An occurrence name in several assemblies gives those.
    Several(Vec<usize>),
    Nothing,
}

/// What a key is to its product. An exact match of an earlier kind hides the later kinds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Id,
    Tag,
    Occurrence,
    Name,
}

#[derive(Clone, Copy)]
struct Key<'a> {
    text: &'a str,
    kind: Kind,
    product: usize,
    /// The definition that has the occurrence.
    parent: Option<usize>,
}

pub(crate) struct Matcher<'a> {
    all: &'a Products,
    keys: FxHashMap<String, Vec<Key<'a>>>,
    /// The folded keys in order, and in the order of their reversed letters.
    sorted: OnceCell<[Vec<String>; 2]>,
}

impl<'a> Matcher<'a> {
    fn new(all: &'a Products) -> Self {
        let mut keys: FxHashMap<String, Vec<Key<'a>>> = FxHashMap::default();
        let mut add = |text: &'a String, kind, product, parent| {
            let key = Key {
                text,
                kind,
                product,
                parent,
            };
            keys.entry(folded(text)).or_default().push(key);
        };
        for (index, product) in all.products.iter().enumerate() {
            if !all.is_reference(index) {
                add(&product.id, Kind::Id, index, None);
                add(&product.name, Kind::Name, index, None);
                for tag in &product.tags {
                    add(tag, Kind::Tag, index, None);
                }
            }
        }
        for usage in &all.usages {
            for name in usage
                .names
                .iter()
                .filter(|name| !all.is_name_of(usage.child, name))
            {
                let product = all.definitions[usage.child].product;
                add(name, Kind::Occurrence, product, Some(usage.parent));
            }
        }
        keys.remove("");
        Self {
            all,
            keys,
            sorted: OnceCell::new(),
        }
    }

    pub fn find(&self, text: &str) -> Match {
        self.find_among(text, |_| true)
    }

    pub(super) fn find_among(&self, text: &str, is_eligible: impl Fn(&Product) -> bool) -> Match {
        let all = self.all;
        let iri = text.trim().trim_start_matches('<').trim_end_matches('>');
        if let Some(product) = all.with_iri(iri).filter(|index| !all.is_reference(*index)) {
            return Match::Product(product);
        }
        let alike = self.keys.get(&folded(text)).into_iter().flatten();
        let alike = alike.filter(|key| is_eligible(&all.products[key.product]));
        let exact = alike.clone().filter(|key| key.text == text);
        match exact.clone().map(|key| key.kind).min() {
            Some(kind) => self.decide(exact.filter(|key| key.kind == kind).collect()),
            None => {
                // GlobalIds that differ in case alone are different objects, often neighbours.
                let is_other_object = |key: &Key<'_>| {
                    key.kind == Kind::Id
                        && all.products[key.product].is_ifc
                        && key.text != text.trim()
                };
                self.decide(alike.filter(|key| !is_other_object(key)).collect())
            }
        }
    }

    fn decide(&self, keys: Vec<&Key<'_>>) -> Match {
        let products = distinct(keys.iter().map(|key| key.product));
        let product = match products[..] {
            [] => return Match::Nothing,
            [product] => product,
            _ => return Match::Several(products),
        };
        let Some(parents) = keys
            .iter()
            .map(|key| key.parent)
            .collect::<Option<Vec<_>>>()
        else {
            return Match::Product(product);
        };
        let assemblies = distinct(
            parents
                .iter()
                .map(|index| self.all.definitions[*index].product),
        );
        if assemblies.len() > 1 {
            return Match::Several(assemblies);
        }
        Match::Occurrence {
            product,
            parents: distinct(parents.into_iter()),
        }
    }

    pub fn nearest(&self, text: &str) -> Option<&'a str> {
        self.alike(text).first().copied()
    }

    /// The keys that are like the text, the nearest first. Only keys that begin or end like it are
    /// compared, so that thousands of texts against thousands of keys stay quick.
    pub fn alike(&self, text: &str) -> Vec<&'a str> {
        let reversed = |text: &str| text.chars().rev().collect::<String>();
        let [forwards, backwards] = self.sorted.get_or_init(|| {
            let keys = || self.keys.keys();
            let mut orders = [
                keys().cloned().collect::<Vec<_>>(),
                keys().map(|key| reversed(key)).collect(),
            ];
            orders.iter_mut().for_each(|order| order.sort_unstable());
            orders
        });
        let text = folded(text);
        let near = neighbours(forwards, &text).iter().cloned();
        let near = near.chain(
            neighbours(backwards, &reversed(&text))
                .iter()
                .map(|key| reversed(key)),
        );
        let scored = near.map(|key| (similarity(&text, &key), key));
        let mut scored: Vec<_> = scored.filter(|it| it.0 >= LEAST_SIMILARITY).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        scored.dedup();
        scored
            .iter()
            .map(|(_, key)| self.keys[key][0].text)
            .collect()
    }

    /// A text that finds just this product.
    pub(super) fn handle(&self, index: usize) -> &'a str {
        let product = &self.all.products[index];
        let texts = [&product.name, &product.id]
            .into_iter()
            .chain(&product.tags);
        let mut unique = texts.filter(|text| self.find(text) == Match::Product(index));
        unique.next().map_or(product.iris[0].as_str(), |text| text)
    }
}

fn neighbours<'k>(sorted: &'k [String], text: &str) -> &'k [String] {
    let place = sorted.partition_point(|key| key.as_str() < text);
    &sorted[place.saturating_sub(NEIGHBOURS)..sorted.len().min(place + NEIGHBOURS)]
}

fn similarity(text: &str, key: &str) -> f64 {
    // Comparing takes the product of the lengths, and a cell can hold pages of text.
    let [text, key] = [text, key].map(|text| text.chars().take(100).collect::<String>());
    let [shorter, longer] = if text.len() < key.len() {
        [&text, &key]
    } else {
        [&key, &text]
    };
    let edits = strsim::osa_distance(&text, &key) as f64;
    let by_edits = 1.0 - edits / longer.chars().count() as f64;
    if shorter.len() > 2 && longer.contains(shorter.as_str()) {
        0.5 + by_edits / 2.0
    } else {
        by_edits
    }
}

fn distinct(indexes: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut indexes: Vec<usize> = indexes.collect();
    indexes.sort_unstable();
    indexes.dedup();
    indexes
}

impl Products {
    /// The products that a user means by an IRI, an id, or any text that would find a risk's part.
    pub fn named(&self, text: &str) -> Vec<usize> {
        let (references, defined): (Vec<_>, Vec<_>) = self
            .with_id(text)
            .partition(|index| self.is_reference(*index));
        match self.with_iri(text) {
            Some(product) => vec![product],
            None if !defined.is_empty() => defined,
            None if !references.is_empty() => references,
            None => match self.matcher().find(text) {
                Match::Product(product) | Match::Occurrence { product, .. } => vec![product],
                Match::Several(products) => products,
                Match::Nothing => Vec::new(),
            },
        }
    }

    pub fn matcher(&self) -> Matcher<'_> {
        Matcher::new(self)
    }
}
