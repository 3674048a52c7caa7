//! Packed graphs in memory: one state for each reader, and the way back to Part 21.

use super::{example, export, import, rows, with_points};
use crate::support::{corpus, shared};
use std::sync::atomic::{AtomicBool, Ordering};
use steprdf::{
    Format, ImportOptions, OpenOptions, Query, ReadOptions, Repository, Schemas, Source,
};

const MODEL: &str = "http://localhost:7878/models/risks";

fn packing_above(threshold: u64) -> Repository {
    let mut options = OpenOptions::default();
    options.pack_above = Some(threshold);
    Repository::in_memory(&options).unwrap()
}

fn update(repository: &Repository, text: &str) {
    repository.update(&Query::new(text)).unwrap();
}

#[test]
fn an_answer_that_has_begun_sees_no_later_write() {
    let repository = packing_above(50);
    import(&repository, "risks.stp", &example("risks.stp")).unwrap();
    import(&repository, "notes.ttl", "<urn:a> <urn:says> 'old' .").unwrap();
    let query = Query::new(
        "SELECT * { ?r a mim:risk ; mim:product.name ?name OPTIONAL { ?r <urn:note> ?note }
            OPTIONAL { GRAPH ?g { ?r risk:id ?id } } FILTER EXISTS { <urn:a> <urn:says> 'old' } }",
    );
    let writes: [&dyn Fn(); 5] = [
        &|| {
            update(
                &repository,
                "INSERT { ?r <urn:note> 01 } WHERE { ?r a mim:risk }",
            );
        },
        &|| {
            update(
                &repository,
                "DELETE WHERE { ?r mim:product.id 'SEAL' ; mim:product.name ?n }",
            );
        },
        &|| {
            update(
                &repository,
                "DELETE WHERE { ?r <urn:note> ?n } ; DROP SILENT GRAPH <urn:none>",
            );
        },
        &|| import(&repository, "notes.ttl", "<urn:a> <urn:says> 'new' .").unwrap(),
        &|| repository.remove("risks").unwrap(),
    ];
    let mut begun = Vec::new();
    for write in writes {
        let now = repository.query(&query).unwrap().rows().unwrap();
        begun.push((now, repository.query(&query).unwrap()));
        write();
    }
    assert!(begun[3].0.len() > 3 && begun[4].0.is_empty());
    for (expected, answer) in begun {
        let text = |rows: Vec<_>| {
            std::collections::BTreeSet::from_iter(rows.iter().map(|it| format!("{it:?}")))
        };
        assert_eq!(text(answer.rows().unwrap()), text(expected));
    }
}

#[test]
fn readers_beside_a_writer_see_both_graphs_of_a_model_in_step() {
    let repository = packing_above(0);
    import(&repository, "risks.stp", &example("risks.stp")).unwrap();
    let query = Query::new(
        "SELECT (?own = ?derived AS ?same) { ?r mim:product.id 'SEAL' ; mim:product.name ?own ; risk:name ?derived }",
    );
    let is_done = AtomicBool::new(false);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::SeqCst) {
                assert_eq!(rows(&repository, &query), ["true"]);
            }
        });
        for round in 0..12 {
            let name = format!("Leak {round}");
            let done = if round % 4 == 3 {
                let text = example("risks.stp").replace("Mechanical seal leaks", &name);
                import(&repository, "risks.stp", &text)
            } else {
                let rename = format!(
                    "DELETE {{ ?r mim:product.name ?old }} INSERT {{ ?r mim:product.name '{name}' }}
                     WHERE {{ ?r mim:product.id 'SEAL' ; mim:product.name ?old }}"
                );
                repository.update(&Query::new(rename)).map(drop)
            };
            is_done.store(round == 11 || done.is_err(), Ordering::SeqCst);
            done.unwrap();
        }
    });
}

