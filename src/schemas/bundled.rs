//! The two schemas that are built in.

use super::files::File;
use super::library;
use super::names::Layer;
use crate::express::Schema;
use std::sync::{Arc, LazyLock};

/// The name of the bundled MIM, as `FILE_SCHEMA` has it.
pub(crate) const MIM_NAME: &str = "STEPRDF_RISK_MIM";
/// The name of the bundled ARM, as `FILE_SCHEMA` has it.
pub(crate) const ARM_NAME: &str = "STEPRDF_RISK_ARM";

pub(crate) fn bundled_mim() -> Arc<Schema> {
    static MIM: LazyLock<Arc<Schema>> = LazyLock::new(|| compile(Layer::Mim));
    MIM.clone()
}

pub(crate) fn bundled_arm() -> Arc<Schema> {
    static ARM: LazyLock<Arc<Schema>> = LazyLock::new(|| compile(Layer::Arm));
    ARM.clone()
}

pub(super) fn schema(layer: Layer) -> Arc<Schema> {
    match layer {
        Layer::Mim => bundled_mim(),
        Layer::Arm => bundled_arm(),
    }
}

/// The name of a bundled schema, in lower case.
pub(super) fn name(layer: Layer) -> String {
    match layer {
        Layer::Mim => MIM_NAME.to_ascii_lowercase(),
        Layer::Arm => ARM_NAME.to_ascii_lowercase(),
    }
}

pub(super) fn text(layer: Layer) -> &'static str {
    match layer {
        Layer::Mim => include_str!("../../ontology/mim.exp"),
        Layer::Arm => include_str!("../../ontology/arm.exp"),
    }
}

fn compile(layer: Layer) -> Arc<Schema> {
    let name = name(layer);
    let file = File {
        name: format!("{name}.exp"),
        text: text(layer).to_owned(),
        declares: Vec::new(),
        imports: Vec::new(),
    };
    library::compile(&[&file], &name).expect("the tests compile the bundled schemas")
}
