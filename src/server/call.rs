//! A request as its handler sees it.

use super::body::Payload;
use super::reply::{Failure, Outcome};
use crate::query::Controls;
use axum::http::Method;
use axum::http::request::Parts;
use percent_encoding::percent_decode;

pub(super) struct Call {
    head: Parts,
    /// The path without the site's root, still percent-encoded.
    pub path: String,
    /// The parameters of the query string, then those of a form.
    pub parameters: Vec<(String, String)>,
    pub payload: Payload,
    pub controls: Controls,
}

impl Call {
    pub fn new(head: Parts, path: String, controls: Controls) -> Self {
        Self {
            head,
            path,
            parameters: Vec::new(),
            payload: Payload::default(),
            controls,
        }
    }

    pub fn method(&self) -> &Method {
        &self.head.method
    }

    pub fn is_read(&self) -> bool {
        matches!(self.head.method, Method::GET | Method::HEAD)
    }

    /// A header's value. One that is not text counts as empty, and not as absent.
    pub fn header(&self, name: &str) -> Option<&str> {
        Some(self.head.headers.get(name)?.to_str().unwrap_or_default())
    }

    /// The values of a header that may be repeated, split at their commas.
    pub fn header_items(&self, name: &'static str) -> impl Iterator<Item = &str> {
        let values = self
            .head
            .headers
            .get_all(name)
            .iter()
            .filter_map(|value| value.to_str().ok());
        values
            .flat_map(|value| value.split(','))
            .map(str::trim)
            .filter(|item| !item.is_empty())
    }

    pub fn host(&self) -> &str {
        self.header("host").unwrap_or("localhost")
    }

    pub fn is_forwarded(&self) -> bool {
        ["forwarded", "x-forwarded-for", "x-forwarded-host"]
            .iter()
            .any(|name| self.header(name).is_some())
    }

    /// The body's media type in lower case, without its parameters.
    pub fn media_type(&self) -> String {
        bare_media_type(self.header("content-type").unwrap_or_default())
    }

    pub fn charset(&self) -> Option<&str> {
        media_parameter(self.header("content-type")?, "charset")
    }

    pub fn read_address(&mut self) -> Outcome<()> {
        self.parameters = decode_form(self.head.uri.query().unwrap_or_default().as_bytes())?;
        Ok(())
    }

    pub fn has(&self, name: &str) -> bool {
        self.parameters.iter().any(|(key, _)| key == name)
    }

    /// Forms send the fields that were left blank too, so empty values are passed over.
    pub fn values<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a str> {
        let given = self
            .parameters
            .iter()
            .filter(move |(key, value)| key == name && !value.is_empty());
        given.map(|(_, value)| value.as_str())
    }

    pub fn value(&self, name: &str) -> Outcome<Option<&str>> {
        let mut values = self.values(name);
        match (values.next(), values.next()) {
            (value, None) => Ok(value),
            _ => Err(Failure::bad_request(format!(
                "the parameter '{name}' is given more than once"
            ))),
        }
    }

    pub fn required(&self, name: &str) -> Outcome<&str> {
        self.value(name)?
            .ok_or_else(|| Failure::bad_request(format!("the parameter '{name}' is missing")))
    }

    pub fn switch(&self, name: &str, default: bool) -> Outcome<bool> {
        match self.value(name)? {
            None => Ok(default || self.has(name)),
            Some("true" | "on" | "yes" | "1") => Ok(true),
            Some("false" | "off" | "no" | "0") => Ok(false),
            Some(other) => Err(Failure::bad_request(format!(
                "'{name}' is true or false, not '{other}'"
            ))),
        }
    }

    /// A parameter that takes the same values as a flag of the command line.
    pub fn choice<T: clap::ValueEnum>(&self, name: &str) -> Outcome<Option<T>> {
        let parse = |value| {
            T::from_str(value, true).map_err(|_| {
                let choices = T::value_variants().iter().filter_map(T::to_possible_value);
                let names: Vec<String> =
                    choices.map(|choice| choice.get_name().to_owned()).collect();
                Failure::bad_request(format!(
                    "'{name}' is one of {}, not '{value}'",
                    names.join(", ")
                ))
            })
        };
        self.value(name)?.map(parse).transpose()
    }
}

pub(super) fn bare_media_type(value: &str) -> String {
    value
        .split(';')
        .next()
        .unwrap_or_default()
        .trim()
        .to_ascii_lowercase()
}

pub(super) fn media_parameter<'a>(value: &'a str, name: &str) -> Option<&'a str> {
    let mut parameters = value
        .split(';')
        .skip(1)
        .filter_map(|parameter| parameter.split_once('='));
    let (_, value) = parameters.find(|(key, _)| key.trim().eq_ignore_ascii_case(name))?;
    Some(value.trim().trim_matches('"'))
}

/// Decodes a form. Unlike the usual decoders, it refuses bytes that are not UTF-8 instead of
/// replacing them.
pub(super) fn decode_form(form: &[u8]) -> Outcome<Vec<(String, String)>> {
    let decode = |text: &[u8]| {
        let spaced: Vec<u8> = text
            .iter()
            .map(|byte| if *byte == b'+' { b' ' } else { *byte })
            .collect();
        decode_percents(&spaced)
    };
    let pairs = form
        .split(|byte| *byte == b'&')
        .filter(|pair| !pair.is_empty());
    let pairs = pairs.enumerate().map(|(index, pair)| {
        if index == MAX_PARAMETERS {
            return Err(Failure::bad_request(format!(
                "there are more than {MAX_PARAMETERS} parameters"
            )));
        }
        let mut halves = pair.splitn(2, |byte| *byte == b'=');
        let mut next = || decode(halves.next().unwrap_or_default());
        Ok((next()?, next()?))
    });
    pairs.collect()
}

pub(super) const MAX_PARAMETERS: usize = 1000;

pub(super) fn decode_percents(text: &[u8]) -> Outcome<String> {
    String::from_utf8(percent_decode(text).collect())
        .map_err(|_| Failure::bad_request("the address or the form is not UTF-8"))
}
