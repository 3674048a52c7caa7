//! Products as links, and the parts that risks name in vain.

use super::View;
use crate::pages::markup::{Cell, Item, Table};

impl View<'_> {
    /// The product's name, and its id if that says more. A part that was not found says so.
    pub fn part(self, index: usize) -> Item {
        let all = &self.risk_index.risk_model.products;
        let product = &all[index];
        let name = Some(product.label()).filter(|name| !name.trim().is_empty());
        let note = match (all.unmatched_entry(index), product.occurrence_of) {
            (Some(entry), _) if entry.candidates.is_empty() => "matches no product",
            (Some(_), _) => "matches several products",
            (None, Some(whole)) => all[whole].label(),
            // A GlobalId tells a reader nothing, and a tag may.
            _ if product.is_ifc => product.tags.first().map_or("", String::as_str),
            _ => &product.id,
        };
        Item::new(name.unwrap_or("(unnamed)"))
            .noted(if name == Some(note) { "" } else { note })
            .linked(self.links.part(self.risk_index, index))
    }

    /// The unmatched parts of the risks that `includes` accepts.
    pub fn unmatched_parts(self, includes: impl Fn(usize) -> bool) -> Table {
        let risk_model = &self.risk_index.risk_model;
        let mut risks = self.risk_index.hits.clone();
        for perception in &risk_model.perceptions {
            for product in perception
                .sources
                .iter()
                .filter_map(|source| source.product)
            {
                let new = perception
                    .risk
                    .filter(|risk| !risks[product].contains(risk));
                risks[product].extend(new);
            }
        }
        let rows = risk_model.products.unmatched.iter().filter_map(|entry| {
            let risks = risks[entry.product].iter().filter(|risk| includes(**risk));
            let chips: Cell = risks.map(|risk| self.risk_chip(*risk)).collect();
            let suggestion = Cell::texts(&entry.suggestion);
            (!chips.is_empty()).then(|| vec![self.part(entry.product).into(), chips, suggestion])
        });
        let columns = [("Part", ""), ("Risks", "chips"), ("Nearest", "")];
        Table::cards(&columns, rows).without_empty_columns()
    }
}
