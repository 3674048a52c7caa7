//! Makes a draft the risk, or says why not.

use super::draft::field_names;
use super::{Draft, Editable, Rows};
use crate::Result;
use crate::register::entry::Risk;
use crate::register::import::{CellFault, ReadRisk};
use crate::register::role::Role;
use crate::register::spelling::unplaced;
use crate::sheet::cell::quoted;
use crate::text::fingerprint;
use rustc_hash::FxHashSet;

/// What keeps an empty cell of an FMEA from taking the item of the failure mode above.
const NO_PART: &str = "n/a";

pub(crate) enum Saved {
    Done,
    /// The draft is the risk as it is stored.
    Unchanged,
    /// The risk has changed or gone since the edit began.
    Overtaken,
    Refused(Fault),
    /// What the user must accept first, by sending the digest back.
    Doubtful {
        doubts: Vec<Fault>,
        digest: String,
    },
}

#[derive(Debug)]
pub(crate) struct Fault {
    /// The name of the field at fault, if one is.
    pub field: Option<String>,
    pub message: String,
}

fn refused(field: Option<&str>, message: impl Into<String>) -> Result<Saved> {
    Ok(Saved::Refused(Fault {
        field: field.map(str::to_owned),
        message: message.into(),
    }))
}

impl Editable {
    /// `accepted` is the digest of the doubts that the user has seen.
    pub fn save(&mut self, draft: &Draft, accepted: &str) -> Result<Saved> {
        let place = self.place_of(&draft.id);
        if draft.is_new() && draft.id.is_empty() {
            return refused(Some("id"), "a risk needs an id");
        } else if draft.is_new() && place.is_some() {
            let message = format!("another risk has the id {}", quoted(&draft.id));
            return refused(Some("id"), message);
        } else if !draft.is_new() && !self.is_current(draft) {
            return Ok(Saved::Overtaken);
        }
        let (reader, names) = (self.reader(), field_names(&self.layout));
        let old = place.map(|it| self.own_rows(&reader, &self.register.risks[it]));
        let old = old.transpose()?;
        let (origins, mut rows) = self.kept_rows(draft, old.as_ref().map(|it| &it.1));
        if rows.is_empty() {
            return refused(None, "a risk needs a row; to be rid of it, remove the risk");
        }
        if old.as_ref().is_some_and(|old| old.0 == rows) {
            return Ok(Saved::Unchanged);
        }
        let at_field = |fault: CellFault| Fault {
            field: (fault.cell).map(|(row, column)| format!("{}.{}", origins[row], names[column])),
            message: fault.message,
        };
        let old_read = old.as_ref().map(|old| &old.1);
        let before: Vec<_> = origins.iter().map(|it| old_read?.meant.get(*it)).collect();
        let read = reader.read(&rows).and_then(|first| {
            let stale = self.follow_ratings(&mut rows, &first.meant, &before);
            Ok((reader.read(&rows)?, stale))
        });
        let (ReadRisk { risk, doubts, .. }, stale) = match read {
            Ok(read) => read,
            Err(fault) => return Ok(Saved::Refused(at_field(fault))),
        };
        let had_name = old_read.is_none_or(|old| !old.risk.name.is_empty());
        if let Some(name) = self.layout.position(Role::Name)
            && had_name
            && risk.name.is_empty()
        {
            return refused(Some(&format!("0.{}", names[name])), "a risk needs a name");
        }
        let mut ids = FxHashSet::default();
        if let Some(twin) = risk.perceptions.iter().find(|it| !ids.insert(&it.id)) {
            let message = format!("rows that differ have the same id, {}", quoted(&twin.id));
            return refused(None, message);
        }
        let known = old_read.map_or(&[][..], |old| &old.doubts);
        let is_new = |doubt: &CellFault| known.iter().all(|it| it.message != doubt.message);
        let mut doubts: Vec<Fault> = doubts.into_iter().filter(is_new).map(at_field).collect();
        doubts.extend(stale.into_iter().map(|message| Fault {
            field: None,
            message,
        }));
        let digest = format!("{:016x}", fingerprint(&format!("{doubts:?}")));
        if !doubts.is_empty() && digest != accepted {
            return Ok(Saved::Doubtful { doubts, digest });
        }
        if reader.is_fmea() && place != Some(0) {
            self.keep_from_part_above(&mut rows);
        }
        self.put(place, risk, &rows);
        Ok(Saved::Done)
    }

