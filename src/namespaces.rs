//! The namespaces of the RDF terms that steprdf writes.
//!
//! ```
//! use steprdf::namespaces::{MIM, PREFIXES};
//!
//! assert_eq!(format!("{MIM}product.id"), "https://w3id.org/steprdf/mim#product.id");
//! assert!(PREFIXES.contains(&("mim", MIM)));
//! ```

pub use crate::mapping::vocabulary::{ARM, MIM, P21, PREFIXES, RISK};
