//! Calls functions, and memoises their results.
//!
//! A function that reads no outer variable depends on its arguments alone. If those are up to three
//! instances, its result is kept under their positions.
//!
//! That is not enough for the recursive functions of published schemas, which carry the set of
//! instances that they have visited:
//!
//! ```text
//! FUNCTION holders(item : part; visited : SET OF part) : SET OF part;
//!   ...for each user of item:  IF NOT (user IN visited) THEN  holders(user, visited + item) ...
//! ```
//!
//! Say that `#1` and `#2` are both held by `#3`, which is held by `#4`.
//!
//! 1. `holders(#1, [])` calls `holders(#3, [#1])`. The visited set is left out of the key, which is
//!    just `#3`. That call tests only `#4 IN visited`, so its result holds for any visited set that
//!    lacks `#4`. It is stored with `#4` as its one *exception*.
//! 2. `holders(#2, [])` calls `holders(#3, [#2])`. `#2` is no exception, so the result is reused.
//! 3. A cycle leads to `holders(#3, [#4])`. `#4` is an exception, so the function runs again, and
//!    this result is not stored.
//!
//! `bind::visited` finds the parameter for which this is sound. A [symbolic](super::symbolic)
//! argument uses the same exceptions: there they are the instances for which the result may differ.

use super::code::{ExprNode, Routine};
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::population::Position;
use super::value::{Data, Value};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The memo is emptied when the total weight of its results passes this.
const MAX_MEMO_WEIGHT: usize = 2_000_000;
/// This many exceptions count as one value in weight, and as one step in time.
const EXCEPTIONS_A_STEP: usize = 4;

/// The index of a routine or a memoised query, and its arguments as [`key_of`] encodes them.
type Key = (usize, [Position; 3]);
/// The instances for which a result may not hold, sorted.
type Exceptions = Rc<[Position]>;

#[derive(Default)]
pub(super) struct Memo {
    results: FxHashMap<Key, (Value, Option<Exceptions>)>,
    weight: usize,
    /// The exceptions found so far; `None` unless a caller collects them.
    exceptions: Option<Vec<Position>>,
}

impl Memo {
    pub fn is_collecting(&self) -> bool {
        self.exceptions.is_some()
    }

    pub fn add_exceptions(&mut self, instances: impl IntoIterator<Item = Position>) {
        if let Some(exceptions) = &mut self.exceptions {
            exceptions.extend(instances);
        }
    }

    fn keep(&mut self, key: Key, value: &Value, exceptions: Option<Exceptions>) {
        self.weight += value.weight()
            + 8
            + exceptions
                .as_ref()
                .map_or(0, |exceptions| exceptions.len() / EXCEPTIONS_A_STEP);
        if self.weight > MAX_MEMO_WEIGHT {
            self.results.clear();
            self.weight = 0;
        }
        self.results.insert(key, (value.clone(), exceptions));
    }
}

impl Machine<'_> {
    pub(super) fn push_arguments(
        &mut self,
        routine: &Routine,
        arguments: &[ExprNode],
    ) -> Result<()> {
        if arguments.len() != routine.parameters.len() {
            return Err(Fault::failed("a call has the wrong number of arguments"));
        }
        for argument in arguments {
            let value = match self.symbolic_at(argument) {
                Some(entity) => Data::Symbolic(entity).into(),
                None => self.evaluate(argument)?,
            };
            self.stack.push(value);
        }
        Ok(())
    }

    pub(super) fn call(&mut self, index: usize, arguments: &[ExprNode]) -> Result<Value> {
        let routine = self.routine(index);
        self.scratch(|machine, base| {
            machine.push_arguments(&routine, arguments)?;
            let arguments = &machine.stack[base..];
            let run = |machine: &mut Self| machine.run(&routine, base);
            let Some(key) = key_of(&routine, arguments) else {
                return run(machine);
            };
            let visited = routine.visited.map(|slot| arguments[slot].clone());
            if visited.is_some() || arguments.iter().any(Value::is_symbolic) {
                let visited = visited.as_ref().and_then(Value::as_slice);
                machine.memoised_with_exceptions((index, key), visited.unwrap_or_default(), run)
            } else {
                machine.memoised((index, key), run)
            }
        })
    }

    /// Runs `work` once for each key. Its result must depend on nothing but the key.
    pub(super) fn memoised(
        &mut self,
        key: Key,
        work: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        if let Some((known, _)) = self.memo.results.get(&key) {
            return Ok(known.clone());
        }
        let exceptions = self.memo.exceptions.take();
        let value = work(self);
        self.memo.exceptions = exceptions;
        value.inspect(|value| self.memo.keep(key, value, None))
    }

    /// Memoises a call that has a symbolic or a visited-set argument. A result is valid for every
    /// visited set that holds none of its exceptions.
    fn memoised_with_exceptions(
        &mut self,
        key: Key,
        visited: &[Value],
        work: impl FnOnce(&mut Self) -> Result<Value>,
    ) -> Result<Value> {
        self.charge(visited.len() / EXCEPTIONS_A_STEP)?;
        let misses_visited = |exceptions: &[Position]| {
            visited.iter().all(|member| {
                member
                    .position()
                    .is_some_and(|member| exceptions.binary_search(&member).is_err())
            })
        };
        if let Some((known, Some(exceptions))) = self.memo.results.get(&key).cloned()
            && misses_visited(&exceptions)
        {
            self.charge(exceptions.len() / EXCEPTIONS_A_STEP)?;
            self.memo.add_exceptions(exceptions.iter().copied());
            return Ok(known);
        }
        let (value, exceptions) = self.collecting_exceptions(work)?;
        if misses_visited(&exceptions) {
            self.memo.keep(key, &value, Some(exceptions));
        }
        Ok(value)
    }

    /// Runs `work` and returns its exceptions too. They are also added to those of a collecting
    /// caller.
    pub(super) fn collecting_exceptions<T>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<(T, Exceptions)> {
        let outer = self.memo.exceptions.replace(Vec::new());
        let result = work(self);
        let mut exceptions =
            std::mem::replace(&mut self.memo.exceptions, outer).unwrap_or_default();
        exceptions.sort_unstable();
        exceptions.dedup();
        self.memo.add_exceptions(exceptions.iter().copied());
        self.charge(exceptions.len() / EXCEPTIONS_A_STEP)?;
        Ok((result?, exceptions.into()))
    }
}

/// Encodes up to three arguments as a memo key, or returns `None` if the call cannot be memoised.
///
/// An instance is its position. The other arguments take numbers too high for a position: `MAX` for
/// `?` and for the visited set, and `MAX - 1 - entity` for a symbolic instance.
fn key_of(routine: &Routine, arguments: &[Value]) -> Option<[Position; 3]> {
    let mut key = [Position::MAX; 3];
    for (slot, argument) in arguments.iter().enumerate() {
        *key.get_mut(slot)? = match (&argument.data, routine.visited == Some(slot)) {
            (Data::Instance(position), false) => *position,
            (Data::Indeterminate, false) | (Data::Aggregate(_), true) => Position::MAX,
            (Data::Symbolic(entity), _) if routine.visited.is_none() => {
                Position::MAX - 1 - entity.index() as Position
            }
            _ => return None,
        };
    }
    (routine.level == 0).then_some(key)
}
