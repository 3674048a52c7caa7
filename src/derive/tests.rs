//! The deriver as a whole, and the refresh against it.

use super::*;
use crate::graph::{expand, named};
use crate::mapping::{Base, document_to_triples};
use crate::part21::parse_document;
use oxigraph::model::{Graph as Triples, Literal, Term, Triple};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

const MIM_FILE: &str = include_str!("../../examples/risks.stp");
const ARM_FILE: &str = include_str!("../../examples/risks.arm.stp");

const CAD_PROPERTIES: &str = "#900=PRODUCT_DEFINITION_SHAPE('','',#32);
    #901=PROPERTY_DEFINITION('geometric validation property','',#900);
    #902=CARTESIAN_POINT('centre point',(1.,2.,3.));#903=DIRECTION('centre line',(0.,0.,1.));
    #904=REPRESENTATION_CONTEXT('','');#905=REPRESENTATION('centroid',(#902,#903),#904);
    #906=PROPERTY_DEFINITION_REPRESENTATION(#901,#905);#10=";
const IFC_FILE: &str = "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');
    FILE_NAME('','',(''),(''),'','','');FILE_SCHEMA(('IFC4'));ENDSEC;DATA;
    #1=IFCSPACE('s',$,'Hall',$,$,$,$,$,$,$,$);#2=IFCDOOR('d',$,'Door',$,$,$,$,'D1',$,$,$,$,$);
    #3=IFCRELCONTAINEDINSPATIALSTRUCTURE('r',$,$,$,(#2),#1);#4=IFCPOLYLINE((#5,#5));
    #5=IFCCARTESIANPOINT((0.,0.));#6=IFCPROPERTYSINGLEVALUE('Glazed',$,IFCBOOLEAN(.T.),$);
    #7=IFCPROPERTYSET('p',$,'Common',$,(#6));#8=IFCRELDEFINESBYPROPERTIES('q',$,$,$,(#2),#7);
    ENDSEC;END-ISO-10303-21;";

fn model() -> ModelIri {
    Base::default().model("m").unwrap()
}

fn triples_of(file: &str) -> Vec<Triple> {
    triples_of_document(&parse_document(file).unwrap())
}

fn triples_of_document(document: &Document) -> Vec<Triple> {
    let choice = Schemas::default()
        .choose(&document.header.schema_names())
        .unwrap();
    let mut triples = Vec::new();
    document_to_triples(
        document,
        &model(),
        choice.schema,
        choice.namespace,
        &mut triples,
    )
    .unwrap();
    triples
}

fn derived(source: &[Triple]) -> Triples {
    derived_by(Deriver::new(&model(), &Schemas::default()), source)
}

fn derived_by(mut deriver: Deriver, source: &[Triple]) -> Triples {
    source
        .iter()
        .for_each(|triple| deriver.triple(triple.as_ref()).unwrap());
    let derived = deriver.finish(&mut Warnings::default()).unwrap();
    let triples: Triples = derived.triples().collect();
    assert_eq!(triples.len(), derived.triples().count());
    triples
}

#[track_caller]
fn assert_same(found: &Triples, expected: &Triples, context: &str) {
    let only_in = |a: &Triples, b: &Triples| {
        a.iter()
            .filter(|t| !b.contains(*t))
            .map(|t| t.to_string())
            .collect::<Vec<_>>()
    };
    let (surplus, missing) = (only_in(found, expected), only_in(expected, found));
    assert!(
        surplus.is_empty() && missing.is_empty(),
        "{context}\nsurplus {surplus:#?}\nmissing {missing:#?}"
    );
}

#[test]
fn the_order_of_triples_does_not_matter_and_none_of_the_source_is_repeated() {
    let cad = include_str!("../../examples/assembly.stp").replacen("#10=", CAD_PROPERTIES, 1);
    for file in [MIM_FILE, ARM_FILE, &cad, IFC_FILE] {
        let mut source = triples_of(file);
        let streaming = Deriver::new(&model(), &Schemas::default()).in_instance_order();
        let expected = derived_by(streaming, &source);
        assert!(source.iter().all(|triple| !expected.contains(triple)));
        for seed in 0..3 {
            shuffle(&mut source, seed);
            assert_same(&derived(&source), &expected, &format!("seed {seed}"));
        }
    }
}

fn shuffle(triples: &mut [Triple], seed: u32) {
    triples.sort_by_cached_key(|triple| crate::text::fingerprint(&format!("{seed}{triple}")));
}

#[test]
fn geometry_hides_no_instance_whatever_its_iri_and_the_order() {
    let turtle = "@prefix mim: <https://w3id.org/steprdf/mim#> .
        <urn:x:valve> a mim:polyline .
        <urn:x:valve/jam> a mim:risk ; mim:product.id 'JAM' .
        <urn:x:seat> a mim:circle ; mim:product.id 'WEAR' ; a mim:risk .";
    let quads = oxigraph::io::RdfParser::from_format(oxigraph::io::RdfFormat::Turtle);
    let mut source: Vec<Triple> = quads
        .for_slice(turtle)
        .map(|it| it.unwrap().into())
        .collect();
    let id = named("risk:id");
    for seed in 0..12 {
        let found = derived(&source);
        let ids = found.triples_for_predicate(&id);
        let mut ids: Vec<_> = ids.map(|triple| triple.object.to_string()).collect();
        ids.sort();
        assert_eq!(ids, ["\"JAM\"", "\"WEAR\""], "seed {seed}");
        shuffle(&mut source, seed);
    }
}

