//! The parsed schemas of some files, and which of them import which.

use super::schema::{Schema, reachable};
use super::source::SourceFile;
use super::symbols::{Symbol, Symbols};
use super::syntax::{Name, SchemaDecl};
use super::{parser, resolve};
use crate::text::{closest, printable};
use crate::{Error, ErrorKind, Result};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cmp::Reverse;
use std::sync::Arc;

/// The text of an EXPRESS file, with the name that errors give it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SchemaText<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

/// One parsed schema.
#[derive(Debug)]
pub(super) struct Unit {
    pub name: String,
    pub file: Arc<SourceFile>,
    pub syntax: SchemaDecl,
}

/// Schemas that are parsed once and can be resolved from any root.
#[derive(Debug)]
pub(crate) struct SchemaSet {
    units: Vec<Unit>,
    by_name: FxHashMap<Symbol, Vec<usize>>,
    symbols: Arc<Symbols>,
}

impl SchemaSet {
    pub fn parse(sources: &[SchemaText]) -> Result<Self> {
        let mut symbols = Symbols::new();
        let mut units = Vec::new();
        let mut by_name = FxHashMap::<_, Vec<_>>::default();
        for source in sources {
            let file = Arc::new(SourceFile {
                name: source.file.to_owned(),
                text: source.text.to_owned(),
            });
            for syntax in parser::parse(&file, &mut symbols)? {
                let Name { symbol, at } = syntax.name;
                by_name.entry(symbol).or_default().push(units.len());
                units.push(Unit {
                    name: file.text[at as usize..][..symbols.text(symbol).len()].to_owned(),
                    file: file.clone(),
                    syntax,
                });
            }
        }
        Ok(Self {
            units,
            by_name,
            symbols: Arc::new(symbols),
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.units.iter().map(|unit| unit.name.as_str())
    }

    /// The schema named `root`, or all the schemas together under the name of the first root.
    pub fn resolve(&self, root: Option<&str>) -> Result<Schema> {
        let roots = match root {
            Some(name) => vec![self.unit_named(name)?],
            None => self.root_units(),
        };
        if roots.is_empty() {
            return Err(Error::new(
                ErrorKind::NotFound,
                "no EXPRESS schema was given",
            ));
        }
        let needed = self.imported_by(roots.iter().copied());
        let units: Vec<&Unit> = needed.into_iter().map(|unit| &self.units[unit]).collect();
        for unit in &units {
            self.check_declared_once(unit)?;
            self.check_imports_exist(unit)?;
        }
        let visible = if root.is_some() { 1 } else { units.len() };
        resolve::resolve(&units, visible, self.symbols.clone())
    }

    fn unit_named(&self, name: &str) -> Result<usize> {
        let found = self
            .names()
            .position(|unit| unit.eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let message = format!("no schema is named {}", printable(name));
            Error::new(ErrorKind::NotFound, message).with_hint(self.missing_hint(name))
        })
    }

    fn missing_hint(&self, name: &str) -> String {
        let advice = "give the file that declares it too, or the folder with all the files";
        match closest(name, self.names()) {
            Some(near) => format!("{advice}; the nearest name given is {near}"),
            None => advice.to_owned(),
        }
    }

    fn imported_by(&self, roots: impl IntoIterator<Item = usize>) -> Vec<usize> {
        reachable(roots, |unit| {
            let interfaces = self.units[unit].syntax.interfaces.iter();
            interfaces.filter_map(|interface| Some(self.by_name.get(&interface.schema.symbol)?[0]))
        })
    }

    /// The fewest schemas that together import all the others. The one that imports most comes
    /// first.
    fn root_units(&self) -> Vec<usize> {
        let mut units: Vec<usize> = (0..self.units.len()).collect();
        units.sort_by_cached_key(|unit| Reverse(self.imported_by([*unit]).len()));
        let mut covered = FxHashSet::default();
        units.retain(|unit| {
            let is_root = !covered.contains(unit);
            if is_root {
                covered.extend(self.imported_by([*unit]));
            }
            is_root
        });
        units
    }

    fn check_declared_once(&self, unit: &Unit) -> Result<()> {
        let [first, second, ..] = self.by_name[&unit.syntax.name.symbol][..] else {
            return Ok(());
        };
        let (first, second) = (&self.units[first], &self.units[second]);
        let message = format!(
            "the schema {} is also declared at {}:{}",
            second.name,
            first.file.name,
            first.file.line(first.syntax.name.at)
        );
        let error = second
            .file
            .error(ErrorKind::Schema, second.syntax.name.at, message);
        Err(error.with_hint("give only one of the two"))
    }

    fn check_imports_exist(&self, unit: &Unit) -> Result<()> {
        let mut imported = unit
            .syntax
            .interfaces
            .iter()
            .map(|interface| interface.schema);
        let Some(missing) = imported.find(|name| !self.by_name.contains_key(&name.symbol)) else {
            return Ok(());
        };
        let name = self.symbols.text(missing.symbol);
        let message = format!(
            "{} imports the schema {name}, which was not given",
            unit.name
        );
        let error = unit.file.error(ErrorKind::Schema, missing.at, message);
        Err(error.with_hint(self.missing_hint(name)))
    }
}
