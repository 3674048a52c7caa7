//! Notices RDF/XML that was cut off, which its parser takes for a shorter document.

use crate::{Error, ErrorKind, Result};
use quick_xml::Reader;
use quick_xml::events::Event;
use std::io::{BufReader, Read};

/// Fails if an element is still open at the end. The RDF parser must have accepted the text
/// already.
pub(super) fn check_end(text: impl Read) -> Result<()> {
    let mut reader = Reader::from_reader(BufReader::new(text));
    let (mut buffer, mut open, mut line) = (Vec::new(), Vec::new(), 1);
    loop {
        buffer.clear();
        match reader.read_event_into(&mut buffer) {
            Ok(Event::Start(tag)) => open.push((tag.name().as_ref().to_vec(), line)),
            Ok(Event::End(_)) => drop(open.pop()),
            Ok(Event::Eof) => break,
            Ok(_) => {}
            Err(cause) => return Err(Error::wrapping(ErrorKind::Syntax, cause).at(line, 0)),
        }
        line += memchr::memchr_iter(b'\n', &buffer).count() as u64;
    }
    let Some((name, start)) = open.pop() else {
        return Ok(());
    };
    let name = String::from_utf8_lossy(&name);
    let message = format!("the file ends inside the <{name}> of line {start}");
    Err(Error::new(ErrorKind::Syntax, message)
        .at(line, 0)
        .with_hint("it was cut off; copy or export it again"))
}
