//! What is known of a record's slots: their names, and which hold a SET or a time stamp.

use crate::express::{AggregateKind, Schema, Type};
use crate::graph::geometry::is_listed;
use crate::part21::{Instance, Record, Value};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// For files without their schema, the usual entities whose lists of references are all SETs.
/// `*` stands for any text. Any other list counts as ordered, so a doubt shows as a difference.
const ENTITIES_WITH_SETS: &str = "ADVANCED_FACE FACE_SURFACE FACE CLOSED_SHELL OPEN_SHELL \
    CONNECTED_FACE_SET BREP_WITH_VOIDS SHELL_BASED_SURFACE_MODEL GEOMETRIC_SET GEOMETRIC_CURVE_SET \
    *REPRESENTATION DRAUGHTING_MODEL DRAUGHTING_CALLOUT *STYLED_ITEM PRESENTATION_*_ASSIGNMENT \
    SURFACE_SIDE_STYLE FILL_AREA_STYLE GLOBAL_*_ASSIGNED_CONTEXT APPLIED_*_ASSIGNMENT CC_DESIGN_* \
    IFCRELAGGREGATES IFCRELCONTAINED* IFCRELREFERENCED* IFCRELDEFINES* IFCRELASSOCIATES* \
    IFCRELASSIGNS* IFCRELDECLARES IFCRELSERVICESBUILDINGS IFCRELCOVERS* IFCPROJECT IFCPROPERTYSET \
    IFCELEMENTQUANTITY IFCCOMPLEXPROPERTY IFCUNITASSIGNMENT IFCDERIVEDUNIT IFCFACE IFCADVANCEDFACE \
    IFCCLOSEDSHELL IFCOPENSHELL IFCCONNECTEDFACESET IFC*BASEDSURFACEMODEL IFCGEOMETRIC*SET \
    IFCPRESENTATION*ASSIGNMENT IFCSTYLEDITEM IFCSURFACESTYLE";

/// The attributes that every IFC entity with a GlobalId starts with.
const IFC_ROOT: [&str; 4] = ["GlobalId", "OwnerHistory", "Name", "Description"];

/// The slots of IfcOwnerHistory that hold LastModifiedDate and CreationDate.
const IFC_TIME_STAMPS: [usize; 2] = [4, 7];

pub(in crate::diff) struct RecordSlots {
    /// The entity's keyword, in full where the file has a short name.
    pub keyword: String,
    /// The name of each slot and whether it is a SET or a BAG. Empty if no schema has the entity.
    declared: Vec<(String, bool)>,
    has_only_sets: bool,
}

impl RecordSlots {
    pub fn name(&self, record: &Record, slot: usize) -> String {
        let declared = self.declared.get(slot).map(|(name, _)| name.as_str());
        let of_ifc = || global_id(record).and(IFC_ROOT.get(slot).copied());
        let name = declared.or_else(of_ifc);
        name.map_or_else(|| format!("value {}", slot + 1), str::to_owned)
    }

    pub fn is_unordered(&self, slot: usize) -> bool {
        let declared = self.declared.get(slot);
        declared.map_or(self.has_only_sets, |(_, is_set)| *is_set)
    }

    /// Whether an exporter writes the slot anew each time, as it does the header.
    pub fn is_time_stamp(&self, slot: usize) -> bool {
        IFC_TIME_STAMPS.contains(&slot) && self.keyword == "IFCOWNERHISTORY"
    }
}

/// One table serves both revisions, so that they are read by the same rules.
pub(in crate::diff) struct SlotTable {
    schemas: Vec<Arc<Schema>>,
    /// By keyword: for simple instances, and for the partial records of complex ones.
    known: [FxHashMap<String, Arc<RecordSlots>>; 2],
}

impl SlotTable {
    /// The first schema that has an entity describes it.
    pub fn new(schemas: Vec<Arc<Schema>>) -> Self {
        Self {
            schemas,
            known: Default::default(),
        }
    }

    pub fn of(&mut self, instance: &Instance, record: &Record) -> Arc<RecordSlots> {
        let known = &mut self.known[usize::from(instance.complex)];
        if let Some(slots) = known.get(&record.keyword) {
            return Arc::clone(slots);
        }
        let mut schemas = self.schemas.iter();
        let declared =
            schemas.find_map(|schema| declared(schema, &record.keyword, instance.complex));
        let slots = Arc::new(declared.unwrap_or_else(|| RecordSlots {
            keyword: record.keyword.clone(),
            declared: Vec::new(),
            has_only_sets: is_listed(ENTITIES_WITH_SETS, &record.keyword),
        }));
        known.insert(record.keyword.clone(), Arc::clone(&slots));
        slots
    }
}

fn declared(schema: &Schema, keyword: &str, is_partial: bool) -> Option<RecordSlots> {
    let entity = schema.entity_named(keyword)?;
    let slots = match is_partial {
        true => schema.own_slots(entity, &[entity]),
        false => schema.slots(entity),
    };
    let declared = slots.into_iter().map(|slot| {
        let attribute = &schema[slot.attribute];
        let is_set = matches!(schema.underlying(&attribute.ty), Type::Aggregate(aggregate)
            if matches!(aggregate.kind, AggregateKind::Set | AggregateKind::Bag));
        (attribute.name.clone(), is_set)
    });
    Some(RecordSlots {
        keyword: schema[entity].name.to_ascii_uppercase(),
        declared: declared.collect(),
        has_only_sets: false,
    })
}

/// The GlobalId of an IFC record: 128 bits as 22 digits of base 64, before the owner history.
pub(in crate::diff) fn global_id(record: &Record) -> Option<&str> {
    let [
        Value::String(id),
        Value::Reference(_) | Value::Unset,
        _,
        _,
        ..,
    ] = &record.values[..]
    else {
        return None;
    };
    let is_digit = |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$');
    let is_id = id.len() == 22 && id.starts_with(['0', '1', '2', '3']) && id.bytes().all(is_digit);
    (is_id && record.keyword.starts_with("IFC")).then_some(id)
}
