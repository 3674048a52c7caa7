//! Evaluates expressions.

use super::code::{ExprNode, Step};
use super::collection::Collection;
use super::fault::{Fault, Result};
use super::machine::Machine;
use super::operators::negate;
use super::value::{Data, Logical, Value, and, not};
use crate::express::syntax::Operator;

impl Machine<'_> {
    pub(super) fn evaluate(&mut self, node: &ExprNode) -> Result<Value> {
        self.charge(1)?;
        match node {
            ExprNode::Literal(value) => Ok(value.clone()),
            ExprNode::Local(slot) => self.stack[self.base + slot].clone().concrete(),
            ExprNode::Outer { level, slot } => {
                self.stack[self.bases[*level] + slot].clone().concrete()
            }
            ExprNode::Alias(target) => self.deeper(1, |machine| machine.evaluate(target)),
            ExprNode::Constant(id) => self.constant(*id),
            ExprNode::Extent(entity) => Ok(self.extent(*entity)),
            ExprNode::Fail(fault) => Err(fault.clone()),
            ExprNode::Call(routine, arguments) => self.call(*routine, arguments),
            ExprNode::Construct(entity, arguments) => self.construct(*entity, arguments),
            ExprNode::Builtin(builtin, arguments) => self.builtin(*builtin, arguments),
            ExprNode::Not(operand) => self.truth(operand).map(|truth| not(truth).into()),
            ExprNode::Negate(operand) => self.evaluate(operand).and_then(negate),
            ExprNode::Logic { decisive, operands } => {
                self.logic(*decisive, operands).map(Value::from)
            }
            ExprNode::Chain(first, terms) => self.chain(first, terms),
            ExprNode::Path(base, steps) => self.path(base, steps),
            ExprNode::Aggregate(elements) => self.initializer(elements),
            ExprNode::Interval(parts, operators) => self.interval(parts, *operators),
            ExprNode::Query(query) => self.query(query),
            ExprNode::IsA(name, tested) => self
                .evaluate(tested)
                .and_then(|value| self.is_a(&value, name))
                .map(Value::from),
            ExprNode::TypeTest(operator, operands) => self.type_test(*operator, operands),
            ExprNode::UsedIn(used, role) => self
                .evaluate(used)
                .and_then(|used| self.used_in(&used, *role)),
        }
    }

    pub(super) fn truth(&mut self, node: &ExprNode) -> Result<Logical> {
        self.evaluate(node)?.logical()
    }

    /// Evaluates an AND or an OR. If one operand settles the result, a fault in another does not
    /// matter.
    fn logic(&mut self, decisive: bool, operands: &[ExprNode]) -> Result<Logical> {
        let mut result = Ok(Some(!decisive));
        for operand in operands {
            match self.truth(operand) {
                Ok(Some(truth)) if truth == decisive => return Ok(Some(decisive)),
                Ok(Some(_)) => {}
                Ok(None) => result = result.and(Ok(None)),
                Err(fault) if fault.is_limit() => return Err(fault),
                Err(fault) => result = result.and(Err(fault)),
            }
        }
        result
    }

    fn chain(&mut self, first: &ExprNode, terms: &[(Operator, ExprNode)]) -> Result<Value> {
        if self.memo.is_collecting()
            && let [(operator, second)] = terms
            && let Some(result) = self.apply_to_symbolic(first, *operator, second)?
        {
            return Ok(result);
        }
        let mut left = self.evaluate(first)?;
        for (operator, term) in terms {
            let right = self.evaluate(term)?;
            left = self.apply(left, *operator, right)?;
        }
        Ok(left)
    }

    fn path(&mut self, base: &ExprNode, steps: &[Step]) -> Result<Value> {
        let mut value = self.evaluate(base)?;
        self.charge(steps.len())?;
        for step in steps {
            if !value.exists() {
                break;
            }
            value = match step {
                Step::Attribute(name) => self.attribute_named(&value, *name)?,
                Step::Group(entity)
                    if self
                        .combination_of(&value)?
                        .is_some_and(|combination| combination.is_a(*entity)) =>
                {
                    value
                }
                Step::Group(_) => Value::default(),
                Step::Partial(entity) => self.partial(&value, *entity)?,
                Step::Index(index) => {
                    let index = self.evaluate(index)?.integer()?;
                    self.index(&value, index)?
                }
                Step::Range(first, last) => {
                    let range = (
                        self.evaluate(first)?.integer()?,
                        self.evaluate(last)?.integer()?,
                    );
                    self.substring(&value, range)?
                }
            };
        }
        Ok(value)
    }

    fn index(&mut self, value: &Value, index: Option<i64>) -> Result<Value> {
        let Data::Aggregate(members) = &value.data else {
            return self.substring(value, (index, index));
        };
        let member = index.and_then(|index| members.get(members.offset(index)?));
        Ok(member.cloned().unwrap_or_default())
    }

    fn substring(&mut self, value: &Value, range: (Option<i64>, Option<i64>)) -> Result<Value> {
        let (text, data): (_, fn(_) -> _) = match &value.data {
            Data::String(text) => (text, Data::String),
            Data::Binary(bits) => (bits, Data::Binary),
            _ => return Err(value.is_not("something to index")),
        };
        self.charge(value.weight())?;
        Ok(match range {
            (Some(first), Some(last))
                if 1 <= first && first <= last && last <= text.chars().count() as i64 =>
            {
                let part: String = text
                    .chars()
                    .take(last as usize)
                    .skip(first as usize - 1)
                    .collect();
                data(part.into()).into()
            }
            _ => Value::default(),
        })
    }

    fn initializer(&mut self, elements: &[(ExprNode, Option<ExprNode>)]) -> Result<Value> {
        let mut members = Vec::with_capacity(elements.len());
        for (member, count) in elements {
            let member = self.evaluate(member)?;
            let count = match count {
                Some(count) => self.evaluate(count)?.integer()?,
                None => Some(1),
            };
            let Some(count) = count else {
                return Ok(Value::default());
            };
            let count =
                usize::try_from(count).map_err(|_| Fault::failed("a repetition is negative"))?;
            self.check_weight(count.saturating_add(members.len()))?;
            self.charge(count)?;
            members.extend(std::iter::repeat_n(member, count));
        }
        self.built(Collection::new(None, members).into())
    }

    fn interval(
        &mut self,
        [low, item, high]: &[ExprNode; 3],
        [first, second]: [Operator; 2],
    ) -> Result<Value> {
        let (low, item, high) = (
            self.evaluate(low)?,
            self.evaluate(item)?,
            self.evaluate(high)?,
        );
        if !(low.exists() && high.exists()) {
            return Ok(Data::Logical(None).into());
        }
        Ok(and(
            self.compare(&low, first, &item)?,
            self.compare(&item, second, &high)?,
        )
        .into())
    }
}
