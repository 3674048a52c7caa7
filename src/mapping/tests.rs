use super::*;
use crate::part21::arbitrary::{self, written};
use crate::part21::{Document, Record, Value, parse_document};
use crate::schemas::bundled_mim;
use oxigraph::io::{RdfFormat, RdfParser};
use oxigraph::model::Triple;
use oxigraph::store::Store;
use proptest::prelude::*;

fn model() -> ModelIri {
    Base::new("http://example.org/")
        .unwrap()
        .model("m")
        .unwrap()
}

fn document(data: &str) -> Document {
    let header = "ISO-10303-21;HEADER;FILE_SCHEMA(('RISK_DEFINITION_MIM'));ENDSEC;DATA;";
    parse_document(&format!("{header}{data}ENDSEC;END-ISO-10303-21;")).unwrap()
}

fn triples(document: &Document) -> Vec<Triple> {
    let mut triples = Vec::new();
    document_to_triples(
        document,
        &model(),
        Some(bundled_mim()),
        Namespace::mim(),
        &mut triples,
    )
    .unwrap();
    triples
}

fn rebuild(triples: &[Triple], schemas: &SchemaLookup<'_>) -> crate::Result<Rebuilt> {
    let mut rebuilder = Rebuilder::default();
    triples
        .iter()
        .try_for_each(|triple| rebuilder.triple(triple.as_ref()))?;
    rebuilder.finish(&model(), schemas)
}

/// Through a store, which shuffles the triples and rewrites their literals, and with no schema.
fn round_trip(document: &Document) -> Rebuilt {
    let store = Store::new().unwrap();
    let quads = triples(document)
        .into_iter()
        .map(|triple| triple.in_graph(model().graph()));
    store.extend(quads).unwrap();
    let stored: Vec<Triple> = store.iter().map(|quad| quad.unwrap().into()).collect();
    rebuild(&stored, &|_| Vec::new()).unwrap()
}

fn turtle(text: &str) -> Vec<Triple> {
    let prefixes = vocabulary::PREFIXES
        .iter()
        .map(|(name, iri)| format!("@prefix {name}: <{iri}> ."));
    let text = format!(
        "{} @prefix : <http://example.org/m/> . @prefix ex: <http://example.com/> . {text}",
        prefixes.collect::<String>()
    );
    let quads = RdfParser::from_format(RdfFormat::Turtle).for_slice(&text);
    quads.map(|quad| quad.unwrap().into()).collect()
}

fn by_hand(text: &str) -> crate::Result<(Vec<String>, String)> {
    let rebuilt = rebuild(&turtle(text), &|_| vec![bundled_mim()])?;
    let instances = rebuilt
        .document
        .instances
        .iter()
        .map(ToString::to_string)
        .collect();
    Ok((instances, rebuilt.warnings.to_string()))
}

#[test]
fn instances_map_to_the_documented_triples() {
    let cases = [
        (
            "#1=RISK('R','n',$,(#3,#2));",
            r#":1 a mim:risk; mim:product.id "R"; mim:product.name "n";
               mim:product.frame_of_reference :2, :3; p21:order "product.frame_of_reference #3 #2 "."#,
        ),
        (
            "#1=RSKRLT('a','b',$,#2,#3);",
            r#":1 a mim:risk_relationship; mim:product_relationship.id "a";
               mim:product_relationship.name "b"; mim:product_relationship.relating_product :2;
               mim:product_relationship.related_product :3."#,
        ),
        (
            "#1=(NAMED_UNIT(*)SI_UNIT(.MILLI.,.SECOND.)TIME_UNIT());",
            ":1 a mim:si_unit, mim:time_unit; mim:si_unit.prefix mim:si_prefix.milli;
               mim:si_unit.name mim:si_unit_name.second.",
        ),
        (
            "#1=VALUE_REPRESENTATION_ITEM('',RATIO_MEASURE(0.5));",
            r#":1 a mim:value_representation_item; mim:representation_item.name "";
                 mim:value_representation_item.value_component :1\/value_component.
               :1\/value_component a mim:ratio_measure; rdf:value "0.5"^^xsd:double."#,
        ),
        (
            "#1=CARTESIAN_POINT('',(1.,2),(#2),$);",
            r#":1 a mim:cartesian_point; p21:arg1 ""; p21:arg2 "[1.0,2]"^^rdf:JSON;
                 p21:arg3 :1\/arg3\/1; p21:arity 4.
               :1\/arg3\/1 rdf:first :2; rdf:rest rdf:nil."#,
        ),
        (
            "#1=PRODUCT('too few');",
            r#":1 a mim:product; p21:arg1 "too few"."#,
        ),
    ];
    let sorted = |triples: Vec<Triple>| {
        let of_instance = |triple: &Triple| triple.subject.to_string().contains("/m/1");
        let mut lines: Vec<_> = triples
            .into_iter()
            .filter(of_instance)
            .map(|t| t.to_string())
            .collect();
        lines.sort();
        lines
    };
    for (data, expected) in cases {
        assert_eq!(
            sorted(triples(&document(data))),
            sorted(turtle(expected)),
            "{data}"
        );
    }
}

