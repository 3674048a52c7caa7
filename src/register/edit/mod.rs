//! Edits a stored register, one risk at a time.
//!
//! Say a user changes the severity of FM-02 from 4 to 6.
//!
//! 1. [`Editable::open`] reads the model as an export does, into risks and their rows.
//! 2. [`draft`] has the rows of FM-02 as the sheet wrote them, and [`form`] makes them fields.
//! 3. [`save`] reads the typed rows with the reader of an import, and [`scores`] corrects the RPN.
//!    The other risks are not read again, so nothing that is typed can change them.
//! 4. [`log`] notes "S: 4 -> 6", so that a later replace can say that it would lose it.
//! 5. [`Editable::document`] writes all risks as instances, which then replace the model.

mod aliases;
mod draft;
mod form;
mod log;
mod save;
mod scores;

pub(crate) use draft::Draft;
pub(crate) use form::{Control, Field};
pub(crate) use save::{Fault, Saved};

use super::entry::Risk;
use super::export::{Register, entries, notes};
use super::layout::Layout;
use super::role::Role;
use super::spelling::{self, PlacedRow};
use super::to_mim::MimWriter;
use crate::graph::Graph;
use crate::part21::{Document, Header, Instance, Value};
use crate::risk::conventions::UNNAMED_EVENT;
use crate::risk::{RiskModel, Stage};
use crate::sheet::cell::quoted;
use crate::{Error, ErrorKind, Result, Warnings};
use log::Log;
use rustc_hash::FxHashSet;

/// The name of the note with the edits since the last import.
pub(crate) const EDITS: &str = "register edits";
/// The name of the note with the choices in the preview of the last upload.
pub(crate) const CHOICES: &str = "register choices";

/// The cells of a risk's rows.
type Rows = Vec<Vec<String>>;

pub(crate) struct Editable {
    register: Register,
    /// The columns of the register, then those that a form offers although the sheet lacks them.
    layout: Layout,
    header: Header,
    log: Log,
    choices: String,
    /// What writing the model as a register would lose.
    obstacle: Option<String>,
}

impl Editable {
    /// `graph` has the document's triples with their shortcuts, and `warnings` say what the
    /// document lacks of the stored model.
    pub fn open(document: &Document, graph: &Graph, mut warnings: Warnings) -> Result<Self> {
        let register = Register::of(document, graph, &mut warnings)?;
        let note = |kind| notes::text_of(graph, kind).unwrap_or_default();
        let mut editable = Self {
            layout: offered(&register),
            header: document.header.clone(),
            log: Log::from_json(note(EDITS)),
            choices: note(CHOICES).to_owned(),
            obstacle: None,
            register,
        };
        let is_from_sheet = !notes::layout(graph).columns.is_empty();
        editable.obstacle = (!is_from_sheet)
            .then(|| "it does not come from a spreadsheet".to_owned())
            .or_else(|| warnings.messages().into_iter().next())
            .or_else(|| lost_text(document, &editable.document()));
        Ok(editable)
    }

    /// Refuses a model of which an edit would lose something.
    pub fn check(&self) -> Result<()> {
        match &self.obstacle {
            Some(obstacle) => Err(Self::refusal(obstacle)),
            None => Ok(()),
        }
    }

    pub fn refusal(cause: &str) -> Error {
        let message = format!("this model cannot be edited as a register: {cause}");
        Error::new(ErrorKind::Conflict, message).with_hint(
            "change it with a SPARQL update, or download it for Excel and upload that under another name",
        )
    }

    pub fn document(&self) -> Document {
        let register = &self.register;
        let mut writer = MimWriter::new(&register.scales).with_aliases(&register.notes.aliases);
        for risk in &register.risks {
            writer.risk(risk, register.spellings.get(&risk.id));
        }
        writer.remember(EDITS, &self.log.to_json());
        writer.remember(CHOICES, &self.choices);
        Document {
            header: self.header.clone(),
            ..writer.finish(&register.layout, &register.notes, "")
        }
    }

    /// The edits that another revision lacks, in words. `None` stands for a file without risks.
    pub fn edits_missing_from(&self, revision: Option<&Graph>) -> Vec<String> {
        let risks = revision.map(|graph| entries::in_order(&RiskModel::of(graph), graph));
        let (own, layout) = (&self.register.risks, &self.register.layout);
        self.log.lost(layout, own, &risks.unwrap_or_default())
    }

    fn place_of(&self, id: &str) -> Option<usize> {
        self.register.risks.iter().position(|risk| risk.id == id)
    }

    /// The rows of a risk as an export writes them.
    fn written(&self, risk: &Risk) -> Vec<PlacedRow> {
        let register = &self.register;
        let spelling = register.spellings.get(&risk.id);
        let spelt = spelling.and_then(|it| it.apply(register.layout.rows(risk)));
        spelt.unwrap_or_else(|| {
            let mut rows = spelling::unplaced(register.layout.rows(risk));
            register.readings.respell(&mut rows);
            rows
        })
    }

    /// Makes an export write the risk in these rows.
    fn spell(&mut self, risk: &Risk, rows: &[PlacedRow]) {
        let exported = self.register.layout.rows(risk);
        let rows = rows.iter().enumerate().map(|(index, (position, cells))| {
            let cells = cells.iter().map(String::as_str).collect();
            (position.unwrap_or(index), cells)
        });
        let rows: Vec<_> = rows.collect();
        let spelling = spelling::Spelling::between(&exported, &rows);
        match spelling.filter(|_| rows.len() >= exported.len()) {
            Some(spelling) => self.register.spellings.insert(risk.id.clone(), spelling),
            None => self.register.spellings.remove(&risk.id),
        };
    }
}

fn offered(register: &Register) -> Layout {
    let layout = &register.layout;
    let is_rated = |it: &_| layout.position(Role::Rating(*it, Stage::Before)).is_some();
    let rated = register.scales.factors().filter(is_rated);
    let residual = rated.map(|factor| Role::Rating(factor, Stage::After));
    let roles = [Role::Products, Role::Treatments]
        .into_iter()
        .chain(residual);
    layout.offering(roles.chain([Role::Owner, Role::Status]))
}

/// A text that an update has put where a register has no column, such as a treatment's description.
fn lost_text(stored: &Document, rewritten: &Document) -> Option<String> {
    fn texts(instance: &Instance) -> impl Iterator<Item = &str> {
        let values = instance.records.iter().flat_map(|it| &it.values);
        values.filter_map(|value| match value {
            Value::String(text) if !text.is_empty() => Some(text.as_str()),
            _ => None,
        })
    }
    let kept: FxHashSet<&str> = rewritten.instances.iter().flat_map(texts).collect();
    // Values and notes are spelt anew, and so is an event that only repeats its risk's name.
    let is_rewritten = |instance: &&Instance| {
        let mut keywords = instance.records.iter().map(|it| &it.keyword);
        keywords.any(|it| it.contains("REPRESENTATION"))
            || texts(instance).any(|it| it == UNNAMED_EVENT)
    };
    let mut others = stored.instances.iter().filter(|it| !is_rewritten(it));
    others.find_map(|instance| {
        let (text, id) = (texts(instance).find(|it| !kept.contains(it))?, instance.id);
        Some(format!(
            "a register has no place for {} in #{id}",
            quoted(text)
        ))
    })
}
