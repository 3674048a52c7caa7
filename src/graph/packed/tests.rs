use super::*;
use crate::mapping::TripleSink;
use oxigraph::model::{Literal, NamedNode, Triple};
use std::collections::BTreeSet;
use std::sync::Arc;

const ID: u64 = 7;

fn iri(tail: impl std::fmt::Display) -> NamedNode {
    NamedNode::new_unchecked(format!("urn:m/{tail}"))
}

/// Instance `n` refers to `n / 3`, has a text, and has a node under it. Each triple comes twice.
fn written(instances: u32, run_rows: usize) -> (Vec<u8>, Summary) {
    let mut writer = PackWriter::new("urn:", Some("urn:m/".to_owned()), None);
    writer.sorter.run_rows = run_rows;
    for n in (0..instances).rev().chain(0..instances) {
        for triple in [
            Triple::new(iri(n), iri("to"), iri(n / 3)),
            Triple::new(
                iri(n),
                iri("name"),
                Literal::from(format!("part {}", n % 500)),
            ),
            Triple::new(iri(n), iri("to"), iri(format_args!("{n}/list/{}", n % 4))),
        ] {
            writer.triple(triple.as_ref()).unwrap();
        }
    }
    match writer.finish(ID, None).unwrap() {
        (Bytes::Memory(bytes), summary) => (bytes, summary),
        _ => panic!("the pack was to stay in memory"),
    }
}

fn rows(
    pack: &Arc<Pack>,
    s: Option<Key>,
    p: Option<u32>,
    o: Option<Key>,
) -> crate::Result<BTreeSet<Row>> {
    let mut found = pack.matching(s, p, o)?;
    std::iter::from_fn(|| found.next_row().transpose()).collect()
}

#[test]
fn every_pattern_finds_what_a_filter_finds() {
    // Enough rows for several pages of the index.
    let (bytes, summary) = written(25_000, sorter::RUN_ROWS);
    let pack = Arc::new(Pack::open(ID, Bytes::Memory(bytes)).unwrap());
    let all = rows(&pack, None, None, None).unwrap();
    assert_eq!((all.len(), summary.triples), (75_000, 75_000));
    assert!(summary.is_self_contained && !summary.names_other_models);
    for sample in all.iter().step_by(9973).chain(all.last()) {
        for given in 1..8 {
            let s = (given & 1 > 0).then_some(sample.subject);
            let p = (given & 2 > 0).then_some(sample.predicate);
            let o = (given & 4 > 0).then_some(sample.object);
            let matches = |row: &&Row| {
                s.is_none_or(|s| s == row.subject)
                    && p.is_none_or(|p| p == row.predicate)
                    && o.is_none_or(|o| o == row.object)
            };
            let expected: BTreeSet<Row> = all.iter().filter(matches).copied().collect();
            assert!(
                rows(&pack, s, p, o).unwrap() == expected,
                "{sample:?} {given}"
            );
        }
    }
    let find = |text| pack.find(Section::Terms, text, text_hash(text)).unwrap();
    let id = find("\"part 321").unwrap();
    let mut reader = TextReader::default();
    assert_eq!(
        pack.text(Section::Terms, id, &mut reader).unwrap(),
        "\"part 321"
    );
    assert_eq!(
        rows(&pack, None, None, Some(Key::text(id))).unwrap().len(),
        50
    );
    assert_eq!(find("\"part 500"), None);
}

#[test]
fn merged_runs_give_the_same_file_as_one_sort() {
    assert!(written(2000, 700).0 == written(2000, sorter::RUN_ROWS).0);
}

#[test]
fn only_a_plain_number_names_an_instance() {
    assert_eq!(split_instance("0"), Some((0, "")));
    assert_eq!(split_instance("12/items/3"), Some((12, "/items/3")));
    for tail in ["", "012", "12x", "+1", "2147483648", "source"] {
        assert_eq!(split_instance(tail), None, "{tail}");
    }
}

/// Reads every block of a pack.
fn read_all(id: u64, bytes: Vec<u8>) -> crate::Result<()> {
    let pack = Arc::new(Pack::open(id, Bytes::Memory(bytes))?);
    for row in rows(&pack, None, None, None)? {
        rows(&pack, None, Some(row.predicate), None)?;
        rows(&pack, None, None, Some(row.object))?;
        let texts = [
            (Section::Predicates, Some(row.predicate)),
            (Section::Terms, row.object.number().err()),
            (Section::Paths, row.object.path()),
        ];
        for (section, id) in texts.into_iter().filter_map(|(it, id)| Some((it, id?))) {
            let text = pack
                .text(section, id, &mut TextReader::default())?
                .to_owned();
            assert_eq!(pack.find(section, &text, text_hash(&text))?, Some(id));
        }
    }
    Ok(())
}

#[test]
fn any_changed_byte_any_cut_and_another_pack_are_noticed() {
    let (bytes, _) = written(5, sorter::RUN_ROWS);
    read_all(ID, bytes.clone()).unwrap();
    assert!(read_all(ID + 1, bytes.clone()).is_err());
    for place in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[place] ^= 1 << (place % 8);
        assert!(read_all(ID, changed).is_err(), "byte {place}");
        assert!(
            read_all(ID, bytes[..place].to_vec()).is_err(),
            "cut at {place}"
        );
    }
}
