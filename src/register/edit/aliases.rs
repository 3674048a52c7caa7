//! Links the name of a part in a register to a product, and undoes that.

use super::Editable;
use crate::register::entry::drop_repeats;
use crate::register::list::{Separators, split};
use crate::register::role::Role;
use crate::sheet::cell::quoted;
use crate::{Error, ErrorKind, Result};

impl Editable {
    /// Makes `part`, which is how the model now names a product, stand for the product `id`.
    pub fn link(&mut self, part: &str, id: &str) -> Result<()> {
        let same = |text: &str| text.to_lowercase() == part.to_lowercase();
        if !self.rename_part(same, id, |_| true) {
            let message = format!("no risk of this model names the part {}", quoted(part));
            return Err(Error::new(ErrorKind::Conflict, message));
        }
        // The part may be what an earlier alias leads to.
        let aliases = &mut self.register.notes.aliases;
        let earlier = aliases.values_mut().filter(|target| same(target));
        earlier.for_each(|target| id.clone_into(target));
        aliases.retain(|name, _| !same(name));
        aliases.insert(part.to_owned(), id.to_owned());
        Ok(())
    }

    /// Removes an alias, so that the rows that use it name the part as the sheet does.
    pub fn unlink(&mut self, name: &str) -> Result<()> {
        let Some(id) = self.register.notes.aliases.remove(name) else {
            let message = format!("this model has no alias {}", quoted(name));
            return Err(Error::new(ErrorKind::Conflict, message));
        };
        let same = |text: &str| text.to_lowercase() == name.to_lowercase();
        let uses_alias =
            |cell: &str| same(cell) || split(cell, Separators::Ids).iter().any(|it| same(it));
        self.rename_part(|part| part == id, name, uses_alias);
        Ok(())
    }

    /// Renames a part in the risks that have a fitting cell, and keeps their rows as they are
    /// written. Tells whether any risk has changed.
    fn rename_part(
        &mut self,
        is_old: impl Fn(&str) -> bool,
        new: &str,
        fits: impl Fn(&str) -> bool,
    ) -> bool {
        let Some(column) = self.register.layout.position(Role::Products) else {
            return false;
        };
        let mut is_any_changed = false;
        for place in 0..self.register.risks.len() {
            let old = &self.register.risks[place];
            if !old
                .consequences()
                .flat_map(|it| &it.products)
                .any(|it| is_old(it))
            {
                continue;
            }
            let (old, rows) = (old.clone(), self.written(old));
            // An empty cell of an FMEA has the part of the row above.
            let mut cells = rows.iter().map(|it| &it.1[column]);
            if !cells.clone().all(String::is_empty) && !cells.any(|it| fits(it)) {
                continue;
            }
            let mut risk = old.clone();
            for consequence in risk
                .perceptions
                .iter_mut()
                .flat_map(|it| &mut it.consequences)
            {
                let parts = consequence.products.iter_mut().filter(|it| is_old(it));
                parts.for_each(|part| new.clone_into(part));
                drop_repeats(&mut consequence.products);
            }
            self.spell(&risk, &rows);
            self.log
                .note(&self.register.layout, Some(&old), Some(&risk));
            self.register.risks[place] = risk;
            is_any_changed = true;
        }
        is_any_changed
    }
}
