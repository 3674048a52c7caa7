//! One subject to one instance.

use super::plan::SlotPlan;
use super::values::{Outcome, ValueReader};
use crate::graph::{Fact, Id};
use crate::mapping::{header_records, numbers, set_order};
use crate::part21::{self, Instance, Record, Value};
use oxigraph::model::NamedNodeRef;

impl ValueReader<'_> {
    pub fn instance(&self, subject: Id, id: u64, sections: usize) -> Outcome<Instance> {
        self.widens
            .set(!self.graph.take_flag(subject, self.terms.keeps_integers));
        let mut classes = Vec::new();
        for fact in self.graph.facts_with(subject, self.terms.a) {
            if let Some(name) = self.class_name(fact) {
                self.graph.mark_carried(fact);
                classes.push(name);
            }
        }
        let mut instance = if self.is_positional(subject) {
            Instance::simple(id, self.positional_record(subject, classes)?)
        } else {
            self.named_instance(subject, id, classes)?
        };
        if let Some(record) = instance
            .records
            .iter()
            .find(|r| !part21::is_keyword(&r.keyword))
        {
            return Err(format!("{:?} cannot be a keyword", record.keyword));
        }
        if let Some(section) = self.only(subject, self.terms.in_section)? {
            let section = self
                .graph
                .count(section)
                .filter(|number| (1..=sections.max(1)).contains(number));
            instance.section = section.ok_or("its p21:inSection names no section")? as u32 - 1;
        }
        Ok(instance)
    }

    fn positional_record(&self, subject: Id, mut classes: Vec<&str>) -> Outcome<Record> {
        if classes.len() > 1 {
            let supertypes = self.planner.recorded_supertypes(&classes);
            classes.retain(|name| !supertypes.contains(name));
        }
        // `--infer` also gives supertypes to an entity that only another schema has.
        if classes.len() > 1 {
            let stated = classes.clone();
            classes.retain(|name| !self.planner.is_above_any(name, &stated));
        }
        match classes.as_slice() {
            [class] => Ok(Record::new(class, self.arguments(subject, &[])?)),
            _ => Err(format!(
                "it has values by position, which need one class, not {}; if some are supertypes, name their schema with --schema",
                classes.len()
            )),
        }
    }

    /// A record on a node of its own: a part of a complex instance, or an entry of the header.
    pub fn keyed_record(&self, node: Id) -> Outcome<Record> {
        if self.graph.term(node).is_literal() {
            return Err("a literal stands where a record belongs".to_owned());
        }
        let keyword = self.only(node, self.terms.keyword)?;
        let keyword = keyword.and_then(|id| self.graph.text(id));
        let keyword = keyword.filter(|text| part21::is_keyword(text));
        let keyword =
            keyword.ok_or_else(|| format!("{} has no p21:keyword", self.graph.term(node)))?;
        let fields = header_records::field_properties(&keyword);
        let fields: Vec<_> = fields
            .iter()
            .map(|iri| self.graph.find(NamedNodeRef::new_unchecked(iri)))
            .collect();
        Ok(Record::new(&keyword, self.arguments(node, &fields)?))
    }

    fn named_instance(&self, subject: Id, id: u64, mut classes: Vec<&str>) -> Outcome<Instance> {
        let parts = self.graph.take(subject, self.terms.part).iter();
        let mut records: Vec<Record> = parts
            .map(|fact| self.keyed_record(fact[2]))
            .collect::<Outcome<_>>()?;
        if !records.is_empty() {
            let names: Vec<String> = records
                .iter()
                .map(|r| r.keyword.to_ascii_lowercase())
                .collect();
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            let supertypes = self.planner.recorded_supertypes(&names);
            classes.retain(|class| !names.contains(class) && !supertypes.contains(class));
            classes.retain(|class| {
                self.planner.is_recorded(class) || !self.planner.is_above_any(class, &names)
            });
        }
        let plan = self.planner.plan(&classes)?;
        let is_complex = self.graph.take_flag(subject, self.terms.complex) || !records.is_empty();
        if let Some(keyword) = plan.leaf.as_ref().filter(|_| !is_complex) {
            let slots = plan.records.iter().flat_map(|(_, slots)| slots);
            let values = slots
                .map(|slot| self.slot(subject, slot))
                .collect::<Outcome<_>>()?;
            return Ok(Instance::simple(
                id,
                Record {
                    keyword: keyword.clone(),
                    values,
                },
            ));
        }
        for (keyword, slots) in &plan.records {
            let values = slots
                .iter()
                .map(|slot| self.slot(subject, slot))
                .collect::<Outcome<_>>()?;
            records.push(Record {
                keyword: keyword.clone(),
                values,
            });
        }
        Ok(Instance::complex(id, records))
    }

    fn slot(&self, subject: Id, slot: &SlotPlan) -> Outcome<Value> {
        let mut values = Vec::new();
        let mut filled_by = None;
        for &predicate in slot.property.iter().chain(&slot.aliases) {
            for fact in self.graph.facts_with(subject, predicate) {
                values.extend(self.carry(fact)?);
                filled_by = Some(predicate);
            }
        }
        let absent = self.absent_value(subject, slot);
        let mut value = if slot.layout.set && !values.is_empty() {
            self.set(subject, slot, values)
        } else {
            if values.len() > 1 {
                values = set_order::arrange(&values, "");
            }
            match (values.len(), filled_by) {
                (count @ 2.., Some(predicate)) => return Err(self.too_many(count, predicate)),
                _ => values.pop().unwrap_or(absent),
            }
        };
        if slot.layout.real && self.widens.get() {
            numbers::widen(&mut value);
        }
        Ok(value)
    }

    /// What the slot is when it has no triple. A value that an edit adds wins over a marker.
    fn absent_value(&self, subject: Id, slot: &SlotPlan) -> Value {
        let marked = |marker| {
            let names_slot = |fact: &&Fact| slot.property == Some(fact[2]);
            let fact = self
                .graph
                .facts_with(subject, marker)
                .iter()
                .find(names_slot);
            fact.inspect(|fact| self.graph.mark_carried(fact)).is_some()
        };
        if marked(self.terms.unset) {
            Value::Unset
        } else if marked(self.terms.empty) {
            Value::List(Vec::new())
        } else if marked(self.terms.derived) || slot.derived {
            Value::Derived
        } else if slot.layout.set && !slot.layout.optional {
            Value::List(Vec::new())
        } else {
            Value::Unset
        }
    }

    fn set(&self, subject: Id, slot: &SlotPlan, mut members: Vec<Value>) -> Value {
        let order = self
            .graph
            .facts_with(subject, self.terms.order)
            .iter()
            .find_map(|fact| {
                let text = self.graph.text(fact[2])?;
                let order = text.strip_prefix(&slot.attribute)?.strip_prefix(' ')?;
                self.graph.mark_carried(fact);
                Some(order.to_owned())
            });
        match (members.as_mut_slice(), order.as_deref()) {
            // Written by hand, a list is the plain way to give a SET an order.
            ([Value::List(listed)], None) if !slot.layout.nested => {
                Value::List(std::mem::take(listed))
            }
            ([_], None) => Value::List(members),
            (members, order) => Value::List(set_order::arrange(members, order.unwrap_or_default())),
        }
    }
}
