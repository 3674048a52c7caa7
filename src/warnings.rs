//! Warnings, with repeats of one topic summed up.

use crate::text::for_caller;
use std::fmt;

/// How many warnings of one topic are shown before the rest are only counted.
const SHOWN_PER_TOPIC: usize = 3;

/// What was odd about the input but did not stop the work.
#[derive(Debug, Clone, Default)]
pub struct Warnings {
    topics: Vec<Topic>,
}

#[derive(Debug, Clone)]
struct Topic {
    name: &'static str,
    shown: Vec<String>,
    count: u64,
}

impl Warnings {
    /// Adds a warning. The message is built only if it will be shown.
    pub(crate) fn add(&mut self, topic: &'static str, message: impl FnOnce() -> String) {
        let topic = self.topic(topic);
        topic.count += 1;
        if topic.shown.len() < SHOWN_PER_TOPIC {
            topic.shown.push(message());
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        for theirs in other.topics {
            let ours = self.topic(theirs.name);
            ours.count += theirs.count;
            ours.shown.extend(theirs.shown);
            ours.shown.truncate(SHOWN_PER_TOPIC);
        }
    }

    fn topic(&mut self, name: &'static str) -> &mut Topic {
        let known = self.topics.iter().position(|topic| topic.name == name);
        let index = known.unwrap_or_else(|| {
            self.topics.push(Topic {
                name,
                shown: Vec::new(),
                count: 0,
            });
            self.topics.len() - 1
        });
        &mut self.topics[index]
    }

    /// Each topic's name, its first messages and its count.
    pub(crate) fn topics(&self) -> impl Iterator<Item = (&'static str, &[String], u64)> {
        self.topics
            .iter()
            .map(|topic| (topic.name, topic.shown.as_slice(), topic.count))
    }

    /// Whether there is nothing to warn of.
    pub fn is_empty(&self) -> bool {
        self.topics.is_empty()
    }

    /// The first few warnings of each topic, then a count of the others.
    pub fn messages(&self) -> Vec<String> {
        let mut messages = Vec::new();
        for topic in &self.topics {
            messages.extend(topic.shown.iter().map(for_caller));
            let hidden = topic.count - topic.shown.len() as u64;
            if hidden > 0 {
                messages.push(format!("and {hidden} more like this ({})", topic.name));
            }
        }
        messages
    }
}

impl fmt::Display for Warnings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages().join("\n"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_are_summed_up() {
        let mut warnings = Warnings::default();
        for n in 0..1000 {
            warnings.add("odd escapes", || format!("escape {n}"));
        }
        assert_eq!(
            warnings.messages(),
            [
                "escape 0",
                "escape 1",
                "escape 2",
                "and 997 more like this (odd escapes)"
            ]
        );
    }
}
