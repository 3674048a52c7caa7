//! A triple as one 128-bit number that sorts as a table's rows do, and blocks of those.

use super::blocks::{put_varint, take_varint};

const PATH_BITS: u32 = 20;
const KEY_BITS: u32 = 32 + PATH_BITS;
const PREDICATE_BITS: u32 = 128 - 2 * KEY_BITS;
const INSTANCE: u32 = 1 << 31;

pub(super) const MOST_PATHS: usize = (1 << PATH_BITS) - 1;
pub(super) const MOST_PREDICATES: usize = 1 << PREDICATE_BITS;
pub(super) const MOST_TEXTS: usize = INSTANCE as usize;

/// A subject or an object within one pack. Texts sort before instances, and an instance before the
/// nodes under it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Key(u64);

impl Key {
    const LAST: Self = Self((1 << KEY_BITS) - 1);
    /// An instance with a higher number is kept as a text.
    pub const HIGHEST_NUMBER: u32 = INSTANCE - 1;

    fn new(head: u32, tail: u32) -> Self {
        Self(u64::from(head) << PATH_BITS | u64::from(tail) & MOST_PATHS as u64)
    }

    pub fn text(id: u32) -> Self {
        Self::new(id & !INSTANCE, 0)
    }

    pub fn instance(number: u32, path: Option<u32>) -> Self {
        Self::new(
            number | INSTANCE,
            path.map_or(0, |path| path.wrapping_add(1)),
        )
    }

    fn head(self) -> u32 {
        (self.0 >> PATH_BITS) as u32
    }

    fn tail(self) -> u32 {
        self.0 as u32 & MOST_PATHS as u32
    }

    /// The instance's number, or else the text's id.
    pub fn number(self) -> Result<u32, u32> {
        match self.head() {
            head if head >= INSTANCE => Ok(head - INSTANCE),
            id => Err(id),
        }
    }

    pub fn path(self) -> Option<u32> {
        self.tail().checked_sub(1)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Row {
    pub subject: Key,
    pub predicate: u32,
    pub object: Key,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Spo,
    Ops,
    Pso,
}

impl Order {
    pub const ALL: [Self; 3] = [Self::Spo, Self::Ops, Self::Pso];

    #[inline]
    pub fn pack(self, row: Row) -> u128 {
        match self {
            Self::Ops => self.join(row.object, row.predicate, row.subject),
            _ => self.join(row.subject, row.predicate, row.object),
        }
    }

    #[inline]
    pub fn unpack(self, packed: u128) -> Row {
        let (first, predicate, second) = self.split(packed);
        let (subject, object) = match self {
            Self::Ops => (second, first),
            _ => (first, second),
        };
        Row {
            subject,
            predicate,
            object,
        }
    }

    /// The lowest and the highest row that have the given terms, which must come first in this order.
    pub fn range(
        self,
        subject: Option<Key>,
        predicate: Option<u32>,
        object: Option<Key>,
    ) -> [u128; 2] {
        [(Key(0), 0), (Key::LAST, u32::MAX)].map(|(any_key, any_predicate)| {
            self.pack(Row {
                subject: subject.unwrap_or(any_key),
                predicate: predicate.unwrap_or(any_predicate),
                object: object.unwrap_or(any_key),
            })
        })
    }

    #[inline]
    fn join(self, first: Key, predicate: u32, second: Key) -> u128 {
        let (first, second) = (u128::from(first.0), u128::from(second.0));
        let predicate = u128::from(predicate) & (MOST_PREDICATES as u128 - 1);
        match self {
            Self::Pso => predicate << (2 * KEY_BITS) | first << KEY_BITS | second,
            _ => first << (KEY_BITS + PREDICATE_BITS) | predicate << KEY_BITS | second,
        }
    }

    #[inline]
    fn split(self, packed: u128) -> (Key, u32, Key) {
        let (first, predicate) = match self {
            Self::Pso => (packed >> KEY_BITS, packed >> (2 * KEY_BITS)),
            _ => (packed >> (KEY_BITS + PREDICATE_BITS), packed >> KEY_BITS),
        };
        let key = |bits: u128| Key(bits as u64 & Key::LAST.0);
        let predicate = predicate as u32 & (MOST_PREDICATES as u32 - 1);
        (key(first), predicate, key(packed))
    }
}

/// What the next row is expected to be: the one before it, but with the second key that its
/// predicate last had. A row is a byte of flags and the differences of its five fields from that.
struct Forecast {
    first: Key,
    predicate: u32,
    seconds: [Key; 64],
}

impl Forecast {
    fn new() -> Self {
        Self {
            first: Key(0),
            predicate: 0,
            seconds: [Key(0); 64],
        }
    }

    fn second(&mut self) -> &mut Key {
        &mut self.seconds[self.predicate as usize % 64]
    }
}

pub(super) fn encode(order: Order, rows: &[u128], out: &mut Vec<u8>) {
    let mut forecast = Forecast::new();
    for row in rows {
        let (first, predicate, second) = order.split(*row);
        let (place, mut flags) = (out.len(), 0);
        out.push(0);
        let mut put = |field: u8, value: u32, expected: u32| {
            let difference = value.wrapping_sub(expected) as i32;
            if difference != 0 {
                flags |= 1 << field;
                // Zigzag coding keeps small negative numbers short.
                put_varint(out, u64::from((difference << 1 ^ difference >> 31) as u32));
            }
        };
        put(0, first.head(), forecast.first.head());
        put(1, first.tail(), forecast.first.tail());
        put(2, predicate, forecast.predicate);
        (forecast.first, forecast.predicate) = (first, predicate);
        let expected = std::mem::replace(forecast.second(), second);
        put(3, second.head(), expected.head());
        put(4, second.tail(), expected.tail());
        out[place] = flags;
    }
}

/// `None` unless the bytes are rows in ascending order.
pub(super) fn decode(order: Order, mut bytes: &[u8], expected: usize) -> Option<Vec<u128>> {
    let (mut forecast, mut rows) = (Forecast::new(), Vec::with_capacity(expected));
    while let Some(flags) = bytes.split_off_first() {
        let mut take = |field: u8, expected: u32| {
            if flags & 1 << field == 0 {
                return Some(expected);
            }
            let zigzag = take_varint(&mut bytes)? as u32;
            Some(expected.wrapping_add(zigzag >> 1 ^ (zigzag & 1).wrapping_neg()))
        };
        let first = forecast.first;
        forecast.first = Key::new(take(0, first.head())?, take(1, first.tail())?);
        forecast.predicate = take(2, forecast.predicate)?;
        let second = forecast.second();
        *second = Key::new(take(3, second.head())?, take(4, second.tail())?);
        let second = *second;
        rows.push(order.join(forecast.first, forecast.predicate, second));
    }
    rows.is_sorted_by(|a, b| a < b).then_some(rows)
}
