//! The usual headers of registers, in English and Russian.

use crate::risk::register::cell::fold;
use crate::risk::register::role::Role;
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

const LIKELIHOOD: &str =
    "likelihood|probability|proba|prob|chance|frequency|вероятност[ьи]|частота";
const OF_EVENT: &str = "(of)?occurr?[ea]nce|of|(наступления|возникновения|реализации)?(события)?";
const IMPACT: &str = "(potential|possible|business|возможные|возможныи)?\
    (impacts?|consequences?|effects?|harm|damage|outcomes?|последстви[еяи]|влияни[ея]|воздеистви[ея]|ущерба?)\
    (of|напроект|от|(от)?реализации|наступления)?";
const LEVEL: &str =
    "level|rating|score|value|scale|class|уровень|оценка|баллы?|степень|размер|величина";

const TEXT_OR_LEVEL: &str = "({I})({I})?";

/// Patterns over a folded header less the word "risk", with their rank. The first that matches holds.
/// `{L}`, `{O}`, `{I}` and `{V}` stand for `LIKELIHOOD`, `OF_EVENT`, `IMPACT` and `LEVEL`.
const HEADERS: &[(Role, u8, &str)] = &[
    (Role::Id, 0, "id|refid|identifier|idno|ид|идентификатор"),
    (
        Role::Id,
        1,
        "ref|refno|reference(no|number)?|code|key|number|код|номер|шифр",
    ),
    (Role::Id, 2, "no|nr|num|sno|srno|(no|n|номер)?пп"),
    (Role::Name, 0, "|name(of)?|title|название|наименование"),
    (
        Role::Name,
        1,
        "summary|shortdescription|(name|title)description|краткоеописание",
    ),
    (Role::Description, 0, "description(of)?|desc|описание"),
    (
        Role::Description,
        1,
        "statement|details?|scenario|формулировка|содержание|сценарии",
    ),
    (Role::Category, 0, "categor(y|ies)(of)?|категори[яи]"),
    (
        Role::Category,
        1,
        "type(of)?|group|classification|тип|вид|группа",
    ),
    (Role::Version, 0, "version|revision|rev|версия|редакция"),
    (Role::PerceptionId, 0, "perceptionid"),
    (Role::Perception, 0, "perception"),
    (
        Role::Context,
        0,
        "(perception)?context|perspective|viewpoint|pointofview|контекст|точказрения",
    ),
    (
        Role::Causes,
        0,
        "(root|potential|possible)?(causes?|sources?)((or|and)?(causes?|sources?))?(of)?",
    ),
    (
        Role::Causes,
        0,
        "(причин[аы]|источники?)(и?(причин[аы]|источники?))?(возникновения)?",
    ),
    (
        Role::Causes,
        1,
        "threats?|hazards?|drivers?|факторы?|угроз[аы]",
    ),
    (
        Role::Event,
        0,
        "(top)?event(description|name)?|(описание)?событи[ея]",
    ),
    (Role::Likelihood, 0, "({V})?({L})({L})?({O})({V})?"),
    (Role::ConsequenceId, 0, "consequenceids?"),
    (Role::FollowsFrom, 0, "followsfrom"),
    (
        Role::Consequences,
        0,
        "({I})description|(descriptionof|описание)({I})",
    ),
    (
        Role::Severity,
        0,
        "({V})?({I})?(severity(of)?|sev|тяжест[ьи]|серьезност[ьи])({I})?({V})?",
    ),
    (Role::Severity, 0, "({V})(of)?({I})|({I})({V})"),
    (Role::Severity, 0, TEXT_OR_LEVEL),
    (
        Role::Products,
        0,
        "(affected|impacted)(products?|assets?|parts?|components?|items?|systems?)(ids?)?",
    ),
    (
        Role::Products,
        0,
        "(products?|assets?|parts?|components?)(affected|impacted|ids?)?",
    ),
    (
        Role::Products,
        0,
        "(затрагиваемые|затронутые)?(издели[ея]|активы?|продукты?|продукция|детал[ьи]|объекты?)",
    ),
    (
        Role::Controls,
        0,
        "(existing|current|key)?(controls?|safeguards?|barriers?)(measures?)?(inplace|description)?",
    ),
    (
        Role::Controls,
        0,
        "(existing|current)(measures|mitigations?)",
    ),
    (
        Role::Controls,
        0,
        "(существующие|текущие|деиствующие)(меры|мероприятия|контроли|средства).*|(меры|средства)?контрол[ьия]|контрольныепроцедуры",
    ),
    (
        Role::Treatments,
        0,
        "(planned|proposed|additional|further|recommended)(controls?|measures|actions?|treatments?|mitigations?)",
    ),
    (
        Role::Treatments,
        0,
        "(treatments?|mitigations?|mitigating|responses?|contingency|counter|action)(strateg(y|ies)|actions?|plans?|measures?)*",
    ),
    (
        Role::Treatments,
        0,
        "actions|measures|controls?(or|and)?(treatments?|mitigations?)",
    ),
    (
        Role::Treatments,
        0,
        "(план|планируемые|дополнительные)?(меры|мер|мероприяти[яеи])((по|снижения|реагирования|управления|воздеиствия|обработки).*)?",
    ),
    (
        Role::Treatments,
        0,
        "(стратегия|план|способ)?(обработк[аи]|реагировани[ея]|снижения)(на)?",
    ),
    (Role::Owner, 0, "owners?(of)?|владелец|владельцы"),
    (
        Role::Owner,
        1,
        "responsible(person|party)?|responsibility|assignee|assignedto|ответственныи|ответственные",
    ),
    (
        Role::Status,
        0,
        "(current|текущии)?(status|state|статус|состояние)",
    ),
    (
        Role::Date,
        0,
        "(date|дата|срок).*|.*(date|дата|deadline)|due(by)?|(last|next)review(ed)?|(last)?(updated|modified)",
    ),
    (
        Role::Date,
        0,
        "(created|identified|raised|opened|closed|reviewed|updated)(on|at)?",
    ),
];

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
        (Role::Likelihood, true) => Role::ResidualLikelihood,
        (Role::Severity, true) => Role::ResidualSeverity,
        (role @ (Role::Likelihood | Role::Severity), false) => role,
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
                Role::Likelihood,
                "Likelihood (1-5);Probability;inherent_proba;Likelihood\nfrom 1 to 5;Вероятность, %;Вероятность наступления",
            ),
            (
                Role::Severity,
                "Impact;Consequence;Severity;Impact rating;Тяжесть последствий;Степень влияния",
            ),
            (
                Role::Controls,
                "Existing Controls;Current controls;Существующие меры",
            ),
            (
                Role::Treatments,
                "Mitigation Strategy;Treatment Actions;Мероприятия по снижению риска",
            ),
            (
                Role::ResidualLikelihood,
                "residual_proba;Likelihood (residual);Post-mitigation probability;Остаточная вероятность",
            ),
            (
                Role::ResidualSeverity,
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
