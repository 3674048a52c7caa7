//! The pages that write, and the work on uploads that goes on between their requests.

use super::App;
use super::call::Call;
use super::reply::{Failure, Outcome, Reply};
use super::routes::Route;
use super::workers::{self, Work};
use crate::pages::{Job, Next, UPLOADS, Uploads};
use crate::query::on_large_stack;
use crate::{Error, ErrorKind};
use axum::http::{Request, StatusCode, header};
use std::sync::Arc;

pub(super) fn show<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    // So a browser asks for the token before the user has typed anything.
    app.settings.access.check_writer(call)?;
    answer(app, call)
}

pub(super) fn answer<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let request = app.page_request(call);
    let next = app.pages.form(&app.repository, &request, !call.is_read())?;
    next.map(reply)
        .ok_or_else(|| Failure::not_found(format!("there is nothing at {}", call.path)))
}

pub(super) fn start_upload<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let [file] = &call.payload.files[..] else {
        return Err(Failure::bad_request("choose one file to upload"));
    };
    let (request, limit) = (app.page_request(call), app.settings.max_body);
    let next =
        (app.pages).start_upload(&app.repository, &request, &file.name, &file.bytes, limit)?;
    Ok(reply(next))
}

fn reply<'a>(next: Next) -> Reply<'a> {
    match next {
        Next::Page(page) => Reply::page(page),
        Next::Waiting(page) => Reply::page(page).with_header(header::REFRESH, "1"),
        Next::Redirect(address) => Reply::see_other(&address),
    }
}

pub(super) fn is_of_upload(call: &Call) -> bool {
    call.path.starts_with(UPLOADS)
}

/// Starts the reading and the storing that requests have asked for.
pub(super) fn start_jobs(app: &Arc<App>) {
    for job in app.pages.uploads.take_jobs() {
        let app = Arc::clone(app);
        tokio::spawn(async move {
            if let Err(error) = run(&app, &job).await {
                app.pages.uploads.fail_job(&job.id, &error);
            }
            tokio::time::sleep(Uploads::LIFETIME).await;
            app.pages.uploads.drop_expired();
        });
    }
}

async fn run(app: &Arc<App>, job: &Job) -> crate::Result<()> {
    let call = Call::new(
        Request::new(()).into_parts().0,
        job.id.clone(),
        app.controls(),
    );
    if job.stores {
        // As a write it waits for its turn, and the server waits for it before it stops.
        let done = workers::run(app, Route::new(work, Work::Write), call).await;
        return done.map(drop).map_err(|failure| failure.error);
    }
    // A preview takes no worker, so that its progress can be asked for.
    let app = Arc::clone(app);
    let done =
        tokio::task::spawn_blocking(move || on_large_stack(|| drop(work(&app, &call)))).await;
    done.map_err(|_| Error::new(ErrorKind::Io, "reading the file failed"))?
}

/// The path of the call is the id of the upload.
fn work<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    app.pages.uploads.run_job(&app.repository, &call.path);
    Ok(Reply::empty(StatusCode::NO_CONTENT))
}
