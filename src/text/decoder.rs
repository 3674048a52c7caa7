//! Bytes to text, in pieces, whatever the encoding.

use super::guess;
use crate::error::InFile;
use crate::{Error, ErrorKind, Result, Warnings};
use encoding_rs::{DecoderResult, Encoding, UTF_8, WINDOWS_1252};
use std::io::Read;
use std::path::Path;

const PIECE: usize = 256 << 10;
/// How far to read on for evidence of a code page.
const LOOK_AHEAD: usize = 16 << 20;

/// The encoding with this name, by the WHATWG's labels and the usual `cp` ones.
pub(crate) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let label = match name.to_ascii_lowercase().replace('_', "-").as_str() {
        "cp932" | "shiftjis" => "shift-jis".to_owned(),
        "cp936" => "gbk".to_owned(),
        "cp949" => "euc-kr".to_owned(),
        "cp950" => "big5".to_owned(),
        "latin-1" => "latin1".to_owned(),
        "utf16" => "utf-16".to_owned(),
        other => other.to_owned(),
    };
    Encoding::for_label_no_replacement(label.as_bytes()).ok_or_else(|| {
        Error::new(ErrorKind::Usage, format!("no encoding is called '{name}'")).with_hint(
            "common ones are utf-8, utf-16, windows-1252, windows-1251, gbk and shift_jis",
        )
    })
}

/// Decodes a whole text. Line ends stay as they are.
pub(crate) fn decode(
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
    warnings: &mut Warnings,
) -> Result<String> {
    let mut decoder = Decoder::new(bytes, encoding);
    let mut text = String::with_capacity(bytes.len());
    while decoder.read_into(&mut text, warnings)? {}
    Ok(text)
}

pub(crate) fn read_file(path: &Path, warnings: &mut Warnings) -> Result<String> {
    let bytes = std::fs::read(path)
        .map_err(Error::opening)
        .in_file(path.display())?;
    decode(&bytes, None, warnings).in_file(path.display())
}

enum Mode {
    /// Nothing is read yet. Holds the encoding that the user named.
    Start(Option<&'static Encoding>),
    /// UTF-8 until a byte shows otherwise. Holds the code page to switch to, if the user named one.
    Utf8SoFar(Option<&'static Encoding>),
    Fixed(encoding_rs::Decoder),
    /// Western exporters mix the two: a path in UTF-8, and names in Windows-1252.
    Utf8OrWestern,
}

impl Mode {
    fn fixed(encoding: &'static Encoding) -> Self {
        Self::Fixed(encoding.new_decoder_without_bom_handling())
    }
}

/// A streaming decoder. The encoding comes from a byte-order mark, else from the user, else from a
/// guess.
pub(crate) struct Decoder<R> {
    input: R,
    pending: Vec<u8>,
    input_ended: bool,
    mode: Mode,
    line: u64,
}

impl<R: Read> Decoder<R> {
    pub fn new(input: R, encoding: Option<&'static Encoding>) -> Self {
        Self {
            input,
            pending: Vec::new(),
            input_ended: false,
            mode: Mode::Start(encoding),
            line: 1,
        }
    }

    /// Appends the next piece of text, and tells whether more may follow.
    pub fn read_into(&mut self, text: &mut String, warnings: &mut Warnings) -> Result<bool> {
        self.fetch(PIECE)?;
        if let Mode::Start(named) = self.mode {
            self.mode = self.first_mode(named)?;
        }
        if let Mode::Utf8SoFar(named) = self.mode
            && !self.pending.is_ascii()
        {
            self.check_utf8(named, warnings)?;
        }
        let end = self.whole_characters();
        let (start, bytes) = (text.len(), &self.pending[..end]);
        let failed = match &mut self.mode {
            Mode::Fixed(decoder) => decode_strictly(decoder, bytes, self.input_ended, text),
            _ => {
                decode_utf8_or_western(bytes, text);
                None
            }
        };
        self.line += memchr::memchr_iter(b'\n', &text.as_bytes()[start..]).count() as u64;
        if let Some(encoding) = failed {
            let message = format!("these bytes are not valid {}", encoding.name());
            let line = text.rsplit('\n').next().unwrap_or_default();
            return Err(Error::new(ErrorKind::Syntax, message)
                .at(self.line, line.chars().count() as u64 + 1)
                .with_hint("name the file's encoding with --encoding"));
        }
        self.pending.drain(..end);
        Ok(!self.input_ended)
    }

    fn fetch(&mut self, wanted: usize) -> Result<()> {
        if !self.input_ended {
            let mut piece = self.input.by_ref().take(wanted as u64);
            self.input_ended = piece.read_to_end(&mut self.pending)? < wanted;
        }
        Ok(())
    }

    fn first_mode(&mut self, named: Option<&'static Encoding>) -> Result<Mode> {
        if self.pending.starts_with(b"\xFF\xFE\0\0") || self.pending.starts_with(b"\0\0\xFE\xFF") {
            return Err(Error::new(ErrorKind::Syntax, "the file is in UTF-32")
                .with_hint("save it as UTF-8"));
        }
        let marked = Encoding::for_bom(&self.pending).map(|(encoding, length)| {
            self.pending.drain(..length);
            encoding
        });
        let known = marked.or_else(|| guess::unmarked_utf16(&self.pending));
        // Some tools put a UTF-8 mark before text in a code page.
        if known == Some(UTF_8) && named != known {
            return Ok(Mode::Utf8SoFar(named));
        }
        Ok(known.or(named).map_or(Mode::Utf8SoFar(None), Mode::fixed))
    }

    /// Leaves UTF-8 for a code page if the text ahead is not UTF-8.
    fn check_utf8(
        &mut self,
        named: Option<&'static Encoding>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        self.fetch(LOOK_AHEAD)?;
        let end = self.whole_characters();
        let bytes = &mut self.pending[..end];
        if std::str::from_utf8(bytes).is_ok() {
            return Ok(());
        }
        if let Some(mended) = mend_wrapped_characters(bytes) {
            bytes.copy_from_slice(&mended);
            return Ok(());
        }
        if let Some(encoding) = named {
            self.mode = Mode::fixed(encoding);
            return Ok(());
        }
        let encoding = guess::code_page(bytes);
        warnings.add("encodings", || {
            format!(
                "the text is not UTF-8 and was read as {}; if that is wrong, name the encoding \
                 with --encoding",
                encoding.name()
            )
        });
        self.mode = if encoding == WINDOWS_1252 {
            Mode::Utf8OrWestern
        } else {
            Mode::fixed(encoding)
        };
        Ok(())
    }

    /// How many pending bytes can be decoded without cutting a character in two.
    fn whole_characters(&self) -> usize {
        if self.input_ended || matches!(self.mode, Mode::Fixed(_)) {
            return self.pending.len();
        }
        let last = self
            .pending
            .iter()
            .rposition(|byte| matches!(byte, b' '..=b'?'));
        let last_lead = || self.pending.iter().rposition(|byte| byte & 0xC0 != 0x80);
        last.map(|index| index + 1)
            .or_else(last_lead)
            .unwrap_or(self.pending.len())
    }
}

/// Appends the decoded bytes. Returns the encoding if they are not valid in it.
fn decode_strictly(
    decoder: &mut encoding_rs::Decoder,
    bytes: &[u8],
    last: bool,
    text: &mut String,
) -> Option<&'static Encoding> {
    text.reserve(
        decoder
            .max_utf8_buffer_length(bytes.len())
            .unwrap_or_default(),
    );
    let (result, _) = decoder.decode_to_string_without_replacement(bytes, text, last);
    (result != DecoderResult::InputEmpty).then(|| decoder.encoding())
}

fn decode_utf8_or_western(bytes: &[u8], text: &mut String) {
    if let Ok(utf8) = std::str::from_utf8(bytes) {
        return text.push_str(utf8);
    }
    for line in bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
        let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        let (mut sound, mut stray) = (0, 0);
        for chunk in line.utf8_chunks() {
            sound += chunk.valid().chars().filter(|c| !c.is_ascii()).count();
            stray += chunk.invalid().len();
        }
        // Two Western letters can pass for UTF-8 by chance, so the majority decides.
        if sound <= stray {
            text.push_str(&western(line));
            continue;
        }
        for chunk in line.utf8_chunks() {
            text.push_str(chunk.valid());
            text.push_str(&western(chunk.invalid()));
        }
    }
}

