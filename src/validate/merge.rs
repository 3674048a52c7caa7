//! Keeps a fault from being reported by more than one layer.

use super::constraints::{Constraints, Overlap};
use super::instances::Instances;
use super::{Finding, FindingKind, Severity};
use crate::ontology::is_generated_shape;
use rustc_hash::{FxHashMap, FxHashSet};

/// The findings of the schema, with those of the shapes that say something new.
pub(super) fn merge(
    schema: Vec<Finding>,
    mut shapes: Vec<Finding>,
    constraints: &Constraints,
    instances: &Instances<'_>,
) -> Vec<Finding> {
    let mut lower = SchemaFindings::new(schema, instances);
    let mut seen = FxHashSet::default();
    shapes.retain(|finding| match finding.kind {
        FindingKind::Mapping => {
            let fault = (
                finding.rule.clone(),
                finding.focus.clone(),
                finding.message.clone(),
            );
            seen.insert(fault) && !lower.explains(finding, constraints, instances)
        }
        _ => !lower.has_attribute_of(finding) && !lower.is_repeated_by_generated_shape(finding),
    });
    let kept = lower
        .findings
        .into_iter()
        .enumerate()
        .filter(|(index, _)| !lower.excused.contains(index));
    kept.map(|(_, finding)| finding).chain(shapes).collect()
}

/// The schema's findings, with its violations indexed by instance.
struct SchemaFindings {
    findings: Vec<Finding>,
    at: FxHashMap<u64, Vec<usize>>,
    /// The violations at instances that refer to the key.
    at_referrers: FxHashMap<u64, Vec<usize>>,
    /// The instances that fit the schema so badly that shapes cannot find their attributes.
    unreadable: FxHashSet<u64>,
    excused: FxHashSet<usize>,
}

impl SchemaFindings {
    fn new(findings: Vec<Finding>, instances: &Instances<'_>) -> Self {
        let mut at: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for (index, finding) in findings.iter().enumerate() {
            if let (Severity::Violation, Some(instance)) = (finding.severity, finding.instance) {
                at.entry(instance).or_default().push(index);
            }
        }
        let mut at_referrers: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
        for (instance, violations) in &at {
            // One of each rule is enough, where a huge aggregate has a fault in every member.
            let mut rules = FxHashSet::default();
            let is_new = |index: &&usize| {
                rules.insert((&findings[**index].rule, &findings[**index].attribute))
            };
            let violations: Vec<usize> = violations.iter().filter(is_new).copied().collect();
            for referred in instances.references(*instance) {
                at_referrers
                    .entry(referred)
                    .or_default()
                    .extend(&violations);
            }
        }
        let unreadable = at
            .keys()
            .copied()
            .filter(|number| instances.is_positional(*number))
            .collect();
        Self {
            findings,
            at,
            at_referrers,
            unreadable,
            excused: FxHashSet::default(),
        }
    }

    fn violations_at(&self, instance: Option<u64>) -> &[usize] {
        instance
            .and_then(|instance| self.at.get(&instance))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether the finding is from a shape generated from the schema, which only repeats the schema.
    fn is_repeated_by_generated_shape(&self, finding: &Finding) -> bool {
        let shape = finding
            .shape_result
            .as_ref()
            .and_then(|result| result.named_shape.as_ref());
        let mut lower = self.violations_at(finding.instance).iter();
        shape.is_some_and(|shape| is_generated_shape(shape.as_str()))
            && lower.any(|index| self.findings[*index].kind == FindingKind::Structure)
    }

    fn has_attribute_of(&self, finding: &Finding) -> bool {
        let mut attributes = self
            .violations_at(finding.instance)
            .iter()
            .map(|index| &self.findings[*index].attribute);
        finding
            .instance
            .is_some_and(|number| self.unreadable.contains(&number))
            || finding.attribute.is_some()
                && attributes.any(|attribute| *attribute == finding.attribute)
    }

    /// Whether a violation at or next to a mapping finding is the same fault, or its cause.
    fn explains(
        &mut self,
        finding: &Finding,
        constraints: &Constraints,
        instances: &Instances<'_>,
    ) -> bool {
        let Some(result) = &finding.shape_result else {
            return false;
        };
        let (Some(focus), Some(shape)) = (finding.instance, &result.named_shape) else {
            return false;
        };
        let mut near = instances.references(focus);
        near.extend(
            result
                .value
                .as_ref()
                .and_then(|value| instances.number(value)),
        );
        near.push(focus);
        let mut violations: Vec<usize> = near
            .into_iter()
            .flat_map(|n| self.violations_at(Some(n)))
            .copied()
            .collect();
        violations.extend(self.at_referrers.get(&focus).into_iter().flatten());
        let mut is_explained = false;
        for index in violations {
            let lower = &mut self.findings[index];
            let mut names = lower.attribute.iter().chain([&lower.rule]);
            match names.find_map(|name| constraints.overlap(shape, name)) {
                Some(Overlap::Restates) => {
                    lower.clause.clone_from(&finding.clause);
                    is_explained = true;
                }
                Some(Overlap::Excuses) => self
                    .excused
                    .extend((lower.instance == Some(focus)).then_some(index)),
                None => {
                    is_explained |= lower
                        .instance
                        .is_some_and(|number| self.unreadable.contains(&number));
                }
            }
        }
        is_explained
    }
}
