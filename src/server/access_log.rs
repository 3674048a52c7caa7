//! One line in the log for each request.

use axum::extract::Request;
use axum::middleware::Next;
use axum::response::Response;
use std::net::SocketAddr;
use std::time::Instant;

/// The address of the other end of a connection.
#[derive(Clone, Copy)]
pub(super) struct Peer(pub SocketAddr);

/// The query string and the headers are left out, since they can hold data and credentials.
pub(super) async fn log(request: Request, next: Next) -> Response {
    if !tracing::enabled!(tracing::Level::INFO) {
        return next.run(request).await;
    }
    let peer = request.extensions().get().map(|Peer(peer)| peer.ip());
    let (method, path) = (request.method().clone(), request.uri().path().to_owned());
    let start = Instant::now();
    let response = next.run(request).await;
    tracing::info!(
        peer = peer.map(tracing::field::display),
        %method,
        ?path,
        status = response.status().as_u16(),
        ms = start.elapsed().as_millis(),
        "request"
    );
    response
}
