//! Why an evaluation has no result.

use std::fmt;
use std::rc::Rc;

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// The reason for a missing result. Its message names no instance, so that equal causes can be
/// counted together.
#[derive(Debug, Clone)]
pub(crate) enum Fault {
    Steps,
    Depth,
    Size,
    /// The code reads a value that does not fit its declaration.
    Damaged,
    /// The result depends on a record that the schema does not describe.
    UnknownRecord,
    /// The result depends on an instance that is not in the population.
    Missing,
    /// The code asked a symbolic instance for something that differs between instances. The query
    /// then tries each instance in turn.
    Symbolic,
    /// The schema's code does something that the language does not allow.
    Failed(Rc<str>),
}

impl Fault {
    pub(super) fn failed(message: impl AsRef<str>) -> Self {
        Self::Failed(message.as_ref().into())
    }

    pub(super) fn is_limit(&self) -> bool {
        matches!(self, Self::Steps | Self::Depth | Self::Size)
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Steps => "it passed its budget of steps",
            Self::Depth => "it passed its budget of depth; the data may have a cycle",
            Self::Size => "it built a value that is too large",
            Self::Damaged => "it reads a value that does not fit its declaration",
            Self::UnknownRecord => "it depends on a record that does not fit the schema",
            Self::Missing => "it depends on instances that are not in the data",
            Self::Symbolic => "it depends on an instance that was not chosen yet",
            Self::Failed(message) => return write!(f, "the schema's code fails: {message}"),
        })
    }
}
