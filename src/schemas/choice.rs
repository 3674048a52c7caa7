//! Which schema reads a file, by its `FILE_SCHEMA` and by what the user gave.

use super::names::{self, Layer};
use super::{Found, Given, Schemas, bundled, fetch_advice, library, name_namespace, namespace_of};
use crate::express::Schema;
use crate::mapping::Namespace;
use crate::{Error, ErrorKind, Result};
use std::fmt;
use std::sync::Arc;

const CHOOSE_LAYER: &str = "choose with --schema mim or --schema arm";

/// Where the schema of a file came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Given,
    Kept,
    Fetched,
    Bundled,
    /// A bundled schema stands in for a larger one, so an entity that it lacks is no fault.
    Fallback,
    Missing,
}

/// The schema for one file.
#[derive(Clone)]
pub(crate) struct Choice {
    pub schema: Option<Arc<Schema>>,
    pub namespace: Namespace,
    /// The schema's name in lower case, or the name in `FILE_SCHEMA` if there is no schema.
    pub name: String,
    pub origin: Origin,
    pub warning: Option<String>,
    /// How to get the file's own schema, where it is lacking and can be fetched.
    pub advice: Option<String>,
}

impl Choice {
    fn new(schema: Arc<Schema>, origin: Origin) -> Self {
        let (namespace, name) = (namespace_of(&schema), schema.name().to_ascii_lowercase());
        Self {
            schema: Some(schema),
            namespace,
            name,
            origin,
            warning: None,
            advice: None,
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = match self.origin {
            Origin::Given => "from --schema",
            Origin::Kept => "from the store",
            Origin::Fetched => "fetched",
            Origin::Bundled | Origin::Fallback => "bundled",
            Origin::Missing => "not available; give its file with --schema",
        };
        write!(f, "{} ({origin})", self.name)
    }
}

impl Schemas {
    /// The schema for a file with these names in its `FILE_SCHEMA`.
    pub(crate) fn choose(&self, file_schema: &[&str]) -> Result<Choice> {
        let plain = file_schema
            .iter()
            .flat_map(|names| names.split(','))
            .map(names::plain);
        let wanted: Vec<String> = plain.filter(|name| !name.is_empty()).collect();
        let (mut choice, is_expected) = match &self.given {
            None => return self.choose_known(&wanted),
            Some(Given::Name(name)) => (self.choose_named(name, &wanted)?, false),
            Some(Given::Files(library)) => {
                let named = library::find(&library.names().collect::<Vec<_>>(), &wanted);
                match (named, library.roots().as_slice()) {
                    (Some(name), _) | (None, &[name]) => (
                        Choice::new(library.compile(name)?, Origin::Given),
                        named.is_some(),
                    ),
                    _ => return self.choose_past_given(&wanted),
                }
            }
        };
        let is_same_layer = wanted
            .iter()
            .any(|name| name_namespace(name) == choice.namespace);
        // A fetched protocol is of the same layer as any other, so only its name shows that it fits.
        let fits = match choice.origin {
            Origin::Given => is_expected,
            Origin::Fetched => library::find(&[&choice.name], &wanted).is_some(),
            _ => is_same_layer,
        };
        let is_quiet = fits || wanted.is_empty();
        if !is_quiet {
            let message = format!(
                "the file names the schema {}, but is read with {}",
                wanted.join(", "),
                choice.name
            );
            choice.warning = Some(message);
        }
        Ok(choice)
    }

    fn choose_named(&self, name: &str, wanted: &[String]) -> Result<Choice> {
        Ok(match self.look_up(name)? {
            Found::Kept(kept, origin) => Choice::new(kept.compile()?, origin),
            Found::Bundled(layer) => choose_bundled(layer, wanted),
        })
    }

    /// Several schemas were given, and the file names none of them.
    fn choose_past_given(&self, wanted: &[String]) -> Result<Choice> {
        let mut choice = self.choose_known(wanted)?;
        let named = if wanted.is_empty() {
            "no schema".to_owned()
        } else {
            wanted.join(", ")
        };
        choice.warning = Some(format!(
            "the file names {named}, which is not among the schemas of --schema; give one schema alone to force it"
        ));
        Ok(choice)
    }

    fn choose_known(&self, wanted: &[String]) -> Result<Choice> {
        let mut layers = wanted.iter().filter_map(|name| names::layer(name));
        let layer = layers.next();
        if layers.any(|other| Some(other) != layer) {
            let message = format!(
                "FILE_SCHEMA names both a MIM and an ARM ({}), whose records differ",
                wanted.join(", ")
            );
            return Err(Error::new(ErrorKind::Data, message).with_hint(CHOOSE_LAYER));
        }
        if let Some(kept) = self.find_kept(wanted) {
            return Ok(Choice::new(kept.compile()?, Origin::Kept));
        }
        if let Some(fetched) = self.find_fetched(wanted) {
            return Ok(Choice::new(fetched.load()?.compile()?, Origin::Fetched));
        }
        let advice = wanted.iter().find_map(|name| fetch_advice(name));
        if let Some(layer) = layer {
            return Ok(Choice {
                advice,
                ..choose_bundled(layer, wanted)
            });
        }
        let name = wanted.first().map_or("unknown", String::as_str);
        let is_protocol = name
            .strip_prefix("ap")
            .is_some_and(|rest| rest.starts_with('2'));
        let warning = match wanted {
            [] => Some(format!(
                "the file names no schema; give its file with --schema, or {CHOOSE_LAYER}"
            )),
            _ => is_protocol.then(|| {
                format!("the name {name} does not say which layer the file is in; {CHOOSE_LAYER}")
            }),
        };
        Ok(Choice {
            schema: None,
            namespace: name_namespace(name),
            name: name.to_owned(),
            origin: Origin::Missing,
            warning,
            advice,
        })
    }
}

fn choose_bundled(layer: Layer, wanted: &[String]) -> Choice {
    let is_whole = wanted.iter().all(|name| names::is_bundled(name));
    Choice::new(
        bundled::schema(layer),
        if is_whole {
            Origin::Bundled
        } else {
            Origin::Fallback
        },
    )
}
