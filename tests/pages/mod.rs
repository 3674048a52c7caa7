//! The server's pages and the report, as HTML text. `tests/peers/test_pages.py` has a browser.

mod barriers;
mod hostile;
mod html;
mod losses;
mod model;
mod one_rating;
mod products;
mod report;
mod search;
mod served;
mod site;
mod terms;
