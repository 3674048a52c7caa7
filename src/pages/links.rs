//! Where links lead: to other pages on the server, to other sections in the report.

use super::risk_index::RiskIndex;
use crate::mapping::Base;
use crate::mapping::vocabulary::ROOT;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'_')
    .remove(b'.')
    .remove(b'~');

/// Appends the parameters that have a value.
pub(super) fn with_parameters<'a>(
    mut path: String,
    parameters: impl IntoIterator<Item = (&'a str, &'a str)>,
) -> String {
    let given = parameters
        .into_iter()
        .filter(|(_, value)| !value.is_empty());
    for (index, (key, value)) in given.enumerate() {
        path.push(if index == 0 { '?' } else { '&' });
        path.extend(utf8_percent_encode(key, ESCAPED));
        path.push('=');
        path.extend(utf8_percent_encode(value, ESCAPED));
    }
    path
}

/// The addresses of the server's pages.
#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub root: &'a str,
    pub base: &'a Base,
}

impl Site<'_> {
    pub fn page(self, path: &str, parameters: &[(&str, &str)]) -> String {
        with_parameters([self.root, path].concat(), parameters.iter().copied())
    }

    /// Always an address of this server, whatever host or scheme the IRI has.
    pub fn resource(self, iri: &str) -> String {
        let is_plain = |path: &&str| {
            !path.contains(['?', '#'])
                && path.split('/').all(|step| !matches!(step, "" | "." | ".."))
        };
        if let Some(path) = iri.strip_prefix(self.base.as_str()).filter(is_plain) {
            return format!("{}/models/{path}", self.root);
        }
        match iri.strip_prefix(ROOT).and_then(|rest| rest.split_once('#')) {
            Some((vocabulary, term)) if is_plain(&term) => {
                let prefix = vocabulary.trim_start_matches("schema/");
                format!("{}/ontology/{prefix}/{term}", self.root)
            }
            _ => self.page("/resource", &[("iri", iri)]),
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum Links<'a> {
    Site(Site<'a>),
    /// For each risk of the risk index, whether the report has it.
    Report(&'a [bool]),
}

impl Links<'_> {
    pub fn risk(self, risk_index: &RiskIndex, risk: usize) -> Option<String> {
        match self {
            Self::Site(site) => Some(
                site.page(
                    "/risk",
                    &[(
                        "iri",
                        risk_index
                            .permalinks
                            .of(risk_index.risk_model.risks[risk].identity.iri.as_str()),
                    )],
                ),
            ),
            Self::Report(included) => included[risk].then(|| format!("#risk-{risk}")),
        }
    }

    pub fn part(self, risk_index: &RiskIndex, product: usize) -> Option<String> {
        let iri = risk_index.risk_model.products[product].iris.first()?;
        self.page("/part", &[("iri", risk_index.permalinks.of(iri.as_str()))])
    }

    pub fn page(self, path: &str, parameters: &[(&str, &str)]) -> Option<String> {
        self.site().map(|site| site.page(path, parameters))
    }

    pub fn resource(self, iri: &str) -> Option<String> {
        self.site().map(|site| site.resource(iri))
    }
}

impl<'a> Links<'a> {
    fn site(self) -> Option<Site<'a>> {
        match self {
            Self::Site(site) => Some(site),
            Self::Report(_) => None,
        }
    }
}
