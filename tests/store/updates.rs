use super::{example, export, graph, import, rows};
use steprdf::{ErrorKind, OpenOptions, Query, Repository};

fn pump() -> Repository {
    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    for name in ["risks.stp", "assembly.stp"] {
        import(&repository, name, &example(name)).unwrap();
    }
    repository
}

fn update(repository: &Repository, text: &str) -> steprdf::Result<steprdf::Warnings> {
    repository.update(&Query::new(format!(
        "BASE <http://localhost:7878/models/> {text}"
    )))
}

const RENAME: &str =
    "DELETE { ?r mim:product.name ?old } INSERT { ?r mim:product.name \"It's renamed\" }
    WHERE { ?r a mim:risk ; mim:product.id 'SEAL' ; mim:product.name ?old }";

#[test]
fn an_update_without_a_graph_shows_in_the_export_and_the_derived_graph() {
    let repository = pump();
    let other = graph(&repository, "assembly/derived");
    update(&repository, RENAME).unwrap();

    let exported = export(&repository, "risks").unwrap();
    assert!(
        exported.contains("#100=RISK('SEAL','It''s renamed',"),
        "{exported}"
    );
    assert!(
        rows(&repository, &Query::bundled("risks").unwrap())
            .iter()
            .any(|row| row.contains("It's renamed"))
    );
    assert_eq!(graph(&repository, "assembly/derived"), other);

    let fresh = Repository::in_memory(&OpenOptions::default()).unwrap();
    import(&fresh, "risks.stp", &exported).unwrap();
    assert_eq!(
        graph(&repository, "risks/derived"),
        graph(&fresh, "risks/derived")
    );
}

#[test]
fn an_update_that_matches_nothing_says_so() {
    let repository = pump();
    let misspelt = RENAME.replace("SEAL", "SEEL");
    let warnings = update(&repository, &misspelt).unwrap().to_string();
    assert!(warnings.contains("nothing changed"), "{warnings}");
    let both = update(&repository, &format!("{misspelt} ; {RENAME}")).unwrap();
    assert!(both.is_empty(), "{both}");
}

#[test]
fn new_nodes_go_to_the_model_that_they_refer_to_and_get_numbers() {
    let repository = pump();
    let text = "INSERT DATA {
        <urn:x:new> a mim:risk ; mim:product.id 'NEW' ; mim:product.name 'New' ; mim:product.frame_of_reference <risks/2> ;
            rdfs:comment 'a note' .
        [] a mim:risk_perception_formation ; mim:product_definition_formation.id 'A' ;
            mim:risk_perception_formation.of_risk <urn:x:new> }";
    update(&repository, text).unwrap();
    let mut out = Vec::new();
    let warnings = repository
        .export(
            "risks",
            steprdf::Format::Part21,
            &steprdf::WriteOptions::default(),
            &mut out,
        )
        .unwrap();
    let exported = String::from_utf8(out).unwrap();
    let risk = exported
        .lines()
        .find_map(|line| line.strip_suffix("=RISK('NEW','New',$,(#2));"))
        .unwrap();
    assert!(
        exported.contains(&format!("=RISK_PERCEPTION_FORMATION('A',$,{risk});")),
        "{exported}"
    );
    assert!(warnings.to_string().contains("1 triple"), "{warnings}");
}

#[test]
fn a_new_instance_with_no_link_to_one_of_several_models_is_refused() {
    let error = update(&pump(), "INSERT DATA { <urn:x:new> a mim:product }").unwrap_err();
    assert!(
        error.to_string().contains("<urn:x:new>") && error.to_string().contains("GRAPH <"),
        "{error}"
    );
}

#[test]
fn other_data_stays_in_the_default_graph_where_queries_see_it_once() {
    let repository = pump();
    let before = graph(&repository, "risks");
    update(&repository, "INSERT DATA { <urn:x:note> <urn:x:about> <risks/100> . GRAPH <urn:x:g> { <urn:x:note> <urn:x:about> <risks/100> } }").unwrap();
    let about = Query::new("SELECT ?id { ?note <urn:x:about> ?r . ?r mim:product.id ?id }");
    assert_eq!(rows(&repository, &about), ["SEAL"]);
    assert_eq!(graph(&repository, "risks"), before);
    update(&repository, "DELETE WHERE { ?note <urn:x:about> ?r }").unwrap();
    assert_eq!(rows(&repository, &about), [""; 0]);
}

