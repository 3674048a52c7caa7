//! The usual headers of registers, in English and Russian.

use crate::register::role::Role;

pub(super) const LIKELIHOOD: &str =
    "likelihood|probability|proba|prob|chance|frequency|вероятност[ьи]|частота";
pub(super) const OF_EVENT: &str =
    "(of)?occurr?([ea]nce|ing)|of|(наступления|возникновения|реализации)?(события)?";
pub(super) const IMPACT: &str = "(potential|possible|business|возможные|возможныи)?\
    (impacts?|consequences?|effects?|harm|damage|outcomes?|последстви[еяи]|влияни[ея]|воздеистви[ея]|ущерба?)\
    (of|if(the|it)?occurs|on(the)?project|напроект|от|(от)?реализации|наступления)?";
pub(super) const LEVEL: &str =
    "level|rating|score|value|scale|class|уровень|оценка|баллы?|степень|размер|величина";

pub(super) const TEXT_OR_LEVEL: &str = "({I})({I})?";

/// Patterns over a folded header less the word "risk", with their rank. The first that matches holds.
/// `{L}`, `{O}`, `{I}` and `{V}` stand for `LIKELIHOOD`, `OF_EVENT`, `IMPACT` and `LEVEL`.
pub(super) const HEADERS: &[(Role, u8, &str)] = &[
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
    (Role::LIKELIHOOD, 0, "({V})?({L})({L})?({O})({V})?"),
    (Role::ConsequenceId, 0, "consequenceids?"),
    (Role::FollowsFrom, 0, "followsfrom"),
    (
        Role::Consequences,
        0,
        "({I})description|(descriptionof|описание)({I})",
    ),
    (
        Role::SEVERITY,
        0,
        "({V})?({I})?(severity(of)?|sev|тяжест[ьи]|серьезност[ьи])({I})?({V})?",
    ),
    (Role::SEVERITY, 0, "({V})(of)?({I})|({I})({V})"),
    (Role::SEVERITY, 0, TEXT_OR_LEVEL),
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
        "(planned|proposed|additional|further|recommended|contingent|prevent(at)?ive|corrective)(controls?|measures|actions?|treatments?|mitigations?)",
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
