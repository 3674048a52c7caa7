//! What queries about products need beyond SPARQL: total quantities, a `product` parameter that is
//! matched as a risk's part is, and warnings of what their answers leave out.

use super::Repository;
use crate::graph::named;
use crate::product::{self, CONFLICTS, CYCLES, Problem, Products, Totals, UNMATCHED};
use crate::query::{Bundled, Query, unquoted};
use crate::text::printable;
use crate::{Result, Warnings};
use oxigraph::model::{Literal, NamedNode, NamedOrBlankNode, Term};
use std::sync::{Mutex, PoisonError};

/// The bundled queries whose answers a problem makes incomplete.
const AFFECTED: &[(&str, &[Problem])] = &[
    ("risks-of-product", &[UNMATCHED]),
    ("assembly", &[CONFLICTS, CYCLES]),
    ("bom", &[CONFLICTS, CYCLES]),
];

impl Repository {
    /// The query as it is to be run, and what to tell the one who asked it.
    pub(super) fn with_products(&self, query: &Query) -> Result<(Query, Warnings)> {
        let (mut query, mut warnings) = (self.with_totals(query), Warnings::default());
        self.resolve_permalinks(&mut query)?;
        let Some(name) = query.bundled_name() else {
            return Ok((query, warnings));
        };
        if let Some((_, problems)) = AFFECTED.iter().find(|(known, _)| *known == name) {
            self.warn_of(problems, &mut warnings)?;
        }
        let parameters = &Bundled::named(name)?.parameters;
        if parameters.iter().any(|known| known.name == "product") {
            if self.links_are_stale()? {
                warnings.add("stale links", || {
                    "a write was cut off, so risks may miss their parts until the next import or removal".to_owned()
                });
            }
            self.resolve_products(query.parameters_mut(), &mut warnings)?;
        }
        Ok((query, warnings))
    }

    /// Adds `risk:total(assembly, part)`, which reads the trees when it is first called.
    fn with_totals(&self, query: &Query) -> Query {
        let (engine, store, read) = (self.engine(), self.store(), Mutex::new(None));
        query
            .clone()
            .with_function(named("risk:total"), move |arguments: &[Term]| {
                let [assembly, part] = arguments else {
                    return Ok(None);
                };
                let mut read = read.lock().unwrap_or_else(PoisonError::into_inner);
                let totals = match &mut *read {
                    Some(totals) => totals,
                    unread => unread.insert(Totals::read(&engine, &store)?),
                };
                Ok(totals
                    .total(assembly, part)
                    .map(|total| Literal::from(total).into()))
            })
    }

    /// Puts IRIs in the place of the values, if one of them is not a product's own id or IRI.
    fn resolve_products(
        &self,
        parameters: &mut Vec<(String, String)>,
        warnings: &mut Warnings,
    ) -> Result<()> {
        let is_product = |name: &str| name.trim_start_matches(['?', '$']) == "product";
        let values = parameters.iter().filter(|(name, _)| is_product(name));
        let values: Vec<String> = values
            .map(|(_, value)| unwrapped(value).to_owned())
            .collect();
        let mut all_are_known = true;
        for value in &values {
            let count = self.count_products(value)?;
            all_are_known &= count > 0;
            if count > 1 {
                warn_of_several(value, warnings);
            }
        }
        if all_are_known {
            return Ok(());
        }
        let graph =
            product::load(|property, object| self.store.quads(None, Some(property), object, None))?;
        let all = Products::read(&graph);
        let mut found = Vec::new();
        for value in &values {
            let products = all.named(value);
            match products.len() {
                // The query itself warns of a value that nothing has.
                0 => return Ok(()),
                1 => {}
                _ => warn_of_several(value, warnings),
            }
            found.extend(products);
        }
        parameters.retain(|(name, _)| !is_product(name));
        parameters.extend(found.into_iter().map(|index| {
            let product = all.products[index].occurrence_of.unwrap_or(index);
            (
                "product".to_owned(),
                all.products[product].iris[0].to_string(),
            )
        }));
        Ok(())
    }

    /// How many products, up to two, have this id or IRI and do not resolve to another.
    fn count_products(&self, value: &str) -> Result<usize> {
        let has = |node: &NamedOrBlankNode, property| -> Result<bool> {
            let mut found = self.store.quads(
                Some(node.as_ref()),
                Some(named(property).as_ref()),
                None,
                None,
            );
            Ok(found.next().transpose()?.is_some())
        };
        let id = Literal::from(value);
        let by_id = self.store.quads(
            None,
            Some(named("risk:id").as_ref()),
            Some(id.as_ref().into()),
            None,
        );
        let by_iri = NamedNode::new(value).ok().map(|iri| Ok(iri.into()));
        let mut count = 0;
        for node in by_id
            .map(|quad| quad.map(|quad| quad.subject))
            .chain(by_iri)
        {
            let node = node?;
            count += usize::from(has(&node, "risk:model")? && !has(&node, "risk:resolvesTo")?);
            if count == 2 {
                break;
            }
        }
        Ok(count)
    }
}

fn warn_of_several(value: &str, warnings: &mut Warnings) {
    warnings.add("parameters that match several products", || {
        format!(
            "'{}' names several products, and the answer is about all of them; give an IRI for one",
            printable(value)
        )
    });
}

/// A parameter's value without its angle brackets or quotes.
fn unwrapped(value: &str) -> &str {
    let iri = value.strip_prefix('<').and_then(|it| it.strip_suffix('>'));
    iri.unwrap_or_else(|| unquoted(value))
}
