//! Lays out a small directed graph in columns, from left to right.
//!
//! An edge that skips columns gets a lane of its own in each, so that it crosses no box.

const ROW_GAP: f64 = 12.0;
const LANE_HEIGHT: f64 = 4.0;

/// A node before layout.
pub(super) struct Block {
    /// The leftmost column that it may stand in.
    pub least_column: usize,
    /// Whether it belongs in a column of its own after all the others.
    pub is_last: bool,
    pub height: f64,
}

/// The middle of a box or a lane.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Spot {
    pub column: usize,
    pub y: f64,
}

/// The spots that an edge passes, from left to right.
pub(super) struct Route {
    pub spots: Vec<Spot>,
    /// The edge closes a cycle, so it points from right to left.
    pub is_backward: bool,
}

pub(super) struct Layout {
    pub blocks: Vec<Spot>,
    pub routes: Vec<Route>,
    pub columns: usize,
    pub height: f64,
}

/// A box or a lane.
struct Slot {
    spot: Spot,
    height: f64,
    predecessors: Vec<usize>,
}

pub(super) fn lay_out(blocks: &[Block], edges: &[(usize, usize)]) -> Layout {
    let order = forward_order(blocks.len(), edges);
    let rank = |node: usize| order.iter().position(|other| *other == node);
    let directed = edges
        .iter()
        .filter(|(from, to)| from != to)
        .map(|&(from, to)| {
            let is_backward = rank(from) > rank(to);
            (
                if is_backward { (to, from) } else { (from, to) },
                is_backward,
            )
        });
    let (forward, backward): (Vec<_>, Vec<_>) = directed.unzip();

    let columns = columns(blocks, &order, &forward);
    let slots = blocks.iter().zip(&columns);
    let mut slots: Vec<Slot> = slots
        .map(|(block, column)| slot(*column, block.height))
        .collect();
    let chains: Vec<Vec<usize>> = forward
        .iter()
        .map(|edge| add_lanes(&mut slots, *edge))
        .collect();
    let columns = columns.iter().max().map_or(0, |last| last + 1);
    let height = (0..columns)
        .map(|column| stack(&mut slots, column))
        .fold(0.0, f64::max);

    let spot = |index: usize| Spot {
        y: slots[index].spot.y + height / 2.0,
        ..slots[index].spot
    };
    let routes = chains
        .into_iter()
        .zip(backward)
        .map(|(chain, is_backward)| Route {
            spots: chain.into_iter().map(spot).collect(),
            is_backward,
        });
    Layout {
        blocks: (0..blocks.len()).map(spot).collect(),
        routes: routes.collect(),
        columns,
        height,
    }
}

fn slot(column: usize, height: f64) -> Slot {
    Slot {
        spot: Spot { column, y: 0.0 },
        height,
        predecessors: Vec::new(),
    }
}

/// The nodes in an order that only the edges closing a cycle run against.
fn forward_order(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut seen = vec![false; count];
    let mut finished = Vec::new();
    for root in 0..count {
        if std::mem::replace(&mut seen[root], true) {
            continue;
        }
        let mut path = vec![root];
        while let Some(&node) = path.last() {
            match edges.iter().find(|(from, to)| *from == node && !seen[*to]) {
                Some(&(_, next)) => {
                    seen[next] = true;
                    path.push(next);
                }
                None => finished.extend(path.pop()),
            }
        }
    }
    finished.reverse();
    finished
}

/// Puts each node to the right of all that lead to it.
fn columns(blocks: &[Block], order: &[usize], edges: &[(usize, usize)]) -> Vec<usize> {
    let mut columns: Vec<usize> = blocks.iter().map(|block| block.least_column).collect();
    for node in order {
        for &(from, to) in edges.iter().filter(|(from, _)| from == node) {
            columns[to] = columns[to].max(columns[from] + 1);
        }
    }
    let inner = blocks
        .iter()
        .zip(&columns)
        .filter(|(block, _)| !block.is_last);
    let last = inner.map(|(_, column)| column + 1).max().unwrap_or(0);
    let placed = blocks.iter().zip(columns);
    placed
        .map(|(block, column)| if block.is_last { last } else { column })
        .collect()
}

/// Gives the slots that the edge passes, its two ends among them.
fn add_lanes(slots: &mut Vec<Slot>, (from, to): (usize, usize)) -> Vec<usize> {
    let mut chain = vec![from];
    for column in slots[from].spot.column + 1..slots[to].spot.column {
        chain.push(slots.len());
        slots.push(slot(column, LANE_HEIGHT));
    }
    chain.push(to);
    for pair in chain.windows(2) {
        slots[pair[1]].predecessors.push(pair[0]);
    }
    chain
}

/// Stacks a column around y = 0, each slot near what leads to it, and gives its height.
fn stack(slots: &mut [Slot], column: usize) -> f64 {
    let pull = |slot: &Slot| {
        let sum: f64 = slot
            .predecessors
            .iter()
            .map(|index| slots[*index].spot.y)
            .sum();
        sum / slot.predecessors.len().max(1) as f64 + 0.0
    };
    let members = slots
        .iter()
        .enumerate()
        .filter(|(_, slot)| slot.spot.column == column);
    let mut members: Vec<(usize, f64)> = members.map(|(index, slot)| (index, pull(slot))).collect();
    members.sort_by(|a, b| a.1.total_cmp(&b.1));
    let height: f64 = members
        .iter()
        .map(|(index, _)| slots[*index].height + ROW_GAP)
        .sum();
    let mut top = (ROW_GAP - height) / 2.0;
    for (index, _) in members {
        slots[index].spot.y = top + slots[index].height / 2.0;
        top += slots[index].height + ROW_GAP;
    }
    height
}

#[cfg(test)]
mod tests {
    use super::*;

    fn laid_out(count: usize, edges: &[(usize, usize)]) -> Layout {
        let block = |_| Block {
            least_column: 0,
            is_last: false,
            height: 40.0,
        };
        lay_out(&(0..count).map(block).collect::<Vec<_>>(), edges)
    }

    #[test]
    fn an_edge_that_skips_a_column_passes_beside_its_box() {
        let layout = laid_out(3, &[(0, 1), (1, 2), (0, 2)]);
        let lane = layout.routes[2].spots[1];
        assert_eq!((lane.column, layout.blocks[1].column), (1, 1));
        assert!((lane.y - layout.blocks[1].y).abs() > 20.0);
    }

    #[test]
    fn only_the_edge_that_closes_a_cycle_points_back() {
        let layout = laid_out(3, &[(0, 1), (1, 2), (2, 0)]);
        let backward: Vec<bool> = layout
            .routes
            .iter()
            .map(|route| route.is_backward)
            .collect();
        assert_eq!(backward, [false, false, true]);
        assert_eq!(layout.columns, 3);
    }
}
