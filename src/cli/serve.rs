//! `steprdf serve`

use super::Terminal;
use super::options::{BaseOption, ReadFlags, SchemaOption};
use super::query::NetworkOption;
use super::store_options::{StoreOption, load_files};
use crate::server::{Access, AllowedOrigin, Listener, Settings, Token, default_max_memory};
use crate::store::Access as StoreAccess;
use crate::text::read_file;
use crate::{Error, ErrorKind, Result, Warnings};
use std::io::Write;
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

const DEFAULT_PORT: u16 = 7878;
const TOKEN_VARIABLE: &str = "STEPRDF_TOKEN";
const LONGEST_TIMEOUT: f64 = 1e7;

/// Serve the store, or files from memory: a SPARQL endpoint, linked data and pages
#[derive(clap::Args)]
#[command(after_help = "Examples:
  steprdf serve risks.stp assembly.stp
  steprdf serve --store plant --allow-write
  steprdf serve --store plant --bind 0.0.0.0:8080 --allow-write --token-file token.txt")]
pub(super) struct Args {
    /// Files to serve from memory, in place of the store
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Where to listen: IP:PORT, an IP address or a port. Port 0 takes a free one
    #[arg(long, value_name = "ADDRESS", default_value = "127.0.0.1:7878", value_parser = address)]
    bind: SocketAddr,
    /// Accept updates and uploads. Off loopback this needs a token
    #[arg(long)]
    allow_write: bool,
    /// A file with the token that writers must send [default: the variable STEPRDF_TOKEN]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Ask readers for the token too
    #[arg(long)]
    require_token: bool,
    /// Let web pages of this origin read, or of any with '*'. Repeatable
    #[arg(long, value_name = "ORIGIN")]
    cors: Vec<AllowedOrigin>,
    /// A name that clients call the server by, beside localhost and the base's host. Repeatable
    #[arg(long, value_name = "NAME")]
    host_name: Vec<String>,
    #[command(flatten)]
    network: NetworkOption,
    /// The time that a query or an update may take
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The largest request body, after decompression: bytes, or a number with k, M or G
    #[arg(long, value_name = "SIZE", default_value = "256M", value_parser = size)]
    max_body: u64,
    /// How many queries may run at once
    #[arg(long, value_name = "COUNT", default_value_t = 64, value_parser = clap::value_parser!(u16).range(1..))]
    max_queries: u16,
    /// The memory that all queries may hold together [default: a fifth of all, at most 2G]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    #[command(flatten)]
    store: StoreOption,
    #[command(flatten)]
    schema: SchemaOption,
    #[command(flatten)]
    base: BaseOption,
    #[command(flatten)]
    read: ReadFlags,
}

pub(super) fn run(args: Args, terminal: &Terminal) -> Result<ExitCode> {
    let access = access(&args)?;
    // Bind first, so that a port in use is reported before a long load.
    let listener = Listener::bind(args.bind)?;
    let url = listener.url()?;
    let (schemas, base) = (args.schema.schemas()?, args.base.base.clone());
    let repository = if args.files.is_empty() {
        // Even a read-only server opens the store for writing where it may, so that it can take
        // over what commands write.
        let folder = &args.store.store;
        let access = if args.allow_write {
            StoreAccess::Create
        } else if folder.is_dir() && tempfile::tempfile_in(folder).is_err() {
            StoreAccess::Read
        } else {
            StoreAccess::Write
        };
        args.store.open(access, schemas, base)?
    } else {
        load_files(&args.files, &args.read.options()?, schemas, base, terminal)?
    };
    repository.announce(&url)?;
    if !args.allow_write && repository.store().graphs()?.is_empty() {
        terminal.warning(
            "the store is empty; import files first, or give --allow-write to upload them",
        );
    }
    if args.allow_write && !args.files.is_empty() {
        terminal.warning("the files are served from memory, so what is written is lost at the end");
    }
    let settings = Settings {
        access,
        allowed_hosts: args.network.allow_host,
        timeout: args.timeout,
        max_body: args.max_body,
        max_queries: args.max_queries.into(),
        max_memory: args.max_memory.unwrap_or_else(default_max_memory),
        report: Terminal::error,
    };
    listener.serve(repository, settings, || {
        // A closed standard output must not stop the server.
        let _ = writeln!(std::io::stdout(), "Serving at {url}");
        let mode = if args.allow_write {
            "Writes are allowed"
        } else {
            "Read-only"
        };
        terminal.note(&format!(
            "{mode}. The SPARQL endpoint is {url}sparql. Ctrl-C stops the server."
        ));
    })?;
    Ok(ExitCode::SUCCESS)
}

fn access(args: &Args) -> Result<Access> {
    let token = token(args)?;
    let is_exposed = !args.bind.ip().is_loopback();
    let needs = [
        (args.require_token, "--require-token"),
        (is_exposed && args.allow_write, "--allow-write off loopback"),
    ];
    if let Some((_, flag)) = needs
        .iter()
        .find(|(applies, _)| *applies && token.is_none())
    {
        return Err(
            Error::new(ErrorKind::Usage, format!("{flag} needs a token"))
                .with_hint(format!("set {TOKEN_VARIABLE}, or give --token-file")),
        );
    }
    Ok(Access {
        writable: args.allow_write,
        token,
        token_to_read: args.require_token,
        origins: args.cors.clone(),
        host_names: args.host_name.clone(),
    })
}

fn token(args: &Args) -> Result<Option<Token>> {
    let (text, source) = match (&args.token_file, std::env::var_os(TOKEN_VARIABLE)) {
        (Some(path), _) => (
            read_file(path, &mut Warnings::default())?,
            path.display().to_string(),
        ),
        (None, Some(text)) => (
            text.to_string_lossy().into_owned(),
            TOKEN_VARIABLE.to_owned(),
        ),
        (None, None) => return Ok(None),
    };
    let token = text.trim();
    if token.is_empty() || !token.bytes().all(|byte| byte.is_ascii_graphic()) {
        return Err(
            Error::new(ErrorKind::Usage, "a token is one word of ASCII characters")
                .in_file(source)
                .with_hint("make one with `openssl rand -hex 24`"),
        );
    }
    Ok(Some(Token(token.to_owned())))
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let text = text.replace("localhost", "127.0.0.1");
    let of_port = || {
        text.trim_start_matches(':')
            .parse()
            .map(|port| SocketAddr::new(Ipv4Addr::LOCALHOST.into(), port))
    };
    let of_host = text
        .parse::<IpAddr>()
        .map(|host| SocketAddr::new(host, DEFAULT_PORT));
    text.parse()
        .or(of_host)
        .or_else(|_| of_port())
        .map_err(|_| "expected an address such as 127.0.0.1:7878")
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds > 0.0);
    seconds
        .map(|seconds| Duration::from_secs_f64(seconds.min(LONGEST_TIMEOUT)))
        .ok_or("expected a number above 0")
}

fn size(text: &str) -> Result<u64, &'static str> {
    let (digits, unit) = text.split_at(
        text.find(|c: char| !c.is_ascii_digit())
            .unwrap_or(text.len()),
    );
    let power = ["", "k", "m", "g"].iter().position(|known| {
        unit.trim_end_matches(['B', 'b'])
            .eq_ignore_ascii_case(known)
    });
    let bytes = digits
        .parse::<u64>()
        .ok()
        .zip(power)
        .and_then(|(number, power)| number.checked_mul(1 << (10 * power)));
    bytes.ok_or("expected a size such as 500k or 2G")
}
