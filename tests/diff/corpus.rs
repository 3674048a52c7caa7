//! Real files, renumbered and shuffled by a seed, and then with one value changed.

use super::{json, text};
use crate::support::{self, Sandbox};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use regex::{Captures, Regex};
use std::collections::BTreeMap;
use std::sync::LazyLock;

const FILES: [&str; 8] = [
    "files/step/occt-ap214-as1-assembly.stp",
    "files/step/kompas-ascon.stp",
    "assemblies/caxif-dm1-proe.stp",
    "assemblies/caxif-s1-ug16.stp",
    "assemblies/catia-cvt.stp",
    "assemblies/onshape-grinder.stp",
    "assemblies/revit21-example.ifc",
    "files/ifc/bricscad.ifc",
];

/// A string, which stays as it is, or a reference.
static TOKEN: LazyLock<Regex> = LazyLock::new(|| Regex::new(r"'[^']*'|#(\d+)").unwrap());

/// A file with one instance a line, read without the code under test.
struct File {
    header: String,
    instances: BTreeMap<u64, String>,
}

impl File {
    fn parse(text: &str) -> Self {
        let (header, data) = text.split_once("\nDATA;\n").unwrap();
        let instances = data.lines().filter_map(|line| {
            let (number, body) = line.strip_prefix('#')?.split_once('=')?;
            Some((number.parse().ok()?, body.to_owned()))
        });
        Self {
            header: header.to_owned(),
            instances: instances.collect(),
        }
    }

    fn references(&self, number: u64) -> Vec<u64> {
        let tokens = TOKEN.captures_iter(&self.instances[&number]);
        tokens
            .filter_map(|it| it.get(1)?.as_str().parse().ok())
            .filter(|it| self.instances.contains_key(it))
            .collect()
    }

    fn starting_with(&self, start: &str) -> impl Iterator<Item = u64> {
        let found = self
            .instances
            .iter()
            .filter(move |it| it.1.starts_with(start));
        found.map(|(number, _)| *number)
    }

    /// A product's id, or its name if the id is empty.
    fn designation(&self, number: u64) -> String {
        let mut strings = self.instances[&number].split('\'').skip(1).step_by(2);
        strings.find(|it| !it.trim().is_empty()).unwrap().to_owned()
    }

    /// The points below an instance, leaving out those of contexts and of other products' shapes.
    fn points_below(&self, start: u64) -> Vec<u64> {
        let mut found = std::collections::BTreeSet::from([start]);
        let mut pending = vec![start];
        while let Some(number) = pending.pop() {
            if !self.instances[&number].contains("CONTEXT(") {
                pending.extend(
                    self.references(number)
                        .into_iter()
                        .filter(|it| found.insert(*it)),
                );
            }
        }
        let is_point = |it: &u64| {
            ["CARTESIAN_POINT(", "IFCCARTESIANPOINT("]
                .iter()
                .any(|name| self.instances[it].starts_with(name))
        };
        found.into_iter().filter(is_point).collect()
    }

    /// The id of each part, with an instance of its shape.
    fn shapes(&self) -> Vec<(String, u64)> {
        let mut shapes = Vec::new();
        for link in self.starting_with("SHAPE_DEFINITION_REPRESENTATION(") {
            let [mut product, representation] = self.references(link)[..] else {
                continue;
            };
            while !self.instances[&product].starts_with("PRODUCT(") {
                product = self.references(product)[0];
            }
            let ties = self
                .starting_with("SHAPE_REPRESENTATION_RELATIONSHIP(")
                .map(|it| self.references(it));
            let tied = ties.filter(|ends| ends.contains(&representation)).flatten();
            let items = tied
                .chain([representation])
                .flat_map(|it| self.references(it));
            let solids = items.filter(|it| self.instances[it].starts_with("MANIFOLD_SOLID_BREP("));
            shapes.extend(solids.map(|solid| (self.designation(product), solid)));
        }
        for element in ["IFCWALL", "IFCSLAB(", "IFCBEAM(", "IFCCOLUMN("]
            .iter()
            .flat_map(|it| self.starting_with(it))
        {
            let mut references = self.references(element).into_iter();
            let shape =
                references.find(|it| self.instances[it].starts_with("IFCPRODUCTDEFINITIONSHAPE("));
            shapes.extend(shape.map(|shape| (self.designation(element), shape)));
        }
        shapes
    }

    /// The file with new numbers, its instances in the order of those.
    fn renumbered(&self, numbers: &BTreeMap<u64, u64>) -> String {
        // A reference to a missing instance stays: those of the corpus are above every new number.
        let renumber = |token: &Captures<'_>| {
            let new = token
                .get(1)
                .and_then(|it| numbers.get(&it.as_str().parse().ok()?));
            new.map_or_else(|| token[0].to_owned(), |it| format!("#{it}"))
        };
        let instances = self.instances.iter();
        let instances =
            instances.map(|(old, body)| (numbers[old], TOKEN.replace_all(body, renumber)));
        let instances: BTreeMap<_, _> = instances.collect();
        let data: String = instances
            .iter()
            .map(|(number, body)| format!("#{number}={body}\n"))
            .collect();
        format!("{}\nDATA;\n{data}ENDSEC;\nEND-ISO-10303-21;\n", self.header)
    }
}

fn draw<S: Strategy>(runner: &mut TestRunner, strategy: S) -> S::Value {
    strategy.new_tree(runner).unwrap().current()
}

#[test]
fn a_shuffled_file_is_the_same_and_one_changed_point_is_found_under_its_part() {
    let Some(shared) = support::shared() else {
        return;
    };
    let runner = &mut TestRunner::new(Config {
        rng_seed: RngSeed::Fixed(16),
        ..Config::default()
    });
    for name in FILES {
        let (sandbox, path) = (Sandbox::new(), shared.join("corpus").join(name));
        let original = support::text(&path);
        sandbox.ok(&["convert", original, "-o", "lines.stp"]);
        let mut file = File::parse(&sandbox.read("lines.stp"));
        let fresh = Just(Vec::from_iter(1..=file.instances.len() as u64)).prop_shuffle();
        let numbers: BTreeMap<u64, u64> = file
            .instances
            .keys()
            .copied()
            .zip(draw(runner, fresh))
            .collect();
        sandbox.write("same.stp", file.renumbered(&numbers));
        assert_eq!(
            json(&sandbox, &[original, "same.stp"])["same"],
            true,
            "{name}"
        );

        let (part, shape) = draw(runner, prop::sample::select(file.shapes()));
        let point = draw(runner, prop::sample::select(file.points_below(shape)));
        let body = file.instances.get_mut(&point).unwrap();
        let last = body.rfind(',').unwrap();
        body.replace_range(last.., ",4711.25));");
        sandbox.write("edited.stp", file.renumbered(&numbers));
        let diff = json(&sandbox, &[original, "edited.stp"]);
        let lengths = |section: &str| {
            ["added", "removed", "changed"].map(|it| diff[section][it].as_array().unwrap().len())
        };
        assert_eq!(lengths("instances"), [0, 0, 1], "{name}");
        let found = &diff["instances"]["changed"][0];
        assert_eq!(found["new"], numbers[&point], "{name}");
        let products = super::lines(&diff["products"]);
        assert!(
            products.contains(&format!("{part} shape")),
            "{name}: {products:?}"
        );
        // IFC elements may share a point, which then belongs to none of them alone.
        if name.ends_with(".stp") || lengths("products") == [0, 0, 1] {
            assert_eq!(
                (text(&found["product"]), lengths("products")),
                (&*part, [0, 0, 1]),
                "{name}"
            );
        }
    }
}
