//! The schemas at hand: given with `--schema`, kept in a store, fetched by the user, or bundled.

mod bundled;
mod choice;
mod files;
mod kept;
mod library;
mod names;
mod namespaces;
mod published;
#[cfg(test)]
mod tests;
mod user_folder;

pub(crate) use bundled::{ARM_NAME, MIM_NAME, bundled_arm, bundled_mim};
pub(crate) use choice::{Choice, Origin};
pub(crate) use files::MAX_SCHEMA_BYTES;
pub(crate) use kept::{KeptSchema, to_keep};
pub(crate) use names::older_protocol;
pub(crate) use namespaces::namespace_of;
pub(crate) use published::{Published, fetch_advice};
pub(crate) use user_folder::{install, make_user_folder};

use crate::express::Schema;
use crate::mapping::{Namespace, original_property};
use crate::text::closest;
use crate::{Error, ErrorKind, Result};
use kept::Kept;
use library::Library;
use names::Layer;
use namespaces::{layer_namespace, name_namespace};
use oxigraph::model::NamedNode;
use std::path::Path;
use std::sync::Arc;
use user_folder::Fetched;

/// The schemas that files can be read with. The default has the bundled ones only.
///
/// A schema is compiled when it is first needed, and clones share the result.
///
/// ```
/// use steprdf::{ReadOptions, Schemas, Source};
///
/// let schemas = Schemas::from_paths(&["ontology/mim.exp"])?;
/// let source = Source::open("examples/risks.stp", &ReadOptions::default())?;
/// let summary = source.for_each_quad(&schemas, |_| ())?;
/// assert_eq!(summary.positional, 0);
/// # Ok::<(), steprdf::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Schemas {
    given: Option<Given>,
    kept: Arc<[Kept]>,
    fetched: Arc<[Fetched]>,
}

#[derive(Clone)]
enum Given {
    Files(Arc<Library>),
    /// The name of a bundled or a kept schema.
    Name(String),
}

impl Schemas {
    /// Reads EXPRESS files, and folders and zip archives of them. They win over the schema that a file names.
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

    /// Adds the schemas that `steprdf schema fetch` has put in the user's folder.
    #[must_use]
    pub fn with_fetched(self) -> Self {
        Self {
            fetched: user_folder::list().into(),
            ..self
        }
    }

    pub(crate) fn with_kept(self, kept: Vec<KeptSchema>) -> Self {
        let known = || {
            self.kept
                .iter()
                .chain(self.fetched.iter().filter_map(Fetched::if_loaded))
        };
        // One that is already compiled stays so.
        let kept = kept.into_iter().map(|source| {
            let same = known().find(|known| known.source == source).cloned();
            let place = format!("{} in the store", source.name);
            same.unwrap_or_else(|| Kept::new(source, place))
        });
        let kept = kept.collect();
        Self { kept, ..self }
    }

    fn find_fetched(&self, wanted: &[String]) -> Option<&Fetched> {
        let names: Vec<&str> = self.fetched.iter().map(|it| it.name.as_str()).collect();
        let name = library::find(&names, wanted)?;
        self.fetched.iter().find(|fetched| fetched.name == name)
    }

    /// The fetched schemas that the store does not keep under the same name.
    fn fetched_only(&self) -> impl Iterator<Item = &Fetched> {
        let is_kept = |name| self.kept_names().any(|kept| kept == name);
        self.fetched.iter().filter(move |it| !is_kept(&it.name))
    }

    fn find_kept(&self, wanted: &[String]) -> Option<&Kept> {
        let name = library::find(&self.kept_names().collect::<Vec<_>>(), wanted)?;
        self.kept.iter().find(|kept| kept.source.name == name)
    }

    fn kept_names(&self) -> impl Iterator<Item = &str> {
        self.kept.iter().map(|kept| kept.source.name.as_str())
    }

    /// The names that [`Self::named`] knows: the bundled schemas, the kept ones and the fetched ones.
    pub(crate) fn listed(&self) -> impl Iterator<Item = (String, Origin)> {
        let bundled = [Layer::Mim, Layer::Arm].map(|layer| (bundled::name(layer), Origin::Bundled));
        let kept = self
            .kept_names()
            .map(|name| (name.to_owned(), Origin::Kept));
        let fetched = self
            .fetched
            .iter()
            .map(|it| (it.name.clone(), Origin::Fetched));
        bundled.into_iter().chain(kept).chain(fetched)
    }

