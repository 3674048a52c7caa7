//! Where a server departs from the standard, so that we must work around it.

use super::client::Client;
use super::terms::as_double;
use crate::Result;

/// A double that needs all 17 digits to be read back exactly.
const PROBE: f64 = 0.123_456_789_012_345_68;

#[derive(Clone, Copy, Default)]
pub(super) struct Quirks {
    /// The server's answers have too few digits to tell one double from the next.
    pub rounds_doubles: bool,
    /// The server refuses some paths with `*`, `+` or `?`.
    pub refuses_repeated_paths: bool,
    /// A stored NaN breaks the server's index.
    pub breaks_on_nan: bool,
}

const VIRTUOSO: Quirks = Quirks {
    rounds_doubles: true,
    refuses_repeated_paths: true,
    breaks_on_nan: true,
};

impl Quirks {
    /// Only the rounding can be seen with one harmless query. Virtuoso 7 is the one server that is
    /// known to round, so any that does is taken to have its other faults too.
    pub fn probe(client: &Client) -> Result<Self> {
        let page = client.select(&format!("SELECT ({PROBE:e} AS ?number) {{}}"))?;
        let number = page.rows.first().and_then(|row| as_double(row.get(0)?));
        Ok(if number == Some(PROBE) {
            Self::default()
        } else {
            VIRTUOSO
        })
    }
}
