//! An assembly as nested lists. It may share parts, have cycles, or be too large to show whole.

use crate::pages::diagram::number;
use crate::pages::markup::{Cell, Item, count};
use crate::pages::views::View;
use askama::Template;
use rustc_hash::FxHashSet;

const MOST_LEVELS: usize = 12;
/// Once there are this many rows, further assemblies stay closed. Their own pages open them.
const MOST_ROWS: usize = 1000;
const MOST_CHIPS: usize = 8;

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

struct Walk<'a> {
    view: View<'a>,
    opened: FxHashSet<usize>,
    steps: Vec<Step>,
}

impl Tree {
    /// `tops` are products with their quantities.
    pub fn new(view: View<'_>, tops: &[(usize, f64)], inside: Option<usize>) -> Self {
        let mut walk = Walk {
            view,
            opened: inside.into_iter().collect(),
            steps: Vec::new(),
        };
        for (product, quantity) in tops {
            walk.visit(*product, *quantity, 1);
        }
        Self { steps: walk.steps }
    }
}

impl Walk<'_> {
    fn visit(&mut self, product: usize, quantity: f64, level: usize) {
        let risk_index = self.view.risk_index;
        let components = &risk_index.risk_model.products[product].components;
        let mut row = Row {
            part: self.view.part(product),
            quantity: if quantity == 1.0 {
                String::new()
            } else {
                format!("{} ×", number(quantity))
            },
            remark: String::new(),
            risks: chips(self.view, product),
        };
        if components.is_empty() {
            return self.steps.push(Step::Leaf(row));
        }
        let (own, all) = (
            risk_index.hits[product].len(),
            risk_index.risks_under(product).len(),
        );
        let mut remarks =
            Vec::from_iter((all > own).then(|| format!("{} with its parts", count(all, "risk"))));
        let has_room = level < MOST_LEVELS && self.steps.len() + components.len() <= MOST_ROWS;
        let opens = has_room && self.opened.insert(product);
        if !opens {
            let place = if self.opened.contains(&product) {
                "above"
            } else {
                "on its own page"
            };
            remarks.push(format!("{} {place}", count(components.len(), "part")));
        }
        row.remark = remarks.join(" · ");
        if !opens {
            return self.steps.push(Step::Leaf(row));
        }
        self.steps.push(Step::Open(row));
        for (component, quantity) in components {
            self.visit(*component, *quantity, level + 1);
        }
        self.steps.push(Step::Close);
    }
}

/// The worst risks that hit the product itself.
fn chips(view: View<'_>, product: usize) -> Cell {
    let risks = &view.risk_index.hits[product];
    let more = (risks.len() > MOST_CHIPS).then(|| {
        let item = Item::new(format!("+{}", risks.len() - MOST_CHIPS)).styled("chip");
        item.linked(view.links.part(view.risk_index, product))
    });
    risks
        .iter()
        .take(MOST_CHIPS)
        .map(|risk| view.risk_chip(*risk))
        .chain(more)
        .collect()
}
