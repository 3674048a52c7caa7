//! The state of one thread's evaluation: its stack, its budgets and its caches.

use super::bind::{Binder, Routines};
use super::calls::Memo;
use super::code::{Context, Routine};
use super::combination::Combination;
use super::fault::{Fault, Result};
use super::population::{Population, Position};
use super::statements::Flow;
use super::types::TypeCaches;
use super::usage::Role;
use super::value::Value;
use crate::express::syntax::Expr;
use crate::express::{AttributeId, ConstantId, EntityId, Schema};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// The stack that a thread needs to run a machine. Only what is used takes memory.
pub(crate) const STACK_BYTES: usize = 256 << 20;
/// The depth budget, in nested expressions and statements. Unoptimised, each takes under 4 kB of
/// stack.
const MAX_DEPTH: usize = 30_000;
/// The step budget. Each rule has a reserve that grows with the data, and each evaluation adds an
/// allowance. So one instance may be costly, and yet the total time is linear in the data.
const RESERVE: usize = 120_000_000;
const RESERVE_PER_VALUE: usize = 400;
const ALLOWANCE: usize = 20_000;
/// The largest weight and nesting of a value that code builds. Twice the data's size is added to
/// the weight.
const MAX_VALUE_WEIGHT: usize = 2_000_000;
const MAX_VALUE_NESTING: u32 = 500;

pub(crate) struct Machine<'a> {
    pub(super) population: &'a Population<'a>,
    pub(super) schema: &'a Schema,
    pub(super) stack: Vec<Value>,
    /// Where the running routine's slots begin.
    pub(super) base: usize,
    /// Where the slots of the innermost running routine begin, for each nesting level of
    /// algorithms.
    pub(super) bases: Vec<usize>,
    pub(super) steps_left: usize,
    depth: usize,
    reserves: FxHashMap<*const Expr, usize>,
    routines: Routines,
    formulas: FxHashMap<*const Expr, Rc<Routine>>,
    pub(super) memo: Memo,
    constants: FxHashMap<ConstantId, Value>,
    pub(super) attributes: FxHashMap<(Position, AttributeId), Value>,
    pub(super) extents: FxHashMap<EntityId, Value>,
    pub(super) usages: FxHashMap<(Position, Role), Value>,
    pub(super) constructed_combinations: FxHashMap<(Vec<EntityId>, bool), Rc<Combination>>,
    pub(super) types: TypeCaches,
}

impl<'a> Machine<'a> {
    pub fn new(population: &'a Population<'a>) -> Self {
        Self {
            population,
            schema: population.schema,
            stack: Vec::new(),
            base: 0,
            bases: Vec::new(),
            steps_left: 0,
            depth: 0,
            reserves: FxHashMap::default(),
            routines: vec![None; population.schema.algorithms.len()],
            formulas: FxHashMap::default(),
            memo: Memo::default(),
            constants: FxHashMap::default(),
            attributes: FxHashMap::default(),
            extents: FxHashMap::default(),
            usages: FxHashMap::default(),
            constructed_combinations: FxHashMap::default(),
            types: TypeCaches::default(),
        }
    }

    /// Runs one evaluation with a step budget: half of the reserve that the rule `account` has
    /// left.
    pub(super) fn metered<T>(
        &mut self,
        account: Option<&Expr>,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let account = account.map_or(std::ptr::null(), std::ptr::from_ref);
        let full = RESERVE + RESERVE_PER_VALUE * self.population.size;
        let reserve = self.reserves.get(&account).copied().unwrap_or(full);
        self.steps_left = reserve / 2 + ALLOWANCE;
        let result = work(self);
        self.reserves
            .insert(account, full.min(reserve / 2 + self.steps_left));
        result
    }

    pub(super) fn charge(&mut self, steps: usize) -> Result<()> {
        if steps > self.steps_left {
            self.steps_left = 0;
            return Err(Fault::Steps);
        }
        self.steps_left -= steps;
        Ok(())
    }

    pub(super) fn deeper<T>(
        &mut self,
        levels: usize,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        if self.depth + levels > MAX_DEPTH {
            return Err(Fault::Depth);
        }
        self.depth += levels;
        let result = work(self);
        self.depth -= levels;
        result
    }

