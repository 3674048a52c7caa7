//! What must be known of IFC's entities to read a file without its schema. It holds for 2X3, 4 and
//! 4X3. Names are in lower case.

/// The beginnings of the names of the entities that make up most of a file's geometry.
const BULK_GEOMETRY: &str = "cartesian direction poly face axis2 localplacement shaperepresentation \
    productdefinitionshape indexed edge orientededge vertex closedshell openshell connectedface \
    extruded styleditem triangulated mappeditem compositecurve trimmedcurve bspline advancedface";

/// The endings of the names of types, groups, resources and other entities that are not products.
const OTHER_ENDINGS: &str = "type style properties resource template system group";

/// The other entities that have a GlobalId and are not products.
const OTHERS: &str = "actionrequest actor asset condition conditioncriterion costitem costschedule \
    distributioncircuit electricalcircuit elementquantity equipmentstandard event furniturestandard \
    inventory move occupant orderaction performancehistory permit procedure projectlibrary \
    projectorder projectorderrecord propertyset scheduletimecontrol servicelife servicelifefactor \
    soundvalue spaceprogram structuralanalysismodel structuralloadcase task timeseriesschedule \
    typeobject typeprocess typeproduct workcalendar workplan workschedule zone";

/// Spatial elements that BOT has no class for but its most general one.
const ZONES: &str = "spatialzone externalspatialelement facility facilitypart facilitypartcommon \
    bridge bridgepart marinefacility marinepart railway railwaypart road roadpart";

/// The beginnings of the names of products that are no physical elements.
const NOT_PHYSICAL: &str = "project annotation grid alignment referent distributionport structural \
    linear opening voiding virtual";

fn has(list: &str, test: impl Fn(&str) -> bool) -> bool {
    list.split_whitespace().any(test)
}

fn short(class: &str) -> &str {
    class.strip_prefix("ifc").unwrap_or(class)
}

pub(super) fn is_bulk_geometry(class: &str) -> bool {
    has(BULK_GEOMETRY, |start| short(class).starts_with(start))
}

/// Whether an entity with a GlobalId is the project or a subtype of IfcProduct.
pub(super) fn is_product(class: &str) -> bool {
    let name = short(class);
    class.starts_with("ifc")
        && !name.starts_with("rel")
        && !has(OTHER_ENDINGS, |ending| name.ends_with(ending))
        && !has(OTHERS, |other| name == other)
}

/// The class of a product in the Building Topology Ontology.
pub(super) fn bot_class(class: &str) -> Option<&'static str> {
    Some(match short(class) {
        "site" => "bot:Site",
        "building" => "bot:Building",
        "buildingstorey" => "bot:Storey",
        "space" => "bot:Space",
        "projectionelement" => "bot:Element",
        name if has(ZONES, |zone| name == zone) => "bot:Zone",
        name if has(NOT_PHYSICAL, |start| name.starts_with(start)) => return None,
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
    has("Depth Thickness Offset", |word| attribute.contains(word))
        && !has("First Second", |start| attribute.starts_with(start))
}
