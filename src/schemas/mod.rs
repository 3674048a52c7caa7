//! Which schema reads a file: one that was given, one that a store keeps, or a bundled one.

mod bundled;
mod files;
mod library;
mod names;
#[cfg(test)]
mod tests;

pub(crate) use bundled::{ARM_NAME, MIM_NAME, bundled_arm, bundled_mim};

use crate::express::Schema;
use crate::mapping::Namespace;
use crate::text::closest;
use crate::{Error, ErrorKind, Result};
use files::File;
use library::Library;
use names::Layer;
use std::fmt;
use std::path::Path;
use std::sync::{Arc, OnceLock};

const CHOOSE_LAYER: &str = "choose with --schema mim or --schema arm";

/// The schemas that files can be read with. The default has the bundled ones only.
///
/// A schema is compiled when it is first needed, and clones share the result.
#[derive(Clone, Default)]
pub struct Schemas {
    given: Option<Given>,
    kept: Arc<[Kept]>,
}

#[derive(Clone)]
enum Given {
    Files(Arc<Library>),
    /// The name of a bundled or a kept schema.
    Name(String),
}

/// A schema in a store, with all that it imports.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct KeptSchema {
    pub name: String,
    pub text: String,
}

struct Kept {
    source: KeptSchema,
    compiled: OnceLock<Result<Arc<Schema>>>,
}

/// Where the schema of a file came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Origin {
    Given,
    Kept,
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
    /// The schema's name in lower case, or the file's word for it if there is no schema.
    pub name: String,
    pub origin: Origin,
    pub warning: Option<String>,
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
        }
    }
}

impl fmt::Display for Choice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let origin = match self.origin {
            Origin::Given => "from --schema",
            Origin::Kept => "from the store",
            Origin::Bundled | Origin::Fallback => "bundled",
            Origin::Missing => "not available",
        };
        write!(f, "{} ({origin})", self.name)
    }
}

impl Schemas {
    /// Reads EXPRESS files and folders of them. They win over the schema that a file names.
    ///
    /// In place of a path, `mim`, `arm` or the name of a schema in the store chooses that one.
    pub fn from_paths(paths: &[impl AsRef<Path>]) -> Result<Self> {
        let given = match paths {
            [] => None,
            [only] if is_name(only.as_ref()) => {
                Some(Given::Name(only.as_ref().display().to_string()))
            }
            _ => Some(Given::Files(Arc::new(read_library(paths)?))),
        };
        Ok(Self {
            given,
            ..Self::default()
        })
    }

