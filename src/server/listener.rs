//! The socket, from binding it to a clean stop.

use super::access_log::{self, Peer};
use super::workers::WORKER_STACK;
use super::{App, Settings, routes};
use crate::repository::Repository;
use crate::{Error, ErrorKind, Result};
use axum::Router;
use axum::extract::Request;
use axum::http::{Method, header};
use axum::middleware::{from_fn, map_request};
use hyper::body::Incoming;
use hyper::server::conn::http1;
use hyper::service::{Service, service_fn};
use hyper_util::rt::{TokioIo, TokioTimer};
use hyper_util::service::TowerToHyperService;
use std::net::{SocketAddr, TcpListener};
use std::pin::pin;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use tokio::net::TcpStream;
use tokio::sync::watch;
use tower_http::compression::predicate::{NotForContentType, Predicate, SizeAbove};
use tower_http::compression::{CompressionLayer, CompressionLevel};

/// How long a connection may take to send its next request's head.
const IDLE_LIMIT: Duration = Duration::from_secs(75);
/// How long requests may go on after a signal before they are cancelled.
const GRACE: Duration = Duration::from_secs(3);
/// How often the server looks for a command that has written to its store.
const OFFER_PAUSE: Duration = Duration::from_millis(50);

pub(crate) struct Listener(TcpListener);

impl Listener {
    pub fn bind(address: SocketAddr) -> Result<Self> {
        TcpListener::bind(address).map(Self).map_err(|cause| {
            Error::because(ErrorKind::Io, format!("cannot listen on {address}"), cause)
                .with_hint("choose another address or port with --bind")
        })
    }

    pub fn url(&self) -> Result<String> {
        Ok(format!("http://{}/", self.0.local_addr()?))
    }

    /// Serves until a signal comes. `ready` is called once signals are handled.
    pub fn serve(
        self,
        repository: Repository,
        settings: Settings,
        ready: impl FnOnce(),
    ) -> Result<()> {
        let mut runtime = tokio::runtime::Builder::new_multi_thread();
        runtime
            .enable_all()
            .thread_stack_size(WORKER_STACK)
            .max_blocking_threads(settings.max_queries + 16);
        let runtime = runtime.build()?;
        let app = Arc::new(App::new(repository, settings));
        let ((serving, stopped), adopter) = (channel::<()>(), Arc::clone(&app));
        let adoptions = std::thread::spawn(move || {
            while stopped.recv_timeout(OFFER_PAUSE) == Err(RecvTimeoutError::Timeout) {
                if let Err(error) = adopter.repository.adopt_offer() {
                    (adopter.settings.report)(&error);
                }
            }
        });
        let outcome = runtime.block_on(async {
            let mut signals = Signals::new()?;
            self.0.set_nonblocking(true)?;
            let listener = tokio::net::TcpListener::from_std(self.0)?;
            let (stop, _) = watch::channel(());
            ready();
            tokio::select! {
                () = accept(listener, router(&app), &stop) => {}
                () = signals.next() => {}
            }
            stop.send_replace(());
            let finish = async {
                let _ = tokio::time::timeout(GRACE, stop.closed()).await;
                app.workers.finish_writing().await;
            };
            tokio::select! {
                () = finish => {}
                () = signals.next() => {}
            }
            Ok(())
        });
        // This drops the connections that are left, which cancels their queries.
        runtime.shutdown_timeout(GRACE);
        drop(serving);
        let _ = adoptions.join();
        outcome
    }
}

fn router(app: &Arc<App>) -> Router {
    let worth_it = SizeAbove::new(1024).and(NotForContentType::const_new("application/vnd."));
    let compression = CompressionLayer::new()
        .quality(CompressionLevel::Fastest)
        .compress_when(worth_it);
    let router = Router::new()
        .fallback(routes::respond)
        .layer(compression)
        .layer(map_request(plain_head));
    match app.settings.access.cors() {
        Some(cors) => router.layer(cors),
        None => router,
    }
    .layer(from_fn(access_log::log))
    .with_state(Arc::clone(app))
}

/// Some clients try to unpack the body of a HEAD answer that is said to be compressed.
async fn plain_head(mut request: Request) -> Request {
    if request.method() == Method::HEAD {
        request.headers_mut().remove(header::ACCEPT_ENCODING);
    }
    request
}

async fn accept(listener: tokio::net::TcpListener, router: Router, stop: &watch::Sender<()>) {
    loop {
        match listener.accept().await {
            Ok((socket, peer)) => drop(tokio::spawn(serve_connection(
                socket,
                Peer(peer),
                router.clone(),
                stop.subscribe(),
            ))),
            // Out of file descriptors, most likely, until some connections end.
            Err(_) => tokio::time::sleep(Duration::from_millis(100)).await,
        }
    }
}

/// An error here is the client's, and ends this connection only.
async fn serve_connection(
    socket: TcpStream,
    peer: Peer,
    router: Router,
    mut stop: watch::Receiver<()>,
) {
    let _ = socket.set_nodelay(true);
    let mut http = http1::Builder::new();
    http.timer(TokioTimer::new())
        .header_read_timeout(IDLE_LIMIT);
    let router = TowerToHyperService::new(router);
    let service = service_fn(move |mut request: Request<Incoming>| {
        request.extensions_mut().insert(peer);
        router.call(request)
    });
    let mut connection = pin!(http.serve_connection(TokioIo::new(socket), service));
    tokio::select! {
        _ = &mut connection => return,
        _ = stop.changed() => connection.as_mut().graceful_shutdown(),
    }
    let _ = connection.await;
}

#[cfg(unix)]
struct Signals([tokio::signal::unix::Signal; 2]);

#[cfg(unix)]
impl Signals {
    fn new() -> Result<Self> {
        use tokio::signal::unix::{SignalKind, signal};
        Ok(Self([
            signal(SignalKind::interrupt())?,
            signal(SignalKind::terminate())?,
        ]))
    }

    async fn next(&mut self) {
        let [interrupt, terminate] = &mut self.0;
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    }
}

#[cfg(windows)]
struct Signals(tokio::signal::windows::CtrlC);

#[cfg(windows)]
impl Signals {
    fn new() -> Result<Self> {
        Ok(Self(tokio::signal::windows::ctrl_c()?))
    }

    async fn next(&mut self) {
        self.0.recv().await;
    }
}
