//! The members of a SET in the order of the file, which `p21:order` records.

use super::Node;
use rustc_hash::FxHashMap;

impl Node<'_> {
    /// The instances in an attribute such as `mim:representation.items`. Any that the recorded order
    /// does not list, such as those that an update added, come last.
    pub fn in_file_order(self, property: &str) -> Vec<Self> {
        let mut members = self.all(property);
        if members.len() < 2 {
            return members;
        }
        let attribute = property.split_once(':').map_or(property, |(_, name)| name);
        let orders = self.all("p21:order");
        let order = orders.iter().find_map(|order| {
            let (name, members) = order.as_str().split_once(' ')?;
            (name == attribute).then_some(members)
        });
        if let Some(order) = order {
            let mut places = FxHashMap::default();
            for (place, member) in order.split_whitespace().enumerate() {
                places
                    .entry(member.trim_start_matches('#'))
                    .or_insert(place);
            }
            let number = |member: &Self| member.as_str().rsplit('/').next().unwrap_or_default();
            members.sort_by_key(|member| places.get(number(member)).copied().unwrap_or(usize::MAX));
        }
        members
    }
}
