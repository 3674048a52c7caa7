//! Tells which risks of two revisions of a register are the same, and which of their parts.

use super::{Identity, Perception, Risk, RiskModel};
use crate::pairing::Pairing;
use rustc_hash::FxHashMap;

/// The things of an old revision, each with the thing of the new one that it still is.
pub(crate) fn same_things(
    [old, new]: [&RiskModel; 2],
    has_generated_ids: bool,
) -> Vec<[&Identity; 2]> {
    let mut same = Vec::new();
    for risks in same_risks([old, new], has_generated_ids) {
        same.push(risks.map(|risk| &risk.identity));
        let sides = [(old, risks[0]), (new, risks[1])];
        let mut versions = Things::new(risks.map(|risk| risk.versions.iter().collect()));
        versions.by(|_, version| Some(&version.id));
        same.extend(versions.pairs());
        for perceptions in same_perceptions(sides) {
            same.push(perceptions.map(|it| &it.identity));
            let sources = perceptions.map(|it| it.sources.iter().map(|it| &it.identity).collect());
            let mut causes = Things::new(sources);
            causes.by(|_, cause| Some(&cause.name));
            same.extend(causes.pairs());
        }
        same.extend(same_consequences(sides));
    }
    let measures = [old, new].map(|model| {
        let all = model.perceptions.iter();
        let all = all.flat_map(|it| it.controls.iter().chain(&it.treatments));
        let by_name: FxHashMap<_, _> = all.map(|it| (&it.identity.name, &it.identity)).collect();
        by_name.into_values().collect()
    });
    let mut measures = Things::new(measures);
    measures.by(|_, measure| Some(&measure.name));
    same.extend(measures.pairs());
    same
}

/// Risks are the same by their id. But ids that only count the rows move when a row is inserted,
/// and then the names decide.
fn same_risks<'a>(models: [&'a RiskModel; 2], has_generated_ids: bool) -> Vec<[&'a Risk; 2]> {
    let mut risks = Things::new(models.map(|model| model.risks.iter().collect()));
    let counts_rows = has_generated_ids || models.iter().all(|model| ids_count_rows(model));
    if counts_rows {
        // One failure mode, such as "Leaks", can be on several items.
        let parts = |side: usize, risk: &Risk| {
            let consequences = risk
                .consequences
                .iter()
                .map(|it| &models[side].consequences[*it]);
            let mut ids: Vec<&String> = consequences.flat_map(|it| &it.product_ids).collect();
            ids.sort();
            ids.dedup();
            ids
        };
        let name = |risk: &'a Risk| Some(&risk.identity.name).filter(|name| !name.is_empty());
        risks.by(|side, risk| Some((name(risk)?, &risk.identity.description, parts(side, risk))));
        risks.by(|side, risk| Some((name(risk)?, parts(side, risk))));
        risks.by(|_, risk| name(risk));
    }
    let has_moved = risks
        .pairs()
        .iter()
        .any(|[old, new]| old.identity.id != new.identity.id);
    if !has_generated_ids && !has_moved {
        risks.by(|_, risk| Some(&risk.identity.id));
    }
    risks.pairs()
}

/// Whether the ids are one prefix with the numbers from 1 up.
fn ids_count_rows(model: &RiskModel) -> bool {
    let split = |risk: &Risk| {
        let prefix = risk
            .identity
            .id
            .trim_end_matches(|c: char| c.is_ascii_digit());
        Some((
            prefix.to_owned(),
            risk.identity.id[prefix.len()..].parse::<usize>().ok()?,
        ))
    };
    let Some(mut ids) = model.risks.iter().map(split).collect::<Option<Vec<_>>>() else {
        return false;
    };
    ids.sort();
    ids.iter()
        .zip(1..)
        .all(|((prefix, number), place)| *prefix == ids[0].0 && *number == place)
}