#[test]
fn geometry_is_not_kept() {
    let points: String = (1000..2000)
        .map(|n| format!("#{n}=POLYLINE('',(#1,#2,#3));"))
        .collect();
    let schemas = Schemas::default();
    let kept = |file: &str, in_instance_order: bool| {
        let mut deriver = Deriver::new(&model(), &schemas);
        if in_instance_order {
            deriver = deriver.in_instance_order();
        }
        triples_of(file)
            .iter()
            .for_each(|triple| deriver.triple(triple.as_ref()).unwrap());
        let graph = deriver.into_workspace().graph;
        crate::graph::Triples::iter_matching(&graph, [None; 3]).count()
    };
    let with_points = MIM_FILE.replace("#628=", &format!("{points}#628="));
    assert_eq!(kept(&with_points, true), kept(MIM_FILE, true));
    assert_eq!(kept(&with_points, false), kept(MIM_FILE, true));
}

/// Checks that refreshing after a change gives what deriving afresh does.
fn assert_refreshes(before: &[Triple], after: &[Triple]) {
    let (old, new): (Triples, Triples) = (before.iter().collect(), after.iter().collect());
    let changed = before
        .iter()
        .filter(|t| !new.contains(*t))
        .chain(after.iter().filter(|t| !old.contains(*t)));
    let changed: Vec<Triple> = changed.cloned().collect();
    let mut stored = derived(before);
    let model = model();
    let outcome = refresh(
        &model,
        &Schemas::default(),
        &changed,
        &mut |graph, subject, predicate, object| {
            let graph = if graph == model.graph() {
                &new
            } else {
                &stored
            };
            let candidates: Vec<TripleRef<'_>> = match (subject, object) {
                (Some(subject), _) => graph.triples_for_subject(subject).collect(),
                (None, Some(object)) => graph.triples_for_object(object).collect(),
                (None, None) => graph.iter().collect(),
            };
            let matching = candidates
                .into_iter()
                .filter(|triple| predicate.is_none_or(|wanted| wanted == triple.predicate));
            Ok(matching.map(TripleRef::into_owned).collect())
        },
    );
    let Refresh::Patch(Patch { removed, added }) = outcome.unwrap() else {
        panic!("a small change is refreshed whole")
    };
    assert!(
        removed.iter().all(|triple| stored.remove(triple))
            && added.iter().all(|triple| stored.insert(triple))
    );
    assert_same(&stored, &derived(after), &format!("{changed:#?}"));
}

/// Removes a triple or an instance, or gives a triple the object of another with its predicate.
fn edited(source: &[Triple], kind: u8, which: usize, other: usize) -> Vec<Triple> {
    let chosen = &source[which % source.len()];
    let mut triples = source.to_vec();
    triples.retain(|triple| {
        if kind == 0 {
            triple.subject != chosen.subject
        } else {
            triple != chosen
        }
    });
    let alike: Vec<&Triple> = source
        .iter()
        .filter(|triple| triple.predicate == chosen.predicate)
        .collect();
    let object = match &chosen.object {
        Term::Literal(text) if kind == 2 => Literal::new_typed_literal("4", text.datatype()).into(),
        _ => alike[other % alike.len()].object.clone(),
    };
    if kind >= 2 && chosen.predicate.as_str() != expand("rdf:rest") {
        triples.push(Triple::new(
            chosen.subject.clone(),
            chosen.predicate.clone(),
            object,
        ));
    }
    triples
}

/// A register with every kind of quantity, as Part 21 in the MIM.
fn with_quantities() -> Vec<Triple> {
    let sheet = "ID,Risk,Frequency,Cost,Delay,Residual cost\nA,Leak,\"PERT(1, 2, 6) per month\",1/2/9 EUR,3 wks,1 EUR\nB,Fire,0.1/yr,500 EUR,2-4 days,";
    let (format, settings) = (crate::register::Format::Csv, Default::default());
    let read = crate::register::read(
        sheet.as_bytes(),
        format,
        "r.csv",
        None,
        &settings,
        &mut Warnings::default(),
    );
    triples_of_document(&read.unwrap().document)
}

#[test]
fn a_refresh_follows_a_change_to_any_number_of_a_quantity() {
    let source = with_quantities();
    let is_number = |it: &&Triple| matches!(&it.object, Term::Literal(it) if it.value().parse::<f64>().is_ok_and(|it| it != 0.0));
    let numbers = Vec::from_iter(source.iter().filter(is_number));
    assert!(numbers.len() > 20);
    for number in numbers {
        let mut changed = source.clone();
        changed.retain(|it| it != number);
        changed.push(Triple::new(
            number.subject.clone(),
            number.predicate.clone(),
            Literal::from(1.5),
        ));
        assert_refreshes(&source, &changed);
    }
}

proptest! {
    #![proptest_config(Config { cases: 24, rng_seed: RngSeed::Fixed(58), max_shrink_iters: 0, failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_refresh_gives_what_deriving_afresh_does(arm: bool, kind in 0..4u8, which: usize, other: usize) {
        let source = triples_of(if arm { ARM_FILE } else { MIM_FILE });
        let changed = edited(&source, kind, which, other);
        assert_refreshes(&source, &changed);
        assert_refreshes(&changed, &source);
    }

    #[test]
    fn a_refresh_of_quantities_gives_what_deriving_afresh_does(kind in 0..4u8, which: usize, other: usize) {
        let source = with_quantities();
        let changed = edited(&source, kind, which, other);
        assert_refreshes(&source, &changed);
        assert_refreshes(&changed, &source);
    }
}
