//! The arguments that several calls share, as the library's options.

use pyo3::prelude::*;
use std::io::Write;
use std::path::PathBuf;
use steprdf::{
    CausalOrder, Destination, Format, Layer, ReadOptions, RegisterSettings, Result, Schemas,
    Shapes, WriteOptions,
};

/// How a file is read.
#[derive(FromPyObject)]
pub(crate) struct Read {
    format: Option<String>,
    encoding: Option<String>,
    lenient: bool,
    skip_geometry: bool,
    effect_first: bool,
    settings_file: Option<PathBuf>,
    settings_toml: Option<String>,
}

impl Read {
    pub fn options(&self) -> Result<ReadOptions> {
        let mut options = ReadOptions::default();
        options.format = self.format.as_deref().map(str::parse).transpose()?;
        options.encoding.clone_from(&self.encoding);
        (options.lenient, options.skip_geometry) = (self.lenient, self.skip_geometry);
        if self.effect_first {
            options.causal_order = CausalOrder::EffectFirst;
        }
        if let Some(path) = &self.settings_file {
            options.register = RegisterSettings::from_file(path)?;
        } else if let Some(text) = &self.settings_toml {
            options.register = RegisterSettings::from_toml(text)?;
        }
        Ok(options)
    }
}

/// How and where a model is written.
#[derive(FromPyObject)]
pub(crate) struct Output {
    path: Option<PathBuf>,
    /// The name of a format, or of a file whose extension gives it.
    format: String,
    view: Option<String>,
    infer: bool,
}

impl Output {
    /// Runs `write` on the file, or on the bytes that it returns if there is no file.
    pub fn write<T>(
        &self,
        write: impl FnOnce(Format, &WriteOptions, &mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<(Vec<u8>, T)> {
        let format =
            Format::from_path(self.format.as_ref()).map_or_else(|| self.format.parse(), Ok)?;
        let (mut options, mut bytes) = (WriteOptions::default(), Vec::new());
        options.infer = self.infer;
        options.view = self.view.as_deref().map(|name| match name {
            "arm" => Layer::Arm,
            _ => Layer::Mim,
        });
        let Some(path) = &self.path else {
            let written = write(format, &options, &mut bytes)?;
            return Ok((bytes, written));
        };
        let mut file = Destination::create(path, format)?;
        let written = write(format, &options, &mut file)?;
        file.finish()?;
        Ok((bytes, written))
    }
}

/// The given schemas, with those that `steprdf schema fetch` has installed.
pub(crate) fn schemas(paths: &[PathBuf]) -> Result<Schemas> {
    Ok(Schemas::from_paths(paths)?.with_fetched())
}

pub(crate) fn shapes(paths: &[PathBuf]) -> Result<Option<Shapes>> {
    (!paths.is_empty()).then(|| Shapes::read(paths)).transpose()
}