/// The id without the risk's, unless it is one that an import makes up, such as `R-1.P2`.
fn given_id<'a>(thing: &'a Identity, risk: &Risk) -> Option<&'a str> {
    let rest = thing.id.strip_prefix(risk.identity.id.as_str());
    let is_made_up = rest.is_some_and(|rest| rest.starts_with(".P") || rest.starts_with(".C"));
    (!is_made_up && !thing.id.is_empty()).then_some(&thing.id)
}

fn same_perceptions<'a>(sides: [(&'a RiskModel, &'a Risk); 2]) -> Vec<[&'a Perception; 2]> {
    let mut pairing = Things::new(sides.map(|(model, risk)| model.inherent(risk).collect()));
    let view = |it: &'a Perception| (&it.version, &it.context);
    let causes = |it: &'a Perception| {
        let mut names: Vec<&String> = it.sources.iter().map(|it| &it.identity.name).collect();
        names.sort();
        names
    };
    let event = |it: &'a Perception| (!it.event_is_the_risk).then_some(&it.event);
    pairing.by(|side, it| given_id(&it.identity, sides[side].1));
    pairing.by(|_, it| {
        Some((
            view(it),
            causes(it),
            event(it),
            &it.identity.name,
            it.before.key,
        ))
    });
    pairing.by(|_, it| Some((view(it), causes(it), event(it), &it.identity.name)));
    pairing.by(|_, it| Some((view(it), causes(it))).filter(|it| !it.1.is_empty()));
    // With one perception before and after, it is the risk's, whatever was reworded.
    if pairing.is_one_on_each_side() {
        pairing.by(|_, it| Some(view(it)));
    }
    let residual = |[old, new]: [&'a Perception; 2]| {
        let [(old_model, _), (new_model, _)] = sides;
        Some([
            &old_model.perceptions[old.residual?],
            &new_model.perceptions[new.residual?],
        ])
    };
    let residuals: Vec<_> = pairing
        .pairs()
        .iter()
        .copied()
        .filter_map(residual)
        .collect();
    pairing.pairs().into_iter().chain(residuals).collect()
}

fn same_consequences<'a>(sides: [(&'a RiskModel, &'a Risk); 2]) -> Vec<[&'a Identity; 2]> {
    let mut same = Vec::new();
    for is_residual in [false, true] {
        let mut pairing = Things::new(sides.map(|(model, risk)| {
            let all = risk
                .consequences
                .iter()
                .map(|index| &model.consequences[*index]);
            let suffix = super::conventions::RESIDUAL_SUFFIX;
            all.filter(|it| it.identity.id.ends_with(suffix) == is_residual)
                .collect()
        }));
        pairing.by(|side, it| given_id(&it.identity, sides[side].1));
        pairing.by(|_, it| Some((&it.identity.name, &it.product_ids, &it.severity)));
        pairing.by(|_, it| Some((&it.identity.name, &it.product_ids)));
        pairing.by(|_, it| Some(&it.identity.name).filter(|name| !name.is_empty()));
        if pairing.is_one_on_each_side() {
            pairing.by(|_, _| Some(()));
        }
        same.extend(
            pairing
                .pairs()
                .iter()
                .map(|pair| pair.map(|it| &it.identity)),
        );
    }
    same
}

/// The old and the new things of one kind, as they are paired by one key after another.
struct Things<'a, T> {
    all: [Vec<&'a T>; 2],
    pairing: Pairing,
}

impl<'a, T> Things<'a, T> {
    fn new(all: [Vec<&'a T>; 2]) -> Self {
        let pairing = Pairing::new(all.each_ref().map(Vec::len));
        Self { all, pairing }
    }

    /// `key` gets 0 for the old side and 1 for the new.
    fn by<K: Eq + std::hash::Hash>(&mut self, key: impl Fn(usize, &'a T) -> Option<K>) {
        self.pairing
            .by(|side, index| key(side, self.all[side][index]));
    }

    fn is_one_on_each_side(&self) -> bool {
        self.all.iter().all(|things| things.len() == 1)
    }

    fn pairs(&self) -> Vec<[&'a T; 2]> {
        let things = |[old, new]: [usize; 2]| [self.all[0][old], self.all[1][new]];
        self.pairing.pairs().map(things).collect()
    }
}
