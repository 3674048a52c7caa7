//! Rules of published schemas that blame data for a mistake in the schema.
//!
//! They are evaluated like any other, and what they find is a warning that says why.

use crate::express::syntax::Statement;
use crate::express::{GlobalRule, Schema, WhereRule};
use crate::validate::{Finding, Severity};

struct Erratum {
    /// The entity or the global rule.
    owner: &'static str,
    label: &'static str,
    /// Whether this schema has the mistake. Another edition may have mended it.
    is_in: fn(&Schema, &WhereRule) -> bool,
    reason: &'static str,
}

const ERRATA: [Erratum; 5] = [
    Erratum {
        owner: "constructive_geometry_representation",
        label: "wr2",
        is_in: |_, rule| {
            [".PLANE'", ".SURFACE'", "<> 1"]
                .iter()
                .all(|part| rule.text.contains(part))
        },
        reason: "this rule lists types with their supertypes, and asks an item to be just one of them",
    },
    Erratum {
        owner: "valid_datum_geometry_correlation",
        label: "wr1",
        is_in: |schema, _| {
            global_rule(schema, "valid_datum_geometry_correlation")
                .is_some_and(|rule| has_two_defaults(&schema[rule.algorithm].syntax.body))
        },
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
        reason: "it makes styles founded items, and this rule forbids them all",
    },
    Erratum {
        owner: "annotation_occurrence",
        label: "wr2",
        is_in: |schema, rule| {
            let select = "ANNOTATION_REPRESENTATION_SELECT";
            rule.text.contains(select) && schema.type_named(select).is_none()
        },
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
        reason: "this rule lacks a NOT, and so asks every curve and symbol to be text",
    },
];

pub(super) fn excuse(schema: &Schema, findings: &mut [Finding]) {
    for erratum in ERRATA.iter().filter(|erratum| erratum.applies_to(schema)) {
        let name = format!("{}.{}", erratum.owner, erratum.label);
        for finding in findings
            .iter_mut()
            .filter(|finding| finding.rule.eq_ignore_ascii_case(&name))
        {
            finding.severity = Severity::Warning;
            finding.message = format!(
                "the schema is at fault: {}; {}",
                erratum.reason, finding.message
            );
        }
    }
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

impl Erratum {
    fn applies_to(&self, schema: &Schema) -> bool {
        let global = global_rule(schema, self.owner);
        let rules = global
            .map(|rule| &rule.where_rules)
            .or_else(|| Some(&schema[schema.entity_named(self.owner)?].where_rules));
        rules
            .into_iter()
            .flatten()
            .any(|rule| rule.label.eq_ignore_ascii_case(self.label) && (self.is_in)(schema, rule))
    }
}
