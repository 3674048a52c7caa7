//! One register, saved as text in the ways that people save it.

use super::{Model, example, parse, print};

#[test]
fn encodings_and_separators_make_no_difference() {
    let text = example().replace(
        "Mechanical seal runs dry",
        "Торцевое уплотнение работает всухую и перегревается",
    );
    let expected = Model::of(&text, &[]).data;
    let rows = parse(&text);
    let utf16 = format!("\u{feff}{}", print(&rows, b'\t'))
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect();
    let forms: [(&str, Vec<u8>); 6] = [
        ("a byte-order mark", format!("\u{feff}{text}").into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("UTF-16 with tabs", utf16),
        (
            "a code page",
            encoding_rs::WINDOWS_1251
                .encode(&print(&rows, b';'))
                .0
                .into(),
        ),
        (
            "a declared separator",
            format!("sep=|\n{}", print(&rows, b'|')).into(),
        ),
    ];
    for (form, bytes) in forms {
        assert!(Model::of(bytes, &[]).data == expected, "{form}");
    }
}

#[test]
fn one_letter_in_a_code_page_spoils_no_other() {
    let bytes = [
        &b"ID,Risk,Description\n1,Caf\xe9,"[..],
        "Пожар\n".as_bytes(),
    ]
    .concat();
    let model = Model::of(bytes, &[]);
    assert_eq!(
        model.warns("not UTF-8").data,
        Model::of("ID,Risk,Description\n1,Café,Пожар\n", &[]).data
    );
}

#[test]
fn titles_empty_rows_and_repeated_headers_make_no_difference() {
    let text = example();
    let lines: Vec<&str> = text.lines().collect();
    let (first, second) = (lines[..9].join("\n"), lines[9..].join("\n"));
    let model = Model::of(
        format!(
            "Risks\nOwner,Quality\n\n{first}\n,,,\n\n{}\n{second}\n\n",
            lines[0]
        ),
        &[],
    );
    model
        .warns("row 1 is above the header")
        .warns("row 15 repeats the header");
    assert!(model.data == Model::of(&text, &[]).data);
}

#[test]
fn a_header_on_two_rows_tells_the_stages_apart() {
    let rows = "ID,Risk,Inherent risk,,Residual risk,,Owner\n,,Likelihood,Impact,Likelihood,Impact,\nR-1,Fire,0.4,5,0.1,2,QA\n";
    let model = Model::of(rows, &[]);
    model
        .has("RATIO_MEASURE(0.1)")
        .has("'R-1.C1.residual'")
        .has("ITEM('severity','2')")
        .has("ORGANIZATION(");
    assert_eq!(model.warnings, "");
}