#[test]
fn a_failing_operation_undoes_the_earlier_ones() {
    let repository = pump();
    let before = graph(&repository, "risks");
    let error = update(
        &repository,
        "DELETE WHERE { ?r mim:product.name ?n } ; DROP GRAPH <urn:x:missing>",
    )
    .unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert_eq!(graph(&repository, "risks"), before);
}

#[test]
fn derived_graphs_cannot_be_written_and_go_with_their_model() {
    let repository = pump();
    for text in [
        "INSERT DATA { GRAPH <risks/derived> { <a:a> <a:b> <a:c> } }",
        "CLEAR GRAPH <risks/derived>",
    ] {
        assert!(
            update(&repository, text)
                .unwrap_err()
                .message()
                .contains("computed")
        );
    }
    let warnings = update(&repository, "DELETE WHERE { ?r risk:id 'SEAL' }").unwrap();
    assert!(warnings.to_string().contains("is derived"), "{warnings}");
    assert!(!graph(&repository, "risks/derived").is_empty());
    update(&repository, "DROP GRAPH <risks>").unwrap();
    assert!(graph(&repository, "risks/derived").is_empty());
    assert_eq!(repository.models().unwrap().len(), 1);
}

#[test]
fn a_graph_that_is_no_part_21_is_an_error_that_names_the_subject() {
    let repository = pump();
    update(
        &repository,
        "INSERT DATA { <risks/100> mim:product.name 'A second name' }",
    )
    .unwrap();
    let error = export(&repository, "risks").unwrap_err().to_string();
    assert!(
        error.contains("risks/100") && error.contains("product.name"),
        "{error}"
    );
}

#[test]
fn a_failed_import_changes_nothing() {
    let repository = pump();
    let (before, text) = (export(&repository, "risks").unwrap(), example("risks.stp"));
    for name in ["risks.stp", "other.stp"] {
        assert_eq!(
            import(&repository, name, &text[..text.len() / 2])
                .unwrap_err()
                .kind(),
            ErrorKind::Syntax
        );
    }
    assert_eq!(export(&repository, "risks").unwrap(), before);
    assert_eq!(repository.models().unwrap().len(), 2);
}

#[test]
fn graphs_are_copied_and_moved_as_they_are_stored() {
    let repository = pump();
    let before = graph(&repository, "risks");
    update(&repository, "MOVE <risks> TO DEFAULT").unwrap();
    assert!(graph(&repository, "risks").is_empty());
    update(&repository, "MOVE DEFAULT TO <risks>").unwrap();
    assert!(graph(&repository, "risks") == before);
    assert!(!graph(&repository, "risks/derived").is_empty());
}

#[test]
fn an_edit_reaches_each_model_that_has_the_instance_under_any_name_of_the_attribute() {
    let repository = pump();
    update(&repository, "COPY <risks> TO <copy>").unwrap();
    let inherited = RENAME.replacen("mim:product.name", "mim:risk.name", 2);
    assert!(update(&repository, &inherited).unwrap().is_empty());
    for model in ["risks", "copy"] {
        assert!(
            export(&repository, model)
                .unwrap()
                .contains("=RISK('SEAL','It''s renamed',"),
            "{model}"
        );
    }
}

#[test]
fn an_edit_of_a_derived_view_is_refused_and_a_misspelt_class_is_noticed() {
    let repository = pump();
    for property in ["arm:product.name", "risk:name"] {
        let error = update(
            &repository,
            &format!("INSERT DATA {{ <risks/100> {property} 'New' }}"),
        )
        .unwrap_err();
        assert!(
            error.to_string().contains("change the mim: triples"),
            "{error}"
        );
    }
    let warnings = update(
        &repository,
        "INSERT DATA { GRAPH <risks> { [] a mim:rsik } }",
    )
    .unwrap();
    assert!(warnings.to_string().contains("mim:risk"), "{warnings}");
}

