//! Tells what a header means, whatever its case, spacing, notes and stage.

use super::usual_headers::{HEADERS, IMPACT, LEVEL, LIKELIHOOD, OF_EVENT, TEXT_OR_LEVEL};
use crate::register::cell::fold;
use crate::register::role::Role;
use regex::{Regex, RegexSet};
use std::sync::LazyLock;

/// What a header says of its column.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Meaning {
    pub role: Role,
    /// Of several columns with one role, the lowest rank gets it.
    pub rank: u8,
    /// The header is used for consequences and for their severity alike, so the values decide.
    pub text_or_level: bool,
}

struct Patterns {
    headers: RegexSet,
    risk: Regex,
    /// Words that say at which stage a rating was made: residual, target, current, inherent.
    stages: [Regex; 4],
}

static PATTERNS: LazyLock<Patterns> = LazyLock::new(|| {
    let expand = |pattern: &str| {
        let parts = [
            ("{L}", LIKELIHOOD),
            ("{O}", OF_EVENT),
            ("{I}", IMPACT),
            ("{V}", LEVEL),
        ];
        parts
            .iter()
            .fold(format!("^({pattern})$"), |text, (name, part)| {
                text.replace(name, part)
            })
    };
    let regex = |pattern| Regex::new(pattern).expect("the pattern is a tested constant");
    Patterns {
        headers: RegexSet::new(HEADERS.iter().map(|(_, _, pattern)| expand(pattern)))
            .expect("the patterns are tested constants"),
        risk: regex("(ofthe)?risk(s$)?|риск(ового|овое|ами|ов|ом|а|и|у)?"),
        stages: [
            "residual|^resid|^net|(after|post)(treatment|mitigation|controls?)?|остаточн(ая|ого|ое|ые|ыи|ои)|после(мероприятии|мер|обработки)?",
            "target|целев(ая|ое|ои)",
            "current|текущ(ая|ее|ии)",
            "inherent|initial|gross|(before|^pre)(treatment|mitigation|controls?)?|присущ(ая|его|ее|ии)|(исходн|начальн)(ая|ого|ое|ыи)|до(мероприятии|мер|обработки)",
        ]
        .map(regex),
    }
});

/// What the header means, if it is a usual one. Case, spacing and notes in brackets do not matter.
pub(super) fn meaning(header: &str) -> Option<Meaning> {
    if header.chars().count() > 200 {
        return None;
    }
    let numbered = header.replace(['#', '№'], " no ");
    let main = numbered.split(['(', '[']).next().unwrap_or_default();
    let first_line = main.lines().next().unwrap_or_default();
    // "Likelihood 1-5" and "Вероятность, баллы" have their note outside brackets.
    let before_comma = main.split(',').next().unwrap_or_default();
    let stage = PATTERNS
        .stages
        .iter()
        .position(|stage| stage.is_match(&fold(header)));
    [main, first_line, before_comma]
        .into_iter()
        .find_map(|text| {
            let words: String = fold(text).chars().filter(|c| !c.is_ascii_digit()).collect();
            let core = PATTERNS.risk.replace_all(&words, "");
            let is_numbered_risk = core.is_empty() && words.len() != fold(text).len();
            if words.is_empty() || is_numbered_risk {
                return None;
            }
            stage.and_then(|stage| staged(&core, stage)).or_else(|| {
                // "Risk (residual)" is a score, not a name.
                plain(&core).filter(|meaning| stage.is_none() || meaning.role != Role::Name)
            })
        })
}

/// Whether the header names a stage, as the one above "Likelihood" and "Severity" does.
pub(super) fn names_stage(header: &str) -> bool {
    PATTERNS
        .stages
        .iter()
        .any(|stage| stage.is_match(&fold(header)))
}

fn plain(core: &str) -> Option<Meaning> {
    let (role, rank, pattern) = HEADERS[PATTERNS.headers.matches(core).iter().next()?];
    Some(Meaning {
        role,
        rank,
        text_or_level: pattern == TEXT_OR_LEVEL,
    })
}

fn staged(core: &str, stage: usize) -> Option<Meaning> {
    let rest = PATTERNS.stages[stage].replace_all(core, "");
    let rating = plain(rest.trim_start_matches("assessment"))?;
    let is_after_treatment = stage < 2;
    let role = match (rating.role, is_after_treatment) {
        (Role::LIKELIHOOD, true) => Role::RESIDUAL_LIKELIHOOD,
        (Role::SEVERITY, true) => Role::RESIDUAL_SEVERITY,
        (role @ (Role::LIKELIHOOD | Role::SEVERITY), false) => role,
        _ => return None,
    };
    // A target stands in for a missing residual rating, and a current for a missing inherent one.
    Some(Meaning {
        role,
        rank: u8::from(matches!(stage, 1 | 2)),
        ..rating
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn usual_headers_in_any_case_and_spacing() {
        let cases: &[(Role, &str)] = &[
            (
                Role::Id,
                "Risk ID;ID;ref_id;RiskID;#;Risk #;Risk No.;№ п/п;Код риска",
            ),
            (Role::Name, "Risk;RISK  NAME;Наименование риска;Риск"),
            (
                Role::Description,
                "Risk Description;Description of the risk;Описание риска",
            ),
            (Role::Causes, "Root cause;Causes / Sources;Причины риска"),
            (
                Role::LIKELIHOOD,
                "Likelihood (1-5);Likelihood of the risk occurring;Probability;inherent_proba;Likelihood\nfrom 1 to 5;Вероятность, %;Вероятность наступления",
            ),
            (
                Role::SEVERITY,
                "Impact;Impact if the risk occurs;Consequence;Severity;Impact rating;Тяжесть последствий;Степень влияния",
            ),
            (
                Role::Controls,
                "Existing Controls;Current controls;Существующие меры",
            ),
            (
                Role::Treatments,
                "Mitigation Strategy;Contingent action;Treatment Actions;Мероприятия по снижению риска",
            ),
            (
                Role::RESIDUAL_LIKELIHOOD,
                "residual_proba;Likelihood (residual);Post-mitigation probability;Остаточная вероятность",
            ),
            (
                Role::RESIDUAL_SEVERITY,
                "residual_impact;Residual risk Severity;Остаточное влияние",
            ),
            (Role::Owner, "Risk Owner;Владелец риска;Ответственный"),
            (
                Role::Products,
                "assets;Affected products;Затронутые изделия",
            ),
            (
                Role::Date,
                "Date identified;Review date;Срок;Дата пересмотра",
            ),
        ];
        for (role, headers) in cases {
            for header in headers.split(';') {
                assert_eq!(
                    meaning(header).map(|found| found.role),
                    Some(*role),
                    "{header}"
                );
            }
        }
    }

    #[test]
    fn near_misses_are_not_guessed() {
        let headers = "Risk score;Risk level;Residual risk;Risk (residual);Action owner;Control effectiveness;\
            Treatment status;Cost impact;Risk register;Risk 1;1;Уровень риска;Probability x Impact";
        for header in headers.split(';') {
            assert_eq!(meaning(header), None, "{header}");
        }
    }

    #[test]
    fn exported_headers_mean_what_they_say() {
        for (role, _, _) in HEADERS {
            assert_eq!(meaning(role.header()).map(|found| found.role), Some(*role));
        }
    }
}
