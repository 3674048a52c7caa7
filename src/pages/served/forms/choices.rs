//! What the user has chosen in the preview of an upload, by the names of its fields.

use crate::convert::ReadOptions;
use crate::register::{CHOICES, NOTES_ITEM, Sample, Settings, SheetNotes};
use crate::repository::Repository;
use crate::risk::Factor;
use crate::sheet::cell::tidy;
use crate::{Error, ErrorKind, Result};
use std::collections::BTreeMap;
use toml::{Table, Value};

/// The keys of the settings that a field of the same name sets.
const PLAIN_SETTINGS: [&str; 3] = ["method", "numbers", "date_order"];
/// The fields about this one file, which say nothing of the next.
const OF_THE_FILE: [&str; 4] = ["name", "format", "lenient", "skip-geometry"];
const COLUMN: &str = "column.";
const SHEET: &str = "sheet.";

/// Only what differs from the defaults is here, so that the rest is found anew in each file.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Choices(BTreeMap<String, String>);

impl Choices {
    /// The choices with which a model was last uploaded; none for a new one.
    pub fn held_by(repository: &Repository, name: &str) -> Result<Self> {
        let mut choices = Self::default();
        if let Some(model) = repository.models()?.iter().find(|it| it.name == name) {
            let note = repository.register_note(&repository.base().model(name)?, CHOICES)?;
            choices.0 = note
                .and_then(|it| serde_json::from_str(&it).ok())
                .unwrap_or_default();
            choices.set("skip-geometry", if model.partial { "on" } else { "" });
        }
        choices.set("name", name);
        Ok(choices)
    }

    pub fn get(&self, field: &str) -> &str {
        self.0.get(field).map_or("", String::as_str)
    }

    fn set(&mut self, field: &str, value: &str) {
        match value {
            "" => self.0.remove(field),
            _ => self.0.insert(field.to_owned(), value.to_owned()),
        };
    }

    pub fn has_column(&self, key: &str) -> bool {
        self.0.contains_key(&format!("{COLUMN}{key}"))
    }

    fn lasting(&self) -> BTreeMap<&String, &String> {
        let entries = self.0.iter();
        entries
            .filter(|it| !OF_THE_FILE.contains(&it.0.as_str()))
            .collect()
    }

    /// Whether there is anything that a model would keep.
    pub fn has_lasting(&self) -> bool {
        !self.lasting().is_empty()
    }

    pub fn forget(&mut self) {
        self.0
            .retain(|field, _| OF_THE_FILE.contains(&field.as_str()));
    }

    /// Drops the sheets that a workbook lacks, as an exported one does. Tells whether it did.
    pub fn drop_sheets_not_in(&mut self, sample: &Sample) -> bool {
        let count = self.0.len();
        let is_there = |name: &str| sample.sheets.iter().any(|it| it.0 == name);
        self.0
            .retain(|field, _| field.strip_prefix(SHEET).is_none_or(is_there));
        self.0.len() < count
    }

    /// Takes in a form that showed this sample. A field that it did not send stays as it is.
    pub fn take(&mut self, fields: &[(String, String)], sample: Option<&Sample>) {
        let mut sent: BTreeMap<&str, String> = BTreeMap::new();
        // A box that is ticked comes after the hidden field that says that it is not.
        sent.extend(
            fields
                .iter()
                .map(|(name, value)| (name.as_str(), tidy(value))),
        );
        let scales = Factor::all().flat_map(|factor| {
            ["worst", "steps", "names"].map(|kind| format!("{kind}.{}", factor.names().key))
        });
        let others = OF_THE_FILE
            .into_iter()
            .chain(PLAIN_SETTINGS)
            .chain(["encoding", "further"]);
        for field in scales.chain(others.map(str::to_owned)) {
            if let Some(value) = sent.get(field.as_str()) {
                self.set(&field, value);
            }
        }
        let Some(sample) = sample else {
            return;
        };
        for (index, column) in sample.columns.iter().enumerate() {
            let role = sent.get(&*format!("{COLUMN}{index}"));
            if let Some(role) = role.filter(|role| **role != column.role) {
                self.set(&format!("{COLUMN}{}", column.key), role);
            }
        }
        let is_ticked = |index: usize| {
            sent.get(&*format!("{SHEET}{index}"))
                .map(|it| !it.is_empty())
        };
        let mut sheets = sample.sheets.iter().enumerate();
        if sheets.any(|(index, (_, is_read))| is_ticked(index) == Some(!is_read)) {
            for (index, (name, is_read)) in sample.sheets.iter().enumerate() {
                let is_wanted = is_ticked(index).unwrap_or(*is_read);
                self.set(&format!("{SHEET}{name}"), if is_wanted { "on" } else { "" });
            }
        }
    }