    fn look_up(&self, name: &str) -> Result<Found<'_>> {
        let plain = names::plain(name);
        if let Some(kept) = self.find_kept(std::slice::from_ref(&plain)) {
            return Ok(Found::Kept(kept, Origin::Kept));
        }
        // `ap203` is fetched as edition 2, which has another name.
        let published = Published::find(&plain).map(|it| it.family.to_owned());
        let wanted: Vec<String> = [plain.clone()].into_iter().chain(published).collect();
        if let Some(fetched) = self.find_fetched(&wanted) {
            return Ok(Found::Kept(fetched.load()?, Origin::Fetched));
        }
        let is_own = matches!(plain.as_str(), "mim" | "arm") || names::is_bundled(&plain);
        let layer = names::layer(&plain).filter(|_| is_own);
        layer
            .map(Found::Bundled)
            .ok_or_else(|| self.no_schema_named(name))
    }

    fn no_schema_named(&self, name: &str) -> Error {
        let bundled = [Layer::Mim, Layer::Arm].map(bundled::name);
        let known = self
            .kept_names()
            .chain(bundled.iter().map(String::as_str))
            .chain(["mim", "arm"]);
        let hint = if Path::new(name).exists() {
            "a file or a folder is given with --schema, or kept with `steprdf schema add`"
                .to_owned()
        } else if let Some(published) = Published::find(&names::plain(name)) {
            format!(
                "give its file with --schema, or run `steprdf schema fetch {}`",
                published.name
            )
        } else if let Some(guess) = closest(&names::plain(name), known) {
            format!("did you mean {guess}?")
        } else {
            "give its file with --schema, or a name from `steprdf schema list`; \
             convert and work in memory know only the bundled and the fetched ones"
                .to_owned()
        };
        Error::new(
            ErrorKind::NotFound,
            format!("there is no schema named '{name}'"),
        )
        .with_hint(hint)
    }

    /// The property that an attribute is stored under, if this is a RENAMED or an inherited name.
    pub(crate) fn original_property(&self, property: &NamedNode) -> Option<NamedNode> {
        let (namespace, local) = Namespace::split(property.as_str())?;
        let (entity, attribute) = local.split_once('.')?;
        let original = original_property(&self.for_namespace(&namespace), entity, attribute)?;
        Some(namespace.class(&original))
    }

    /// The given or fetched schema with this name, unless the store keeps it already.
    pub(crate) fn given_to_keep(&self, name: &str) -> Option<KeptSchema> {
        let schema = match &self.given {
            Some(Given::Files(library)) if library.names().any(|given| given == name) => {
                library.to_kept(name)
            }
            _ => self
                .fetched_only()
                .find(|it| it.name == name)?
                .if_loaded()?
                .source
                .clone(),
        };
        self.kept
            .iter()
            .all(|kept| kept.source != schema)
            .then_some(schema)
    }

    /// A bundled or kept schema, by its name or an alias.
    pub(crate) fn named(&self, name: &str) -> Result<Arc<Schema>> {
        match self.look_up(name)? {
            Found::Kept(kept, _) => kept.compile(),
            Found::Bundled(layer) => Ok(bundled::schema(layer)),
        }
    }

    /// The EXPRESS text of a bundled or kept schema.
    pub(crate) fn text(&self, name: &str) -> Result<&str> {
        Ok(match self.look_up(name)? {
            Found::Kept(kept, _) => &kept.source.text,
            Found::Bundled(layer) => bundled::text(layer),
        })
    }

    /// The schema with this name, which must be among the given ones if there are any. Without a
    /// name, the one that was given, or else the bundled MIM.
    pub(crate) fn one(&self, name: Option<&str>) -> Result<Arc<Schema>> {
        let Some(name) = name else {
            return Ok(self.given()?.unwrap_or_else(bundled_mim));
        };
        if self.given.is_none() {
            return self.named(name);
        }
        let choice = self.choose(&[name])?;
        let is_named = choice.origin == Origin::Given && choice.warning.is_none();
        choice.schema.filter(|_| is_named).ok_or_else(|| {
            let message = format!("--schema gives no schema named '{name}'");
            Error::new(ErrorKind::NotFound, message).with_hint(
                "give the name that follows SCHEMA in one of its files, or leave the name out",
            )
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

    /// Every schema whose terms are in the namespace: given, kept, fetched, then the bundled one.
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
        // All protocols share the MIM's namespace. Compiling each would slow every query.
        let fetched = self.fetched_only().filter(|it| may_fit(&it.name));
        let needed =
            fetched.filter(|it| *namespace != Namespace::mim() || it.if_loaded().is_some());
        schemas.extend(needed.filter_map(|it| it.load().ok()?.compile().ok()));
        let layers = [Layer::Mim, Layer::Arm]
            .into_iter()
            .filter(|layer| layer_namespace(*layer) == *namespace);
        schemas.extend(layers.map(bundled::schema));
        schemas.retain(|schema| namespace_of(schema) == *namespace);
        schemas
    }
}

enum Found<'a> {
    Kept(&'a Kept, Origin),
    Bundled(Layer),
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
