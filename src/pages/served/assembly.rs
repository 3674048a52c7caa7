//! The assemblies, with the risks of each part.

use super::Visit;
use super::pager::Pager;
use super::tree::{Entry, Tree};
use crate::Result;
use crate::pages::markup::{Item, Table, count};
use crate::pages::request::Page;
use crate::pages::risk_index::RiskIndex;
use crate::pages::search::Search;
use crate::pages::views::View;
use crate::product::Products;
use askama::Template;

pub(super) const TOPS_PER_PAGE: usize = 200;
const MOST_FOUND: usize = 8;

#[derive(Template)]
#[template(path = "assembly.html")]
struct Assemblies<'a> {
    action: String,
    search: &'a str,
    count: String,
    unmatched: Table,
    /// Each list with its heading.
    lists: Vec<(&'static str, Tree)>,
    pager: Pager,
}

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    let risk_index = visit.risk_index()?;
    let all = &risk_index.risk_model.products;
    let search = visit.request.get("q").unwrap_or_default();
    let mut wanted = Search::new(search);
    let indexes = 0..all.products.len();
    let tops = if wanted.is_empty() {
        let loose = indexes.filter(|index| all[*index].occurrence_of.is_none());
        let loose = loose.flat_map(|index| entries(all, index));
        let roots = all.roots().into_iter().map(Entry::Definition);
        Vec::from_iter(roots.chain(loose.filter(|entry| is_loose(all, entry))))
    } else {
        let found = wanted.products(all);
        Vec::from_iter(found.into_iter().flat_map(|index| entries(all, index)))
    };
    listing(visit, &risk_index, search, &tops)
}

/// The first parts that a search finds, and a link to them all if there are more.
pub(super) fn found_parts(view: View<'_>, search: &str) -> Vec<Item> {
    let found = Search::new(search).products(&view.risk_index.risk_model.products);
    let all = (found.len() > MOST_FOUND).then(|| {
        Item::new(format!("All {}", count(found.len(), "part")))
            .linked(view.links.page("/assembly", &[("q", search)]))
    });
    let first = found.iter().take(MOST_FOUND);
    first
        .map(|product| view.part(*product))
        .chain(all)
        .collect()
}

pub(super) fn listing(
    visit: &Visit<'_>,
    risk_index: &RiskIndex,
    search: &str,
    tops: &[Entry<'_>],
) -> Result<Page> {
    let (view, all) = (visit.view(risk_index), &risk_index.risk_model.products);
    let (shown, pager) = Pager::over(tops, TOPS_PER_PAGE, visit.request);
    let (loose, placed): (Vec<_>, Vec<_>) = shown.iter().partition(|entry| is_loose(all, entry));
    let lists = [("", placed), ("In no assembly", loose)].into_iter();
    let lists = lists.filter(|(_, tops)| !tops.is_empty());
    let products = all.products.iter().filter(|it| it.occurrence_of.is_none());
    let content = Assemblies {
        action: visit.site.page("/assembly", &[]),
        search,
        count: count(products.count(), "product"),
        unmatched: view.unmatched_parts(|_| search.is_empty()),
        lists: lists
            .map(|(heading, tops)| (heading, Tree::new(view, &tops)))
            .collect(),
        pager,
    };
    visit.framed("/assembly", "Assembly", Some(risk_index), &content)
}

/// A row for each version of the product.
pub(super) fn entries(all: &Products, product: usize) -> Vec<Entry<'static>> {
    match &all[product].definitions[..] {
        [] => vec![Entry::Named(product)],
        definitions => definitions.iter().copied().map(Entry::Definition).collect(),
    }
}

fn is_loose(all: &Products, entry: &Entry<'_>) -> bool {
    match entry {
        Entry::Named(_) => true,
        Entry::Definition(index) => {
            all.definitions[*index].components.is_empty()
                && all.definitions[*index].users.is_empty()
        }
        Entry::Component(..) => false,
    }
}
