//! Whatever is read_fast must be what oxigraph's parser reads.

use crate::convert::Format;
use crate::mapping::SinkFn;
use oxigraph::io::RdfParser;
use oxigraph::model::graph::CanonicalizationAlgorithm;
use oxigraph::model::{Graph, Triple, TripleRef};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

const TURTLE: &str = r#"@prefix : <http://e/> . PREFIX a.b: <http://e/x#>
@prefix host: <http://e:> . # a comment
:s a :C , a.b:D ; ; :p "é\t\u00e9\"" , 'x'@en-GB , """two
"lines" \\""" , '''a''b''' , ""^^:t , "s"^^<http://www.w3.org/2001/XMLSchema#string> ;
  :q 1 , -2.5 , +3e0 , 4.E-1 , true , false ; .
:1\/a :p%20q :a.b.c , host:80 , :a:b , : , <http://e/a/../b> , _:x.y, 7.
[ :p ( 1 [] ( ) [ :q _:x.y ; ] ) ] . [] :p :o. ( :a ) :p true.
@base <http://b/c/> . BASE <d/> <../e> <#f> <> .
"#;

const LINES: &str = r#"<http://e/s> <http://e/p> "é\n\U0001F600"@en-GB . # a comment
_:a <http://e/p> "1"^^<http://e/t>.

<http://e/s>	<http://e/p> _:a.b .
<http://e/s> <http://e/p> <http://e/a/../o> ."#;

const INSERTED: &[&str] = &[
    " ", "\n", "\r", ".", ",", ";", ":", "[", "]", "(", ")", "<", ">", "\"", "'", "\\", "#", "%",
    "@", "^^", "_:", "_", "-", "+", "0", "e", "a", "é", "\u{b7}", "true", "\"\"\"", "\\u", "{", "",
];

fn canonical(mut graph: Graph) -> Graph {
    graph.canonicalize(CanonicalizationAlgorithm::Unstable);
    graph
}

fn parsed(format: Format, text: &str) -> Option<Graph> {
    let parser = RdfParser::from_format(format.rdf().unwrap());
    let quads = parser.with_base_iri("file:///f").unwrap().for_slice(text);
    let graph: Option<Graph> = quads.map(|quad| quad.ok().map(Triple::from)).collect();
    graph.map(canonical)
}

fn read_fast(format: Format, text: &str, piece: usize) -> Option<Graph> {
    let mut characters = text.chars().peekable();
    let rows = super::parse(format, |text| {
        text.extend(characters.by_ref().take(piece));
        Some(characters.peek().is_some())
    })?;
    let mut graph = Graph::new();
    let mut insert = SinkFn(|triple: TripleRef<'_>| {
        graph.insert(triple);
        Ok(())
    });
    rows.feed(&mut insert).unwrap();
    Some(canonical(graph))
}

#[test]
fn ordinary_files_are_read_in_pieces_of_any_size() {
    for (format, text) in [(Format::Turtle, TURTLE), (Format::NTriples, LINES)] {
        let expected = parsed(format, text).unwrap();
        for piece in (1..100).chain([usize::MAX]) {
            assert_eq!(read_fast(format, text, piece).as_ref(), Some(&expected));
        }
    }
}

#[test]
fn what_depends_on_the_base_or_could_be_misread_is_left_to_the_parser() {
    let deep = format!("<a:s> <a:p> {}{} .", "(".repeat(9999), ")".repeat(9999));
    for text in [
        "<s> <a:p> <a:o> .",
        "[] <a:p> _:anonymous-1 .",
        "@prefix : <a:b> . :größe <a:p> 1 .",
        &deep,
    ] {
        assert_eq!(read_fast(Format::Turtle, text, 50), None);
    }
    assert_eq!(read_fast(Format::NTriples, TURTLE, 50), None);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 4000,
        rng_seed: RngSeed::Fixed(21),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_damaged_file_is_read_as_the_parser_reads_it_or_not_at_all(
        (format, text) in select(vec![
            (Format::Turtle, TURTLE),
            (Format::Turtle, TURTLE),
            (Format::Turtle, LINES),
            (Format::NTriples, LINES),
        ]),
        edits in prop::collection::vec((any::<Index>(), 0..3_usize, select(INSERTED)), 1..3),
        piece in 1..400_usize,
    ) {
        let mut characters: Vec<char> = text.chars().collect();
        for (place, removed, inserted) in edits {
            let start = place.index(characters.len() - removed + 1);
            characters.splice(start..start + removed, inserted.chars());
        }
        let text: String = characters.into_iter().collect();
        if let Some(graph) = read_fast(format, &text, piece) {
            prop_assert_eq!(Some(graph), parsed(format, &text), "{}", text);
        }
    }
}
