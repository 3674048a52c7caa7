//! The EXPRESS interpreter: evaluates a schema's rules over Part 21 instances.
//!
//! A [`Population`] indexes the instances once, and threads share it. Each thread has its own
//! [`Machine`], which binds a rule's names when the rule is first needed.

mod aggregates;
mod assignment;
mod bind;
mod builtins;
mod calls;
mod code;
mod collection;
mod combination;
mod comparison;
mod entities;
mod expressions;
mod fault;
mod format;
mod like;
mod machine;
mod operators;
mod population;
mod queries;
mod reading;
mod rules;
mod statements;
mod symbolic;
mod types;
mod unknown;
mod usage;
mod value;

pub(crate) use code::Context;
pub(crate) use combination::Combination;
pub(crate) use fault::Fault;
pub(crate) use machine::{Machine, STACK_BYTES};
pub(crate) use population::{Population, Position};
pub(crate) use reading::Site;
pub(crate) use rules::{Verdict, first_repeat};
pub(crate) use types::alias_chain;
pub(crate) use value::Value as Computed;
