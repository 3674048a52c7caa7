//! Picks the boxes and arrows of a risk's bow-tie.

use super::{View, label, stated};
use crate::pages::diagram::{BowTie, BowTieNode, Role, Zone};
use crate::pages::markup::Item;
use crate::risk::language::heads_recovery;
use crate::risk::{Identity, Measure, Perception, Source};
use rustc_hash::FxHashSet;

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
            let [prevention, recovery] = self.barriers(index, Some(perception));
            let entry = bow_tie.guard(event, Zone::Prevention, prevention);
            let exit = bow_tie.guard(event, Zone::Recovery, recovery);
            for source in &perception.sources {
                let source = bow_tie.add(self.source_box(source));
                bow_tie.connect(source, entry);
            }
            direct.extend(
                perception
                    .consequences
                    .iter()
                    .map(|consequence| (exit, *consequence)),
            );
        }
        if perceptions.is_empty() {
            let event = bow_tie.add(self.node(Role::Event, &risk.identity));
            let [mark, _] = self.barriers(index, None);
            bow_tie.guard(event, Zone::Prevention, mark);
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

    /// The barriers before and after a perception's event, or the mark that it has none.
    ///
    /// A measure is assigned to a whole perception, so only its column can say that it acts after
    /// the event, and a path counts as open only if neither side has a barrier.
    fn barriers(self, risk: usize, perception: Option<&Perception>) -> [Vec<BowTieNode>; 2] {
        let risk_model = &self.risk_index.risk_model;
        let (mut before, mut after) = (Vec::new(), Vec::<BowTieNode>::new());
        // Nobody wants to stop an opportunity.
        if risk_model.risks[risk].is_opportunity {
            return [before, after];
        }
        // What is left after a treatment may be treated in turn, and that may run in a circle.
        let stages =
            std::iter::successors(perception, |it| Some(&risk_model.perceptions[it.residual?]));
        let mut seen = FxHashSet::default();
        let stages: Vec<_> = stages
            .take_while(|it| seen.insert(&it.identity.iri))
            .collect();
        let controls = stages
            .iter()
            .flat_map(|it| &it.controls)
            .map(|it| (Role::Control, "control", it));
        let treatments = stages
            .iter()
            .flat_map(|it| &it.treatments)
            .map(|it| (Role::Treatment, "treatment", it));
        let mut drawn = FxHashSet::default();
        for (role, note, Measure { identity, column }) in controls.chain(treatments) {
            if drawn.insert(&identity.iri) {
                let side = if heads_recovery(column) {
                    &mut after
                } else {
                    &mut before
                };
                side.push(BowTieNode {
                    note: note.to_owned(),
                    ..self.node(role, identity)
                });
            }
        }
        if drawn.is_empty() {
            let (role, text, note) =
                if perception.is_some_and(|it| self.risk_index.may_have_treatments(risk, it)) {
                    (
                        Role::UnknownBarrier,
                        "Barriers not known",
                        "a column is unread",
                    )
                } else {
                    (Role::NoBarrier, "No barrier", "in the data")
                };
            before.push(BowTieNode {
                role,
                key: String::new(),
                text: text.to_owned(),
                note: note.to_owned(),
                link: None,
            });
        }
        [before, after]
    }

    /// Those defined for the risk that none of its perceptions names.
    fn unperceived_consequences(self, risk: usize) -> Vec<usize> {
        let risk_model = &self.risk_index.risk_model;
        let risk = &risk_model.risks[risk];
        let perceptions = risk
            .perceptions
            .iter()
            .map(|index| &risk_model.perceptions[*index]);
        let named: FxHashSet<_> = perceptions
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
        let mut node = self.node(Role::Consequence, &consequence.identity);
        node.note.clone_from(&consequence.severity);
        // An FMEA repeats an effect for each cause. Such copies are one box.
        if consequence.leads_to.is_empty() {
            node.key = format!("{:?}", (&node.text, &node.note, &consequence.products));
        }
        node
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
