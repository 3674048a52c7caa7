//! The instances of two revisions, divided into cells of those that may still be each other.

/// An instance of either revision. Those of the new one are numbered after those of the old.
pub(super) type Member = usize;

/// The number of a cell. A cell that is split off has a higher number than all before it.
pub(super) type CellId = usize;

#[derive(Clone)]
struct Cell {
    /// The cell's part of each revision's `order`.
    ranges: [std::ops::Range<usize>; 2],
    /// The cell that this one was split from.
    parent: CellId,
}

/// Splitting a cell takes time by the members that leave it, however many stay.
pub(super) struct Partition {
    old_count: usize,
    /// For each revision, its members cell by cell.
    order: [Vec<Member>; 2],
    /// For each member, its place in `order`.
    position: Vec<usize>,
    cell_of: Vec<CellId>,
    cells: Vec<Cell>,
}

impl Partition {
    /// All members in one cell.
    pub fn new(old_count: usize, new_count: usize) -> Self {
        let total = old_count + new_count;
        Self {
            old_count,
            order: [(0..old_count).collect(), (old_count..total).collect()],
            position: (0..old_count).chain(0..new_count).collect(),
            cell_of: vec![0; total],
            cells: vec![Cell {
                ranges: [0..old_count, 0..new_count],
                parent: 0,
            }],
        }
    }

    /// 0 for the old revision and 1 for the new.
    pub fn side(&self, member: Member) -> usize {
        usize::from(member >= self.old_count)
    }

    pub fn cell_count(&self) -> usize {
        self.cells.len()
    }

    pub fn cell_of(&self, member: Member) -> CellId {
        self.cell_of[member]
    }

    /// The cell's old members and its new ones.
    pub fn sides(&self, cell: CellId) -> [&[Member]; 2] {
        let [old, new] = self.cells[cell].ranges.clone();
        [&self.order[0][old], &self.order[1][new]]
    }

    pub fn members(&self, cell: CellId) -> impl Iterator<Item = Member> {
        self.sides(cell).into_iter().flatten().copied()
    }

    fn counts(&self, cell: CellId) -> (usize, usize) {
        let [old, new] = &self.cells[cell].ranges;
        (old.end - old.start, new.end - new.start)
    }

    pub fn size(&self, cell: CellId) -> usize {
        let (old, new) = self.counts(cell);
        old + new
    }

    /// Whether the cell has as many old members as new ones.
    pub fn is_balanced(&self, cell: CellId) -> bool {
        let (old, new) = self.counts(cell);
        old == new
    }

    /// Whether the cell is one old member and one new: a match.
    pub fn is_pair(&self, cell: CellId) -> bool {
        self.counts(cell) == (1, 1)
    }

    /// Whether the cell leaves a choice of which members to match.
    pub fn is_open(&self, cell: CellId) -> bool {
        let (old, new) = self.counts(cell);
        old > 0 && new > 0 && old + new > 2
    }

    /// Moves some members of a cell into a new one.
    pub fn split_off(&mut self, parent: CellId, members: impl Iterator<Item = Member>) -> CellId {
        let cell = self.cells.len();
        let [old_end, new_end] = [0, 1].map(|side| self.cells[parent].ranges[side].end);
        for member in members {
            let side = self.side(member);
            let range = &mut self.cells[parent].ranges[side];
            range.end -= 1;
            let last = self.order[side][range.end];
            self.order[side].swap(self.position[member], range.end);
            self.position.swap(member, last);
            self.cell_of[member] = cell;
        }
        let [old, new] = &self.cells[parent].ranges;
        let ranges = [old.end..old_end, new.end..new_end];
        self.cells.push(Cell { ranges, parent });
        cell
    }

    /// Takes back the latest splits, until this many cells are left.
    pub fn undo_to(&mut self, count: usize) {
        for Cell { ranges, parent } in self.cells.split_off(count).into_iter().rev() {
            for (side, range) in ranges.into_iter().enumerate() {
                if let Some(parent) = self.cells.get_mut(parent) {
                    parent.ranges[side].end = parent.ranges[side].end.max(range.end);
                }
                for member in &self.order[side][range] {
                    self.cell_of[*member] = parent;
                }
            }
        }
    }
}
