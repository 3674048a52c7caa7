//! `steprdf schema`

use super::Terminal;
use super::fetch::fetch;
use super::options::{BaseOption, SchemaOption};
use super::store_options::StoreOption;
use crate::Result;
use crate::schemas::{self, Origin, Schemas};
use crate::store::Access;
use crate::text::{aligned, counted};
use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

/// Fetch EXPRESS schemas, keep them in the store, list them, or print one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf schema add IFC4_ADD2_TC1.exp
  steprdf schema list
  steprdf schema show mim > steprdf_risk_mim.exp")]
pub(super) struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Download a published schema into your own folder, where every command finds it
    #[command(after_help = "Examples:
  steprdf schema fetch ap242
  steprdf schema fetch ap214 --from AP214E3_2010.zip

The folder is steprdf/schemas among your user's data, or the one in STEPRDF_SCHEMAS.")]
    Fetch {
        /// ap203, ap214, ap242, ifc2x3, ifc4 or ifc4x3
        name: String,
        /// Take this copy in place of the publisher's. It must have the same checksum
        #[arg(long, value_name = "URL|FILE")]
        from: Option<String>,
    },
    /// Keep schemas in the store, so that later imports find them by FILE_SCHEMA
    #[command(after_help = "Examples:
  steprdf schema add ap214e3.exp IFC4_ADD2_TC1.exp
  steprdf schema add short-forms/")]
    Add {
        /// EXPRESS files, or folders or zip archives of them
        #[arg(value_name = "FILE.exp|DIR|ZIP", required = true)]
        paths: Vec<PathBuf>,
        #[command(flatten)]
        store: StoreOption,
        #[command(flatten)]
        base: BaseOption,
    },
    /// List the bundled schemas, those in the store and the fetched ones
    #[command(after_help = "Example:
  steprdf schema list --store plant")]
    List {
        #[command(flatten)]
        store: StoreOption,
    },
    /// Print the EXPRESS text of a schema
    #[command(after_help = "Example:
  steprdf schema show arm > steprdf_risk_arm.exp")]
    Show {
        /// A name from `schema list` or an alias of one, or mim or arm
        name: String,
        #[command(flatten)]
        store: StoreOption,
    },
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    match args.action {
        Action::Fetch { name, from } => fetch(&name, from.as_deref(), terminal)?,
        Action::Add { paths, store, base } => add(&paths, &store, base, terminal)?,
        Action::List { store } => list(&*known(&store)?)?,
        Action::Show { name, store } => {
            let schemas = store.schemas(&SchemaOption::default(), terminal)?;
            std::io::stdout().write_all(schemas.text(&name)?.as_bytes())?;
        }
    }
    Ok(ExitCode::SUCCESS)
}

fn add(
    paths: &[PathBuf],
    store: &StoreOption,
    base: BaseOption,
    terminal: &Terminal,
) -> Result<()> {
    // All are compiled first, so that a faulty one leaves the store as it was.
    let compiled = schemas::to_keep(paths)?;
    let repository = store.open(Access::Create, Schemas::default(), base.base)?;
    let earlier = repository.kept_schemas()?;
    for (kept, schema) in compiled {
        repository.keep_schema(&kept)?;
        let is_replaced = earlier.iter().any(|other| other.name == kept.name);
        let verb = if is_replaced { "replaced" } else { "kept" };
        let classes = counted(schema.entity_ids().count() as u64, "entity type");
        terminal.note(&format!("{verb} the schema {}, with {classes}", kept.name));
    }
    Ok(())
}

fn known(store: &StoreOption) -> Result<Arc<Schemas>> {
    let schemas = Schemas::default().with_fetched();
    let repository = store.open_if_any(schemas.clone())?;
    Ok(repository.map_or_else(|| schemas.into(), |it| it.schemas()))
}

fn list(schemas: &Schemas) -> Result<()> {
    let place = |origin| match origin {
        Origin::Kept => "in the store",
        Origin::Fetched => "fetched",
        _ => "bundled",
    };
    let rows: Vec<_> = schemas
        .listed()
        .map(|(name, origin)| [name, place(origin).to_owned()])
        .collect();
    Ok(std::io::stdout().write_all(aligned(&rows).as_bytes())?)
}
