//! A shapes graph: reading it, and validating data with it.

use super::compile::{Compiled, compile};
use super::engine::Engine;
use super::reader::Reader;
use super::result::Reporter;
use super::{Names, ShapeResult};
use crate::convert::{Format, ReadOptions, Source};
use crate::error::InFile;
use crate::graph::{EntailedGraph, FrozenIndex, Terms};
use crate::mapping::{ModelIri, SinkFn};
use crate::query::on_large_stack;
use crate::validate::NotEvaluated;
use crate::{Error, ErrorKind, Result};
use oxigraph::model::{BlankNode, NamedOrBlankNode, Term, Triple, TripleRef};
use rustc_hash::FxHashMap;
use std::path::Path;

/// SHACL shapes, known to be well formed.
///
/// ```
/// use steprdf::{FindingKind, ReadOptions, Schemas, Shapes, Source};
///
/// let shapes = Shapes::parse(
///     "@prefix sh: <http://www.w3.org/ns/shacl#> . @prefix mim: <https://w3id.org/steprdf/mim#> .
///     [] sh:targetClass mim:product ; sh:path mim:product.id ; sh:maxLength 5 .",
/// )?;
/// let source = Source::open("examples/assembly.stp", &ReadOptions::default())?;
/// let report = source.validate(&Schemas::default(), Some(&shapes))?;
/// let mut findings = report.findings().iter();
/// assert!(findings.any(|found| found.kind == FindingKind::Shape && found.line.is_some()));
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Shapes {
    triples: Vec<Triple>,
    names: Names,
}

impl Shapes {
    /// Reads RDF files as one shapes graph.
    pub fn read(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let open = |path| Source::open(path, &ReadOptions::default());
        Self::from_sources(&paths.iter().map(open).collect::<Result<Vec<_>>>()?)?.checked(paths)
    }

    /// Reads shapes written in Turtle.
    pub fn parse(turtle: &str) -> Result<Self> {
        Self::from_turtle(&[("shapes", turtle)])?.checked(&["shapes"])
    }

    /// Reads named texts without compiling them.
    pub(crate) fn from_turtle(texts: &[(&str, &str)]) -> Result<Self> {
        let options = ReadOptions {
            format: Some(Format::Turtle),
            ..ReadOptions::default()
        };
        let open = |(name, text): &(&str, &str)| {
            Source::from_bytes(name, text.as_bytes().to_vec(), &options)
        };
        Self::from_sources(&texts.iter().map(open).collect::<Result<Vec<_>>>()?)
    }

    fn from_sources(sources: &[Source]) -> Result<Self> {
        let mut shapes = Self::default();
        for source in sources {
            shapes.add(source)?;
        }
        Ok(shapes)
    }

