//! Copies the store while it is served.

use super::App;
use super::call::Call;
use super::reply::{Failure, Outcome, Reply};
use crate::error::InFile;
use axum::http::StatusCode;

/// The client has no say in where the copy goes.
pub(super) fn copy<'a>(app: &'a App, _: &'a Call) -> Outcome<Reply<'a>> {
    let Some(folder) = &app.settings.backup_folder else {
        return Err(
            Failure::new(StatusCode::FORBIDDEN, "this server makes no backups")
                .with_hint("start it with --backup-dir DIR"),
        );
    };
    std::fs::create_dir_all(folder).in_file(folder.display())?;
    let name = chrono::Utc::now().format("%Y%m%dT%H%M%S%.3fZ").to_string();
    app.repository.backup(folder.join(&name))?;
    Ok(Reply::json(serde_json::json!({ "backup": name })).with_status(StatusCode::CREATED))
}
