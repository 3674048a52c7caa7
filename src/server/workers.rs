//! Runs handlers on blocking threads: a bounded number at once, for a bounded time, and no
//! longer than their client listens.

use super::App;
use super::call::Call;
use super::reply::{Failure, Head, Outcome, Reply};
use super::routes::Route;
use crate::query::{STACK_SIZE, on_stack, stack_for};
use crate::store::memory::{self, Account, Budget};
use axum::body::{Body, Bytes};
use axum::http::StatusCode;
use axum::response::Response;
use futures_util::{StreamExt, stream};
use oxigraph::sparql::CancellationToken;
use std::io::{self, Write};
use std::sync::Arc;
use std::time::Duration;
use tokio::runtime::Handle;
use tokio::sync::mpsc::error::TrySendError;
use tokio::sync::{OwnedSemaphorePermit, Semaphore, mpsc};
use tokio::time::{Instant, timeout, timeout_at};

/// An answer shorter than this is sent whole, so an error on the way still sets its status.
const CHUNK_BYTES: usize = 64 << 10;
const CHUNKS_AHEAD: usize = 4;
/// How long a reading request waits for a free worker.
const QUEUE_LIMIT: Duration = Duration::from_secs(1);
/// The stack of the runtime's threads. Work that needs more gets a thread of its own.
pub(super) const WORKER_STACK: usize = 16 << 20;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Work {
    /// The whole request must finish within the limits of time and memory.
    Query,
    /// A download or a validation, which may take as long as the client keeps reading.
    Transfer,
    /// Writes run one at a time. One is cancelled at the time limit, and the client is told how it
    /// ended.
    Write,
}

pub(super) struct Workers {
    readers: Arc<Semaphore>,
    writer: Arc<Semaphore>,
    budget: Arc<Budget>,
}

enum Message {
    Whole(Head, Vec<u8>),
    Start(Head, Vec<u8>),
    More(Vec<u8>),
    End(Vec<u8>),
    Failed(Failure),
}

