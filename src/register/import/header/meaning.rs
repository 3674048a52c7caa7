//! What a header can mean. Its values decide later between text and a rating.

use super::rules::{self, NAMES, RATINGS, TEXT};
use super::terms::{Phrase, Term, Terms};
use crate::register::quantities::QuantityHeader;
use crate::register::role::Role;
use crate::risk::Factor;
use crate::risk::language::{is_ideograph, words};

/// When a rating was made, as its header says.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::register) enum Timing {
    Before,
    Current,
    Target,
    After,
}

/// Each possibility comes with its rank, where 0 is the surest.
#[derive(Debug, Clone, Default)]
pub(in crate::register) struct Meaning {
    pub terms: Terms,
    /// The role if the column holds text.
    pub text: Option<(Role, u8)>,
    /// The rank as the column that names the risks.
    pub name: Option<u8>,
    /// The factor if the column holds ratings.
    pub factor: Option<(Factor, u8)>,
    pub timing: Option<Timing>,
    /// The letters of a header such as "S", "Pi'" or "New O".
    pub abbreviation: Option<String>,
    /// What it says of a cost, a delay or a frequency.
    pub quantity: QuantityHeader,
}

impl Meaning {
    pub fn of(header: &str) -> Self {
        if header.len() > 600 {
            return Self::default();
        }
        let (main, notes) = without_notes(header);
        // "Likelihood, 1 to 5" and "Severity\nHow bad is it?" have their note outside brackets.
        let first_line = main.lines().next().unwrap_or_default();
        let first_clause = main
            .split([',', ':', '=', '?', '：'])
            .next()
            .unwrap_or_default();
        let mut wordings = vec![main.as_str(), first_line, first_clause];
        wordings.dedup();
        let phrases: Vec<Phrase> = wordings.into_iter().map(Phrase::of).collect();
        let known = phrases
            .iter()
            .map(|phrase| (phrase.unknown, Self::of_phrase(*phrase)));
        let known = known.filter(|(_, meaning)| meaning.is_known());
        let mut meaning = match known.min_by_key(|(unknown, _)| *unknown) {
            Some((_, meaning)) => meaning,
            None => Self::of_phrase(phrases[0]),
        };
        let short_notes = notes
            .iter()
            .filter(|note| words(note).len() <= 5 && !note.contains('='));
        let notes: Vec<Phrase> = short_notes.map(|note| Phrase::of(note)).collect();
        if !meaning.is_known() {
            meaning.abbreviation = abbreviation(&main);
            // "S (severity)"
            let spelt_out = notes.iter().find_map(|note| rules::apply(RATINGS, *note));
            meaning.factor =
                spelt_out.filter(|it| meaning.abbreviation.is_some() && !it.0.is_verdict());
        }
        let is_timed_measure = meaning.factor.is_none() && meaning.timing.is_some();
        if is_timed_measure || meaning.factor.is_some_and(|it| it.0.is_verdict()) {
            // "S rating" and "S before safeguards" are severities, beside the other letters of a set.
            meaning.abbreviation = abbreviation(&main);
        }
        if meaning.text.is_none() || meaning.factor.is_some() {
            meaning.timing = meaning
                .timing
                .or_else(|| notes.iter().find_map(|it| timing(it.terms)));
        }
        if main.trim_end().ends_with(['\'', '’', '′']) {
            meaning.timing = meaning.timing.or(Some(Timing::After));
        }
        // "Risk 1" is a risk and not a header, and "Risk (residual)" is a rating.
        let is_numbered = main.trim_end().ends_with(|c: char| c.is_ascii_digit());
        if is_numbered || meaning.timing.is_some() {
            meaning.name = None;
        }
        meaning.quantity = QuantityHeader::of(header);
        meaning
    }

    fn of_phrase(phrase: Phrase) -> Self {
        let factor = rules::apply(RATINGS, phrase);
        // "Mitigation likelihood" is the likelihood once it is mitigated.
        let is_treated = matches!(factor, Some((Factor::Likelihood | Factor::Severity, _)))
            && phrase.terms.has_any(&[Term::Treatment, Term::Prevention])
            && !phrase.terms.has(Term::Current);
        Self {
            terms: phrase.terms,
            text: rules::apply(TEXT, phrase),
            name: rules::apply(NAMES, phrase).map(|((), rank)| rank),
            factor,
            timing: timing(phrase.terms).or(is_treated.then_some(Timing::After)),
            ..Self::default()
        }
    }

    pub fn is_known(&self) -> bool {
        self.text.is_some() || self.name.is_some() || self.factor.is_some()
    }

    pub fn role(&self) -> Option<Role> {
        self.text.map(|(role, _)| role)
    }

    /// The factor, unless the header is that of the owner's verdict.
    pub fn input_factor(&self) -> Option<Factor> {
        self.factor.map(|it| it.0).filter(|it| !it.is_verdict())
    }
}

fn timing(terms: Terms) -> Option<Timing> {
    let timings = [
        (Term::Before, Timing::Before),
        (Term::After, Timing::After),
        (Term::Target, Timing::Target),
        (Term::Current, Timing::Current),
    ];
    timings
        .into_iter()
        .find(|it| terms.has(it.0))
        .map(|it| it.1)
}

