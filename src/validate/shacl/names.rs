//! Short names for terms in messages.

use crate::mapping::ModelIri;
use crate::mapping::vocabulary::PREFIXES;
use oxigraph::model::vocab::xsd;
use oxigraph::model::{LiteralRef, TermRef};
use std::collections::BTreeMap;

/// Longer literals are cut in messages.
const SHOWN_CHARACTERS: usize = 80;

#[derive(Debug, Clone)]
pub(crate) struct Names {
    prefixes: BTreeMap<String, String>,
    model: Option<ModelIri>,
}

impl Default for Names {
    fn default() -> Self {
        let prefixes = PREFIXES
            .iter()
            .map(|(prefix, iri)| ((*prefix).to_owned(), (*iri).to_owned()));
        Self {
            prefixes: prefixes.collect(),
            model: None,
        }
    }
}

impl Names {
    pub fn declare(&mut self, prefix: &str, namespace: &str) {
        self.prefixes
            .insert(prefix.to_owned(), namespace.to_owned());
    }

    /// Shows the model's instances as `#12`.
    pub fn with_model(mut self, model: Option<&ModelIri>) -> Self {
        self.model = model.cloned();
        self
    }

    pub fn prefixes(&self) -> &BTreeMap<String, String> {
        &self.prefixes
    }

    pub fn show(&self, term: TermRef<'_>) -> String {
        match term {
            TermRef::NamedNode(iri) => self.iri(iri.as_str()),
            TermRef::BlankNode(_) => "a blank node".to_owned(),
            TermRef::Literal(literal) => self.literal(literal),
        }
    }

    pub fn iri(&self, iri: &str) -> String {
        if let Some(model) = self
            .model
            .as_ref()
            .filter(|model| model.owner_id(iri).is_some())
        {
            return format!("#{}", &iri[model.as_str().len() + 1..]);
        }
        let names = self.prefixes.iter().filter_map(|(prefix, namespace)| {
            let local = iri.strip_prefix(namespace.as_str())?;
            (!local.contains(['/', '#'])).then(|| format!("{prefix}:{local}"))
        });
        names
            .min_by_key(String::len)
            .unwrap_or_else(|| format!("<{iri}>"))
    }

    fn literal(&self, literal: LiteralRef<'_>) -> String {
        let mut text: String = literal.value().chars().take(SHOWN_CHARACTERS).collect();
        if text.len() < literal.value().len() {
            text.push_str("...");
        }
        let is_bare = [xsd::INTEGER, xsd::DECIMAL, xsd::BOOLEAN].contains(&literal.datatype());
        match literal.language() {
            Some(language) => format!("\"{text}\"@{language}"),
            None if literal.datatype() == xsd::STRING => format!("\"{text}\""),
            None if is_bare && super::literal::is_well_formed(literal) => text,
            None => format!("\"{text}\"^^{}", self.iri(literal.datatype().as_str())),
        }
    }
}
