//! The names by which a model carries what the standards have no entity for.

/// The role of the organization that owns a risk.
pub(crate) const OWNER_ROLE: &str = "risk owner";
/// The role of a measure that is planned against a perceived risk.
pub(crate) const TREATMENT_ROLE: &str = "risk treatment";
/// The role of a measure that is in place.
pub(crate) const CONTROL_ROLE: &str = "existing control";
/// The name of the link from a perception to the one after treatment.
pub(crate) const RESIDUAL_LINK: &str = "residual risk";
/// What the ids of residual perceptions and consequences end with.
pub(crate) const RESIDUAL_SUFFIX: &str = ".residual";
/// The name of a consequence's property.
pub(crate) const SEVERITY: &str = "severity";
/// The name of a perception's property.
pub(crate) const STATUS: &str = "status";
/// The description of a property that holds a column with no other meaning.
pub(crate) const COLUMN_PROPERTY: &str = "register column";
/// The description of a property that holds a rating, and is named after its factor.
pub(crate) const RATING_PROPERTY: &str = "rating";
/// The purpose of an event that the register does not name, and that takes the risk's name.
pub(crate) const UNNAMED_EVENT: &str = "stands for the risk";
/// The name of the unit of an amount whose sheet names none.
pub(crate) const UNSPECIFIED_UNIT: &str = "unspecified";

/// The type of the contexts that hold what is known of the table itself.
pub(crate) const REGISTER_CONTEXT: &str = "risk register";
/// The id of the context for the columns.
pub(crate) const COLUMNS: &str = "columns";
/// The id of the context for the scales.
pub(crate) const SCALES: &str = "scales";
/// The id of the context for the spelling of cells.
pub(crate) const SPELLINGS: &str = "spellings";
/// The name of the descriptive item that holds a model's scales as TOML.
pub(crate) const SCALES_ITEM: &str = "register scales";
