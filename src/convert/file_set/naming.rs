//! Names the models of a set of files, and turns its references into links between them.

use super::container::Unreached;
use super::links::Link;
use super::{Loader, Member};
use crate::convert::Source;
use crate::convert::format::FileName;
use std::collections::BTreeSet;

impl Loader<'_> {
    pub(super) fn into_sources(mut self) -> Vec<Source> {
        self.choose_tops();
        let names = self.model_names();
        for index in 0..self.members.len() {
            self.link(index, &names);
        }
        let sources = self.members.into_iter().zip(names).enumerate();
        let named = sources.map(|(index, (mut member, name))| {
            let set = &self.sets[member.set];
            member.links.part_of = (set.top != Some(index)).then(|| set.name().to_owned());
            let source = member.source.with_links(member.links);
            // RDF keeps its own IRIs unless it is renamed.
            if set.given_name.is_none() && name == source.model_name() {
                source
            } else {
                source.with_name(&name)
            }
        });
        named.collect()
    }

    /// A folder's top file is the only one that no other file refers to, if there is just one.
    fn choose_tops(&mut self) {
        let members = || self.members.iter().enumerate();
        let referred_to: BTreeSet<usize> = members()
            .flat_map(|(index, member)| {
                let targets = member.targets.iter().flat_map(|(_, target)| target);
                targets.copied().filter(move |target| *target != index)
            })
            .collect();
        for (number, set) in self.sets.iter_mut().enumerate() {
            let mut roots = members()
                .filter(|(index, member)| member.set == number && !referred_to.contains(index));
            if let (None, Some((only, _)), None) = (set.top, roots.next(), roots.next()) {
                set.top = Some(only);
            }
        }
    }

    /// Parts are named under their set, so that two assemblies can each have a `bolt.stp`.
    fn model_names(&self) -> Vec<String> {
        let mut taken: BTreeSet<String> = self.sets.iter().map(|set| set.name().into()).collect();
        let name = |(index, member): (usize, &Member)| {
            let set = &self.sets[member.set];
            if set.top == Some(index) {
                return set.name().to_owned();
            }
            let file_name = member.path.rsplit('/').next().unwrap_or_default();
            let name = format!("{}.{}", set.name(), FileName::parse(file_name).stem);
            unused_name(&name, &mut taken)
        };
        self.members.iter().enumerate().map(name).collect()
    }

    fn link(&mut self, index: usize, names: &[String]) {
        for (reference, target) in std::mem::take(&mut self.members[index].targets) {
            let mut location = reference.locations[0].clone();
            let reached = target.and_then(|target| {
                let Some(anchor) = &reference.anchor else {
                    return Ok((target, None));
                };
                // Edition 3 lets a number name an instance that has no anchor.
                let named = self.members[target].anchors.get(anchor).copied();
                let instance = named.or_else(|| anchor.parse().ok());
                if instance.is_none() && !reference.stubs.is_empty() {
                    location = format!("{location}#{anchor}");
                    return Err(Unreached::NoAnchor);
                }
                Ok((target, instance))
            });
            self.members[index].links.outgoing.push(Link {
                location,
                stubs: reference.stubs,
                target: reached.map(|(target, instance)| (names[target].clone(), instance)),
            });
        }
        let Member { source, links, .. } = &mut self.members[index];
        links.warn_of_unreached(source.name());
    }
}

/// Takes the name, or the first of `name-2`, `name-3` and so on that is free.
pub(crate) fn unused_name(name: &str, taken: &mut BTreeSet<String>) -> String {
    let numbered = (2..).map(|number| format!("{name}-{number}"));
    let mut names = std::iter::once(name.to_owned()).chain(numbered);
    names
        .find(|name| taken.insert(name.clone()))
        .unwrap_or_default()
}
