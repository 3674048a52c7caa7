//! Picks the boxes and arrows of a risk's bow-tie.

use super::{View, label, stated};
use crate::pages::diagram::{BowTie, BowTieNode, Role};
use crate::pages::markup::Item;
use crate::risk::{Identity, Perception, Source};

impl View<'_> {
    /// Each perception before treatment is an event, with its own sources and consequences.
    pub(super) fn bow_tie(self, index: usize) -> BowTie {
        let risk_model = &self.risk_index.risk_model;
        let risk = &risk_model.risks[index];
        let perceptions: Vec<&Perception> = risk_model.inherent(risk).collect();
        let mut bow_tie = BowTie::default();
        let mut direct = Vec::new();
        for perception in &perceptions {
            let event =
                bow_tie.add(self.event_box(perception, &risk.identity, perceptions.len() > 1));
            for source in &perception.sources {
                let source = bow_tie.add(self.source_box(source));
                bow_tie.connect(source, event);
            }
            direct.extend(
                perception
                    .consequences
                    .iter()
                    .map(|consequence| (event, *consequence)),
            );
        }
        if perceptions.is_empty() {
            let event = bow_tie.add(self.node(Role::Event, &risk.identity));
            direct.extend(
                risk.consequences
                    .iter()
                    .map(|consequence| (event, *consequence)),
            );
        }
        for (event, consequence) in &direct {
            let consequence = bow_tie.add(self.consequence_box(*consequence));
            bow_tie.connect(*event, consequence);
        }
        let mut starts: Vec<usize> = direct.iter().map(|(_, consequence)| *consequence).collect();
        starts.extend(self.unperceived_consequences(index));
        for index in risk_model.chain(&starts) {
            let cause = bow_tie.add(self.consequence_box(index));
            for effect in &risk_model.consequences[index].leads_to {
                let effect = bow_tie.add(self.consequence_box(*effect));
                bow_tie.connect(cause, effect);
            }
            for product in &risk_model.consequences[index].products {
                let product = bow_tie.add(self.product_box(Role::Product, *product));
                bow_tie.connect(cause, product);
            }
        }
        bow_tie
    }

    /// Those defined for the risk that none of its perceptions names.
    fn unperceived_consequences(self, risk: usize) -> Vec<usize> {
        let risk_model = &self.risk_index.risk_model;
        let risk = &risk_model.risks[risk];
        let perceptions = risk
            .perceptions
            .iter()
            .map(|index| &risk_model.perceptions[*index]);
        let named: rustc_hash::FxHashSet<_> = perceptions
            .flat_map(|perception| &perception.consequences)
            .collect();
        risk.consequences
            .iter()
            .filter(|index| !named.contains(index))
            .copied()
            .collect()
    }

    fn node(self, role: Role, identity: &Identity) -> BowTieNode {
        BowTieNode {
            role,
            key: identity.iri.as_str().to_owned(),
            text: label(identity).to_owned(),
            note: String::new(),
            link: self.link_to(identity),
        }
    }

    fn event_box(
        self,
        perception: &Perception,
        risk: &Identity,
        is_one_of_several: bool,
    ) -> BowTieNode {
        let id = is_one_of_several.then(|| perception.identity.id.clone());
        let notes = id
            .into_iter()
            .chain(perception.probability.as_ref().map(stated));
        BowTieNode {
            text: super::first_of([&perception.event], label(risk)).to_owned(),
            note: notes
                .filter(|note| !note.is_empty())
                .collect::<Vec<_>>()
                .join(" · "),
            ..self.node(Role::Event, &perception.identity)
        }
    }

    fn source_box(self, source: &Source) -> BowTieNode {
        match source.product {
            Some(product) => self.product_box(Role::Source, product),
            None => self.node(Role::Source, &source.identity),
        }
    }

    fn consequence_box(self, index: usize) -> BowTieNode {
        let consequence = &self.risk_index.risk_model.consequences[index];
        BowTieNode {
            note: consequence.severity.clone(),
            ..self.node(Role::Consequence, &consequence.identity)
        }
    }

    fn product_box(self, role: Role, index: usize) -> BowTieNode {
        let Item { text, note, .. } = self.part(index);
        BowTieNode {
            role,
            key: index.to_string(),
            text,
            note,
            link: self.links.part(self.risk_index, index),
        }
    }
}
