//! `steprdf schema fetch`

use super::Terminal;
use crate::error::InFile;
use crate::schemas::{MAX_SCHEMA_BYTES, Published, install, make_user_folder};
use crate::store::http_agent;
use crate::text::counted;
use crate::{Error, ErrorKind, Result};
use std::io::Read;
use std::time::Duration;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(20);
const TIMEOUT: Duration = Duration::from_secs(300);

/// `from` is a copy to take in place of the publisher's: an address or a file.
pub(super) fn fetch(name: &str, from: Option<&str>, terminal: &Terminal) -> Result<()> {
    let published = Published::named(name)?;
    let (name, origin) = (published.name, from.unwrap_or(published.address));
    let folder = make_user_folder()?;
    let by_hand = |error: Error| {
        error.with_hint(format!(
            "download {} in a browser, then run `steprdf schema fetch {name} --from FILE`; \
             `steprdf schema add FILE` takes any other edition",
            published.address
        ))
    };
    let progress = terminal.progress(&format!("Fetching {origin}"));
    let bytes = if origin.contains("://") {
        download(origin, &http_agent(config())?).map_err(by_hand)?
    } else {
        std::fs::read(origin)
            .map_err(Error::opening)
            .in_file(origin)?
    };
    let installed = install(published, origin, &bytes, &folder);
    let (path, schema) = installed.map_err(|error| match error.kind() {
        ErrorKind::Io => error,
        _ => by_hand(error),
    })?;
    drop(progress);
    let entities = counted(schema.entity_ids().count() as u64, "entity type");
    terminal.note(&format!(
        "kept {name}, with {entities}, in {}; import earlier models again to read them with it",
        path.display()
    ));
    Ok(())
}

/// Redirects are followed: the request has no credentials, and the sum decides what is kept.
fn config() -> ureq::config::ConfigBuilder<ureq::typestate::AgentScope> {
    ureq::Agent::config_builder()
        .timeout_connect(Some(CONNECT_TIMEOUT))
        .timeout_global(Some(TIMEOUT))
}

fn download(address: &str, agent: &ureq::Agent) -> Result<Vec<u8>> {
    let response = agent.get(address).call();
    let read = response.and_then(|response| {
        let mut bytes = Vec::new();
        // The limit is on the unpacked body. One that is cut short here fails its sum.
        let body = response.into_body().into_reader();
        body.take(MAX_SCHEMA_BYTES).read_to_end(&mut bytes)?;
        Ok(bytes)
    });
    read.map_err(|cause| {
        Error::because(ErrorKind::Io, "the download failed", cause).in_file(address)
    })
}
