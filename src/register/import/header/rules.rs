//! What the terms of a header make of its column. The rules hold for every language, since they
//! do not depend on the order of words.

use super::terms::Term::*;
use super::terms::{Phrase, Term, Terms};
use crate::register::role::Role;
use crate::risk::Factor;

/// A header has this meaning if it has a term of each group that is needed, no terms but those
/// that are allowed, and few enough unknown words.
pub(super) struct Rule<T> {
    meaning: T,
    /// Of several columns with one meaning, the lowest rank gets it.
    rank: u8,
    needs: &'static [&'static [Term]],
    allows: Terms,
    most_unknown: u8,
}

const fn rule<T>(
    meaning: T,
    rank: u8,
    needs: &'static [&'static [Term]],
    allows: &[&[Term]],
    most_unknown: u8,
) -> Rule<T> {
    let (mut all, mut index) = (Terms::of(&[Risk]), 0);
    while index < needs.len() + allows.len() {
        let group = if index < needs.len() {
            needs[index]
        } else {
            allows[index - needs.len()]
        };
        all = all.and(Terms::of(group));
        index += 1;
    }
    Rule {
        meaning,
        rank,
        needs,
        allows: all,
        most_unknown,
    }
}

/// The meaning and the rank by the first rule that fits. Each unknown word makes the rank worse.
pub(super) fn apply<T: Copy>(rules: &[Rule<T>], phrase: Phrase) -> Option<(T, u8)> {
    let fits = |rule: &&Rule<T>| {
        phrase.unknown <= rule.most_unknown
            && phrase.terms.is_within(rule.allows)
            && rule.needs.iter().all(|group| phrase.terms.has_any(group))
    };
    let rule = rules.iter().find(fits)?;
    Some((rule.meaning, rule.rank + 4 * phrase.unknown))
}

const SUBJECT: &[Term] = &[
    Hazard,
    Threat,
    Failure,
    FailureMode,
    Problem,
    Event,
    Opportunity,
];
const WORDING: &[Term] = &[Name, Summary, Description, Statement];
const CODE: &[Term] = &[Id, Reference, Tag, Number];
const THING: &[Term] = &[Product, Item, System, Function];
const MEASURE: &[Term] = &[Control, Treatment, Prevention, Detection, Strategy, Method];
const GRADE: &[Term] = &[Level, Class, Score, Priority, Number, Category];
const STAGE: &[Term] = &[
    Before, Current, After, Target, Final, Treatment, Control, Prevention, Planned, Status,
];

/// The roles of columns that hold text.
#[rustfmt::skip]
pub(super) const TEXT: &[Rule<Role>] = &[
    rule(Role::PerceptionId, 0, &[&[Perception], &[Id]], &[], 0),
    rule(Role::Perception, 0, &[&[Perception]], &[], 0),
    rule(Role::ConsequenceId, 0, &[&[Effect], &[Id]], &[], 0),
    rule(Role::FollowsFrom, 0, &[&[FollowsFrom]], &[], 0),
    rule(Role::Id, 0, &[&[Id]], &[SUBJECT, CODE, &[Situation]], 0),
    rule(Role::Id, 1, &[&[Reference, Tag]], &[SUBJECT, CODE], 0),
    rule(Role::Id, 2, &[&[Number]], &[SUBJECT], 0),
    rule(Role::Id, 3, &[&[Item], &[Number]], &[], 0),
    rule(Role::Description, 0, &[&[Description]], &[&[Statement, Hazard, Threat, Failure, FailureMode, Problem, Opportunity]], 0),
    rule(Role::Description, 2, &[&[Statement], &[Situation]], &[], 0),
    rule(Role::Description, 1, &[&[Statement, Situation]], &[&[Description]], 0),
    rule(Role::Category, 0, &[&[Category]], &[SUBJECT, &[Type, Class]], 0),
    rule(Role::Category, 1, &[&[Type]], &[&[Hazard, Threat, Opportunity]], 0),
    rule(Role::Version, 0, &[&[Version]], &[], 0),
    rule(Role::Context, 0, &[&[Context]], &[&[Perception]], 0),
    rule(Role::Event, 0, &[&[Event]], &[WORDING], 0),
    rule(Role::Event, 0, &[&[Situation], &[Hazard]], &[WORDING], 0),
    rule(Role::Causes, 0, &[&[Cause]], &[SUBJECT, WORDING, THING, &[Scope, Level, Driver, Deviation]], 2),
    rule(Role::Causes, 8, &[&[Driver, Threat, Hazard]], &[], 0),
    rule(Role::Consequences, 0, &[&[Effect, Harm]], &[SUBJECT, WORDING, THING, &[Scope, Final, Level]], 2),
    rule(Role::Products, 0, &[&[Product, Item], &[Affected]], &[CODE, THING, &[Name]], 0),
    rule(Role::Products, 0, &[&[Product], CODE], &[&[Item]], 0),
    rule(Role::Products, 0, &[&[Item], &[Id, Reference, Tag]], &[], 0),
    rule(Role::Products, 1, &[&[Product]], &[&[Item, Name]], 0),
    rule(Role::Products, 1, &[&[System], &[Affected]], &[CODE], 0),
    rule(Role::Products, 2, &[&[Item]], &[&[Name, System]], 0),
    rule(Role::Products, 3, &[&[Product, Item]], &[THING, CODE, &[Name]], 0),
    rule(Role::Treatments, 0, &[&[Planned, After], &[Control, Treatment, Prevention]], &[MEASURE, WORDING, SUBJECT, &[Function]], 2),
    rule(Role::Controls, 0, &[&[Current], &[Control, Treatment, Prevention, Detection, Strategy]], &[MEASURE, WORDING, SUBJECT, &[Function, Cause]], 2),
    rule(Role::Treatments, 0, &[&[Control], &[Treatment], &[Strategy]], &[MEASURE], 1),
    rule(Role::Controls, 0, &[&[Control]], &[MEASURE, WORDING, SUBJECT, &[Function, Cause]], 1),
    rule(Role::Treatments, 0, &[&[Treatment]], &[MEASURE, WORDING, SUBJECT, &[Function, Item, Effect, Likelihood]], 1),
    rule(Role::Treatments, 0, &[&[Prevention]], &[MEASURE, WORDING, SUBJECT], 1),
    rule(Role::Controls, 0, &[&[Detection]], &[SUBJECT, &[Method]], 0),
    rule(Role::Treatments, 1, &[&[Strategy]], &[&[Method]], 0),
    rule(Role::Owner, 0, &[&[Owner]], &[&[Responsible, Person, Name, Hazard]], 0),
    rule(Role::Owner, 1, &[&[Responsible]], &[&[Person, Name]], 0),
    rule(Role::Status, 0, &[&[Status]], &[SUBJECT, &[Current]], 0),
    rule(Role::Date, 0, &[&[Date]], &[SUBJECT, STAGE, WORDING, &[Strategy, Version, Level, Scope, Dimension, Detection, Responsible, Remark]], 4),
];