    fn add(&mut self, source: &Source) -> Result<()> {
        if source.format().rdf().is_none() {
            let error = Error::new(ErrorKind::Usage, "shapes are RDF, and this file is not");
            return Err(error
                .in_file(source.name())
                .with_hint("give a file such as shapes.ttl"));
        }
        // Blank nodes are numbered, which keeps files apart and reports the same from run to run.
        let start = self.triples.len();
        let mut labels: FxHashMap<BlankNode, BlankNode> = FxHashMap::default();
        let mut relabel = |node: &mut BlankNode| {
            let fresh = || BlankNode::new_unchecked(format!("shape{start}-{}", labels.len()));
            let label = labels.get(node).cloned().unwrap_or_else(fresh);
            labels.insert(std::mem::replace(node, label.clone()), label);
        };
        let (prefixes, _) = source.rdf_triples(&mut SinkFn(|triple: TripleRef<'_>| {
            let mut triple = triple.into_owned();
            if let NamedOrBlankNode::BlankNode(node) = &mut triple.subject {
                relabel(node);
            }
            if let Term::BlankNode(node) = &mut triple.object {
                relabel(node);
            }
            self.triples.push(triple);
            Ok(())
        }))?;
        for (prefix, namespace) in prefixes {
            self.names.declare(&prefix, &namespace);
        }
        Ok(())
    }

    /// Compiles the shapes, so that a fault in them shows before any data is read.
    fn checked(self, files: &[impl AsRef<Path>]) -> Result<Self> {
        let files: Vec<_> = files
            .iter()
            .map(|file| file.as_ref().display().to_string())
            .collect();
        let check = || self.with_compiled(&Terms::default(), &self.names, |_, _| Ok(()));
        on_large_stack(check)?.in_file(files.join(", "))?;
        Ok(self)
    }

    fn with_compiled<T>(
        &self,
        terms: &Terms<'_>,
        names: &Names,
        work: impl FnOnce(&Reader<'_>, Compiled) -> Result<T>,
    ) -> Result<T> {
        let triples = FrozenIndex::new(
            self.triples
                .iter()
                .map(|triple| terms.fact(triple.as_ref()))
                .collect(),
        );
        let graph = EntailedGraph::new(terms, &triples, &[]);
        let reader = Reader {
            graph: &graph,
            names,
        };
        work(&reader, compile(&reader)?)
    }

    pub(crate) fn names(&self, model: Option<&ModelIri>) -> Names {
        self.names.clone().with_model(model)
    }

    pub(crate) fn triples(&self) -> &[Triple] {
        &self.triples
    }

    /// The validation results, and what the shapes ask for that was not done.
    pub(crate) fn validate(
        &self,
        data: &EntailedGraph<'_>,
        names: &Names,
    ) -> Result<(Vec<ShapeResult>, Vec<NotEvaluated>)> {
        self.with_compiled(
            data.terms,
            names,
            |reader,
             Compiled {
                 shapes,
                 not_evaluated,
             }| {
                let faults = Engine::new(&shapes, data, reader.graph).run()?;
                let reporter = Reporter {
                    shapes: &shapes,
                    reader,
                    data,
                };
                Ok((
                    faults.iter().map(|fault| reporter.result(fault)).collect(),
                    not_evaluated,
                ))
            },
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::{Id, Pattern, Triples};
    use std::cell::Cell;

    struct Counted(FrozenIndex, Cell<usize>);

    impl Triples for Counted {
        fn matching(&self, pattern: Pattern, found: &mut dyn FnMut([Id; 3])) {
            self.0.matching(pattern, &mut |triple| {
                self.1.set(self.1.get() + 1);
                found(triple);
            });
        }
    }

    #[test]
    fn a_query_reads_only_the_triples_around_each_focus_node() {
        const PARTS: usize = 300;
        let terms = Terms::default();
        let iri = |name: String| terms.iri(&format!("urn:x:{name}"));
        let [name, of, state, released] =
            ["name", "of", "state", "released"].map(|word| iri(word.into()));
        let mut triples = Vec::new();
        for n in 0..PARTS {
            let (part, version) = (iri(format!("p{n}")), iri(format!("v{n}")));
            triples.extend([[part, name, part], [version, of, part]]);
            triples.extend((n != 7).then_some([version, state, released]));
        }
        for pattern in [
            "FILTER NOT EXISTS { ?v :of $this ; :state :released }",
            "FILTER NOT EXISTS { [] :state :released ; :of $this }",
            "OPTIONAL { ?v :state ?s ; :of $this } FILTER (!BOUND(?s))",
            "?v :of $this { ?v :name ?n } UNION { ?v :of ?p } FILTER NOT EXISTS { ?v :state [] }",
        ] {
            let shapes = Shapes::parse(&format!(
                "@prefix : <urn:x:> . @prefix sh: <http://www.w3.org/ns/shacl#> .
                :S sh:targetSubjectsOf :name ; sh:sparql [ sh:select 'SELECT $this {{ {pattern} }}' ] ."
            ))
            .unwrap();
            let counted = Counted(FrozenIndex::new(triples.clone()), Cell::new(0));
            let graph = EntailedGraph::new(&terms, &counted, &[]);
            let (results, _) = shapes.validate(&graph, &shapes.names(None)).unwrap();
            let nodes: Vec<_> = results.iter().map(|r| r.focus.to_string()).collect();
            assert_eq!(nodes, ["<urn:x:p7>"], "{pattern}");
            assert!(counted.1.get() <= 5 * PARTS, "{pattern}: {:?}", counted.1);
        }
    }
}