    /// After a change of name, the choices of the named model take the place of the earlier one's.
    pub fn follow_name(&mut self, repository: &Repository, earlier: &str) -> Result<()> {
        if self.get("name") != earlier {
            let inherited = Self::held_by(repository, earlier)?;
            let mut held = Self::held_by(repository, self.get("name"))?;
            let own = self.0.iter().filter(|it| inherited.get(it.0) != it.1);
            own.for_each(|(field, value)| held.set(field, value));
            *self = held;
        }
        Ok(())
    }

    /// How to read the file. The aliases of the model that it replaces hold too.
    pub fn read_options(&self, repository: &Repository) -> Result<ReadOptions> {
        let given = |field| Some(self.get(field)).filter(|value| !value.is_empty());
        let mut register = self.settings()?;
        if self.has_lasting() {
            register.choices = serde_json::json!(self.lasting()).to_string();
        }
        let model = repository.base().model(self.get("name"))?;
        let notes = repository.register_note(&model, NOTES_ITEM)?;
        let notes = notes
            .and_then(|it| SheetNotes::from_toml(&it))
            .unwrap_or_default();
        for (name, id) in notes.aliases {
            register.aliases.entry(name).or_insert(id);
        }
        Ok(ReadOptions {
            format: given("format").map(str::parse).transpose()?,
            encoding: given("encoding").map(str::to_owned),
            lenient: given("lenient").is_some(),
            skip_geometry: given("skip-geometry").is_some(),
            register,
            ..ReadOptions::default()
        })
    }

    /// The further settings, with the other fields laid over them.
    fn settings(&self) -> Result<Settings> {
        let further = self.get("further");
        Settings::from_toml(further).map_err(|error| error.in_file("“Further settings”"))?;
        let mut table: Table = further.parse().unwrap_or_default();
        let mut sheets = Vec::new();
        for (field, value) in &self.0 {
            let text = Value::from(value.as_str());
            match field.split_once('.') {
                Some(("column", key)) => insert(&mut table, "columns", key, text),
                Some(("sheet", name)) => sheets.push(name),
                Some(("worst", factor)) => insert(&mut table, "worst", factor, text),
                Some(("steps", factor)) => {
                    let size: u32 = value.parse().map_err(|_| {
                        let message = format!(
                            "“Highest number” for the {factor} is a whole number, not '{value}'"
                        );
                        Error::new(ErrorKind::Usage, message)
                    })?;
                    insert(&mut table, "steps", factor, size.into());
                }
                Some(("names", factor)) => {
                    let names = value.split([';', '\n']).map(str::trim);
                    let names: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
                    insert(&mut table, factor, "steps", names.into());
                }
                None if PLAIN_SETTINGS.contains(&field.as_str()) => {
                    drop(table.insert(field.clone(), text));
                }
                _ => {}
            }
        }
        if !sheets.is_empty() {
            table.insert("sheets".to_owned(), sheets.into());
        }
        // The place of an error would be one in a text that the user has never seen.
        Settings::from_toml(&table.to_string())
            .map_err(|it| Error::new(ErrorKind::Usage, it.message()))
    }
}

fn insert(table: &mut Table, section: &str, key: &str, value: Value) {
    let section = table.entry(section).or_insert_with(|| Table::new().into());
    if let Some(section) = section.as_table_mut() {
        section.insert(key.to_owned(), value);
    }
}
