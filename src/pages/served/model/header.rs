//! What the header of a model's Part 21 file says, and whether its schema was at hand.

use crate::Result;
use crate::graph::named;
use crate::mapping::Namespace;
use crate::repository::{Model, Repository, Statistics};
use crate::schemas::{ARM_NAME, MIM_NAME, Origin, Schemas};
use oxigraph::model::vocab::rdf;
use oxigraph::model::{NamedNodeRef, NamedOrBlankNodeRef, Term};

/// An edited list may have no end.
const MOST_MEMBERS: usize = 20;

pub(super) struct Header<'a> {
    pub repository: &'a Repository,
    pub graph: NamedNodeRef<'a>,
}

impl Header<'_> {
    /// The texts of a field such as `file_name.author`, without the blank ones.
    pub fn texts(&self, field: &str) -> Result<Vec<String>> {
        let mut texts = Vec::new();
        let mut next = self.value(None, named(&format!("p21:{field}")).as_ref())?;
        for _ in 0..MOST_MEMBERS {
            let text = match next.take() {
                Some(Term::NamedNode(cell)) => {
                    next = self.value(Some(cell.as_ref().into()), rdf::REST)?;
                    self.value(Some(cell.as_ref().into()), rdf::FIRST)?
                }
                text => text,
            };
            if let Some(Term::Literal(text)) = text {
                texts.push(text.value().trim().to_owned());
            }
        }
        texts.retain(|text| !text.is_empty());
        Ok(texts)
    }

    fn value(
        &self,
        subject: Option<NamedOrBlankNodeRef<'_>>,
        property: NamedNodeRef<'_>,
    ) -> Result<Option<Term>> {
        let store = self.repository.store();
        let quad = store
            .quads(subject, Some(property), None, Some(self.graph.into()))
            .next();
        Ok(quad.transpose()?.map(|quad| quad.object))
    }
}

/// A model that was read without the schema of its file.
pub(super) struct MissingSchema {
    /// Whether a bundled schema stood in for it.
    pub had_stand_in: bool,
    /// What to do, as text and commands in turn.
    pub advice: Vec<String>,
}

impl MissingSchema {
    pub fn of(
        model: &Model,
        file_schema: &[String],
        statistics: &Statistics,
        schemas: &Schemas,
    ) -> Option<Self> {
        let read_with = model.schema.as_deref()?;
        let had_stand_in = [MIM_NAME, ARM_NAME]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(read_with));
        let needs_schema =
            lacks_any_schema(statistics) || had_stand_in && has_positions(statistics);
        if !needs_schema {
            return None;
        }
        let names = Vec::from_iter(file_schema.iter().map(String::as_str));
        let choice = schemas.choose(&names).ok()?;
        let advice = match (choice.origin, choice.advice) {
            (Origin::Bundled, _) => return None,
            (_, Some(advice)) => format!("To get it, {advice}. Then import the file again."),
            (Origin::Kept | Origin::Fetched, None) => {
                "It is at hand now: import the file again.".to_owned()
            }
            _ => "Get its EXPRESS file, and import the file again with `--schema FILE.exp`."
                .to_owned(),
        };
        Some(Self {
            had_stand_in,
            advice: advice.split('`').map(str::to_owned).collect(),
        })
    }
}

/// Whether some record has its values by position.
fn has_positions(statistics: &Statistics) -> bool {
    let first = named("p21:arg1");
    statistics
        .properties
        .iter()
        .any(|(property, _)| *property == first)
}

/// Whether the model has records, and no schema has named an attribute of any.
pub(super) fn lacks_any_schema(statistics: &Statistics) -> bool {
    let mut properties = statistics.properties.iter();
    has_positions(statistics)
        && properties.all(|(property, _)| Namespace::split(property.as_str()).is_none())
}