#[test]
fn an_insert_that_looks_like_a_copy_sees_all_graphs() {
    let repository = pump();
    let text = "INSERT { GRAPH <all> { ?s ?p ?o } } WHERE { ?s ?p ?o } ; ADD DEFAULT TO <none>";
    update(&repository, text).unwrap();
    assert!(graph(&repository, "all").len() > graph(&repository, "risks").len());
    assert!(graph(&repository, "none").is_empty());
}

#[test]
fn a_copy_needs_its_source_and_makes_its_target() {
    let repository = pump();
    for request in [
        "ADD SILENT <none> TO <other> ; COPY <riks> TO <assembly>",
        "COPY SILENT <risks> TO <risks> ; COPY <riks> TO <assembly>",
    ] {
        let error = update(&repository, request).unwrap_err();
        assert!(error.message().contains("riks"), "{error}");
    }
    let error = update(&repository, "COPY <riks> TO <assembly>").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::NotFound);
    assert!(!graph(&repository, "assembly").is_empty());
    for text in [
        "COPY SILENT <riks> TO <other>",
        "ADD <riks> TO <assembly>",
        "CREATE GRAPH <a:empty> ; COPY <a:empty> TO <a:copy> ; DROP GRAPH <a:copy>",
    ] {
        update(&repository, text).unwrap();
    }
}

#[test]
fn a_triple_that_an_earlier_operation_repeats_counts_once() {
    let repository = Repository::in_memory(&OpenOptions::default()).unwrap();
    let text = "INSERT DATA { GRAPH <a:g> { <a:s> <a:p> 1 } GRAPH <a:h> { <a:s> <a:p> 1 } } ;
        INSERT { <a:s> <a:count> ?n } WHERE { SELECT (COUNT(*) AS ?n) { ?s <a:p> ?o } }";
    update(&repository, text).unwrap();
    assert_eq!(
        rows(&repository, &Query::new("SELECT ?n { ?s <a:count> ?n }")),
        ["1"]
    );
}

#[test]
fn graphs_can_be_dropped_while_they_are_listed() {
    let (done, ended) = std::sync::mpsc::channel();
    std::thread::spawn(move || {
        let repository = pump();
        let listing = repository.query(&Query::new("SELECT ?g { GRAPH ?g {} }"));
        let steprdf::oxigraph::sparql::QueryResults::Solutions(graphs) =
            listing.unwrap().into_results()
        else {
            panic!("no rows");
        };
        let mut listed = 0;
        for _ in graphs {
            update(&repository, "DROP ALL").unwrap();
            listed += 1;
        }
        done.send(listed).unwrap();
    });
    // The wait only turns a deadlock into a failure.
    assert_eq!(
        ended.recv_timeout(std::time::Duration::from_secs(120)),
        Ok(5)
    );
}

#[test]
fn literals_come_back_as_the_manual_says() {
    let manual = std::fs::read_to_string(crate::support::project("docs/stores.md")).unwrap();
    let rows = manual.lines().filter(|line| line.starts_with("| `\""));
    let pairs: Vec<Vec<_>> = rows
        .map(|row| row.split('`').skip(1).step_by(2).collect())
        .collect();
    assert!(pairs.len() > 5);
    for (threshold, pair) in [0, u64::MAX]
        .into_iter()
        .flat_map(|n| pairs.iter().map(move |it| (n, it)))
    {
        let mut options = steprdf::OpenOptions::default();
        options.pack_above = Some(threshold);
        let repository = steprdf::Repository::in_memory(&options).unwrap();
        let insert = format!(
            "INSERT DATA {{ GRAPH <x:g> {{ <x:s> <x:p> {} }} }}",
            pair[0]
        );
        repository.update(&steprdf::Query::new(insert)).unwrap();
        let all = repository.query(&steprdf::Query::new("SELECT ?o { <x:s> ?p ?o }"));
        let stored = all.unwrap().rows().unwrap()[0]["o"].to_string();
        let short = stored.replace("<http://www.w3.org/2001/XMLSchema#", "xsd:");
        assert_eq!(short.trim_end_matches('>'), pair[pair.len() - 1]);
    }
}
