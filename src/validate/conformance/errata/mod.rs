//! Rules of published schemas that blame data for a mistake in the schema.
//!
//! They are evaluated like any other. A finding that the mended rule would not make becomes a
//! warning that says why, and every other finding stays a violation.

mod mended;
mod voids;

use super::lookup::InstanceRef;
use crate::express::eval::Population;
use crate::express::syntax::{Expr, Operator, Statement};
use crate::express::{EntityId, GlobalRule, Schema, WhereRule};
use crate::validate::{Finding, Severity};

struct Erratum {
    /// The entity or the global rule.
    owner: &'static str,
    label: &'static str,
    /// Whether this schema has the mistake. Another edition may have mended it.
    is_in: fn(&Schema, &WhereRule) -> bool,
    /// Whether the mended rule allows what was found.
    is_excused: fn(&Breach) -> bool,
    reason: &'static str,
}

/// One finding of a rule.
struct Breach<'a> {
    population: &'a Population<'a>,
    rule: &'a WhereRule,
    /// A global rule may blame no instance.
    instance: Option<InstanceRef<'a>>,
}

impl<'a> Breach<'a> {
    fn holds(&self, test: impl FnOnce(InstanceRef<'a>) -> bool) -> bool {
        self.instance.is_some_and(test)
    }
}

const ERRATA: [Erratum; 11] = [
    Erratum {
        owner: "constructive_geometry_representation",
        label: "wr2",
        is_in: |schema, rule| {
            let listed = mended::listed_entities(schema, rule);
            let has_supertype = |sub: &EntityId| {
                listed
                    .iter()
                    .any(|sup| sub != sup && schema.is_a(*sub, *sup))
            };
            rule.text.contains("<> 1") && listed.iter().any(has_supertype)
        },
        is_excused: mended::items_are_of_listed_types,
        reason: "this rule lists types with their supertypes, and asks an item to be just one of them",
    },
    Erratum {
        owner: "valid_datum_geometry_correlation",
        label: "wr1",
        is_in: |schema, _| {
            global_rule(schema, "valid_datum_geometry_correlation")
                .is_some_and(|rule| has_two_defaults(&schema[rule.algorithm].syntax.body))
        },
        is_excused: mended::datums_use_constructive_geometry,
        reason: "this rule tests for two alternatives in turn, and each test rejects the other",
    },
    Erratum {
        owner: "subtype_mandatory_founded_item",
        label: "wr1",
        is_in: |schema, rule| {
            let pair = schema
                .entity_named("presentation_style_assignment")
                .zip(schema.entity_named("founded_item"));
            pair.is_some_and(|(style, founded)| schema.is_a(style, founded))
                && !rule.text.contains("STYLE")
        },
        is_excused: mended::is_subtype_of_founded_item,
        reason: "it makes styles founded items, and this rule forbids them all",
    },
    Erratum {
        owner: "annotation_occurrence",
        label: "wr2",
        is_in: |schema, rule| {
            let select = "ANNOTATION_REPRESENTATION_SELECT";
            rule.text.contains(select) && schema.type_named(select).is_none()
        },
        is_excused: mended::is_used_for_presentation_only,
        reason: "this rule asks for a type that it does not declare",
    },
    Erratum {
        owner: "draughting_annotation_occurrence",
        label: "wr7",
        is_in: |_, rule| {
            let mut words = rule
                .text
                .split(|character: char| !character.is_ascii_alphabetic());
            rule.text.contains("ANNOTATION_TEXT_OCCURRENCE")
                && !words.any(|word| word.eq_ignore_ascii_case("not"))
        },
        is_excused: mended::is_no_text_occurrence,
        reason: "this rule lacks a NOT, and so asks every curve and symbol to be text",
    },
    Erratum {
        owner: "styled_item",
        label: "wr1",
        is_in: |_, rule| rule.text.contains("= 1) XOR"),
        is_excused: mended::has_one_style,
        reason: "this rule has XOR for OR, and so forbids a single style that has a context",
    },
    Erratum {
        owner: "coordinated_assembly_and_shape",
        label: "wr1",
        is_in: |schema, _| {
            schema
                .algorithm_named("assembly_shape_is_defined")
                .is_some_and(|function| fails_on_finding(schema, &function.body, "cdsr"))
        },
        is_excused: mended::has_placed_shape,
        reason: "its function answers FALSE when it finds the context_dependent_shape_representation that it asks for",
    },
    Erratum {
        owner: "application_protocol_definition_required",
        label: "wr1",
        is_in: |schema, rule| {
            rule.text
                .contains(&format!("'{}_LF'", schema.name().to_ascii_uppercase()))
        },
        is_excused: mended::names_its_schema,
        reason: "this rule asks for the schema's name with an _LF that the name does not have",
    },
    Erratum {
        owner: "measure_with_unit",
        label: "wr1",
        is_in: |schema, _| schema.type_named("density_measure").is_none(),
        is_excused: mended::is_density,
        reason: "it has no measure of density, so exporters write a ratio with a unit",
    },
    shapes_of_aspects("subtype_mandatory_shape_representation"),
    shapes_of_aspects("ap242_subtype_mandatory_shape_representation"),
];

const fn shapes_of_aspects(owner: &'static str) -> Erratum {
    Erratum {
        owner,
        label: "wr1",
        is_in: |_, rule| {
            rule.text
                .replace(' ', "")
                .contains("TYPEOF(sdr.definition)")
        },
        is_excused: mended::is_shape_of_aspect,
        reason: "this rule exempts the shapes of shape aspects, but tests the property that leads to the aspect",
    }
}

pub(super) fn excuse(population: &Population, findings: &mut [Finding]) {
    for erratum in &ERRATA {
        let Some(rule) = erratum.faulty_rule(population.schema) else {
            continue;
        };
        let name = format!("{}.{}", erratum.owner, erratum.label);
        for finding in findings
            .iter_mut()
            .filter(|it| it.rule.eq_ignore_ascii_case(&name))
        {
            let number = finding.instance;
            let breach = Breach {
                population,
                rule,
                instance: number.and_then(|number| InstanceRef::numbered(population, number)),
            };
            if (erratum.is_excused)(&breach) {
                demote(finding, erratum.reason);
            }
        }
    }
    voids::excuse(population, findings);
}

fn demote(finding: &mut Finding, reason: &str) {
    finding.severity = Severity::Warning;
    finding.message = format!("the schema is at fault: {reason}; {}", finding.message);
}

fn global_rule<'a>(schema: &'a Schema, name: &str) -> Option<&'a GlobalRule> {
    schema
        .global_rules()
        .find(|rule| rule.name.eq_ignore_ascii_case(name))
}