    pub(crate) fn with_kept(self, kept: Vec<KeptSchema>) -> Self {
        let kept = kept.into_iter().map(|source| Kept {
            source,
            compiled: OnceLock::new(),
        });
        Self {
            kept: kept.collect(),
            ..self
        }
    }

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
        let is_quiet =
            is_expected || wanted.is_empty() || (is_same_layer && choice.origin != Origin::Given);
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
            Found::Kept(kept) => Choice::new(kept.compile()?, Origin::Kept),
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
        if let Some(layer) = layer {
            return Ok(choose_bundled(layer, wanted));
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
        })
    }

    fn find_kept(&self, wanted: &[String]) -> Option<&Kept> {
        let name = library::find(&self.kept_names().collect::<Vec<_>>(), wanted)?;
        self.kept.iter().find(|kept| kept.source.name == name)
    }

    fn kept_names(&self) -> impl Iterator<Item = &str> {
        self.kept.iter().map(|kept| kept.source.name.as_str())
    }

    fn look_up(&self, name: &str) -> Result<Found<'_>> {
        let plain = names::plain(name);
        if let Some(kept) = self.find_kept(std::slice::from_ref(&plain)) {
            return Ok(Found::Kept(kept));
        }
        let is_own = matches!(plain.as_str(), "mim" | "arm") || names::is_bundled(&plain);
        names::layer(&plain).filter(|_| is_own).map(Found::Bundled).ok_or_else(|| {
            let bundled = [Layer::Mim, Layer::Arm].map(bundled::name);
            let known = self.kept_names().chain(bundled.iter().map(String::as_str)).chain(["mim", "arm"]);
            let hint = match closest(&plain, known) {
                Some(guess) => format!("did you mean {guess}?"),
                None => "`steprdf schema list` shows the schemas, and `steprdf schema add` keeps another".to_owned(),
            };
            Error::new(ErrorKind::NotFound, format!("there is no schema, and no schema file, named '{name}'")).with_hint(hint)
        })
    }

    /// A bundled or kept schema, by its name or an alias.
    pub(crate) fn named(&self, name: &str) -> Result<Arc<Schema>> {
        match self.look_up(name)? {
            Found::Kept(kept) => kept.compile(),
            Found::Bundled(layer) => Ok(bundled::schema(layer)),
        }
    }

    /// The EXPRESS text of a bundled or kept schema.
    pub(crate) fn text(&self, name: &str) -> Result<&str> {
        Ok(match self.look_up(name)? {
            Found::Kept(kept) => &kept.source.text,
            Found::Bundled(layer) => bundled::text(layer),
        })
    }

    /// The schema that was given, for a command that has no file to say which.
    pub(crate) fn given(&self) -> Result<Option<Arc<Schema>>> {
        match &self.given {
            None => Ok(None),
            Some(Given::Name(name)) => self.named(name).map(Some),
            Some(Given::Files(library)) => match library.roots().as_slice() {
                [root] => library.compile(root).map(Some),
                roots => {
                    let message = format!(
                        "--schema gives {} schemas: {}",
                        roots.len(),
                        roots.join(", ")
                    );
                    Err(Error::new(ErrorKind::Usage, message)
                        .with_hint("give one, with the files that it imports"))
                }
            },
        }
    }

    /// Every schema whose terms are in the namespace: given ones, kept ones, then the bundled one.
    /// One that does not compile is passed over here, and reported when a file needs it.
    pub(crate) fn for_namespace(&self, namespace: &Namespace) -> Vec<Arc<Schema>> {
        // Only its entities can show that a schema with an unknown name is a MIM.
        let may_fit = |name: &str| {
            let is_unknown = names::layer(name).is_none() && !names::is_ifc(name);
            name_namespace(name) == *namespace || (is_unknown && *namespace == Namespace::mim())
        };
        let mut schemas = Vec::new();
        if let Some(Given::Files(library)) = &self.given {
            let roots = library.roots().into_iter().filter(|name| may_fit(name));
            schemas.extend(roots.filter_map(|name| library.compile(name).ok()));
        }
        let kept = self.kept.iter().filter(|kept| may_fit(&kept.source.name));
        schemas.extend(kept.filter_map(|kept| kept.compile().ok()));
        let layers = [Layer::Mim, Layer::Arm]
            .into_iter()
            .filter(|layer| layer_namespace(*layer) == *namespace);
        schemas.extend(layers.map(bundled::schema));
        schemas.retain(|schema| namespace_of(schema) == *namespace);
        schemas
    }
}

enum Found<'a> {
    Kept(&'a Kept),
    Bundled(Layer),
}

impl Kept {
    fn compile(&self) -> Result<Arc<Schema>> {
        let KeptSchema { name, text } = &self.source;
        let compile = || {
            library::compile(
                &[&File::new(format!("{name} in the store"), text.clone())],
                name,
            )
        };
        self.compiled.get_or_init(compile).clone()
    }
}

/// Compiles the roots of some files, and gives each in the form that a store keeps.
pub(crate) fn to_keep(paths: &[impl AsRef<Path>]) -> Result<Vec<(KeptSchema, Arc<Schema>)>> {
    let library = read_library(paths)?;
    library
        .roots()
        .into_iter()
        .map(|root| Ok((library.to_kept(root), library.compile(root)?)))
        .collect()
}

fn read_library(paths: &[impl AsRef<Path>]) -> Result<Library> {
    let files = paths
        .iter()
        .map(|path| files::read(path.as_ref()))
        .collect::<Result<Vec<_>>>()?;
    Library::new(files.into_iter().flatten().collect())
}

fn is_name(path: &Path) -> bool {
    let is_word = |text: &str| text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    path.to_str().is_some_and(is_word) && !path.exists()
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

/// Where a schema's terms live. One with the product entities of the MIM is a MIM, whatever its name.
pub(crate) fn namespace_of(schema: &Schema) -> Namespace {
    let name = names::plain(schema.name());
    let entities = [
        "application_context",
        "product_context",
        "product_definition_formation",
    ];
    if names::layer(&name).is_none()
        && entities
            .iter()
            .all(|entity| schema.entity_named(entity).is_some())
    {
        return Namespace::mim();
    }
    name_namespace(&name)
}

fn name_namespace(name: &str) -> Namespace {
    names::layer(name).map_or_else(|| Namespace::of_other_schema(name), layer_namespace)
}

fn layer_namespace(layer: Layer) -> Namespace {
    match layer {
        Layer::Mim => Namespace::mim(),
        Layer::Arm => Namespace::arm(),
    }
}
