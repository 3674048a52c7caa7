//! Remembers how a risk's rows were written, where that differs from how they would be exported:
//! '15%' for 0.15, a list on several lines, a row for each treatment.

/// The cells of one risk as they were written. It holds only while the risk is unchanged.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Spelling {
    /// A digest of the exported rows that it amends.
    digest: String,
    /// The row within the risk, the column and the text, both counted from 0.
    cells: Vec<(usize, usize, String)>,
    /// Where in the register the rows stood, if other risks came between them.
    positions: Vec<usize>,
}

/// A row, with its place in the register if that is fixed.
pub(super) type PlacedRow = (Option<usize>, Vec<String>);

const DIGEST: &str = "digest";
const POSITIONS: &str = "positions";

impl Spelling {
    /// What turns the exported rows into the written ones, which come with their positions.
    pub fn between(exported: &[Vec<String>], written: &[(usize, Vec<&str>)]) -> Option<Self> {
        let mut cells = Vec::new();
        for (row, (_, texts)) in written.iter().enumerate() {
            let plain =
                |column: usize| exported.get(row).map_or("", |cells| cells[column].as_str());
            let differing = texts
                .iter()
                .enumerate()
                .filter(|(column, text)| **text != plain(*column));
            cells.extend(differing.map(|(column, text)| (row, column, (*text).to_owned())));
        }
        let is_scattered = written.windows(2).any(|pair| pair[1].0 != pair[0].0 + 1);
        let positions = written
            .iter()
            .map(|(position, _)| *position)
            .filter(|_| is_scattered)
            .collect();
        (is_scattered || !cells.is_empty()).then(|| Self {
            digest: digest(exported),
            cells,
            positions,
        })
    }

    /// The rows as they were written, unless the risk has changed since.
    pub fn apply(&self, mut rows: Vec<Vec<String>>) -> Option<Vec<PlacedRow>> {
        let width = rows.first().map_or(0, Vec::len);
        let height = rows.len() + self.cells.len();
        let fits = self
            .cells
            .iter()
            .all(|(row, column, _)| *row < height && *column < width);
        if !fits || self.digest != digest(&rows) {
            return None;
        }
        for (row, column, text) in &self.cells {
            if rows.len() <= *row {
                rows.resize(row + 1, vec![String::new(); width]);
            }
            rows[*row][*column].clone_from(text);
        }
        let place = |(row, cells): (usize, _)| (self.positions.get(row).copied(), cells);
        Some(rows.into_iter().enumerate().map(place).collect())
    }

    /// The spelling as the names and texts of descriptive items.
    pub fn to_items(&self) -> Vec<(String, String)> {
        let mut items = vec![(DIGEST.to_owned(), self.digest.clone())];
        if !self.positions.is_empty() {
            let positions: Vec<String> = self
                .positions
                .iter()
                .map(|it| (it + 1).to_string())
                .collect();
            items.push((POSITIONS.to_owned(), positions.join(" ")));
        }
        let name = |row: usize, column: usize| format!("row {}, column {}", row + 1, column + 1);
        items.extend(
            self.cells
                .iter()
                .map(|(row, column, text)| (name(*row, *column), text.clone())),
        );
        items
    }

    pub fn from_items<'a>(items: impl Iterator<Item = (&'a str, &'a str)>) -> Option<Self> {
        let index = |digits: &str| digits.parse::<usize>().ok()?.checked_sub(1);
        let mut spelling = Self::default();
        for (name, text) in items {
            match name {
                DIGEST => text.clone_into(&mut spelling.digest),
                POSITIONS => {
                    spelling.positions = text.split(' ').map(index).collect::<Option<_>>()?;
                }
                _ => {
                    let (row, column) = name.strip_prefix("row ")?.split_once(", column ")?;
                    spelling
                        .cells
                        .push((index(row)?, index(column)?, text.to_owned()));
                }
            }
        }
        Some(spelling)
    }
}

pub(super) fn unplaced(rows: Vec<Vec<String>>) -> Vec<PlacedRow> {
    rows.into_iter().map(|cells| (None, cells)).collect()
}

/// Puts the placed rows where they stood, and the others between them in their order.
pub(super) fn arrange(rows: Vec<PlacedRow>) -> Vec<Vec<String>> {
    let (mut placed, free): (Vec<_>, Vec<_>) = rows
        .into_iter()
        .partition(|(position, _)| position.is_some());
    placed.sort_by_key(|(position, _)| *position);
    let mut free = free.into_iter().map(|(_, cells)| cells);
    let mut arranged = Vec::new();
    for (position, cells) in placed {
        let gap = position.unwrap_or(0).saturating_sub(arranged.len());
        arranged.extend(free.by_ref().take(gap));
        arranged.push(cells);
    }
    arranged.extend(free);
    arranged
}

/// FNV-1a over the cells that are not empty. Models keep it, so it must never change.
fn digest(rows: &[Vec<String>]) -> String {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    for (row, cells) in rows.iter().enumerate() {
        for (column, text) in cells
            .iter()
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
        {
            let place = [row, column, text.len()].map(|number| (number as u64).to_le_bytes());
            for byte in place.as_flattened().iter().chain(text.as_bytes()) {
                hash = (hash ^ u64::from(*byte)).wrapping_mul(0x100_0000_01b3);
            }
        }
    }
    format!("{hash:016x}")
}
