//! What must be known of IFC's entities to read a file without its schema. It holds for 2X3, 4 and
//! 4X3. Names are in lower case, and `*` in a list stands for any text.

use crate::graph::geometry::{is_geometry_by_name, is_listed};
use oxigraph::model::{NamedOrBlankNodeRef, TripleRef};

/// The relationships that products are read from, and the supertypes that declare their
/// attributes.
const RELATIONSHIPS: &str = "aggregates nests containedinspatialstructure definesbyproperties \
    definesbytype associatesmaterial decomposes defines associates";

/// The entities that have a GlobalId and are not products.
const OTHERS: &str = "rel* *type *style *properties *resource *template *system *group \
    actionrequest actor asset condition conditioncriterion costitem costschedule \
    distributioncircuit electricalcircuit elementquantity equipmentstandard event furniturestandard \
    inventory move occupant orderaction performancehistory permit procedure projectlibrary \
    projectorder projectorderrecord propertyset scheduletimecontrol servicelife servicelifefactor \
    soundvalue spaceprogram structuralanalysismodel structuralloadcase task timeseriesschedule \
    typeobject typeprocess typeproduct workcalendar workplan workschedule zone";

/// Spatial elements that BOT has no class for but its most general one.
const ZONES: &str = "spatialzone externalspatialelement facility facilitypart facilitypartcommon \
    bridge bridgepart marinefacility marinepart railway railwaypart road roadpart";

/// Products that are no physical elements.
const NOT_PHYSICAL: &str = "project annotation grid alignment* referent distributionport \
    structural* linear* opening* voidingfeature virtualelement";

fn short(class: &str) -> &str {
    class.strip_prefix("ifc").unwrap_or(class)
}

/// Whether products, their trees or their properties may be read from the entity.
pub(super) fn is_read(class: &str) -> bool {
    match class.strip_prefix("ifcrel") {
        Some(relationship) => is_listed(RELATIONSHIPS, relationship),
        None => class.starts_with("ifc") && !is_geometry_by_name(class),
    }
}

/// The part that an instance can play in what is derived from a building.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum IfcRole {
    /// Geometry, what is not IFC, and what thousands refer to though nothing is read from it.
    Unread,
    Relationship,
    Project,
    Type,
    Other,
}

impl IfcRole {
    pub fn of(class: &str) -> Self {
        let class = class.rsplit('#').next().unwrap_or_default();
        match short(class) {
            name if !is_read(class) || is_listed("ownerhistory *context", name) => Self::Unread,
            "project" => Self::Project,
            name if name.starts_with("rel") => Self::Relationship,
            name if is_listed("*type *style typeobject typeproduct", name) => Self::Type,
            _ => Self::Other,
        }
    }
}

/// Whether a triple of a relationship names an object that the relationship describes.
pub(crate) fn lists_related_objects(triple: TripleRef<'_>) -> bool {
    triple.predicate.as_str().ends_with(".relatedobjects")
        || matches!(triple.subject, NamedOrBlankNodeRef::NamedNode(cell) if cell.as_str().contains("/arg5/"))
}

/// Whether an entity with a GlobalId is the project or a subtype of IfcProduct.
pub(super) fn is_product(class: &str) -> bool {
    class.starts_with("ifc") && !is_listed(OTHERS, short(class))
}

/// The class of a product in the Building Topology Ontology.
pub(super) fn bot_class(class: &str) -> Option<&'static str> {
    Some(match short(class) {
        "site" => "bot:Site",
        "building" => "bot:Building",
        "buildingstorey" => "bot:Storey",
        "space" => "bot:Space",
        name if is_listed(ZONES, name) => "bot:Zone",
        name if is_listed(NOT_PHYSICAL, name) => return None,
        _ => "bot:Element",
    })
}

/// The attributes of a predefined property set, from the fifth on.
pub(super) fn predefined_properties(class: &str) -> Option<&'static str> {
    Some(match short(class) {
        "doorliningproperties" => {
            "LiningDepth LiningThickness ThresholdDepth ThresholdThickness TransomThickness \
             TransomOffset LiningOffset ThresholdOffset CasingThickness CasingDepth \
             ShapeAspectStyle LiningToPanelOffsetX LiningToPanelOffsetY"
        }
        "doorpanelproperties" => "PanelDepth PanelOperation PanelWidth PanelPosition",
        "windowliningproperties" => {
            "LiningDepth LiningThickness TransomThickness MullionThickness FirstTransomOffset \
             SecondTransomOffset FirstMullionOffset SecondMullionOffset ShapeAspectStyle \
             LiningOffset LiningToPanelOffsetX LiningToPanelOffsetY"
        }
        "windowpanelproperties" | "permeablecoveringproperties" => {
            "OperationType PanelPosition FrameDepth FrameThickness"
        }
        _ => return None,
    })
}

/// Whether an attribute of a predefined property set is a length, and not a ratio or a word.
pub(super) fn is_length(attribute: &str) -> bool {
    is_listed("*Depth *Thickness *Offset LiningToPanelOffset*", attribute)
        && !is_listed("First* Second*", attribute)
}
