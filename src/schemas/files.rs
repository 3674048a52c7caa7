//! EXPRESS files, and which schemas each declares and imports. Only the files that a schema needs are
//! compiled, so a folder of large schemas costs little and a fault in one spoils no other.

use crate::error::InFile;
use crate::{Error, ErrorKind, Result, Warnings};
use std::collections::HashSet;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};
use zip::ZipArchive;
use zip::result::ZipError;

/// How deep a folder is searched. It also ends a loop of links.
const MAX_DEPTH: usize = 8;
/// The most that is downloaded or unpacked. The largest published schema has 2.5 MB.
pub(crate) const MAX_SCHEMA_BYTES: u64 = 64 << 20;

#[derive(Debug)]
pub(super) struct File {
    pub name: String,
    pub text: String,
    /// The names of the schemas that the file declares and imports, in lower case.
    pub declares: Vec<String>,
    pub imports: Vec<String>,
}

impl File {
    pub fn new(name: String, text: String) -> Self {
        let (mut declares, mut imports) = (Vec::new(), Vec::new());
        let (mut before_last, mut last) = ("", "");
        for word in words(&text) {
            let is = |word: &str, keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is(last, "schema") {
                declares.push(word.to_ascii_lowercase());
            } else if is(last, "from") && (is(before_last, "use") || is(before_last, "reference")) {
                imports.push(word.to_ascii_lowercase());
            }
            (before_last, last) = (last, word);
        }
        Self {
            name,
            text,
            declares,
            imports,
        }
    }

    pub fn decode(name: String, bytes: &[u8]) -> Result<Self> {
        let text = crate::text::decode(bytes, None, &mut Warnings::default()).in_file(&name)?;
        Ok(Self::new(name, text))
    }
}

/// The identifiers and keywords outside remarks and strings.
fn words(mut rest: &str) -> impl Iterator<Item = &str> {
    let is_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    std::iter::from_fn(move || {
        loop {
            rest = &rest[rest.find(|c| is_word(c) || matches!(c, '(' | '-' | '\''))?..];
            rest = match rest.as_bytes() {
                [b'(', b'*', ..] => after_remark(rest),
                [b'-', b'-', ..] => rest.split_once(['\n', '\r'])?.1,
                [b'\'', ..] => rest[1..].split_once('\'')?.1,
                [b'(' | b'-', ..] => &rest[1..],
                _ => {
                    let word;
                    (word, rest) = rest.split_at(rest.find(|c| !is_word(c)).unwrap_or(rest.len()));
                    return Some(word);
                }
            };
        }
    })
}

/// The text after the remark that `text` starts with. Remarks can nest.
fn after_remark(text: &str) -> &str {
    let (mut depth, mut at) = (0_usize, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return &text[at + 2..],
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    ""
}

/// Reads a file, or every `.exp` file in a zip archive, or in and below a folder.
pub(super) fn read(path: &Path) -> Result<Vec<File>> {
    let mut paths = Vec::new();
    if path.is_dir() {
        collect(path, MAX_DEPTH, &mut paths).in_file(path.display())?;
    } else {
        paths.push(path.to_owned());
    }
    if paths.is_empty() {
        return Err(
            Error::new(ErrorKind::NotFound, "the folder has no .exp files")
                .in_file(path.display())
                .with_hint("name an EXPRESS file, or a folder that has some"),
        );
    }
    let mut files = Vec::new();
    for path in paths {
        let name = path.display().to_string();
        let bytes = std::fs::read(path).map_err(Error::opening).in_file(&name)?;
        for (name, bytes) in express_contents(&name, bytes)? {
            files.push(File::decode(name, &bytes)?);
        }
    }
    Ok(files)
}

/// The name and the bytes of each `.exp` file in a zip archive. Anything else is one such file.
pub(super) fn express_contents(name: &str, bytes: Vec<u8>) -> Result<Vec<(String, Vec<u8>)>> {
    if !bytes.starts_with(b"PK\x03\x04") {
        return Ok(vec![(name.to_owned(), bytes)]);
    }
    let refusal = |kind, message| Err(Error::new(kind, message).in_file(name));
    let damaged = |cause: ZipError| {
        Error::because(ErrorKind::Data, "the archive is damaged", cause).in_file(name)
    };
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let (mut contents, mut room) = (Vec::new(), MAX_SCHEMA_BYTES);
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let path = String::from_utf8_lossy(member.name_raw()).into_owned();
        if is_hidden(Path::new(&path)) || !is_express(Path::new(&path)) {
            continue;
        }
        let mut bytes = Vec::new();
        let read = member.take(room).read_to_end(&mut bytes);
        room -= read.map_err(|cause| damaged(cause.into()))? as u64;
        if room == 0 {
            let limit = MAX_SCHEMA_BYTES >> 20;
            return refusal(
                ErrorKind::Limit,
                format!("it unpacks to {limit} MiB or more"),
            );
        }
        contents.push((format!("{name}/{path}"), bytes));
    }
    if contents.is_empty() {
        return refusal(
            ErrorKind::NotFound,
            "the archive has no .exp files".to_owned(),
        );
    }
    Ok(contents)
}

fn is_hidden(path: &Path) -> bool {
    path.file_name()
        .is_some_and(|name| name.as_encoded_bytes().starts_with(b"."))
}

fn is_express(path: &Path) -> bool {
    path.extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("exp"))
}

fn collect(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> std::io::Result<()> {
    let entries = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    let mut entries = entries.collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    for path in entries.into_iter().filter(|path| !is_hidden(path)) {
        if path.is_dir() && depth > 0 {
            collect(&path, depth - 1, paths)?;
        } else if is_express(&path) {
            paths.push(path);
        }
    }
    Ok(())
}

/// The file that declares a schema, then those that it imports from at any depth.
pub(super) fn needed_by<'a>(files: &'a [File], schema: &'a str) -> Vec<&'a File> {
    let mut needed: Vec<&File> = Vec::new();
    let mut pending = vec![schema];
    let mut declared = HashSet::new();
    while let Some(name) = pending.pop() {
        let mut holders = files
            .iter()
            .filter(|file| file.declares.iter().any(|it| it == name));
        if !declared.contains(name)
            && let Some(file) = holders.next()
        {
            declared.extend(file.declares.iter().map(String::as_str));
            pending.extend(file.imports.iter().map(String::as_str));
            needed.push(file);
        }
    }
    needed
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn remarks_and_strings_declare_nothing() {
        let text = "(* SCHEMA a; (* it's *) SCHEMA b; *) -- SCHEMA c\n Schema (**) Real_one 'SCHEMA d';\n\
            use from Other; REFERENCE\nFROM third (x); END_SCHEMA;";
        let file = File::new(String::new(), text.to_owned());
        assert_eq!(file.declares, ["real_one"]);
        assert_eq!(file.imports, ["other", "third"]);
    }
}
