//! A diff as text, in full and in short.

use super::{Diff, FieldChange, InstanceChange, ProductChange, Review, RiskChange, Section};
use crate::text::{counted, printable};

/// How many instances of each list are shown, unless all are asked for.
const SHOWN_INSTANCES: usize = 10;

/// How many risks and products of each list the short form names.
const SHORT_LIST: usize = 5;

/// Joins an id and a name, or gives the one that says all.
fn title(id: &str, name: &str) -> String {
    match id == name || id.is_empty() || name.is_empty() {
        true => id.max(name).to_owned(),
        false => format!("{id} {name}"),
    }
}

/// A line of a list, and the changes under it.
trait Entry {
    fn heading(&self) -> String;
    fn changes(&self) -> &[FieldChange];
}

impl Entry for RiskChange {
    fn heading(&self) -> String {
        // The changes of a changed risk include that of its rating.
        let rating = self.new_rating.as_ref().or(self.old_rating.as_ref());
        let rating = rating.map(|it| format!(" ({it})")).unwrap_or_default();
        title(&self.id, &self.name) + &rating
    }

    fn changes(&self) -> &[FieldChange] {
        &self.changes
    }
}

impl Entry for ProductChange {
    fn heading(&self) -> String {
        match &self.parents[..] {
            [] => title(&self.id, &self.name),
            parents => format!(
                "{} (in {})",
                title(&self.id, &self.name),
                parents.join(", ")
            ),
        }
    }

    fn changes(&self) -> &[FieldChange] {
        &self.changes
    }
}

impl Entry for InstanceChange {
    fn heading(&self) -> String {
        let what = if self.changes.is_empty() {
            &self.text
        } else {
            &self.entity
        };
        let owner = self.product.as_ref().map(|it| format!(" (of {it})"));
        let heading = format!("{} {what}{}", self.numbers(), owner.unwrap_or_default());
        heading.trim_start().to_owned()
    }

    fn changes(&self) -> &[FieldChange] {
        &self.changes
    }
}

impl InstanceChange {
    /// Its number, as `#12`, or `#12 -> #15` if that changed, after the name of a part's file.
    pub(crate) fn numbers(&self) -> String {
        let numbers = match (self.old, self.new) {
            (Some(old), Some(new)) if old != new => format!("#{old} -> #{new}"),
            (Some(number), _) | (_, Some(number)) => format!("#{number}"),
            (None, None) => String::new(),
        };
        match &self.file {
            Some(file) => format!("{file} {numbers}"),
            None => numbers,
        }
    }
}

impl Review {
    fn line(&self) -> String {
        let rating = self.rating.as_ref().map(|it| format!(" ({it})"));
        let risk = title(&self.risk_id, &self.name);
        format!("  {risk}{}: {}", rating.unwrap_or_default(), self.reason)
    }
}

fn section<T: Entry>(
    title: &str,
    section: &Section<T>,
    most: usize,
    with_changes: bool,
) -> Vec<String> {
    if section.is_empty() {
        return Vec::new();
    }
    let mut lines = vec![format!("{title}: {}", section.totals())];
    for ((name, list), mark) in section.lists().into_iter().zip(['+', '-', '~']) {
        for entry in list.iter().take(most) {
            lines.push(format!("  {mark} {}", entry.heading()));
            let changes = entry.changes().iter().filter(|_| with_changes);
            lines.extend(changes.map(|change| format!("      {change}")));
        }
        if most > 0 && list.len() > most {
            lines.push(format!("  {mark} and {} more {name}", list.len() - most));
        }
    }
    lines
}

/// Each line on its own, whatever line breaks the data has.
fn joined(lines: &[String]) -> String {
    lines.iter().map(|line| printable(line) + "\n").collect()
}

impl Diff {
    /// The differences for people: every risk and product, and the first instances of each list,
    /// or `all` of them.
    pub fn text(&self, all: bool) -> String {
        if self.same {
            return joined(&[format!("{} and {} are the same", self.old, self.new)]);
        }
        let most_instances = match (all, self.risks.is_empty()) {
            (true, _) => usize::MAX,
            (false, true) => SHOWN_INSTANCES,
            // The instances behind a register's rows mean nothing to its owner.
            (false, false) => 0,
        };
        let mut review = Vec::new();
        if self.has_registers {
            review.push(format!("Risks to review: {}", self.review.len()));
            review.extend(self.review.iter().map(Review::line));
        }
        let sections = [
            review,
            section("Risks", &self.risks, usize::MAX, true),
            section("Products", &self.products, usize::MAX, true),
            section("Instances", &self.instances, most_instances, true),
        ];
        let sections = sections.iter().filter(|lines| !lines.is_empty());
        Vec::from_iter(sections.map(|lines| joined(lines))).join("\n")
    }

    /// A few lines: the totals, the first risks and products, and every risk that lost its part.
    pub(crate) fn short_text(&self) -> String {
        if self.same {
            return "No differences\n".to_owned();
        }
        let mut lines = section("Risks", &self.risks, SHORT_LIST, false);
        lines.extend(section("Products", &self.products, SHORT_LIST, false));
        if lines.is_empty() {
            lines = section("Instances", &self.instances, 0, false);
        }
        let (lost, others): (Vec<_>, Vec<_>) = self.review.iter().partition(|it| it.lost_part);
        if !lost.is_empty() {
            lines.push(format!(
                "{} lost a part:",
                counted(lost.len() as u64, "risk")
            ));
            lines.extend(lost.into_iter().map(Review::line));
        }
        if !others.is_empty() {
            lines.push(format!(
                "{} on a changed part:",
                counted(others.len() as u64, "risk")
            ));
            lines.extend(others.iter().take(SHORT_LIST).map(|it| it.line()));
            let more = others.len().saturating_sub(SHORT_LIST);
            lines.extend((more > 0).then(|| format!("  and {more} more")));
        }
        joined(&lines)
    }
}
