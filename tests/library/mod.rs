//! The library as another program uses it.

mod advice;
mod cancellation;
mod quads;

use crate::support::{Sandbox, project};
use steprdf::oxigraph::io::RdfFormat;
use steprdf::oxigraph::model::NamedNode;
use steprdf::{
    AnswerFormat, Diff, ErrorKind, Format, ImportOptions, OpenOptions, Query, ReadOptions,
    Repository, Revision, Schemas, Source,
};

fn example(name: &str) -> Source {
    Source::open(project("examples").join(name), &ReadOptions::default()).unwrap()
}

fn repository(sources: &[Source]) -> Repository {
    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    (repository.import_all(sources, &ImportOptions::default())).unwrap();
    repository
}

fn replacing() -> ImportOptions {
    let mut options = ImportOptions::default();
    options.replace = true;
    options
}

#[test]
fn a_source_from_a_reader_is_unpacked_and_read_as_its_file_is() {
    use std::io::Write;
    let mut packed = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let bytes = std::fs::read(project("examples/fmea.csv")).unwrap();
    packed.write_all(&bytes).unwrap();
    let packed = packed.finish().unwrap();
    let source = Source::from_reader("fmea.csv.gz", &packed[..], &ReadOptions::default()).unwrap();
    assert_eq!(source.format(), Format::Csv);
    let read = |source| Revision::of_sources(&[source], &Schemas::default()).unwrap();
    let diff = Diff::between(read(source), read(example("fmea.csv")), &[]).unwrap();
    assert!(diff.same, "{}", diff.text(false));
}

#[test]
fn a_reader_that_fails_is_an_error_and_no_shorter_file() {
    struct Broken;
    impl std::io::Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::Error::other("the line went dead"))
        }
    }
    let reader = std::io::Read::chain(&b"ID,Risk\nR-1,Leak\n"[..], Broken);
    let error = Source::from_reader("a.csv", reader, &ReadOptions::default());
    assert_eq!(
        error.err().unwrap().to_string(),
        "a.csv: the line went dead"
    );
}

#[test]
fn an_answer_is_written_as_the_command_writes_it() {
    let (sandbox, repository) = (Sandbox::new(), repository(&[example("fmea.csv")]));
    let file = project("examples/fmea.csv");
    let graph = "CONSTRUCT WHERE { ?risk mim:product.id 'FM-01' }";
    for (query, format, name) in [
        ("ranking", AnswerFormat::Table, "table"),
        ("ranking", AnswerFormat::Json, "json"),
        ("ASK {}", AnswerFormat::Xml, "xml"),
        (graph, AnswerFormat::Ttl, "ttl"),
        (graph, AnswerFormat::Tsv, "tsv"),
    ] {
        let mut written = Vec::new();
        let answer = repository.query(&Query::from_name_or_text(query).unwrap());
        answer.unwrap().write(format, &mut written).unwrap();
        let data = file.to_str().unwrap();
        let printed = sandbox.ok(&["query", query, "--data", data, "--format", name]);
        assert_eq!(String::from_utf8(written).unwrap(), printed.stdout);
    }
    let rows = repository.query(&Query::bundled("ranking").unwrap());
    let error = rows.unwrap().write(AnswerFormat::Ttl, Vec::new());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn a_query_takes_a_dataset_and_a_base() {
    let repository = repository(&[example("fmea.csv"), example("register.csv")]);
    let models = repository.models().unwrap();
    let graph = |index: usize, end| NamedNode::new(format!("{}{end}", models[index].iri)).unwrap();
    let count = |query: Query| repository.query(&query).unwrap().rows().unwrap().len();
    let risks = || Query::new("SELECT ?risk { ?risk a risk:Risk }");
    let of_register = count(risks().with_dataset([graph(1, "/derived")], []));
    let of_fmea = count(risks().with_dataset([graph(0, "/derived")], []));
    assert_eq!((of_register, of_fmea + of_register), (30, count(risks())));

    let named = || {
        Query::new("SELECT ?risk { GRAPH <register> { ?risk a mim:risk } }")
            .with_base("http://localhost:7878/models/")
    };
    assert_eq!(count(named()), 30);
    assert_eq!(count(named().with_dataset([], [graph(0, "")])), 0);
}

#[test]
fn owl_and_shapes_come_from_a_given_schema() {
    let sandbox = Sandbox::new();
    let text = "SCHEMA garden; ENTITY hose; metres : REAL; END_ENTITY; END_SCHEMA;";
    let schemas = Schemas::from_paths(&[sandbox.write("garden.exp", text)]).unwrap();
    let (mut owl, mut shapes, format) = (Vec::new(), Vec::new(), RdfFormat::NTriples);
    schemas.write_owl(None, format, &mut owl).unwrap();
    (schemas.write_shapes(Some("garden"), format, &mut shapes)).unwrap();
    let has = |bytes: &[u8], parts: [&str; 2]| {
        let text = String::from_utf8_lossy(bytes);
        (text.lines()).any(|line| parts.iter().all(|part| line.contains(part)))
    };
    assert!(has(&owl, ["garden#hose>", "owl#Class>"]));
    assert!(has(&shapes, ["shacl#path>", "garden#hose.metres>"]));
    let error = schemas.write_owl(Some("kitchen"), format, Vec::new());
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn a_stored_model_is_compared_with_a_file_and_a_replace_says_the_same() {
    let repository = repository(&[example("fmea.csv"), example("assembly.stp")]);
    let new = [example("revision-b/assembly.stp")];
    let diff = Diff::between(
        repository.revision("assembly").unwrap(),
        Revision::of_sources(&new, &repository.schemas()).unwrap(),
        &[repository.revision("fmea").unwrap()],
    );
    let lost = |diff: &Diff| {
        let lost = diff.review.iter().filter(|it| it.lost_part);
        Vec::from_iter(lost.map(|it| it.risk_id.clone()))
    };
    let diff = diff.unwrap();
    assert_eq!(diff.products.removed[0].id, "mechanical-seal");
    assert_eq!(lost(&diff), ["FM-01", "FM-02"]);

    let imported = &repository.import_all(&new, &replacing()).unwrap()[0];
    assert_eq!(lost(imported.changes.as_ref().unwrap()), lost(&diff));
    let warnings = imported.summary.warnings.messages();
    assert_eq!(warnings[0], "these risks lost a part: FM-01, FM-02");
    assert!(Revision::of_sources(&[], &Schemas::default()).is_err());
}

#[test]
fn a_fault_in_the_last_file_stores_none() {
    let repository = repository(&[]);
    let text = b"ISO-10303-21;HEADER;ENDSEC;DATA;#1=A(,);".to_vec();
    let bad = Source::from_bytes("bad.stp", text, &ReadOptions::default()).unwrap();
    let error = repository.import_all(&[example("fmea.csv"), bad], &ImportOptions::default());
    assert_eq!(error.unwrap_err().file(), Some("bad.stp"));
    assert!(repository.models().unwrap().is_empty());
}
