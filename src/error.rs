//! The crate's one error type.

use crate::text::for_caller;
use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, for callers that react to the cause.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A file, stream or socket could not be read or written.
    Io,
    /// The reader of the output went away, as `head` does.
    BrokenPipe,
    /// Text that breaks its grammar: Part 21, EXPRESS, RDF or SPARQL.
    Syntax,
    /// An EXPRESS schema that parses but does not hold together.
    Schema,
    /// Data that cannot be read or written without loss.
    Data,
    /// A file was refused for its violations.
    Invalid,
    /// No model, query, schema or store has the given name.
    NotFound,
    /// The name is taken, or another process holds the store.
    Conflict,
    /// A query or update failed while it ran.
    Query,
    /// The store failed, or has a format that this version cannot open.
    Store,
    /// A limit on size, depth or time was passed, or the work was cancelled.
    Limit,
    /// The arguments make no sense together.
    Usage,
}

/// A place in a text. Lines and columns count from 1; 0 means not known.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub line: u64,
    pub column: u64,
}

/// An error with its cause and, where known, the file, the place and what to do next.
///
/// ```
/// use steprdf::{ErrorKind, ReadOptions, Schemas, Source};
///
/// let text = "ISO-10303-21;HEADER;ENDSEC;DATA;\n#1=POINT(1.,,2.);";
/// let source = Source::from_bytes("a.stp", text.into(), &ReadOptions::default())?;
/// let error = source.for_each_quad(&Schemas::default(), |_| ()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Syntax);
/// assert_eq!((error.file(), error.line()), (Some("a.stp"), Some(2)));
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Error(Box<Details>);

#[derive(Debug, Clone)]
struct Details {
    kind: ErrorKind,
    message: String,
    file: Option<String>,
    place: Place,
    excerpt: Option<String>,
    hint: Option<String>,
    source: Option<Source>,
}

/// Shared, so that errors stay `Clone`. It is only ever read, so a panic cannot leave it half changed.
#[derive(Debug)]
struct Source(AssertUnwindSafe<Arc<dyn std::error::Error + Send + Sync>>);

impl Clone for Source {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            message: for_caller(message),
            file: None,
            place: Place::default(),
            excerpt: None,
            hint: None,
            source: None,
        }))
    }

    /// The error of opening a file that the user has named.
    pub(crate) fn opening(error: std::io::Error) -> Self {
        match error.kind() {
            std::io::ErrorKind::NotFound => Self::new(ErrorKind::Io, "no such file")
                .with_hint("check the spelling, and the folder that you are in")
                .caused_by(error),
            std::io::ErrorKind::IsADirectory => Self::new(ErrorKind::Io, "this is a folder")
                .with_hint("name a file in it")
                .caused_by(error),
            _ => error.into(),
        }
    }

    /// Names the file, unless an inner layer already has.
    pub(crate) fn in_file(mut self, file: impl fmt::Display) -> Self {
        self.0.file.get_or_insert_with(|| file.to_string());
        self
    }

    pub(crate) fn at(mut self, line: u64, column: u64) -> Self {
        self.0.place = Place { line, column };
        self
    }

    /// Shows the offending text under the message.
    pub(crate) fn with_excerpt(mut self, text: impl Into<String>) -> Self {
        self.0.excerpt = Some(text.into());
        self
    }

    /// Says what to do next.
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(for_caller(hint));
        self
    }

    /// Keeps the error of a lower layer, for [`std::error::Error::source`].
    pub(crate) fn caused_by(
        mut self,
        source: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        self.0.source = Some(Source(AssertUnwindSafe(source.into().into())));
        self
    }

    /// An error in the words of a lower layer's, which is its source.
    pub(crate) fn wrapping(
        kind: ErrorKind,
        source: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        let source = source.into();
        Self::new(kind, source.to_string()).caused_by(source)
    }

    /// An error that says what failed and then quotes a lower layer's, which is its source.
    pub(crate) fn because(
        kind: ErrorKind,
        what: impl fmt::Display,
        source: impl Into<Box<dyn std::error::Error + Send + Sync>>,
    ) -> Self {
        let source = source.into();
        Self::new(kind, format!("{what}: {source}")).caused_by(source)
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The cause, without the file and the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do next, where that is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The file at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.file.as_deref()
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u64> {
        Some(self.0.place.line).filter(|line| *line > 0)
    }

    /// The column at fault, counted from 1.
    pub fn column(&self) -> Option<u64> {
        Some(self.0.place.column).filter(|column| *column > 0)
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line(), self.column()) {
            (Some(file), Some(line), Some(column)) => write!(f, "{file}:{line}:{column}: ")?,
            (Some(file), Some(line), None) => write!(f, "{file}:{line}: ")?,
            (Some(file), None, _) => write!(f, "{file}: ")?,
            (None, Some(line), Some(column)) => write!(f, "line {line}, column {column}: ")?,
            (None, Some(line), None) => write!(f, "line {line}: ")?,
            (None, None, _) => {}
        }
        f.write_str(self.message())?;
        if let Some(excerpt) = &self.0.excerpt {
            write!(f, "\n  | {}", crate::text::printable(excerpt))?;
        }
        if let Some(hint) = &self.0.hint {
            write!(f, "\n  help: {hint}")?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {
    /// The error of the system or of another crate behind this one. The message already covers it.
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        let Source(source) = self.0.source.as_ref()?;
        Some(&***source)
    }
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        // Readers and writers pass our own errors through `io::Error`.
        match error.downcast::<Self>() {
            Ok(ours) => ours,
            Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => {
                Self::wrapping(ErrorKind::BrokenPipe, error)
            }
            Err(error) => {
                let hint = remedy(error.kind()).map(str::to_owned);
                let mut ours = Self::wrapping(ErrorKind::Io, error);
                ours.0.hint = hint;
                ours
            }
        }
    }
}

fn remedy(kind: std::io::ErrorKind) -> Option<&'static str> {
    use std::io::ErrorKind::*;
    Some(match kind {
        PermissionDenied => "check its permissions and those of its folder, or use another place",
        ReadOnlyFilesystem => "write somewhere else",
        StorageFull | QuotaExceeded => "make room on the disk, or write to another",
        AlreadyExists => "give another name",
        NotADirectory => "check the path: a file is where a folder should be",
        _ => return None,
    })
}

impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        Self::other(error)
    }
}

/// Names the file in the error of a result.
pub(crate) trait InFile<T> {
    fn in_file(self, file: impl fmt::Display) -> Result<T>;
}

impl<T, E: Into<Error>> InFile<T> for Result<T, E> {
    fn in_file(self, file: impl fmt::Display) -> Result<T> {
        self.map_err(|error| error.into().in_file(file))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::error::Error as _;
    use std::panic::{RefUnwindSafe, UnwindSafe};

    #[test]
    fn a_clone_keeps_the_source_and_the_hint() {
        fn cloned<T: Clone + Send + Sync + Unpin + UnwindSafe + RefUnwindSafe>(error: &T) -> T {
            error.clone()
        }
        let denied = std::io::ErrorKind::PermissionDenied;
        let error = cloned(&Error::from(std::io::Error::from(denied)).in_file("a.stp"));
        let source = error.source().unwrap().downcast_ref::<std::io::Error>();
        assert_eq!(source.unwrap().kind(), denied);
        assert!(error.hint().unwrap().contains("permissions"));
    }
}
