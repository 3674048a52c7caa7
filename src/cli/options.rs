//! The flags that several commands share.

use super::register_options::RegisterOptions;
use crate::convert::{Destination, Format, ReadOptions, WriteOptions};
use crate::derive::{CausalOrder, Layer};
use crate::schemas::Schemas;
use crate::{Error, ErrorKind, Result};
use std::io::{IsTerminal, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub(super) struct BaseOption {
    /// The IRI that model names are appended to [default: http://localhost:7878/models/]
    #[arg(long, value_name = "IRI")]
    pub base: Option<String>,
}

#[derive(Default, clap::Args)]
pub(super) struct SchemaOption {
    /// An EXPRESS file, a folder or zip of them, or a name; it wins over FILE_SCHEMA. Repeatable
    #[arg(long, value_name = "FILE.exp|DIR")]
    pub schema: Vec<PathBuf>,
}

impl SchemaOption {
    pub fn schemas(&self) -> Result<Schemas> {
        Ok(Schemas::from_paths(&self.schema)?.with_fetched())
    }
}

#[derive(clap::Args)]
pub(super) struct ReadFlags {
    /// The input's format, where its content and extension do not tell: stp, ttl, nt, nq, trig,
    /// jsonld, rdf, csv, tsv, xlsx, xls or ods
    #[arg(long, value_name = "FORMAT")]
    from: Option<Format>,
    /// The encoding of raw text, such as windows-1251, gbk or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// Skip bad values and records with a warning, where the default is to refuse the file
    #[arg(long)]
    lenient: bool,
    /// Keep products, structure, properties and risks only; the model is marked partial
    #[arg(long)]
    skip_geometry: bool,
    /// Which end of a causal_consequence is the cause
    #[arg(long, value_enum, default_value_t, value_name = "ORDER")]
    causal_order: CausalOrder,
    #[command(flatten)]
    register: RegisterOptions,
}

impl ReadFlags {
    pub fn options(&self) -> Result<ReadOptions> {
        Ok(ReadOptions {
            format: self.from,
            encoding: self.encoding.clone(),
            lenient: self.lenient,
            skip_geometry: self.skip_geometry,
            causal_order: self.causal_order,
            register: self.register.settings()?,
        })
    }
}

#[derive(clap::Args)]
pub(super) struct WriteFlags {
    /// The file to write; .gz or .zip compresses it [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// The output's format, where its extension does not tell: stp, ttl, nt, nq, trig, jsonld,
    /// rdf, csv, tsv or xlsx
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,
    /// Translate risk and event data to this layer
    #[arg(long, value_enum, value_name = "LAYER")]
    view: Option<Layer>,
    /// Add supertypes, RENAMED properties and the derived graph, for other engines
    #[arg(long)]
    infer: bool,
    /// Split N-Quads or N-Triples into numbered files of this many lines, for bulk loaders
    #[arg(long, value_name = "QUADS", requires = "output")]
    part_size: Option<NonZeroU64>,
}

impl WriteFlags {
    fn file(&self) -> Option<&Path> {
        output_file(self.output.as_deref())
    }

    /// Whether the output would mix with a progress display.
    pub fn is_to_terminal(&self) -> bool {
        self.file().is_none() && std::io::stdout().is_terminal()
    }

    fn format(&self, default: Format) -> Result<Format> {
        match (self.to, self.file()) {
            (Some(format), _) => Ok(format),
            (None, Some(path)) if path.extension().is_some() => {
                Format::from_path(path).ok_or_else(|| {
                    Error::new(ErrorKind::Usage, "the extension names no format")
                        .in_file(path.display())
                        .with_hint("use one such as .ttl, .nq, .stp or .xlsx, or give --to")
                })
            }
            (None, _) => Ok(default),
        }
    }

    /// Runs `write` on the destination, and keeps what it wrote only if it succeeds.
    pub fn write<T>(
        &self,
        default: Format,
        write: impl FnOnce(Format, &WriteOptions, &mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<T> {
        let format = self.format(default)?;
        let usage = |message, hint| Err(Error::new(ErrorKind::Usage, message).with_hint(hint));
        let mut destination = match (self.part_size, self.file(), format) {
            (Some(size), Some(path), Format::NQuads | Format::NTriples) => {
                Destination::in_parts(path, format, size)?
            }
            (Some(_), ..) => {
                return usage(
                    "--part-size splits N-Quads or N-Triples files",
                    "give -o all.nq.gz",
                );
            }
            (None, None, Format::Xlsx) if self.is_to_terminal() => {
                return usage("a workbook is not text", "give -o register.xlsx");
            }
            (None, path, _) => Destination::new(path, format)?,
        };
        let options = WriteOptions {
            view: self.view,
            infer: self.infer,
        };
        let written = write(format, &options, &mut destination)?;
        destination.finish()?;
        Ok(written)
    }
}

/// The file that `-o` names, where it does not stand for standard output.
pub(super) fn output_file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

/// Fails if the output is one of the inputs, which a slip would otherwise destroy.
pub(super) fn refuse_to_overwrite(
    output: Option<&Path>,
    inputs: &[impl AsRef<Path>],
) -> Result<()> {
    let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
    let Some((output, target)) = output_file(output).and_then(|path| Some((path, real(path)?)))
    else {
        return Ok(());
    };
    if inputs
        .iter()
        .any(|input| real(input.as_ref()).as_ref() == Some(&target))
    {
        return Err(
            Error::new(ErrorKind::Usage, "the output would replace this input")
                .in_file(output.display())
                .with_hint("give -o another name"),
        );
    }
    Ok(())
}
