//! The page of one model.

use super::Visit;
use crate::Result;
use crate::pages::request::Page;

pub(super) fn page(visit: &Visit<'_>) -> Result<Page> {
    super::models::page(visit)
}
