//! An assembly as nested lists. It may share parts, have cycles, or be too large to show whole.

use crate::pages::diagram::number;
use crate::pages::markup::{Cell, Item, count};
use crate::pages::views::View;
use crate::product::names::is_placeholder;
use crate::product::{Component, Products};
use askama::Template;
use rustc_hash::FxHashSet;

const MOST_LEVELS: usize = 12;
/// Once there are this many rows, further assemblies stay closed. Their own pages open them.
const MOST_ROWS: usize = 1000;
const MOST_CHIPS: usize = 8;
const MOST_OCCURRENCES: usize = 8;

#[derive(Template)]
#[template(path = "tree.html")]
pub(super) struct Tree {
    steps: Vec<Step>,
}

enum Step {
    Leaf(Row),
    Open(Row),
    Close,
}

struct Row {
    part: Item,
    quantity: String,
    remark: String,
    risks: Cell,
}

/// What a row is about.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// A product that no model defines.
    Named(usize),
    Definition(usize),
    /// A component, after the definition that has it.
    Component(usize, &'a Component),
}

struct Walk<'a> {
    view: View<'a>,
    products: &'a Products,
    opened: FxHashSet<usize>,
    steps: Vec<Step>,
}

impl Tree {
    pub fn new<'a>(view: View<'a>, tops: &[Entry<'a>]) -> Self {
        let mut walk = Walk {
            view,
            products: &view.risk_index.risk_model.products,
            opened: FxHashSet::default(),
            steps: Vec::new(),
        };
        for top in tops {
            if let Entry::Component(parent, _) = top {
                walk.opened.insert(*parent);
            }
            walk.visit(*top, 1);
        }
        Self { steps: walk.steps }
    }
}

impl<'a> Walk<'a> {
    fn visit(&mut self, entry: Entry<'a>, level: usize) {
        let (index, usage) = match entry {
            Entry::Named(product) => {
                let risks = self.chips(product, &self.view.risk_index.hits[product]);
                let (part, quantity, remark) =
                    (self.view.part(product), String::new(), String::new());
                return self.steps.push(Step::Leaf(Row {
                    part,
                    quantity,
                    remark,
                    risks,
                }));
            }
            Entry::Definition(index) => (index, None),
            Entry::Component(parent, component) => {
                (component.definition, Some((parent, component)))
            }
        };
        let definition = &self.products.definitions[index];
        let own = self.own_risks(definition.product, usage.map(|(parent, _)| parent));
        let (part, mut remarks) =
            self.caption(index, usage.map_or(&[], |(_, used)| &used.occurrences));
        let quantity = usage
            .map(|(_, used)| used.quantity)
            .filter(|quantity| *quantity != 1.0);
        let components = &definition.components;
        let has_room = level < MOST_LEVELS && self.steps.len() + components.len() <= MOST_ROWS;
        let opens = !components.is_empty() && has_room && self.opened.insert(index);
        if !components.is_empty() {
            let all = self
                .view
                .risk_index
                .risks_on(self.products.parts_of(&[index]))
                .len();
            remarks.extend(
                (all > own.len()).then(|| format!("{} with its parts", count(all, "risk"))),
            );
            let place = if self.opened.contains(&index) {
                "above"
            } else {
                "on its own page"
            };
            remarks
                .extend((!opens).then(|| format!("{} {place}", count(components.len(), "part"))));
        }
        let row = Row {
            part,
            quantity: quantity
                .map(|quantity| format!("{} ×", number(quantity)))
                .unwrap_or_default(),
            remark: remarks.join(" · "),
            risks: self.chips(definition.product, &own),
        };
        if !opens {
            return self.steps.push(Step::Leaf(row));
        }
        self.steps.push(Step::Open(row));
        for component in components {
            self.visit(Entry::Component(index, component), level + 1);
        }
        self.steps.push(Step::Close);
    }

    /// The link to the part, and remarks that tell it from others of its name.
    fn caption(&self, definition: usize, occurrences: &[String]) -> (Item, Vec<String>) {
        let product = self.products.product_of(definition);
        let mut part = self
            .view
            .part(self.products.definitions[definition].product);
        let version = &self.products.definitions[definition].version;
        let is_assembly = !self.products.definitions[definition].components.is_empty();
        let shows_version = !version.is_empty() && (is_assembly || product.definitions.len() > 1);
        let mut remarks = Vec::from_iter(shows_version.then(|| format!("version {version}")));
        let mut occurrences = occurrences.to_vec();
        occurrences.dedup();
        let shown = &occurrences[..occurrences.len().min(MOST_OCCURRENCES)];
        let more = if shown.len() < occurrences.len() {
            ", …"
        } else {
            ""
        };
        let names = shown.join(", ") + more;
        if is_placeholder(product.label()) && shown.iter().any(|name| !is_placeholder(name)) {
            part.text = names;
            part = part.noted(product.label());
        } else if shown.iter().any(|name| !name.starts_with(product.label())) {
            remarks.push(names);
        }
        (part, remarks)
    }

    /// The risks that hit the product itself, or one of its occurrences in this parent.
    fn own_risks(&self, product: usize, parent: Option<usize>) -> Vec<usize> {
        let is_here = |occurrence: &usize| {
            parent.is_none_or(|parent| {
                self.products.definitions[parent]
                    .named_occurrences
                    .contains(occurrence)
            })
        };
        let occurrences = self.products[product]
            .occurrences
            .iter()
            .copied()
            .filter(is_here);
        self.view.risk_index.risks_on(occurrences.chain([product]))
    }

    fn chips(&self, product: usize, risks: &[usize]) -> Cell {
        let view = self.view;
        let more = (risks.len() > MOST_CHIPS).then(|| {
            let item = Item::new(format!("+{}", risks.len() - MOST_CHIPS)).styled("chip");
            item.linked(view.links.part(view.risk_index, product))
        });
        let worst = risks.iter().take(MOST_CHIPS);
        worst
            .map(|risk| view.risk_chip(*risk))
            .chain(more)
            .collect()
    }
}