    pub fn remove(&mut self, draft: &Draft) -> Saved {
        let Some(place) = self.place_of(&draft.id).filter(|_| self.is_current(draft)) else {
            return Saved::Overtaken;
        };
        self.detach_from_above(place, &[]);
        let risk = self.register.risks.remove(place);
        self.log.note(&self.register.layout, Some(&risk), None);
        Saved::Done
    }

    fn is_current(&self, draft: &Draft) -> bool {
        let stored = self.place_of(&draft.id).map(|it| &self.register.risks[it]);
        stored.is_some_and(|risk| self.version_of(risk) == draft.version)
    }

    /// The rows to read, each with its place in the draft. Removed and empty ones are left out.
    fn kept_rows(&self, draft: &Draft, old: Option<&ReadRisk>) -> (Vec<usize>, Rows) {
        let (mut origins, mut rows) = (Vec::new(), Rows::new());
        for (index, row) in draft.rows.iter().enumerate() {
            let mut own = row
                .iter()
                .enumerate()
                .filter(|it| !draft.shared.contains(&it.0));
            if draft.removed[index] || (index > 0 && own.all(|it| it.1.is_empty())) {
                continue;
            }
            let mut row = row.clone();
            // The row above is to go, and this one must not lose what it took from there.
            let meant = old.and_then(|old| old.meant.get(index));
            if let Some(meant) = meant.filter(|_| index > 0 && draft.removed[index - 1]) {
                let empty = row.iter_mut().zip(meant).filter(|it| it.0.is_empty());
                empty.for_each(|(cell, meant)| cell.clone_from(meant));
            }
            let is_added = meant.is_none();
            for column in &draft.shared {
                if rows.is_empty() || is_added || !row[*column].is_empty() {
                    row[*column].clone_from(&draft.rows[0][*column]);
                }
            }
            origins.push(index);
            rows.push(row);
        }
        self.set_id(&mut rows, &draft.id);
        (origins, rows)
    }

    fn keep_from_part_above(&self, rows: &mut Rows) {
        let (layout, name) = (&self.layout, self.layout.position(Role::Name));
        let item = layout
            .position(Role::Products)
            .filter(|it| Some(*it) < name);
        if let Some(item) = item.filter(|it| rows[0][*it].is_empty()) {
            NO_PART.clone_into(&mut rows[0][item]);
        }
    }

    /// Puts a risk in the place of another, or after the last. `rows` are as they were typed.
    fn put(&mut self, place: Option<usize>, risk: Risk, rows: &Rows) {
        let risks = &self.register.risks;
        let old = place.map(|place| risks[place].clone());
        let place = place.unwrap_or(risks.len());
        self.detach_from_above(place, rows);
        let typed_names = field_names(&self.layout);
        let register = &mut self.register;
        match register.risks.get_mut(place) {
            Some(stored) => stored.clone_from(&risk),
            None => register.risks.push(risk.clone()),
        }
        register.layout.extend_for(&register.risks);
        let (plain, names) = (register.layout.rows(&risk), field_names(&register.layout));
        // A column that only the export adds, such as one for ids, has nothing typed.
        let sources = names
            .iter()
            .map(|name| typed_names.iter().position(|it| it == name));
        let sources: Option<Vec<usize>> = sources.collect();
        let typed = sources.map(|sources| {
            let row = |row: &Vec<String>| sources.iter().map(|it| row[*it].clone()).collect();
            rows.iter().map(row).collect()
        });
        self.log.note(&register.layout, old.as_ref(), Some(&risk));
        self.spell(&risk, &unplaced(typed.unwrap_or(plain)));
    }

    /// Spells out the cells that the next risk takes from this one, if its `new` rows change them.
    fn detach_from_above(&mut self, place: usize, new: &[Vec<String>]) {
        let Some([above, risk]) = self.register.risks.get(place..place + 2) else {
            return;
        };
        let (old, risk) = (self.standing_alone(above), risk.clone());
        let (mut rows, alone) = (
            self.written(&risk),
            self.standing_alone(&risk).swap_remove(0),
        );
        let width = rows[0].1.len();
        let mut held = (0..width).filter(|it| rows[0].1[*it] != alone[*it]);
        if held.any(|it| {
            old.iter()
                .map(|row| &row[it])
                .ne(new.iter().map(|row| &row[it]))
        }) {
            rows[0].1 = alone[..width].to_vec();
            self.spell(&risk, &rows);
        }
    }
}
