//! Tagged remarks as the descriptions of what they name.

use super::Resolver;
use crate::express::model::*;
use crate::express::schema::Schema;

impl Resolver<'_> {
    /// A remark whose tag names nothing is an ordinary remark, as ISO 10303-11 has it.
    pub(super) fn attach_remarks(&mut self) {
        for (scope, unit) in self.scopes() {
            for remark in &unit.syntax.remarks {
                let mut path: Vec<&str> = remark.tag.split('.').collect();
                if path[0].eq_ignore_ascii_case(&unit.name) {
                    path.remove(0);
                }
                match description_at(&mut self.schema, scope, &path) {
                    Some(Some(earlier)) => *earlier = format!("{earlier} {}", remark.text),
                    Some(description) => *description = Some(remark.text.clone()),
                    None => {}
                }
            }
        }
    }
}

fn description_at<'a>(
    schema: &'a mut Schema,
    scope: ScopeId,
    path: &[&str],
) -> Option<&'a mut Option<String>> {
    let (name, member) = match path {
        [] if scope.index() == 0 => return Some(&mut schema.description),
        [name] => (name, None),
        [name, member] => (name, Some(*member)),
        _ => return None,
    };
    match *schema[scope].names.get(&schema.symbols.find(name)?)? {
        Declaration::Named(Named::Entity(id)) => {
            let entity = &mut schema.entities[id.index()];
            let Some(member) = member else {
                return Some(&mut entity.description);
            };
            let mut own = entity.attributes.iter().map(|id| id.index());
            match own.find(|index| schema.attributes[*index].name.eq_ignore_ascii_case(member)) {
                Some(index) => Some(&mut schema.attributes[index].description),
                None => rule_description(&mut entity.where_rules, member),
            }
        }
        Declaration::Named(Named::Type(id)) => {
            let ty = &mut schema.types[id.index()];
            let Some(member) = member else {
                return Some(&mut ty.description);
            };
            if let TypeKind::Enumeration(items) = &mut ty.kind
                && let Some(item) = items
                    .iter_mut()
                    .find(|item| item.name.eq_ignore_ascii_case(member))
            {
                return Some(&mut item.description);
            }
            rule_description(&mut ty.where_rules, member)
        }
        Declaration::Algorithm(id) => {
            let rule = schema.rules.iter_mut().find(|rule| rule.algorithm == id)?;
            rule_description(&mut rule.where_rules, member?)
        }
        Declaration::Constant(_) => None,
    }
}

fn rule_description<'a>(rules: &'a mut [WhereRule], label: &str) -> Option<&'a mut Option<String>> {
    let rule = rules
        .iter_mut()
        .find(|rule| rule.label.eq_ignore_ascii_case(label))?;
    Some(&mut rule.description)
}