#[test]
fn every_oddity_of_a_file_survives() {
    let text = "ISO-10303-21;HEADER;FILE_DESCRIPTION($,'2;1');FILE_NAME('short');
        FILE_SCHEMA(('A','B'));!MINE((1,'x'),$);ENDSEC;
        ANCHOR;<a>=#1{kind:'part'};<b>=(<c#d>,$,@3);ENDSEC;
        REFERENCE;#99=<other.stp#x>;@3=<#y>;ENDSEC;
        DATA('one',('A'));
        #0=PRODUCT('',*,$,());#1=PRODUCT('','',$,$);#2=PRODUCT('','',$,(#9,#9,#404,#0));
        #3=SI_UNIT($,$,.METRE.);#4=SI_UNIT(#5,$,.METRE.);#5=DIMENSIONAL_EXPONENTS(1,0.,0.,0.,0.,0.,-0.);
        #6=(NAMED_UNIT(*)SI_UNIT($,.GRAM.));#7=(SI_UNIT($,.GRAM.)TIME_UNIT());#8=(PRODUCT_CATEGORY('',$));
        ENDSEC;DATA;ENDSEC;DATA('three',('B'));
        #9=SI_UNIT(*,.NO_SUCH.,.METRE.);#10=X((1.#INF,-1.#IND,1.E-300),((),(1)),.T.,.U.,\"0F\");#11=RISK();
        #12=MEASURE_WITH_UNIT(TIME_MEASURE(3),#99);#5000000000=PERSON('',$,$,('b','a','b'),(),$);
        ENDSEC;END-ISO-10303-21;";
    let original = parse_document(text).unwrap();
    let rebuilt = round_trip(&original);
    assert_eq!(written(&rebuilt.document), written(&original));
    assert!(rebuilt.warnings.is_empty(), "{}", rebuilt.warnings);
}

#[test]
fn rdf_by_hand_gets_numbers_and_real_slots() {
    let text = r#"
        ex:flood a mim:risk, mim:product; mim:product.id "R-9"; mim:risk.name "Flood"@en;
            mim:product.frame_of_reference :7; rdfs:seeAlso ex:report.
        [] a mim:risk_perception_formation; mim:product_definition_formation.id "1";
            mim:risk_perception_formation.of_risk ex:flood.
        :2 a mim:measure_with_unit;
            mim:measure_with_unit.value_component [ a mim:ratio_measure; rdf:value 1 ].
        :3 a mim:representation; mim:representation.items (:2 :1)."#;
    let (instances, warnings) = by_hand(text).unwrap();
    let expected = [
        "#2=MEASURE_WITH_UNIT(RATIO_MEASURE(1.),$);",
        "#3=REPRESENTATION($,(#2,#1),$);",
        "#8=RISK('R-9','Flood',$,(#7));",
        "#9=RISK_PERCEPTION_FORMATION('1',$,#8);",
    ];
    assert_eq!(instances, expected);
    assert!(
        warnings.contains("left out 1 triple") && warnings.contains("seeAlso"),
        "{warnings}"
    );
}

#[test]
fn blank_nodes_get_the_same_numbers_in_any_order() {
    let lines = ["a", "b", "c", "d"].map(|id| format!("[] a mim:product; mim:product.id '{id}'."));
    let reversed: String = lines.iter().rev().cloned().collect();
    assert_eq!(
        by_hand(&lines.concat()).unwrap(),
        by_hand(&reversed).unwrap()
    );
}

#[test]
fn an_edited_set_keeps_the_order_of_what_is_left() {
    let text = r#":1 a mim:representation; mim:representation.items :2, :4, :9;
        p21:order "representation.items #9 #3 #4 "."#;
    assert_eq!(
        by_hand(text).unwrap().0,
        ["#1=REPRESENTATION($,(#9,#4,#2),$);"]
    );
}

