//! From a request to its handler, and from the handler's outcome to the response.

use super::call::Call;
use super::reply::{Failure, Outcome, Reply};
use super::workers::{self, Work};
use super::{
    App, body, description, forms, graph_store, linked_data, models, negotiate, sparql, validation,
};
use crate::pages::{PageRequest, Pages, in_form_words};
use axum::body::Body;
use axum::extract::{Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use std::sync::Arc;

const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; \
                      form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

type Handler = for<'a> fn(&'a App, &'a Call) -> Outcome<Reply<'a>>;

#[derive(Clone, Copy)]
pub(super) struct Route {
    pub handler: Handler,
    pub work: Work,
    takes_form: bool,
}

impl Route {
    pub fn new(handler: Handler, work: Work) -> Self {
        Self {
            handler,
            work,
            takes_form: false,
        }
    }
}

fn route(app: &App, call: &Call) -> Outcome<Route> {
    use Work::{Query, Transfer, Write};
    let to = |handler: Handler, work| Ok(Route::new(handler, work));
    let form_to = |handler: Handler, work| {
        Ok(Route {
            handler,
            work,
            takes_form: true,
        })
    };
    let method = if call.is_read() {
        "GET"
    } else {
        call.method().as_str()
    };
    let path = call.path.as_str();
    let first = path.split('/').nth(1).unwrap_or_default();
    let is_bare = path.trim_end_matches('/').len() <= first.len() + 1;
    match (first, is_bare, method) {
        ("sparql", true, "POST") if sparql::is_update(call) => form_to(sparql::update, Write),
        ("sparql", true, "GET" | "POST") => form_to(sparql::query, Query),
        ("query", true, "GET" | "POST") => form_to(page, Query),
        ("store", _, "GET") => to(graph_store::get, Transfer),
        ("store", _, "PUT") => to(graph_store::put, Write),
        ("store", _, "POST") => to(graph_store::post, Write),
        ("store", _, "DELETE") => to(graph_store::delete, Write),
        ("store", ..) => Err(Failure::wrong_method("GET, HEAD, PUT, POST, DELETE")),
        ("models", true, "GET") => to(models::list, Transfer),
        ("models", true, "POST") => to(models::upload, Write),
        ("validate", true, "POST") => to(validation::file, Transfer),
        ("validate", _, "GET") => to(validation::model, Transfer),
        ("uploads", true, "POST") => to(forms::start_upload, Write),
        ("uploads", false, "POST") | ("edit" | "link", true, "POST") => {
            form_to(forms::answer, Write)
        }
        ("uploads", _, "GET") | ("edit" | "link", true, "GET") => to(forms::show, Transfer),
        ("uploads", ..)
        | ("sparql" | "query" | "models" | "validate" | "edit" | "link", true, _) => {
            Err(Failure::wrong_method("GET, HEAD, POST"))
        }
        ("remove", true, "POST") => form_to(models::remove, Write),
        ("remove", true, _) => Err(Failure::wrong_method("POST")),
        _ if !call.is_read() => Err(Failure::wrong_method("GET, HEAD")),
        ("queries", true, _) => to(sparql::list, Query),
        ("queries", false, _) => to(sparql::bundled, Query),
        ("resource", true, _) => to(linked_data::by_parameter, Transfer),
        ("ontology", false, _) => to(linked_data::ontology, Query),
        _ if path == "/.well-known/void" => to(description::dataset, Transfer),
        _ if app.site.under_base(path).is_some() => to(page_or_instance, Transfer),
        _ => to(page, Transfer),
    }
}

pub(super) async fn respond(State(app): State<Arc<App>>, request: Request) -> Response {
    let (head, body) = request.into_parts();
    let path = app.site.local(head.uri.path()).to_owned();
    let call = Call::new(head, path, app.controls());
    let is_browser = negotiate::is_browser(&call);
    let is_of_upload = forms::is_of_upload(&call);
    let mut outcome = answer(&app, call, body).await;
    if is_of_upload {
        forms::start_jobs(&app);
        outcome = outcome.map_err(|failure| match failure.error.hint().map(in_form_words) {
            Some(hint) => failure.with_hint(hint),
            None => failure,
        });
    }
    let mut response = outcome.unwrap_or_else(|failure| refusal(&app, failure, is_browser));
    let headers = response.headers_mut();
    for (name, value) in [
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-cache"),
        (header::VARY, "accept"),
    ] {
        headers.append(name, HeaderValue::from_static(value));
    }
    response
}

async fn answer(app: &Arc<App>, mut call: Call, body: Body) -> Outcome<Response> {
    if call.path == "/health" && call.is_read() {
        return Ok("ok\n".into_response());
    }
    app.settings.access.check_host(&call, &app.site)?;
    app.settings.access.check_reader(&call)?;
    call.read_address()?;
    let mut route = admitted(app, &call)?;
    if !call.is_read() {
        app.bodies
            .read(&mut call, body, app.settings.timeout)
            .await?;
        if route.takes_form {
            body::read_form(&mut call)?;
        }
        // Only now is it known whether a form holds an update.
        route = admitted(app, &call)?;
    }
    workers::run(app, route, call).await
}

fn admitted(app: &App, call: &Call) -> Outcome<Route> {
    let route = route(app, call)?;
    if route.work == Work::Write {
        app.settings.access.check_writer(call)?;
    }
    Ok(route)
}

fn refusal(app: &App, failure: Failure, is_browser: bool) -> Response {
    let Failure {
        status,
        error,
        header,
    } = failure;
    if status == StatusCode::INTERNAL_SERVER_ERROR {
        (app.settings.report)(&error);
    }
    let mut response = if is_browser {
        let page = Pages::error(&app.site.root, status.as_u16(), &error);
        (
            status,
            [(header::CONTENT_TYPE, page.content_type)],
            page.body,
        )
            .into_response()
    } else {
        (status, format!("{error}\n")).into_response()
    };
    response
        .headers_mut()
        .extend(header.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

fn page<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    let page = app.pages.render(&app.repository, &app.page_request(call))?;
    page.map(Reply::page)
        .ok_or_else(|| Failure::not_found(format!("there is nothing at {}", call.path)))
}

/// Under a base with no path of its own, models share the root with the pages.
fn page_or_instance<'a>(app: &'a App, call: &'a Call) -> Outcome<Reply<'a>> {
    match app.pages.render(&app.repository, &app.page_request(call))? {
        Some(page) if page.status != StatusCode::NOT_FOUND => Ok(Reply::page(page)),
        _ => linked_data::by_path(app, call),
    }
}

impl App {
    /// The root's absolute address, as this client knows it.
    pub(super) fn url(&self, call: &Call) -> String {
        self.site.url(call.host(), call.is_forwarded())
    }

    pub(super) fn page_request<'a>(&'a self, call: &'a Call) -> PageRequest<'a> {
        PageRequest {
            root: &self.site.root,
            path: &call.path,
            parameters: &call.parameters,
            writable: self.settings.access.writable,
            controls: &call.controls,
        }
    }
}