/// Exporters that wrap lines by bytes cut characters in two. Moves such breaks behind the
/// character, if that makes the bytes UTF-8.
fn mend_wrapped_characters(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut mended = Vec::with_capacity(bytes.len());
    let mut breaks = Vec::new();
    for &byte in bytes {
        match byte {
            b'\r' | b'\n' => breaks.push(byte),
            0x80..=0xBF => mended.push(byte),
            _ => {
                mended.append(&mut breaks);
                mended.push(byte);
            }
        }
    }
    mended.append(&mut breaks);
    std::str::from_utf8(&mended).is_ok().then_some(mended)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded(bytes: &[u8]) -> (String, String) {
        let mut warnings = Warnings::default();
        (
            decode(bytes, None, &mut warnings).unwrap(),
            warnings.to_string(),
        )
    }

    #[test]
    fn utf16_is_read_with_or_without_its_mark() {
        let text = "ENTITY болт;";
        let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(decoded(&little).0, text);
        assert_eq!(decoded(&big).0, text);
        assert_eq!(decoded(&[b"\xFF\xFE", &little[..]].concat()).0, text);
    }

    #[test]
    fn a_code_page_is_found_far_into_the_file() {
        let padding = "#1=A();\n".repeat(PIECE / 2);
        let (text, warning) = decoded(&[padding.as_bytes(), b"'\xC1\xEE\xEB\xF2'"].concat());
        assert!(text.ends_with("'Болт'"));
        assert!(warning.contains("windows-1251"), "{warning}");
    }

    #[test]
    fn a_utf8_mark_gives_way_to_the_named_code_page_only_where_it_is_wrong() {
        let named = Some(encoding_rs::WINDOWS_1251);
        for text in [&b"\xC4\xE0"[..], "Да".as_bytes()] {
            let bytes = [b"\xEF\xBB\xBF", text].concat();
            let mut warnings = Warnings::default();
            assert_eq!(decode(&bytes, named, &mut warnings).unwrap(), "Да");
            assert!(warnings.is_empty(), "{warnings}");
        }
    }

    #[test]
    fn utf8_lines_survive_beside_western_ones() {
        assert_eq!(decoded(b"K\xC3\xBChl\nK\xFChl").0, "Kühl\nKühl");
    }

    #[test]
    fn a_character_cut_by_a_line_break_is_mended() {
        assert_eq!(
            decoded(b"K\xC3\r\n\xBChl"),
            ("Kü\r\nhl".to_owned(), String::new())
        );
    }

    #[test]
    fn bytes_that_break_the_named_encoding_are_an_error_with_their_place() {
        let error = decode(b"a\nbc\xFF", Some(UTF_8), &mut Warnings::default()).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(2), Some(3)));
    }
}