    pub(super) fn check_weight(&self, weight: usize) -> Result<()> {
        if weight > MAX_VALUE_WEIGHT + 2 * self.population.size {
            Err(Fault::Size)
        } else {
            Ok(())
        }
    }

    /// Returns a value that code has built, or fails if it is too large or too deep.
    pub(super) fn built(&self, value: Value) -> Result<Value> {
        self.check_weight(value.weight())?;
        if value.nesting() > MAX_VALUE_NESTING {
            Err(Fault::Size)
        } else {
            Ok(value)
        }
    }

    pub(super) fn routine(&mut self, index: usize) -> Rc<Routine> {
        if let Some(routine) = &self.routines[index] {
            return routine.clone();
        }
        let algorithm = &self.schema.algorithms[index];
        let binder = Binder::new(
            self.population,
            &mut self.routines,
            Context::Schema(algorithm.scope),
        );
        let routine = Rc::new(binder.outermost(index));
        self.routines[index].insert(routine).clone()
    }

    /// Binds an expression once. The schema outlives the machine, so the expression's address is
    /// the cache key.
    pub(super) fn bound_formula(&mut self, expr: &'a Expr, context: Context) -> Rc<Routine> {
        let bind =
            || Rc::new(Binder::new(self.population, &mut self.routines, context).formula(expr));
        self.formulas.entry(expr).or_insert_with(bind).clone()
    }

    pub(super) fn formula(
        &mut self,
        expr: &'a Expr,
        context: Context,
        this: Value,
    ) -> Result<Value> {
        let routine = self.bound_formula(expr, context);
        self.scratch(|machine, base| {
            machine.stack.push(this);
            machine.run(&routine, base)
        })
    }

    pub(super) fn constant(&mut self, id: ConstantId) -> Result<Value> {
        if let Some(value) = self.constants.get(&id) {
            return Ok(value.clone());
        }
        let constant = &self.schema[id];
        let Some(initial) = &constant.syntax.initial else {
            return Ok(Value::default());
        };
        let mut binder = Binder::new(
            self.population,
            &mut self.routines,
            Context::Schema(constant.scope),
        );
        let routine = binder.constant(initial, &constant.syntax.ty);
        // Binding is costly, and constants that refer to each other are bound repeatedly.
        self.charge(100)?;
        let value = self.scratch(|machine, base| machine.run(&routine, base))?;
        self.constants.insert(id, value.clone());
        Ok(value)
    }

    /// Runs `work` with the offset of the stack's top, and then drops whatever it pushed.
    pub(super) fn scratch<T>(
        &mut self,
        work: impl FnOnce(&mut Self, usize) -> Result<T>,
    ) -> Result<T> {
        let top = self.stack.len();
        let result = work(self, top);
        self.stack.truncate(top);
        result
    }

    /// Runs `work` in a stack frame for the routine, whose slots start at `base`.
    pub(super) fn in_frame<T>(
        &mut self,
        routine: &Routine,
        base: usize,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.stack.resize_with(base + routine.slots, Value::default);
        if self.bases.len() <= routine.level {
            self.bases.resize(routine.level + 1, 0);
        }
        let outer = (self.base, self.bases[routine.level]);
        (self.base, self.bases[routine.level]) = (base, base);
        let result = self.deeper(routine.depth + 2, work);
        (self.base, self.bases[routine.level]) = outer;
        result
    }

    /// Runs a routine whose arguments are on the stack from `base` on.
    pub(super) fn run(&mut self, routine: &Routine, base: usize) -> Result<Value> {
        self.in_frame(routine, base, |machine| {
            for (slot, parameter) in routine.parameters.iter().enumerate() {
                let argument = std::mem::take(&mut machine.stack[base + slot]);
                machine.stack[base + slot] = machine.coerce(argument, &parameter.coercion)?;
            }
            match machine.block(&routine.body)? {
                Flow::Return(value) => machine.coerce(value, &routine.result),
                _ => Ok(Value::default()),
            }
        })
    }
}
