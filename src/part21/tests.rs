use super::arbitrary::{self, written};
use super::*;
use crate::ErrorKind;
use proptest::prelude::*;

fn file(data: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('X'));\nENDSEC;\nDATA;\n\
         {data}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

fn read(bytes: &[u8], lenient: bool) -> crate::Result<(Vec<String>, String)> {
    let (document, warnings) = Reader::new(bytes, None, lenient)?.read_document()?;
    let instances = document.instances.iter().map(Instance::to_string).collect();
    Ok((instances, warnings.to_string()))
}

#[test]
fn strings_are_read_as_exporters_write_them() {
    let cases = [
        ("'it''s'", "it's"),
        (r"'a\\b'", r"a\b"),
        (r"'\X\E9\X2\03a9D83DDE42\X0\\X4\0001F642\X0\'", "éΩ🙂🙂"),
        (r"'\S\D\PE\\S\D'", "ÄФ"),
        ("'bro\r\nken \\X2\\04\n1F\\X\n0\\'", "broken П"),
        ("'it'\n's'", "it's"),
        (r"'ends in \S\''", "ends in §"),
        (r"'\S\' 5'", "§ 5"),
        (r"'\S\', 5'", "§, 5"),
        (r"'doubled \S\'' inside'", "doubled § inside"),
        (r"'doubled \S\'''", "doubled §"),
        (r"'\X2\00C4\X0\S\X2\00C4\X0\'", "ÄSÄ"),
        (r"'C:\Users\new\'", r"C:\Users\new\"),
        (r"'C:\S\'", r"C:\S\"),
        (r"'\X2\00C\X0\ and \X\Z'", r"\X2\00C\X0\ and \X\Z"),
        (r"'\X2\D800\X0\'", r"\X2\D800\X0\"),
        ("'/* no comment */ a);'", "/* no comment */ a);"),
    ];
    for (source, text) in cases {
        let document = parse_document(&file(&format!("#1=A({source},'next');\n#2=B('b');")));
        let expected = [text, "next"].map(|text| Value::String(text.to_owned()));
        assert_eq!(
            document.unwrap().instances[0].records[0].values,
            expected,
            "{source}"
        );
    }
}

#[test]
fn loose_spellings_come_out_in_the_standard_one() {
    let cases = [
        (
            "#0 = a ( 1.e-5 , .t. , +2 , .5 , 1e3 ) ;",
            "#0=A(1.E-05,.T.,2,0.5,1000.);",
        ),
        ("#5000000000=A(/* c */#007/**/);", "#5000000000=A(#7);"),
        ("#1=(b() a(*));", "#1=(A(*)B());"),
        ("#1=A($$,\"0af\",!t((1)));", "#1=A($,$,\"0AF\",!T((1)));"),
        (
            "#1=A(-1.#IND,1.#INF00,-1.#INF,1.#QNAN);",
            "#1=A(-1.#IND,1.#INF,-1.#INF,-1.#IND);",
        ),
        (
            "#1=A(0.0,-0.0,100.0,1.5E300,0.00015);",
            "#1=A(0.,-0.,100.,1.5E+300,0.00015);",
        ),
    ];
    for (source, expected) in cases {
        assert_eq!(read(file(source).as_bytes(), false).unwrap().0, [expected]);
    }
}

#[test]
fn what_would_lose_data_is_refused_at_its_place() {
    let cases = [
        ("#1=A();\n#1=B();", 9, 1, "#1: duplicate instance number"),
        ("#1=A((1.5,2.53.5));", 8, 15, "#1: two numbers run together"),
        ("#1=A((1.5-2.5));", 8, 10, "two numbers run together"),
        ("#1=A('open,$);\n#2=B('x');", 8, 6, "#1: unclosed string"),
        ("#1=A('open);\n#2=B(');", 8, 6, "#1: unclosed string"),
        ("#1=A('open);", 8, 6, "#1: unclosed string"),
        ("#1=A();\n/* open", 9, 1, "unclosed comment"),
        ("#1=A(1)\n#2=B();", 9, 1, "#1: expected ';'"),
        ("#1=A(1,,2);", 8, 8, "expected a value"),
        ("#1=A(1.E999);", 8, 6, "does not fit"),
        ("#1=A(99999999999999999999);", 8, 6, "does not fit"),
        ("#1=(A()A());", 8, 12, "has A twice"),
    ];
    for (source, line, column, cause) in cases {
        for line_end in ["\n", "\r\n", "\r"] {
            let error = parse_document(&file(source).replace('\n', line_end)).unwrap_err();
            assert!(error.message().contains(cause), "{source}: {error}");
            assert_eq!(
                (error.line(), error.column()),
                (Some(line), Some(column)),
                "{error}"
            );
        }
    }
}

#[test]
fn a_file_cut_anywhere_is_refused() {
    let whole = file("#1=A('text',(1.5,#2),.T.);\n#2=(B()C(\"0F\"));");
    for end in 0..whole.trim_end().len() {
        assert!(parse_document(&whole[..end]).is_err(), "cut at {end}");
    }
}

#[test]
fn a_lenient_reader_skips_bad_records_only() {
    let text = file("#1=A();\n#2=B(1.2.3);#3=C();\n#1=D();\n#4=E('open);\n#5=F('x');");
    let (instances, warnings) = read(text.as_bytes(), true).unwrap();
    assert_eq!(instances, ["#1=A();", "#3=C();", "#5=F('x');"]);
    assert_eq!(warnings.matches("skipped").count(), 3, "{warnings}");
}

#[test]
fn a_lenient_reader_keeps_a_record_without_its_one_bad_value() {
    let bad_values = [
        "..",
        ".T",
        ".A B.",
        "",
        "-",
        "1.E",
        "1.E+999",
        "NaN",
        "#",
        "\"0G\"",
        "T(..)",
        "(1.,..)",
        "T()",
        "99999999999999999999",
    ];
    for bad in bad_values {
        let text = file(&format!("#1=A('a',{bad},#2);"));
        assert!(read(text.as_bytes(), false).is_err(), "{bad}");
        let (instances, warnings) = read(text.as_bytes(), true).unwrap();
        assert_eq!(instances, ["#1=A('a',$,#2);"], "{bad}");
        assert!(warnings.contains("a value is read as $"), "{warnings}");
    }
}

#[test]
fn a_lenient_reader_never_shifts_values_that_may_have_lost_a_comma() {
    for pair in [
        "#1#2", "#11.5", "1 2", ".T..F.", "(1)(2)", "1T(2)", "'a'2", "$.T.",
    ] {
        let text = file(&format!("#1=A({pair},3);#2=B();"));
        assert_eq!(
            read(text.as_bytes(), true).unwrap().0,
            ["#2=B();"],
            "{pair}"
        );
    }
}

#[test]
fn a_lenient_reader_knows_comments_when_it_looks_for_the_next_record() {
    for after in [
        "\n/* a */ #2=B();\n/* b */ #3=C();",
        "\n/*\n#9=OLD();\n*/\n#2=B();#3=C();",
    ] {
        let text = file(&format!("#1=A(1.2.3);{after}"));
        let instances = read(text.as_bytes(), true).unwrap().0;
        assert_eq!(instances, ["#2=B();", "#3=C();"], "{after}");
    }
    let text = file("#1=A(1.2.3);\n/* open\n  #2=B();");
    assert_eq!(read(text.as_bytes(), true).unwrap().0, ["#2=B();"]);
}

#[test]
fn a_second_file_after_the_end_is_not_dropped_in_silence() {
    let error = parse_document(&file("#1=A();").repeat(2)).unwrap_err();
    assert!(error.message().contains("a second Part 21 file"), "{error}");
}

#[test]
fn limits_refuse_deep_nesting_and_long_words_but_not_long_lists() {
    for source in ["(".repeat(100_000), "T(".repeat(100_000), "1".repeat(2000)] {
        let error = parse_document(&file(&format!("#1=A({source});"))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit, "{error}");
    }
    let long = parse_document(&file(&format!("#1=A(({}#1));", "#1,".repeat(999_999)))).unwrap();
    assert!(
        matches!(&long.instances[0].records[0].values[0], Value::List(l) if l.len() == 1_000_000)
    );
}

#[test]
fn lines_are_counted_across_the_pieces_of_a_large_file() {
    let data: String = (1..=40_000)
        .map(|id| format!("#{id}=A('ü',1.#INF);\r\n"))
        .collect();
    let document = parse_document(&file(&data)).unwrap();
    assert_eq!(document.instances.len(), 40_000);
    assert!(
        document
            .instances
            .iter()
            .all(|instance| instance.line == instance.id + 7)
    );
}

#[test]
fn a_backslash_inside_a_two_byte_character_is_no_escape() {
    for (encoding, name) in [
        (encoding_rs::SHIFT_JIS, "ソケット表"),
        (encoding_rs::GBK, "螺栓装配体運"),
    ] {
        let source = file(&format!("#1=A('{name}','{name}');"));
        let bytes = encoding.encode(&source).0;
        assert!(bytes.contains(&b'\\'));
        let (instances, warnings) = read(&bytes, false).unwrap();
        assert_eq!(instances, read(source.as_bytes(), false).unwrap().0);
        assert!(warnings.contains(encoding.name()), "{warnings}");
    }
}

proptest! {
    #![proptest_config(arbitrary::seeded(300))]

    #[test]
    fn written_instances_read_back_the_same(document in arbitrary::document(arbitrary::record())) {
        let text = written(&document);
        prop_assert!(text.is_ascii());
        let mut again = parse_document(&text).unwrap().instances;
        again.iter_mut().for_each(|instance| instance.line = 0);
        prop_assert_eq!(again, document.instances);
    }
}

#[test]
fn a_real_that_becomes_zero_gives_a_warning() {
    for (real, warns) in [
        ("1.E-999", true),
        ("-0.02E-400", true),
        ("0.00E-999", false),
        ("5.E-324", false),
    ] {
        let (_, warnings) = read(file(&format!("#1=A({real});")).as_bytes(), false).unwrap();
        assert_eq!(warnings.contains("read as 0"), warns, "{real}: {warnings}");
    }
}
