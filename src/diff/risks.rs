//! The risks that were added, removed and changed, with their ratings from the one risk model.

use super::changes::{Fields, RiskChange, Section};
use crate::pairing::Pairing;
use crate::risk::conventions::RESIDUAL_SUFFIX;
use crate::risk::{Perception, Probability, QuantityKind, Risk, RiskModel, Stage};

pub(super) fn compare(models: [&RiskModel; 2]) -> Section<RiskChange> {
    let identity = |side: usize, index: usize| &models[side].risks[index].identity;
    let stated = |text: &'_ String| Some(text.clone()).filter(|text| !text.is_empty());
    let fields = models.map(|model| Vec::from_iter(model.risks.iter().map(|it| fields(model, it))));
    let mut pairing = Pairing::new(models.map(|model| model.risks.len()));
    // A sheet without ids gets them from its row order, so a name outranks an id that moved.
    pairing.by(|side, index| Some(&fields[side][index]));
    pairing.by(|side, index| Some((&identity(side, index).name, &fields[side][index].1)));
    pairing.by(|side, index| Some((&identity(side, index).id, &identity(side, index).name)));
    pairing.by_unique(|side, index| stated(&identity(side, index).name));
    pairing.by(|side, index| stated(&identity(side, index).id));

    let entry = |indexes: [Option<usize>; 2], side: usize, index, changes| {
        let [old_rating, new_rating] = [0, 1].map(|side| {
            rating_text(
                models[side],
                &models[side].risks[indexes[side]?],
                Stage::Before,
            )
        });
        RiskChange {
            id: identity(side, index).id.clone(),
            name: identity(side, index).name.clone(),
            old_rating,
            new_rating,
            changes,
        }
    };
    let changed = pairing.pairs().filter_map(|[old, new]| {
        let (before, after) = (&fields[0][old], &fields[1][new]);
        let changes = [before.0.changes_to(&after.0), before.1.changes_to(&after.1)].concat();
        (!changes.is_empty()).then(|| entry([Some(old), Some(new)], 1, new, changes))
    });
    let added = pairing
        .unpaired(1)
        .map(|it| entry([None, Some(it)], 1, it, Vec::new()));
    let removed = pairing
        .unpaired(0)
        .map(|it| entry([Some(it), None], 0, it, Vec::new()));
    Section {
        added: added.collect(),
        removed: removed.collect(),
        changed: changed.collect(),
    }
}

/// The score and the band, or the owner's own level: "16 Extreme".
pub(super) fn rating_text(model: &RiskModel, risk: &Risk, stage: Stage) -> Option<String> {
    let rating = model.rating(risk, stage)?;
    let band = rating.band(&model.scales[risk.scales]);
    let computed = [
        rating.score.map(|it| it.to_string()),
        band.map(|it| it.name.clone()),
    ];
    let computed = Vec::from_iter(computed.into_iter().flatten()).join(" ");
    match (computed.is_empty(), rating.stated()) {
        (true, stated) => stated.map(str::to_owned),
        (false, None) => Some(computed),
        (false, Some(stated)) => Some(format!("{computed}, stated {stated}")),
    }
}

/// The parts that a risk names: those that its consequences hit, and those that are its sources.
pub(super) fn named_parts<'m>(model: &'m RiskModel, risk: &'m Risk) -> Vec<&'m str> {
    let hit = consequences(model, risk).flat_map(|index| &model.consequences[index].product_ids);
    let sources = model
        .current(risk)
        .flat_map(|perception| &perception.sources);
    let sources = sources
        .filter(|it| it.product.is_some())
        .map(|it| &it.identity.id);
    let mut parts: Vec<&str> = hit.chain(sources).map(String::as_str).collect();
    parts.sort_unstable();
    parts.dedup();
    parts
}

fn consequences(model: &RiskModel, risk: &Risk) -> impl Iterator<Item = usize> + use<> {
    let perceived = model.current(risk).flat_map(|it| &it.consequences);
    let first: Vec<usize> = perceived.chain(&risk.consequences).copied().collect();
    model.chain(&first).into_iter()
}