/// Cancels a request's work when dropped. Hyper drops a request's future and body when the client
/// goes away.
struct CancelOnDrop(CancellationToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Workers {
    pub fn new(readers: usize, max_memory: u64) -> Self {
        Self {
            readers: Arc::new(Semaphore::new(readers)),
            writer: Arc::new(Semaphore::new(1)),
            budget: Arc::new(Budget::new(max_memory)),
        }
    }

    /// Waits for the writes that were accepted, and admits no more.
    pub async fn finish_writing(&self) {
        let _last = self.writer.acquire().await;
        self.writer.close();
    }

    async fn place(&self, work: Work, limit: Duration) -> Outcome<OwnedSemaphorePermit> {
        let (places, patience, cause) = match work {
            Work::Write => (&self.writer, limit, "another write is running"),
            Work::Query | Work::Transfer => (
                &self.readers,
                QUEUE_LIMIT,
                "as many queries are running as --max-queries allows",
            ),
        };
        let place = timeout(patience, Arc::clone(places).acquire_owned()).await;
        place
            .ok()
            .and_then(Result::ok)
            .ok_or_else(|| Failure::busy(cause))
    }
}

pub(super) async fn run(app: &Arc<App>, route: Route, call: Call) -> Outcome<Response> {
    let (limit, work) = (app.settings.timeout, route.work);
    let place = app.workers.place(work, limit).await?;
    let deadline = Instant::now() + limit;
    let cancel = CancelOnDrop(call.controls.cancellation.clone());
    let (sender, mut receiver) = mpsc::channel(CHUNKS_AHEAD);
    let mut pipe = Pipe {
        sender,
        head: None,
        buffer: Vec::new(),
        patience: limit,
        runtime: Handle::current(),
    };
    let app = Arc::clone(app);
    tokio::task::spawn_blocking(move || {
        let handle = || (route.handler)(&app, &call).and_then(|reply| pipe.fill(reply));
        let last = within_limits(&app, &call, work, handle);
        let _ = pipe.send(last.unwrap_or_else(Message::Failed));
        drop(place);
    });
    let first = match (timeout_at(deadline, receiver.recv()).await, work) {
        (Ok(first), _) => first,
        (Err(_), Work::Query) => return Err(too_slow(limit)),
        (Err(_), Work::Transfer) => receiver.recv().await,
        (Err(_), Work::Write) => {
            cancel.0.cancel();
            match receiver.recv().await {
                Some(Message::Failed(failure))
                    if failure.error.kind() == crate::ErrorKind::Limit =>
                {
                    return Err(too_slow(limit));
                }
                outcome => outcome,
            }
        }
    };
    let (head, body) = match first {
        Some(Message::Whole(head, bytes)) => (head, Body::from(bytes)),
        Some(Message::Start(head, bytes)) => (
            head,
            streamed(
                bytes,
                receiver,
                cancel,
                (work == Work::Query).then_some(deadline),
            ),
        ),
        Some(Message::Failed(failure)) => return Err(failure),
        _ => {
            return Err(Failure::new(
                StatusCode::INTERNAL_SERVER_ERROR,
                "the request's handler failed",
            ));
        }
    };
    let mut response = Response::new(body);
    (*response.status_mut(), *response.headers_mut()) = (head.status, head.headers);
    Ok(response)
}

/// Runs a handler under its request's account, on a stack that is large enough.
fn within_limits<T: Send>(
    app: &App,
    call: &Call,
    work: Work,
    handle: impl FnOnce() -> Outcome<T> + Send,
) -> Outcome<T> {
    let account = Account {
        budget: Arc::clone(&app.workers.budget),
        cancellation: call.controls.cancellation.clone(),
        query_time: app.settings.timeout,
    };
    account.within(|| {
        if work != Work::Query {
            return on_stack(STACK_SIZE, handle)?;
        }
        let body = std::str::from_utf8(&call.payload.bytes).ok();
        let body = body.filter(|_| !call.has("query"));
        match call.values("query").chain(body).map(stack_for).max() {
            Some(stack) if stack > WORKER_STACK => on_stack(stack, || memory::metered(handle))?,
            _ => memory::metered(handle),
        }
    })
}

/// A streamed body. An error breaks the connection, so that no client takes a partial answer for
/// the whole.
fn streamed(
    first: Vec<u8>,
    receiver: mpsc::Receiver<Message>,
    cancel: CancelOnDrop,
    deadline: Option<Instant>,
) -> Body {
    // The deadline needs its own task, since the body is not polled while the client does not read.
    let (alive, dropped) = tokio::sync::oneshot::channel::<()>();
    tokio::spawn(async move {
        match deadline {
            Some(deadline) => drop(timeout_at(deadline, dropped).await),
            None => drop(dropped.await),
        }
        drop(cancel);
    });
    let rest = stream::unfold(Some((receiver, alive)), |state| async {
        let (mut receiver, alive) = state?;
        Some(match receiver.recv().await {
            Some(Message::More(bytes)) => (Ok(Bytes::from(bytes)), Some((receiver, alive))),
            Some(Message::End(bytes)) => (Ok(bytes.into()), None),
            _ => (Err(io::Error::other("the answer was cut short")), None),
        })
    });
    Body::from_stream(stream::iter([Ok(first.into())]).chain(rest).fuse())
}

fn too_slow(limit: Duration) -> Failure {
    let message = format!(
        "the request took longer than {} s and was stopped",
        limit.as_secs_f64()
    );
    Failure::new(StatusCode::SERVICE_UNAVAILABLE, message)
        .with_hint("the server's --timeout sets this limit")
}

/// Carries a body from its blocking writer to the connection.
struct Pipe {
    sender: mpsc::Sender<Message>,
    /// The status and the headers, until they are sent with the first chunk.
    head: Option<Head>,
    buffer: Vec<u8>,
    patience: Duration,
    /// The runtime to send on, since exports write from plain threads.
    runtime: Handle,
}

impl Pipe {
    /// Writes the reply, and gives the last message.
    fn fill(&mut self, reply: Reply<'_>) -> Outcome<Message> {
        self.head = Some(reply.head);
        let warnings = reply
            .writing
            .map(|write| write(self))
            .transpose()?
            .unwrap_or_default();
        let rest = std::mem::take(&mut self.buffer);
        Ok(match self.head.take() {
            Some(mut head) => {
                head.warn(&warnings);
                Message::Whole(head, rest)
            }
            None => Message::End(rest),
        })
    }

    fn send(&self, message: Message) -> io::Result<()> {
        let sent = match self.sender.try_send(message) {
            Err(TrySendError::Full(message)) => self
                .runtime
                .block_on(self.sender.send_timeout(message, self.patience))
                .is_ok(),
            sent => sent.is_ok(),
        };
        if sent {
            Ok(())
        } else {
            Err(io::ErrorKind::BrokenPipe.into())
        }
    }
}

impl Write for Pipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.buffer.len() >= CHUNK_BYTES {
            let chunk = std::mem::take(&mut self.buffer);
            memory::handed_over(chunk.capacity());
            let message = match self.head.take() {
                Some(head) => Message::Start(head, chunk),
                None => Message::More(chunk),
            };
            self.send(message)?;
        }
        self.buffer.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
