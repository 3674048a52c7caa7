//! Orders declarations after those they depend on, and finds cycles.

/// The longest chain of supertypes or of defined types. Published schemas stay under 20.
pub(super) const LONGEST_CHAIN: usize = 128;

pub(super) enum DependencyError {
    /// The members of a cycle, in order.
    Cycle(Vec<usize>),
    /// The end of a chain that passes the limit.
    TooLong(usize),
}

/// Sorts topologically: returns the indexes of `needs`, each after all those that it needs.
pub(super) fn needs_first(needs: &[Vec<usize>]) -> Result<Vec<usize>, DependencyError> {
    let mut order = Vec::with_capacity(needs.len());
    let mut depths: Vec<Option<usize>> = vec![None; needs.len()];
    for start in 0..needs.len() {
        let mut path = vec![start];
        while let Some(&item) = path.last().filter(|item| depths[**item].is_none()) {
            if let Some(&next) = needs[item].iter().find(|next| depths[**next].is_none()) {
                if let Some(first) = path.iter().position(|earlier| *earlier == next) {
                    return Err(DependencyError::Cycle(path.split_off(first)));
                }
                path.push(next);
                if path.len() > LONGEST_CHAIN {
                    return Err(DependencyError::TooLong(start));
                }
                continue;
            }
            let deepest = needs[item].iter().filter_map(|next| depths[*next]).max();
            let depth = deepest.unwrap_or(0) + 1;
            if depth > LONGEST_CHAIN {
                return Err(DependencyError::TooLong(item));
            }
            depths[item] = Some(depth);
            order.push(item);
            path.pop();
        }
    }
    Ok(order)
}

impl DependencyError {
    /// The index of the faulty item, and the message to follow its name. `relation` is a phrase
    /// such as "a subtype of".
    pub fn complaint<'a>(
        &self,
        relation: &str,
        name: impl Fn(usize) -> &'a str,
    ) -> (usize, String) {
        match self {
            Self::Cycle(cycle) => {
                let names: Vec<&str> = cycle
                    .iter()
                    .chain(&cycle[..1])
                    .map(|item| name(*item))
                    .collect();
                (
                    cycle[0],
                    format!("is {relation} itself, in the cycle {}", names.join(" -> ")),
                )
            }
            Self::TooLong(item) => (
                *item,
                format!("is {relation} a chain longer than the limit of {LONGEST_CHAIN}"),
            ),
        }
    }
}