/// What identifies a risk, and all else that is said of it.
fn fields(model: &RiskModel, risk: &Risk) -> (Fields, Fields) {
    let (mut identity, mut fields) = (Fields::default(), Fields::default());
    identity.add("id", &risk.identity.id);
    identity.add("name", &risk.identity.name);
    fields.add("description", &risk.identity.description);
    fields.add_all("category", &risk.categories);
    fields.add_all("owner", &risk.owners);
    fields.add_all("version", risk.versions.iter().map(|it| &it.id));
    fields.add(
        "kind",
        if risk.is_opportunity {
            "opportunity"
        } else {
            "threat"
        },
    );
    fields.add_all("rating", rating_text(model, risk, Stage::Before));
    fields.add_all("residual rating", rating_text(model, risk, Stage::After));
    fields.add_all("parts", named_parts(model, risk));
    for link in risk.relationships.iter().filter(|link| link.outgoing) {
        let other = &model.risks[link.other].identity.id;
        fields.add("related risks", format!("{} {other}", link.relation));
    }
    let chain: Vec<_> = consequences(model, risk)
        .map(|it| &model.consequences[it])
        .collect();
    let chain: Vec<_> = chain
        .into_iter()
        .filter(|it| !it.identity.id.ends_with(RESIDUAL_SUFFIX))
        .collect();
    for consequence in &chain {
        let name = &consequence.identity.name;
        // A register that names no consequence has one under the risk's own name.
        if *name != risk.identity.name {
            fields.add("consequences", name);
        }
        if chain.len() > 1 && !consequence.severity.is_empty() {
            fields.add(
                "consequence severities",
                format!("{name}: {}", consequence.severity),
            );
        }
    }
    // With several perceptions, a value is told from its siblings by what it is about.
    let is_single = risk.current.len() == 1;
    for perception in model.current(risk) {
        add_perception(&mut fields, model, perception, is_single);
    }
    (identity, fields)
}

fn add_perception(
    fields: &mut Fields,
    model: &RiskModel,
    perception: &Perception,
    is_single: bool,
) {
    let event = Some(&perception.event).filter(|_| !perception.event_is_the_risk);
    let sources = perception.sources.iter().map(|it| &it.identity.name);
    let mut subjects = event
        .into_iter()
        .chain(sources.clone())
        .chain([&perception.context]);
    let subject = subjects.find(|it| !it.is_empty() && !is_single);
    let mut add = |field: &str, value: &str| match subject {
        Some(subject) if !value.is_empty() => fields.add(field, format!("{value} ({subject})")),
        _ => fields.add(field, value),
    };
    for (prefix, rating) in [
        ("", Some(&perception.before)),
        ("residual ", perception.after.as_ref()),
    ] {
        for (factor, level) in rating.iter().flat_map(|rating| rating.levels()) {
            add(&format!("{prefix}{}", factor.property_name()), &level.text);
        }
    }
    let residual = perception.residual.map(|index| &model.perceptions[index]);
    for (prefix, stating) in [("", Some(perception)), ("residual ", residual)] {
        if let Some(stating) = stating {
            let amounts =
                QuantityKind::AMOUNTS.map(|kind| model.amounts(stating, kind, Stage::Before));
            for quantity in amounts
                .iter()
                .flatten()
                .map(|it| it.1)
                .chain(&stating.frequency)
            {
                add(
                    &format!("{prefix}{}", quantity.kind.key()),
                    &quantity.estimate.in_full(),
                );
            }
        }
    }
    perception.statuses.iter().for_each(|it| add("status", it));
    perception.levels.iter().for_each(|it| add("level", it));
    add("attitude", &perception.attitude);
    for property in &perception.properties {
        add(&property.name, &property.value);
    }
    fields.add_all("event", event);
    fields.add_all("sources", sources);
    fields.add("context", &perception.context);
    fields.add("life cycle stage", &perception.life_cycle_stage);
    fields.add_all("criticality", perception.criticality);
    fields.add_all("owner", &perception.owners);
    fields.add_all(
        "controls",
        perception.controls.iter().map(|it| &it.identity.name),
    );
    fields.add_all(
        "treatments",
        perception.treatments.iter().map(|it| &it.identity.name),
    );
    if let Some(Probability { computed, .. }) = &perception.probability {
        fields.add_all("computed probability", *computed);
    }
}
