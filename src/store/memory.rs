//! One bound on the memory of all running queries.
//!
//! The allocator counts what each thread holds, so every kind of gathering is seen: groups, sorts,
//! joins and a remote server's answers. A query calls [`check`] between rows. When all together
//! pass the limit, the one that holds most is refused, and the others go on.

use super::evaluation_error;
use crate::cancellation::Watch;
use crate::{Error, ErrorKind, Result};
use oxigraph::sparql::{CancellationToken, QueryEvaluationError};
use std::cell::{Cell, RefCell};
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// A query tells the budget of changes of this size, so a small one never takes its lock.
const STEP: i64 = 128 << 10;
/// About what an allocator adds to each block.
const BLOCK_OVERHEAD: i64 = 8;

/// The bytes that all running queries may hold together.
pub(crate) struct Budget {
    limit: i64,
    holders: Mutex<Vec<Arc<Holding>>>,
}

/// What one query holds, as last told.
#[derive(Default)]
struct Holding {
    bytes: AtomicI64,
    is_refused: AtomicBool,
}

/// The limits of one request, which follow it to the threads that work for it.
#[derive(Clone)]
pub(crate) struct Account {
    pub budget: Arc<Budget>,
    pub cancellation: CancellationToken,
    /// The time that one query may take, in work that has no limit as a whole.
    pub query_time: Duration,
}

/// Measures a thread's query from its start.
struct Meter {
    account: Account,
    start: Cell<i64>,
    holding: Arc<Holding>,
}

thread_local! {
    static ACCOUNT: RefCell<Option<Account>> = const { RefCell::new(None) };
    static METER: RefCell<Option<Meter>> = const { RefCell::new(None) };
}

/// Always 0 in a program that has not installed the counting allocator.
fn allocated() -> i64 {
    let metrics = alloc_metrics::thread_metrics();
    metrics.allocated_bytes as i64 + metrics.allocations as i64 * BLOCK_OVERHEAD
}

impl Budget {
    pub fn new(limit: u64) -> Self {
        Self {
            limit: i64::try_from(limit).unwrap_or(i64::MAX).min(i64::MAX / 4),
            holders: Mutex::default(),
        }
    }

    fn holders(&self) -> MutexGuard<'_, Vec<Arc<Holding>>> {
        self.holders.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn note(&self, holding: &Arc<Holding>, bytes: i64) {
        let mut holders = self.holders();
        if !holders.iter().any(|it| Arc::ptr_eq(it, holding)) {
            holders.push(Arc::clone(holding));
        }
        holding.bytes.store(bytes, Relaxed);
        let size = |it: &Arc<Holding>| it.bytes.load(Relaxed);
        let running = || holders.iter().filter(|it| !it.is_refused.load(Relaxed));
        while running().map(size).sum::<i64>() > self.limit
            && let Some(largest) = running().max_by_key(|it| size(it))
        {
            largest.is_refused.store(true, Relaxed);
        }
        // A refused query keeps its memory while it waits for a slow client, or is being freed.
        let all: i64 = holders.iter().map(size).sum();
        if all > self.limit / 2 * 3 && bytes > self.limit / 64 {
            holding.is_refused.store(true, Relaxed);
        }
    }

    fn refusal(&self) -> Error {
        let message = format!(
            "the query was stopped, since it needs too much memory: all queries together may hold {} MB",
            (self.limit as f64 / f64::from(1 << 20)).ceil()
        );
        Error::new(ErrorKind::Limit, message).with_hint(
            "look for patterns that share no variable, or raise the server's --max-memory",
        )
    }
}

impl Meter {
    fn check(&self, needed: i64) -> Result<()> {
        let budget = &self.account.budget;
        let bytes = (allocated() - self.start.get()).max(0) + needed.min(budget.limit + 1);
        if (bytes - self.holding.bytes.load(Relaxed)).abs() > STEP.min(budget.limit / 8) {
            budget.note(&self.holding, bytes);
        }
        if self.holding.is_refused.load(Relaxed) {
            return Err(budget.refusal());
        }
        if self.account.cancellation.is_cancelled() {
            return Err(evaluation_error(QueryEvaluationError::Cancelled));
        }
        Ok(())
    }
}

impl Drop for Meter {
    fn drop(&mut self) {
        // The budget has the other reference, if it has been told of this query.
        if Arc::strong_count(&self.holding) > 1 {
            let mut holders = self.account.budget.holders();
            holders.retain(|it| !Arc::ptr_eq(it, &self.holding));
        }
    }
}

/// Runs a function when dropped, so after a panic too.
struct Finally<F: FnMut()>(F);

impl<F: FnMut()> Drop for Finally<F> {
    fn drop(&mut self) {
        self.0();
    }
}

impl Account {
    /// The account that this thread works for. Only a server has any.
    pub fn current() -> Option<Self> {
        ACCOUNT.with_borrow(Clone::clone)
    }

    pub fn within<T>(self, work: impl FnOnce() -> T) -> T {
        let mut outer = ACCOUNT.replace(Some(self));
        let _leave = Finally(|| ACCOUNT.set(outer.take()));
        work()
    }
}

/// Makes work for another thread run under this thread's account and cancellation.
pub(crate) fn carried<T>(work: impl FnOnce() -> T + Send) -> impl FnOnce() -> T + Send {
    let (account, watch) = (Account::current(), Watch::current());
    move || match account {
        Some(account) => account.within(|| watch.within(work)),
        None => watch.within(work),
    }
}

/// Counts what a query gathers on this thread against the budget of its account.
pub(crate) fn metered<T>(query: impl FnOnce() -> T) -> T {
    let Some(account) = Account::current().filter(|_| METER.with_borrow(Option::is_none)) else {
        return query();
    };
    METER.set(Some(Meter {
        account,
        start: allocated().into(),
        holding: Arc::default(),
    }));
    let _release = Finally(|| METER.set(None));
    query()
}

/// Fails if the running query has been refused or cancelled. Call it for each row that is kept.
pub(crate) fn check() -> Result<()> {
    check_room_for(0)
}

/// Like [`check`], before one step that may allocate this much.
pub(crate) fn check_room_for(bytes: usize) -> Result<()> {
    let needed = i64::try_from(bytes).unwrap_or(i64::MAX);
    METER.with_borrow(|meter| meter.as_ref().map_or(Ok(()), |it| it.check(needed)))
}

/// Notes that another thread will free a block of this thread.
pub(crate) fn handed_over(bytes: usize) {
    METER.with_borrow(|meter| {
        if let Some(Meter { start, .. }) = meter {
            start.set(start.get() + bytes as i64 + BLOCK_OVERHEAD);
        }
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Notes each size in turn, for a new query, and tells which of them end up refused.
    fn refused<const N: usize>(sizes: [i64; N]) -> [bool; N] {
        let budget = Budget::new(6400);
        let holdings = sizes.map(|size| {
            let holding = Arc::<Holding>::default();
            budget.note(&holding, size);
            holding
        });
        holdings.map(|it| it.is_refused.load(Relaxed))
    }

    #[test]
    fn the_query_that_holds_most_is_refused_and_not_the_one_that_came_last() {
        assert_eq!(refused([3000, 3400]), [false, false]);
        assert_eq!(refused([1000, 5000, 500]), [false, true, false]);
    }

    #[test]
    fn only_small_queries_run_while_refused_ones_still_hold_their_memory() {
        assert_eq!(refused([9000, 50, 1000, 100]), [true, false, true, false]);
    }
}
