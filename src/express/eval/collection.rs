//! The members of an aggregate value.

use super::value::Value;
use crate::express::AggregateKind;
use rustc_hash::FxHashMap;
use std::cell::OnceCell;
use std::ops::Deref;

/// Up to this size a search is quicker than an index.
const SEARCHED: usize = 24;

#[derive(Debug, Default)]
pub(super) struct Collection {
    /// `None` for an aggregate initializer such as `[a, b]`, which adopts the kind of the other
    /// operand.
    pub kind: Option<AggregateKind>,
    /// The declared bounds. An array's lower bound is its first index.
    pub lower: i64,
    pub upper: Option<i64>,
    /// The declared nesting depth of the members, if an assignment has given the collection a type.
    pub member_depth: u32,
    members: Vec<Value>,
    /// The offset of the first member with each fingerprint, built at the first search of a large
    /// collection.
    index: OnceCell<Box<FxHashMap<u64, usize>>>,
    inner_nesting: u32,
    inner_weight: usize,
}

impl Clone for Collection {
    fn clone(&self) -> Self {
        // A copy is made in order to be changed, most often by one more member.
        let mut members = Vec::with_capacity(self.len() + 1);
        members.extend_from_slice(self);
        Self {
            members,
            index: OnceCell::new(),
            ..*self
        }
    }
}

impl Deref for Collection {
    type Target = [Value];

    fn deref(&self) -> &[Value] {
        &self.members
    }
}

impl Collection {
    /// Takes the members as they are, even for a set.
    pub fn new(kind: Option<AggregateKind>, members: Vec<Value>) -> Self {
        let (mut inner_nesting, mut inner_weight) = (0, 0_usize);
        for member in &members {
            inner_nesting = member.nesting().max(inner_nesting);
            inner_weight = inner_weight.saturating_add(member.weight());
        }
        let lower = i64::from(kind == Some(AggregateKind::Array));
        Self {
            kind,
            lower,
            upper: None,
            member_depth: 0,
            members,
            index: OnceCell::new(),
            inner_nesting,
            inner_weight,
        }
    }

    /// Leaves out the repeats if it is a set.
    pub fn gather(kind: Option<AggregateKind>, members: impl IntoIterator<Item = Value>) -> Self {
        let mut gathered = Self::new(kind, Vec::new());
        members.into_iter().for_each(|member| gathered.add(member));
        gathered
    }

    pub fn is_set(&self) -> bool {
        self.kind == Some(AggregateKind::Set)
    }

    pub fn is_unordered(&self) -> bool {
        self.kind.is_some_and(|kind| !kind.is_ordered())
    }

    pub fn nesting(&self) -> u32 {
        self.inner_nesting + 1
    }

    pub fn weight(&self) -> usize {
        self.inner_weight.saturating_add(1)
    }

    pub fn first_index(&self) -> i64 {
        if self.kind == Some(AggregateKind::Array) {
            self.lower
        } else {
            1
        }
    }

    /// Where the member with an EXPRESS index would be, counted from 0.
    pub fn offset(&self, index: i64) -> Option<usize> {
        usize::try_from(index.checked_sub(self.first_index())?).ok()
    }

    pub fn has(&self, value: &Value) -> bool {
        let search = || self.iter().any(|member| member.is_same(value));
        if self.len() <= SEARCHED {
            return search();
        }
        let index = self.index.get_or_init(|| {
            let members = self.iter().enumerate().rev();
            Box::new(
                members
                    .map(|(offset, member)| (member.fingerprint(), offset))
                    .collect(),
            )
        });
        index
            .get(&value.fingerprint())
            .is_some_and(|first| self[*first].is_same(value) || search())
    }

    /// Appends the value, unless this is a set that has it.
    pub fn add(&mut self, value: Value) {
        if self.is_set() && self.has(&value) {
            return;
        }
        if let Some(index) = self.index.get_mut() {
            index
                .entry(value.fingerprint())
                .or_insert(self.members.len());
        }
        self.count_in(&value);
        self.members.push(value);
    }

    pub fn insert(&mut self, offset: usize, value: Value) {
        self.index.take();
        self.count_in(&value);
        self.members.insert(offset, value);
    }

    pub fn remove(&mut self, offset: usize) {
        self.replace(offset, Value::default());
        self.members.remove(offset);
        self.inner_weight = self.inner_weight.saturating_sub(1);
    }

    pub fn replace(&mut self, offset: usize, value: Value) -> Value {
        self.index.take();
        self.count_in(&value);
        let old = std::mem::replace(&mut self.members[offset], value);
        self.inner_weight = self.inner_weight.saturating_sub(old.weight());
        old
    }

    fn count_in(&mut self, value: &Value) {
        self.inner_nesting = self.inner_nesting.max(value.nesting());
        self.inner_weight = self.inner_weight.saturating_add(value.weight());
    }

    pub fn is_same(&self, other: &Self) -> bool {
        if self.len() != other.len() {
            false
        } else if self.is_unordered() || other.is_unordered() {
            self.split(other).1.is_empty()
        } else {
            self.iter().zip(other.iter()).all(|(a, b)| a.is_same(b))
        }
    }

    /// Matches each member with at most one of `others`. Returns the matched members, then the
    /// rest.
    pub fn split(&self, others: &[Value]) -> (Vec<Value>, Vec<Value>) {
        let mut unpaired: FxHashMap<u64, Vec<&Value>> = FxHashMap::default();
        for other in others {
            unpaired.entry(other.fingerprint()).or_default().push(other);
        }
        self.iter().cloned().partition(|member| {
            unpaired
                .get_mut(&member.fingerprint())
                .is_some_and(|alike| {
                    let partner = alike.iter().position(|other| other.is_same(member));
                    partner.map(|offset| alike.swap_remove(offset)).is_some()
                })
        })
    }
}
