//! The LIKE operator.

/// Matches by tracking every text position that the pattern so far can reach, so it never
/// backtracks.
pub(super) fn like(text: &str, pattern: &str) -> bool {
    let text: Vec<char> = text.chars().collect();
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    let mut pattern = pattern.chars();
    while let Some(mut mark) = pattern.next() {
        let is_negated = mark == '!';
        if is_negated {
            mark = pattern.next().unwrap_or(mark);
        }
        let escaped = (mark == '\\').then(|| pattern.next().unwrap_or(mark));
        let mut next = vec![false; reached.len()];
        let mut is_open = false;
        for (place, is_reached) in reached.iter().enumerate() {
            is_open |= is_reached;
            let character = text.get(place).copied();
            match (mark, character) {
                ('*', _) => next[place] = is_open,
                ('&', None) => next[place] = is_open,
                ('$', None | Some(' ')) => next[place] = std::mem::take(&mut is_open),
                ('&' | '$', _) | (_, None) => {}
                (_, Some(character)) => {
                    let fits = escaped
                        .map_or_else(|| fits(character, mark), |escaped| escaped == character);
                    next[place + 1] = *is_reached && fits != is_negated;
                }
            }
        }
        reached = next;
    }
    reached[text.len()]
}

fn fits(character: char, mark: char) -> bool {
    match mark {
        '@' => character.is_alphabetic(),
        '^' => character.is_uppercase(),
        '#' => character.is_ascii_digit(),
        '?' => true,
        _ => character == mark,
    }
}
