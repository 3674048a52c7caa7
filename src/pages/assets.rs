//! The stylesheet, the scripts and the icon.

use super::request::{Page, PageRequest};
use std::fmt::Write;

const STYLE: &str = include_str!("assets/style.css");
const SCRIPT: &str = include_str!("assets/script.js");
const COMPLETION: &str = include_str!("assets/completion.js");
const UPLOAD: &str = include_str!("assets/upload.js");
const ICON: &str = include_str!("assets/icon.svg");

pub(super) fn named(name: &str, request: &PageRequest<'_>) -> Option<Page> {
    let (content_type, body) = match name {
        "style.css" => ("text/css; charset=utf-8", stylesheet(request.all("band"))),
        "script.js" => ("text/javascript; charset=utf-8", SCRIPT.to_owned()),
        "completion.js" => ("text/javascript; charset=utf-8", COMPLETION.to_owned()),
        "upload.js" => ("text/javascript; charset=utf-8", UPLOAD.to_owned()),
        "icon.svg" => ("image/svg+xml", ICON.to_owned()),
        _ => return None,
    };
    Some(Page {
        status: 200,
        content_type,
        body,
    })
}

/// Registers choose their bands' colours, and style attributes are forbidden, so each gets a class.
pub(super) fn stylesheet<'a>(band_colours: impl IntoIterator<Item = &'a str>) -> String {
    let mut css = STYLE.to_owned();
    for digits in band_colours {
        if let Some(ink) = ink_on(digits) {
            let _ = writeln!(
                css,
                ".band.band-{digits} {{ background: #{digits}; color: {ink}; }}"
            );
        }
    }
    css
}

/// The colour of text on a background; `None` unless that is six hexadecimal digits.
fn ink_on(digits: &str) -> Option<&'static str> {
    if digits.len() != 6 || !digits.bytes().all(|digit| digit.is_ascii_hexdigit()) {
        return None;
    }
    let [_, red, green, blue] = u32::from_str_radix(digits, 16)
        .ok()?
        .to_be_bytes()
        .map(u32::from);
    let brightness = (299 * red + 587 * green + 114 * blue) / 1000;
    Some(if brightness < 128 { "#fff" } else { "#1b1f24" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_colours_reach_the_stylesheet_and_dark_ones_get_white_text() {
        let css = stylesheet(["800000", "+12345", "}a{b:c", "fff"]);
        assert_eq!(
            &css[STYLE.len()..],
            ".band.band-800000 { background: #800000; color: #fff; }\n"
        );
    }
}