/// The text outside brackets, and the text of each pair.
fn without_notes(header: &str) -> (String, Vec<String>) {
    let (mut main, mut notes, mut depth) = (String::new(), Vec::<String>::new(), 0_usize);
    for character in header.chars() {
        match (character, notes.last_mut()) {
            ('(' | '[' | '（', _) => {
                notes.extend((depth == 0).then(String::new));
                depth += 1;
            }
            (')' | ']' | '）', _) if depth > 0 => depth -= 1,
            (_, Some(note)) if depth > 0 => note.push(character),
            _ => main.push(character),
        }
    }
    (main, notes)
}

/// The one short word that a header has, besides those for a stage or a grade.
fn abbreviation(main: &str) -> Option<String> {
    // "L_1to5" ends in its range.
    let main = match main.split_once(['0', '1']) {
        Some((start, rest)) if rest.ends_with(|c: char| c.is_ascii_digit()) => start,
        _ => main,
    };
    let parts = main.split(|c: char| !c.is_alphabetic());
    let mut parts = parts.filter(|it| {
        let terms = Phrase::of(it).terms;
        let is_extra = terms.has_any(&[Term::Level, Term::Score, Term::Control, Term::Treatment]);
        !it.is_empty() && timing(terms).is_none() && !is_extra
    });
    let letters = parts
        .next()
        .filter(|it| it.chars().count() <= 2 && !it.starts_with(is_ideograph))?;
    (parts.next().is_none() && !main.contains('%')).then(|| letters.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headers_of_text_in_any_language_case_and_spelling() {
        let cases: &[(Role, &str)] = &[
            (
                Role::Id,
                "Risk ID;ID;ref_id;RiskID;#;Risk #;Risk No.;№ п/п;Код риска;Lfd. Nr.;N°;序号",
            ),
            (
                Role::Description,
                "Risk Description;Description of the risk;Описание риска;Risikobeschreibung;Descrição do risco;风险描述",
            ),
            (
                Role::Causes,
                "Root cause;Causes / Sources;Причины риска;Potential Cause(s)/ Mechanism(s) of Failure;Mögliche Fehlerursachen;失效原因",
            ),
            (
                Role::Consequences,
                "Potential Effect(s) of Failure;Local effect;Harm;1. Failure Effects (FE) to the Next Higher Level Element and/or End User;Effetti del guasto",
            ),
            (
                Role::Controls,
                "Existing Controls;Current controls;Существующие меры;Current Prevention Control (PC) of FC;detection_control;Safeguards",
            ),
            (
                Role::Treatments,
                "Mitigation Strategy;Contingent action;Treatment Actions;Мероприятия по снижению риска;Contigency Plans;Recommended Action(s);Gegenmaßnahmen;Plano de Ação;应对措施",
            ),
            (
                Role::Owner,
                "Risk Owner;Владелец риска;Ответственный;Responsable;责任人",
            ),
            (
                Role::Products,
                "assets;Affected products;Затронутые изделия;Part number;Part No.;P/N;Item;Component;Equipment tag;Item / Function;Bauteil",
            ),
            (
                Role::Date,
                "Date identified;Review date;Срок;Дата пересмотра;Target Completion Date;Fecha de cierre",
            ),
        ];
        for (role, headers) in cases {
            for header in headers.split(';') {
                assert_eq!(Meaning::of(header).role(), Some(*role), "{header}");
            }
        }
    }

    #[test]
    fn headers_of_ratings_with_their_timing() {
        let after = Some(Timing::After);
        let cases = [
            (
                Factor::Likelihood,
                None,
                "Likelihood (1-5);Likelihood of the risk occurring;Likelihood\nfrom 1 to 5;Вероятность, %;Probability of Occurance;Occur-\nrence;Eintrittswahrscheinlichkeit;Probabilità;发生概率",
            ),
            (
                Factor::Severity,
                None,
                "Impact;Impact if the risk occurs;Serverity;How bad;Тяжесть последствий;Степень влияния;Schadensausmaß;Gravité;S (severity);严重度",
            ),
            (
                Factor::Detection,
                None,
                "Det;Detection (D) of FC/FM;Entdeckungswahrscheinlichkeit;Likelihood of detection",
            ),
            (
                Factor::Likelihood,
                after,
                "residual_proba;Likelihood (residual);Post-mitigation probability;Остаточная вероятность;New Occ",
            ),
            (
                Factor::StatedRating,
                None,
                "Risk score;Risk level;Уровень риска;Probability x Impact;Action\nPriority;RPN;Criticité;Nivel de riesgo",
            ),
            (
                Factor::StatedRating,
                after,
                "Residual risk;Risk (residual);Restrisiko;New RPN",
            ),
        ];
        for (factor, timing, headers) in cases {
            for header in headers.split(';') {
                let meaning = Meaning::of(header);
                let found = (meaning.factor.map(|it| it.0), meaning.timing);
                assert_eq!(found, (Some(factor), timing), "{header}");
            }
        }
    }

    #[test]
    fn near_misses_are_not_guessed() {
        let headers = "Action owner;Control effectiveness;Treatment status;Risk register;1;\
            Rationale (for severity);Likelihood rationale;Control reference;frequency_parameter0";
        for header in headers.split(';') {
            assert!(!Meaning::of(header).is_known(), "{header}");
        }
    }
}