/// Whether a loop ends in two CASE statements that both have an OTHERWISE.
fn has_two_defaults(statements: &[Statement]) -> bool {
    match statements {
        [.., Statement::Repeat(repeat)] => has_two_defaults(&repeat.body),
        [
            ..,
            Statement::Case(.., Some(_)),
            Statement::Case(.., Some(_)),
        ] => true,
        _ => false,
    }
}

/// Whether there is an `IF SIZEOF(QUERY(variable <* ...)) > 0 THEN RETURN (FALSE)`.
fn fails_on_finding(schema: &Schema, statements: &[Statement], variable: &str) -> bool {
    statements.iter().any(|statement| match statement {
        Statement::If(Expr::Chain(size, comparison), then, _)
            if let Expr::Call(_, arguments) = &**size
                && let [Expr::Query(name, _)] = &arguments[..]
                && schema.text(name.symbol) == variable =>
        {
            matches!(
                (&comparison[..], &then[..]),
                (
                    [(Operator::Greater, _)],
                    [Statement::Return(Some(Expr::Logical(Some(false))))]
                )
            )
        }
        Statement::If(_, body, _) => fails_on_finding(schema, body, variable),
        Statement::Repeat(repeat) => fails_on_finding(schema, &repeat.body, variable),
        _ => false,
    })
}

impl Erratum {
    fn faulty_rule<'a>(&self, schema: &'a Schema) -> Option<&'a WhereRule> {
        let global = global_rule(schema, self.owner);
        let rules = global
            .map(|rule| &rule.where_rules)
            .or_else(|| Some(&schema[schema.entity_named(self.owner)?].where_rules));
        rules
            .into_iter()
            .flatten()
            .find(|rule| rule.label.eq_ignore_ascii_case(self.label) && (self.is_in)(schema, rule))
    }
}
