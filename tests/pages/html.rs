//! Just enough reading of our own HTML for the tests.

/// The text between each `start` and the next `end`.
pub fn each<'a>(html: &'a str, start: &str, end: &str) -> Vec<&'a str> {
    html.split(start)
        .skip(1)
        .map(|rest| rest.split(end).next().unwrap())
        .collect()
}

#[track_caller]
pub fn section<'a>(html: &'a str, id: &str) -> &'a str {
    each(html, &format!("<section id=\"{id}\">"), "</section>")[0]
}

/// What a reader sees, with single spaces.
pub fn words(html: &str) -> String {
    let texts = html
        .split('<')
        .map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text));
    unescaped(
        &texts
            .flat_map(str::split_whitespace)
            .collect::<Vec<_>>()
            .join(" "),
    )
}

fn unescaped(text: &str) -> String {
    let escapes = [
        ("&#60;", "<"),
        ("&#62;", ">"),
        ("&#34;", "\""),
        ("&#39;", "'"),
        ("&#38;", "&"),
    ];
    escapes
        .iter()
        .fold(text.to_owned(), |text, (escape, plain)| {
            text.replace(escape, plain)
        })
}

pub fn links(html: &str) -> Vec<String> {
    each(html, " href=\"", "\"")
        .into_iter()
        .map(unescaped)
        .collect()
}

/// The cells of one column of the tables.
pub fn column(html: &str, heading: &str) -> Vec<String> {
    each(html, &format!("data-label=\"{heading}\">"), "</td>")
        .into_iter()
        .map(words)
        .collect()
}

/// The rows of each matrix, most likely first, with a dot for an empty cell.
pub fn matrices(html: &str) -> Vec<Vec<String>> {
    let cell = |cell: &str| {
        Some(words(cell))
            .filter(|count| !count.is_empty())
            .unwrap_or(".".into())
    };
    let row = |row: &str| {
        each(row, "<td", "</td>")
            .into_iter()
            .map(cell)
            .collect::<String>()
    };
    let rows = |matrix| {
        each(matrix, "<tr>", "</tr>")
            .into_iter()
            .map(row)
            .filter(|row| !row.is_empty())
            .collect()
    };
    each(html, "<table class=\"matrix\">", "</table>")
        .into_iter()
        .map(rows)
        .collect()
}