#[test]
fn a_graph_that_cannot_be_written_names_its_subject() {
    let names = ":1 a mim:person; mim:person.middle_names _:a.";
    let doubling: String = (0..50)
        .map(|n| format!("_:n{n} rdf:first _:n{0}; rdf:rest (_:n{0}).", n + 1))
        .collect();
    let cases = [
        (
            ":1 a mim:product; mim:product.id 'a', 'b'.".to_owned(),
            "2 values",
        ),
        (":1 a mim:x; p21:arg1 1, 2.".to_owned(), "2 values"),
        (format!("{names} _:a rdf:first 'x'."), "broken"),
        (
            format!("{names} _:a rdf:first 'x'; rdf:rest _:b. _:b rdf:first 'y'; rdf:rest _:a."),
            "cycle",
        ),
        (
            format!("{names} _:a rdf:first _:a; rdf:rest rdf:nil."),
            "contains itself",
        ),
        (
            format!(":1 a mim:x; p21:arg1 _:n0. {doubling} _:n50 rdf:first 1; rdf:rest ()."),
            "unfold",
        ),
        (":1 a mim:x; p21:arg99999999999 1.".to_owned(), "claims"),
        (
            ":1 a mim:x; p21:arg1 'many'^^xsd:integer.".to_owned(),
            "datatype",
        ),
        (
            ":1 a mim:x; p21:arg1 '#1);#2=Y('^^p21:external.".to_owned(),
            "datatype",
        ),
        (":1 a mim:prodcut.".to_owned(), "did you mean product?"),
    ];
    for (text, cause) in cases {
        let message = by_hand(&text).unwrap_err().to_string();
        assert!(
            message.contains("<http://example.org/m/1>") && message.contains(cause),
            "{message}"
        );
    }
}

#[test]
fn a_long_list_overflows_nothing() {
    let mut long = document("#1=X(());");
    long.instances[0].records[0].values = vec![Value::List(vec![Value::Reference(1); 200_000])];
    let rebuilt = rebuild(&triples(&long), &|_| Vec::new()).unwrap();
    assert_eq!(
        rebuilt.document.instances[0].records,
        long.instances[0].records
    );
}

/// Records of bundled entities, with values that fit their slots more often than not.
fn known_record() -> impl Strategy<Value = Record> {
    let text = || arbitrary::text().prop_map(Value::String).boxed();
    let reference = || (0..6u64).prop_map(Value::Reference).boxed();
    let many = |member| {
        prop::collection::vec(member, 0..4)
            .prop_map(Value::List)
            .boxed()
    };
    let number = || {
        prop_oneof![
            arbitrary::real().prop_map(Value::Real),
            any::<i64>().prop_map(Value::Integer)
        ]
    };
    let measure =
        number().prop_map(|value| Value::Typed("TIME_MEASURE".to_owned(), Box::new(value)));
    let item = |item: &str| Just(Value::Enumeration(item.to_owned())).boxed();
    let record = |keyword: &'static str, slots: Vec<BoxedStrategy<Value>>| {
        let loosely =
            |slot| prop_oneof![8 => slot, 1 => Just(Value::Unset), 1 => arbitrary::value()];
        let slots: Vec<_> = slots.into_iter().map(loosely).collect();
        slots.prop_map(move |values| Record::new(keyword, values))
    };
    prop_oneof![
        record("PRODUCT", vec![text(), text(), text(), many(reference())]),
        record("RISK", Vec::new()),
        record(
            "PERSON",
            vec![
                text(),
                text(),
                text(),
                many(text()),
                many(text()),
                many(text())
            ]
        ),
        record("MEASURE_WITH_UNIT", vec![measure.boxed(), reference()]),
        record("DERIVED_UNIT_ELEMENT", vec![reference(), number().boxed()]),
        record("NAMED_UNIT", vec![reference()]),
        record("SI_UNIT", vec![item("KILO"), item("GRAM")]),
        arbitrary::record(),
    ]
}

proptest! {
    #![proptest_config(arbitrary::seeded(400))]

    #[test]
    fn generated_instances_come_back_the_same(document in arbitrary::document(known_record())) {
        let rebuilt = round_trip(&document);
        prop_assert_eq!(written(&rebuilt.document), written(&document));
        prop_assert!(rebuilt.warnings.is_empty(), "{}", rebuilt.warnings);
    }
}
