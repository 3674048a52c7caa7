//! The diagrams that the pages and the report share.
//!
//! Each is markup to put inside HTML. It has classes and no styles of its own, so it follows the
//! page's stylesheet and needs no exception in a Content-Security-Policy.

mod axis;
mod bow_tie;
mod distribution;
mod exceedance;
mod label;
mod layers;
mod matrix;
mod timeline;
mod tornado;

pub(crate) use bow_tie::{BowTie, BowTieNode, Role, Zone};
pub(crate) use distribution::{DistributionPlot, PlotStyle};
pub(crate) use exceedance::ExceedanceCurve;
pub(crate) use label::number;
pub(crate) use matrix::{MatrixCell, MatrixRow, RiskMatrix};
pub(crate) use timeline::{Timeline, TimelineEvent};
pub(crate) use tornado::{Contributor, Tornado};