/// The headers that can name a risk. A sheet's best one is its name, whatever else it could be.
#[rustfmt::skip]
pub(super) const NAMES: &[Rule<()>] = &[
    rule((), 0, &[&[Risk]], &[&[Name, Opportunity, Problem, Threat, Hazard]], 0),
    rule((), 1, &[&[FailureMode]], &[WORDING, THING, &[Failure, Hazard]], 1),
    rule((), 0, &[&[Name]], &[SUBJECT], 0),
    rule((), 2, &[&[Summary, Name]], &[SUBJECT, &[Description]], 0),
    rule((), 2, &[&[Risk], &[Item]], &[], 0),
    rule((), 3, &[&[Risk], &[Description]], &[SUBJECT, WORDING], 0),
    rule((), 4, &[&[Risk], &[Statement, Situation]], &[WORDING], 0),
    rule((), 4, &[&[Failure]], &[WORDING, &[Function, Situation]], 0),
    rule((), 4, &[&[Hazard], &[Event], &[Description]], &[], 0),
    rule((), 5, &[&[Hazard, Problem]], &[], 0),
    rule((), 6, &[&[Hazard, Problem]], &[WORDING, &[Event, Threat]], 0),
    rule((), 7, &[&[Threat, Deviation]], &[WORDING, &[Event, Situation]], 0),
    rule((), 8, &[&[Description]], &[], 0),
    rule((), 9, &[&[Statement, Situation]], &[WORDING, &[Hazard]], 0),
    rule((), 6, &[&[Risk, Hazard, Failure]], &[WORDING, &[Score, Driver]], 1),
];

/// The factors of columns that hold ratings. `StatedRating` stands for a level and a score alike.
#[rustfmt::skip]
pub(super) const RATINGS: &[Rule<Factor>] = &[
    rule(Factor::StatedRating, 0, &[&[RiskLevel, RiskScore]], &[GRADE, STAGE, SUBJECT], 3),
    rule(Factor::StatedRating, 1, &[&[Likelihood], &[Effect, Severity]], &[GRADE, STAGE], 0),
    rule(Factor::Detection, 0, &[&[Detection]], &[GRADE, STAGE, SUBJECT, &[Likelihood, Cause]], 1),
    rule(Factor::Controllability, 0, &[&[Controllability]], &[GRADE, STAGE, SUBJECT], 0),
    rule(Factor::Likelihood, 0, &[&[Likelihood]], &[GRADE, STAGE, SUBJECT, &[Cause, Harm]], 2),
    rule(Factor::Severity, 0, &[&[Severity]], &[GRADE, STAGE, SUBJECT, &[Effect, Harm]], 2),
    rule(Factor::Severity, 0, &[&[Effect, Harm]], &[GRADE, STAGE, SUBJECT], 1),
    rule(Factor::Severity, 12, &[&[Effect, Severity], &[Dimension, Scope]], &[GRADE, STAGE], 0),
    rule(Factor::StatedRating, 1, &[&[Risk], &[Exposure]], &[GRADE, STAGE], 0),
    rule(Factor::Exposure, 0, &[&[Exposure]], &[GRADE, STAGE, &[Situation, Likelihood]], 0),
    rule(Factor::StatedRating, 0, &[&[Risk, Hazard], &[Level, Class, Score]], &[GRADE, STAGE], 2),
    rule(Factor::StatedRating, 1, &[&[Risk]], &[GRADE, STAGE, &[Type]], 0),
    rule(Factor::StatedRating, 2, &[&[Level, Score]], &[GRADE, &[Before, Current, After, Target, Final]], 0),
    rule(Factor::StatedRating, 3, &[&[Priority, Class]], &[&[Before, Current, After, Target]], 0),
    rule(Factor::StatedRating, 3, &[&[Risk], &[Priority]], &[GRADE, STAGE], 2),
];
