//! The HEADER section, checked as instances of a small schema of its own.

use super::{Coverage, Subject, unchecked};
use crate::express::compile_text;
use crate::express::eval::Population;
use crate::part21::{Header, Instance};
use crate::validate::{Finding, FindingKind, Outcome};

const RULE: &str = "header";
const REQUIRED: [&str; 3] = ["FILE_DESCRIPTION", "FILE_NAME", "FILE_SCHEMA"];

pub(crate) fn check_header(header: &Header) -> Outcome {
    let schema = match compile_text(include_str!("header.exp")) {
        Ok(schema) => schema,
        Err(error) => return unchecked(RULE, error.to_string()),
    };
    let instances: Vec<Instance> = (0..)
        .zip(&header.records)
        .map(|(id, (record, line))| Instance {
            line: *line,
            ..Instance::simple(id, record.clone())
        })
        .collect();
    let subject = Subject {
        population: Population::new(&schema, &instances, true),
        watch: Default::default(),
        coverage: Coverage::Partial,
        external: Default::default(),
    };
    let mut outcome = subject.check();
    for finding in &mut outcome.findings {
        if let Some(id) = finding.instance.take() {
            finding.message = format!(
                "{}: {}",
                header.records[id as usize].0.keyword, finding.message
            );
        }
        RULE.clone_into(&mut finding.rule);
    }
    outcome
        .not_evaluated
        .iter_mut()
        .for_each(|entry| entry.instance = None);
    outcome.findings.extend(misplaced_records(header));
    outcome
}

fn misplaced_records(header: &Header) -> Vec<Finding> {
    let fault = |message: String, line| {
        Finding::violation(FindingKind::Structure, RULE, message).at_line(line)
    };
    let mut faults = Vec::new();
    for keyword in REQUIRED {
        let lines: Vec<u64> = header
            .records
            .iter()
            .filter(|(record, _)| record.keyword == keyword)
            .map(|(_, line)| *line)
            .collect();
        if lines.len() != 1 {
            let line = lines.get(1).copied().unwrap_or(0);
            faults.push(fault(
                format!(
                    "expected one {keyword} in the header, found {}",
                    lines.len()
                ),
                line,
            ));
        }
    }
    let stray = header
        .records
        .iter()
        .zip(REQUIRED)
        .find(|((record, _), keyword)| record.keyword != *keyword);
    if let Some(((record, line), keyword)) = stray.filter(|_| faults.is_empty()) {
        faults.push(fault(
            format!(
                "expected {keyword} at this place in the header, found {}",
                record.keyword
            ),
            *line,
        ));
    }
    faults
}