#[test]
fn an_export_in_batches_is_the_export_of_the_whole() {
    let [packed, loose] = [0, u64::MAX].map(packing_above);
    let point = |number: u32| format!("<{MODEL}/{number}>");
    let edits = [
        format!("DELETE WHERE {{ {} ?p ?o }}", point(10_500)),
        format!(
            "INSERT DATA {{ {} a mim:thing ; p21:arg1 'between' }}",
            point(9_000)
        ),
        format!(
            "INSERT DATA {{ {} a mim:thing ; p21:arg1 {} }}",
            point(90_000),
            point(1)
        ),
        format!(
            "INSERT DATA {{ {} rdfs:comment 'a' . <{MODEL}> rdfs:comment 'b' }}",
            point(21_000)
        ),
        format!(
            "INSERT DATA {{ GRAPH <{MODEL}> {{ {} p21:arg3 (1 'two') }} }}",
            point(21_001)
        ),
        format!(
            "INSERT DATA {{ {} p21:arg3 <{MODEL}/10001/list> . <{MODEL}/10001/list> rdf:first 5 ; rdf:rest rdf:nil }}",
            point(21_002)
        ),
        format!("INSERT DATA {{ GRAPH <{MODEL}> {{ <urn:new> a mim:thing ; p21:arg1 'last' }} }}"),
    ];
    let written = |repository: &Repository| {
        let mut file = Vec::new();
        let warnings = repository.export("risks", Format::Part21, &Default::default(), &mut file);
        (
            String::from_utf8(file).unwrap(),
            warnings.unwrap().messages(),
        )
    };
    for repository in [&packed, &loose] {
        import(repository, "risks.stp", &with_points(12_000, 2)).unwrap();
    }
    // The first edits keep the model fit for batches, and the last two do not.
    for edits in [&edits[..5], &edits[5..6], &edits[6..]] {
        for repository in [&packed, &loose] {
            update(repository, &edits.join(" ; "));
        }
        let (file, warnings) = written(&packed);
        assert!(file.contains("\n#9000=THING('between');") && !file.contains("#10500="));
        assert!(warnings[0].contains("left out 2 triples"), "{warnings:?}");
        assert!((file, warnings) == written(&loose));
    }
}

#[test]
fn the_properties_of_the_store_can_be_neither_read_nor_written() {
    let repository = packing_above(0);
    import(&repository, "a.ttl", "<urn:a> <urn:p> 1, 2, 3 .").unwrap();
    update(&repository, "DELETE DATA { <urn:a> <urn:p> 1 }");
    let pointer = "<urn:steprdf:packed:pointer>";
    let forged = format!("<urn:a> {pointer} '{{}}' .");
    assert!(import(&repository, "b.ttl", &forged).is_err());
    let refusal = repository.update(&Query::new(format!("INSERT DATA {{ {forged} }}")));
    assert!(refusal.unwrap_err().message().contains("the store's own"));
    update(&repository, &format!("DELETE WHERE {{ ?s {pointer} ?o }}"));
    assert_eq!(
        rows(&repository, &Query::new("SELECT ?o { ?s ?p ?o }")),
        ["2", "3"]
    );
}

#[test]
fn every_corpus_file_comes_back_from_its_pack() {
    let Some(shared) = shared() else { return };
    let files = corpus(&shared)
        .into_iter()
        .filter(|file| file.check == "same");
    let mut count = 0;
    for file in files {
        let mut options = ReadOptions::default();
        options.encoding = file.encoding;
        let source = Source::open(&file.path, &options)
            .unwrap()
            .with_name("model");
        let (repository, mut direct) = (packing_above(0), Vec::new());
        let converted = source.convert(
            &Schemas::default(),
            Format::Part21,
            &Default::default(),
            &mut direct,
        );
        converted.unwrap();
        repository
            .import(&source, &ImportOptions::default())
            .unwrap();
        let exported = export(&repository, "model").unwrap();
        assert!(exported.as_bytes() == direct, "{}", file.path.display());
        count += 1;
    }
    assert!(count > 30);
}
