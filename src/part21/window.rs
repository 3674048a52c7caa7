//! A moving window on decoded text, which knows its line and column.

use crate::text::Decoder;
use crate::{Result, Warnings};
use encoding_rs::Encoding;
use std::io::Read;

const EXCERPT_REACH: usize = 60;

pub(super) struct Window<R> {
    decoder: Decoder<R>,
    text: String,
    /// Where the unread text starts.
    start: usize,
    pub bytes_passed: u64,
    line: u64,
    /// The characters of the current line that have left the window.
    dropped_columns: u64,
    ended: bool,
    after_carriage_return: bool,
}

impl<R: Read> Window<R> {
    pub fn new(input: R, encoding: Option<&'static Encoding>) -> Self {
        Self {
            decoder: Decoder::new(input, encoding),
            text: String::new(),
            start: 0,
            bytes_passed: 0,
            line: 1,
            dropped_columns: 0,
            ended: false,
            after_carriage_return: false,
        }
    }

    /// The unread text, with every line end as `\n`.
    pub fn rest(&self) -> &str {
        &self.text[self.start..]
    }

    /// Whether the window reaches the end of the input.
    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn advance(&mut self, length: usize) {
        self.line = self.line_at(length);
        self.start += length;
        self.bytes_passed += length as u64;
    }

    /// At least doubles the unread text, so that parsing a long record again stays linear.
    pub fn widen(&mut self, warnings: &mut Warnings) -> Result<()> {
        self.dropped_columns = self.column_at(0) - 1;
        self.text.drain(..self.start);
        self.start = 0;
        let wanted = self.text.len() * 2;
        while !self.ended && self.text.len() <= wanted {
            let old_end = self.text.len();
            self.ended = !self.decoder.read_into(&mut self.text, warnings)?;
            self.unify_line_ends(old_end);
        }
        Ok(())
    }

    fn unify_line_ends(&mut self, from: usize) {
        if self.after_carriage_return && self.text[from..].starts_with('\n') {
            self.text.remove(from);
        }
        self.after_carriage_return = self.text.ends_with('\r');
        if memchr::memchr(b'\r', &self.text.as_bytes()[from..]).is_some() {
            let piece = self.text.split_off(from);
            let mut lines = piece.split('\r');
            self.text.push_str(lines.next().unwrap_or_default());
            for line in lines {
                self.text.push('\n');
                self.text.push_str(line.strip_prefix('\n').unwrap_or(line));
            }
        }
    }

    pub fn line_at(&self, offset: usize) -> u64 {
        let before = &self.rest().as_bytes()[..offset];
        self.line + memchr::memchr_iter(b'\n', before).count() as u64
    }

    pub fn column_at(&self, offset: usize) -> u64 {
        let before = &self.text[..self.start + offset];
        match before.rfind('\n') {
            Some(end) => before[end..].chars().count() as u64,
            None => self.dropped_columns + before.chars().count() as u64 + 1,
        }
    }

    /// The text on either side of the offset, within its line.
    pub fn excerpt_at(&self, offset: usize) -> String {
        let (before, after) = self.text.split_at(self.start + offset);
        let before = if after.is_empty() {
            before.trim_end()
        } else {
            before
        };
        let in_line = |c: &char| *c != '\n';
        let mut excerpt: Vec<char> = before
            .chars()
            .rev()
            .take_while(in_line)
            .take(EXCERPT_REACH)
            .collect();
        excerpt.reverse();
        excerpt.extend(after.chars().take_while(in_line).take(EXCERPT_REACH));
        excerpt.into_iter().collect()
    }
}
