//! The SPARQL files of the mapping and the shortcuts, in the order in which they run.

use super::rule::RuleFile;

macro_rules! files {
    ($folder:literal: $($name:literal),+) => {
        [$(RuleFile::new(
            concat!("queries/", $folder, "/", $name),
            include_str!(concat!("../../../queries/", $folder, "/", $name)),
        )),+]
    };
}

pub(in crate::derive) static PAIRS: [RuleFile; 6] = files!("mapping/pairs":
    "products.rq", "risk.rq", "properties.rq", "values.rq", "events.rq", "assignments.rq");

pub(in crate::derive) static TO_ARM: [RuleFile; 7] = files!("mapping/to-arm":
    "products.ru", "distribution.ru", "probability.ru", "values.ru", "events.ru", "assignments.ru", "attributes.ru");

pub(in crate::derive) static ARM_FILE: [RuleFile; 1] = files!("mapping/to-arm": "file.ru");

pub(in crate::derive) static TO_MIM: [RuleFile; 8] = files!("mapping/to-mim":
    "products.ru", "probability.ru", "distribution.ru", "values.ru", "units.ru", "events.ru", "assignments.ru", "attributes.ru");

pub(in crate::derive) static MIM_FILE: [RuleFile; 1] = files!("mapping/to-mim": "file.ru");

pub(in crate::derive) static SHORTCUTS: [RuleFile; 10] = files!("shortcuts":
    "names.ru", "products.ru", "values.ru", "probabilities.ru", "distributions.ru", "risks.ru",
    "relationships.ru", "conventions.ru", "process.ru", "events.ru");

/// Runs once the dates of relative events are known.
pub(in crate::derive) static EVENT_STATUS: [RuleFile; 1] = files!("shortcuts": "event-status.ru");
