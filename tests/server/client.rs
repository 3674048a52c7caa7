//! A running server, and requests to it.

use crate::support::{Sandbox, project, text};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use steprdf::oxigraph::io::{RdfFormat, RdfParser};
use steprdf::oxigraph::model::Graph;
use ureq::http::{HeaderMap, Request};

pub const MODEL: &str = "http://localhost:7878/models/risks";
pub const UPDATE: (&str, &str) = ("content-type", "application/sparql-update");
pub const QUERY: (&str, &str) = ("content-type", "application/sparql-query");
pub const TURTLE: (&str, &str) = ("content-type", "text/turtle");
pub const CSV: (&str, &str) = ("accept", "text/csv");

pub struct Server {
    pub child: Child,
    /// Such as `127.0.0.1:40000`.
    pub address: String,
    pub sandbox: Sandbox,
}

#[derive(Debug)]
pub struct Answer {
    pub status: u16,
    pub headers: HeaderMap,
    pub body: String,
}

pub fn risks_file() -> String {
    text(&project("tests/query/risks.stp")).to_owned()
}

pub fn encoded(value: &str) -> String {
    url::form_urlencoded::byte_serialize(value.as_bytes()).collect()
}

impl Server {
    /// Serves two invented risks from memory.
    pub fn start(flags: &[&str]) -> Self {
        Self::start_in(Sandbox::new(), |command| {
            command.arg(risks_file()).args(flags)
        })
    }

    pub fn start_in(
        sandbox: Sandbox,
        configure: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Self {
        let mut command = sandbox.command();
        command
            .args(["serve", "--bind", "127.0.0.1:0"])
            .env_remove("STEPRDF_TOKEN");
        configure(&mut command);
        Self::of(command, sandbox)
    }

    pub fn of(mut command: Command, sandbox: Sandbox) -> Self {
        let mut child = command
            .stdout(Stdio::piped())
            .stderr(std::fs::File::create(sandbox.path("server.log")).unwrap())
            .spawn()
            .unwrap();
        let mut line = String::new();
        BufReader::new(child.stdout.take().unwrap())
            .read_line(&mut line)
            .unwrap();
        let (_, address) = line
            .split_once("http://")
            .expect("the server prints its address");
        Self {
            child,
            address: address.trim().trim_end_matches('/').to_owned(),
            sandbox,
        }
    }

    pub fn try_send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: &[u8],
    ) -> Result<Answer, ureq::Error> {
        let config = ureq::Agent::config_builder()
            .http_status_as_error(false)
            .max_redirects(0)
            .proxy(None);
        let agent = config.accept("").build().new_agent();
        let mut request = Request::builder()
            .method(method)
            .uri(format!("http://{}{path}", self.address));
        for (name, value) in headers {
            request = request.header(*name, *value);
        }
        let response = match body {
            [] => agent.run(request.body(())?)?,
            _ => agent.run(request.body(body)?)?,
        };
        let (head, body) = response.into_parts();
        let mut bytes = Vec::new();
        body.into_reader().read_to_end(&mut bytes)?;
        Ok(Answer {
            status: head.status.as_u16(),
            headers: head.headers,
            body: String::from_utf8_lossy(&bytes).into(),
        })
    }

    #[track_caller]
    pub fn send(
        &self,
        method: &str,
        path: &str,
        headers: &[(&str, &str)],
        body: impl AsRef<[u8]>,
    ) -> Answer {
        self.try_send(method, path, headers, body.as_ref()).unwrap()
    }

    #[track_caller]
    pub fn get(&self, path: &str, headers: &[(&str, &str)]) -> Answer {
        self.send("GET", path, headers, "")
    }

    #[track_caller]
    pub fn query(&self, query: &str) -> Answer {
        self.send("POST", "/sparql", &[QUERY, CSV], query)
    }

    #[track_caller]
    pub fn update(&self, update: &str) -> Answer {
        self.send("POST", "/sparql", &[UPDATE], update)
    }

    /// Sends a request and leaves its answer unread.
    pub fn open(&self, request: &str) -> TcpStream {
        let mut connection = TcpStream::connect(&self.address).unwrap();
        connection.write_all(request.as_bytes()).unwrap();
        connection
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // A test may have stopped it already.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

impl Answer {
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }

    #[track_caller]
    pub fn is(&self, status: u16) -> &Self {
        assert_eq!(self.status, status, "{}", self.body);
        self
    }

    #[track_caller]
    pub fn says(&self, text: &str) -> &Self {
        assert!(
            self.body.contains(text),
            "no {text:?} in {} {}",
            self.status,
            self.body
        );
        self
    }

    /// The rows of a CSV answer.
    #[track_caller]
    pub fn rows(&self) -> Vec<&str> {
        self.is(200).body.lines().skip(1).collect()
    }

    #[track_caller]
    pub fn graph(&self) -> Graph {
        parse_graph(&self.is(200).body, self.header("content-type"))
    }
}

#[track_caller]
pub fn parse_graph(text: &str, media_type: &str) -> Graph {
    let parser = RdfParser::from_format(RdfFormat::from_media_type(media_type).unwrap());
    parser
        .for_slice(text)
        .map(|quad| steprdf::oxigraph::model::Triple::from(quad.unwrap()))
        .collect()
}
