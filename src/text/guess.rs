//! Which encoding unmarked bytes are in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, GBK, SHIFT_JIS, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252};
use std::collections::BTreeSet;

/// Below this many bytes outside ASCII the detector is too unsure to name a rare code page.
const ENOUGH_EVIDENCE: usize = 48;
const MOST_SAMPLES: usize = 2000;

/// UTF-16 with no byte-order mark shows in the zero bytes of its ASCII characters.
pub(super) fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    let pairs = || start.chunks_exact(2).take(256);
    let zeros = |side: usize| pairs().filter(|pair| pair[side] == 0).count();
    let (even, odd, total) = (zeros(0), zeros(1), pairs().count());
    if odd * 8 > total && even * 8 < odd {
        Some(UTF_16LE)
    } else if even * 8 > total && odd * 8 < even {
        Some(UTF_16BE)
    } else {
        None
    }
}

/// The likeliest code page of bytes that are not UTF-8.
pub(super) fn code_page(bytes: &[u8]) -> &'static Encoding {
    // Only the phrases around non-ASCII bytes are sampled, since keywords and numbers would
    // outweigh them.
    let phrases: BTreeSet<&[u8]> = bytes
        .split(|byte| matches!(byte, b'\'' | b'"' | b'\n' | b'\r' | b',' | b';' | b'\t'))
        .filter(|phrase| std::str::from_utf8(phrase).is_err())
        .take(MOST_SAMPLES)
        .collect();
    let mut sample = phrases.into_iter().collect::<Vec<_>>().join(&b' ');
    sample.push(b' ');

    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);

    let high = sample.iter().filter(|byte| !byte.is_ascii()).count();
    if high >= ENOUGH_EVIDENCE {
        return guess;
    }
    let fits = |encoding: &'static Encoding| !encoding.decode_without_bom_handling(&sample).1;
    let adjacent = sample
        .windows(2)
        .filter(|pair| pair[0] >= 0x80 && pair[1] >= 0x80);
    let whole_words = adjacent.count() * 2 >= high;
    let is_japanese = match guess == SHIFT_JIS {
        true => whole_words || has_japanese_lead(&sample),
        false => has_japanese_lead(&sample) && fits(SHIFT_JIS) && guess != GBK,
    };
    if is_japanese {
        SHIFT_JIS
    } else if !whole_words {
        WINDOWS_1252
    } else if guess == WINDOWS_1251 || looks_russian(&sample) && guess != GBK {
        WINDOWS_1251
    } else if guess != WINDOWS_1252 && fits(GBK) {
        GBK
    } else {
        WINDOWS_1252
    }
}

/// Kana and common kanji start with bytes that are rare punctuation in the Windows code pages.
fn has_japanese_lead(sample: &[u8]) -> bool {
    sample.windows(2).any(|pair| match pair {
        [0x81..=0x83 | 0x8D | 0x8F | 0x90 | 0x9D, second] => *second >= 0x40,
        [0x84..=0x9F, b'\\'] => true,
        _ => false,
    })
}

/// Whether every non-ASCII byte is a Russian letter in Windows-1251, with three in a row somewhere.
fn looks_russian(sample: &[u8]) -> bool {
    let letter = |byte: &u8| matches!(byte, 0xC0..=0xFF | 0xA8 | 0xB8);
    sample.iter().all(|byte| byte.is_ascii() || letter(byte))
        && sample.windows(3).any(|run| run.iter().all(letter))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn short_names_get_their_code_page() {
        let cases = [
            (WINDOWS_1252, "Kühlkörper"),
            (WINDOWS_1252, "15mm Ø hole"),
            (WINDOWS_1252, "Größe"),
            (WINDOWS_1252, "90° – the operator’s side"),
            (WINDOWS_1252, "Pièce à sécuriser"),
            (WINDOWS_1252, "Fundação"),
            (WINDOWS_1251, "Болт"),
            (WINDOWS_1251, "Вал"),
            (WINDOWS_1251, "КОРПУС"),
            (WINDOWS_1251, "Гайка М8 оцинкованная"),
            (GBK, "螺栓"),
            (GBK, "零件1"),
            (GBK, "六角头螺栓装配体"),
            (SHIFT_JIS, "表"),
            (SHIFT_JIS, "ソケット"),
            (SHIFT_JIS, "部品表示"),
        ];
        let wrong: Vec<_> = cases
            .iter()
            .map(|(encoding, text)| (text, *encoding, code_page(&encoding.encode(text).0)))
            .filter(|(_, encoding, guess)| encoding != guess)
            .collect();
        assert!(wrong.is_empty(), "{wrong:?}");
    }
}
