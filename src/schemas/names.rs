//! What the name of a schema tells: its layer, and which other names mean the same.

/// The two layers of ISO 10303.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Mim,
    Arm,
}

/// The AIMs: the interpreted schemas of the protocols that predate the modules. Their names lack
/// `_mim`.
const AIMS: &[&str] = &[
    "associative_draughting",
    "automotive_design",
    "building_design_schema",
    "cast_parts_schema",
    "config_control_design",
    "electronic_assembly_interconnect_and_packaging_design",
    "electrotechnical_design",
    "engineering_properties_schema",
    "explicit_draughting",
    "feature_based_process_planning",
    "functional_data_and_schematic_representation",
    "integrated_cnc_schema",
    "model_based_integrated_manufacturing_schema",
    "pdm_schema",
    "plant_spatial_configuration",
    "risk_schema",
    "sheet_metal",
    "ship_arrangement_schema",
    "ship_moulded_form_schema",
    "ship_structures_schema",
    "structural_analysis_design",
    "technical_data_packaging",
];

/// The modules that the bundled schemas hold in full.
const BUNDLED: &[&str] = &[
    "steprdf_risk",
    "risk_definition",
    "probability",
    "probability_distribution",
    "event",
];

/// The name in lower case, without its object identifier.
pub(super) fn plain(name: &str) -> String {
    let name = name.split('{').next().unwrap_or_default();
    name.trim().to_ascii_lowercase().replace([' ', '-'], "_")
}

/// One name for all the editions and conformance classes of a schema. Takes a [`plain`] name.
pub(super) fn family(name: &str) -> &str {
    let name = name.strip_suffix("_lf").unwrap_or(name);
    let first_word = name.split('_').next().unwrap_or(name);
    match name {
        _ if is_ifc(name) => first_word,
        _ if name.ends_with("_arm") => name,
        _ if name.starts_with("automotive_design") || first_word.starts_with("ap214") => {
            "automotive_design"
        }
        _ if name.starts_with("config_control_") || name == "ap203" => "config_control_design",
        "ap203e2" => {
            "ap203_configuration_controlled_3d_design_of_mechanical_parts_and_assemblies_mim"
        }
        _ if first_word.starts_with("ap242") => "ap242_managed_model_based_3d_engineering_mim",
        "ap209" => "ap209_multidisciplinary_analysis_and_design_mim",
        _ => name,
    }
}

pub(super) fn is_ifc(name: &str) -> bool {
    name.strip_prefix("ifc")
        .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
}

/// The layer that a [`plain`] name states. A bare AP233 or AP239 states none, as files exist in both.
pub(super) fn layer(name: &str) -> Option<Layer> {
    let family = family(name);
    match family.rsplit('_').next() {
        _ if AIMS.contains(&family) => Some(Layer::Mim),
        Some("mim" | "aim") => Some(Layer::Mim),
        Some("arm") => Some(Layer::Arm),
        _ => None,
    }
}

/// The protocol from before the modules that a `FILE_SCHEMA` names, unless it also names a module.
pub(crate) fn older_protocol(file_schema: &[&str]) -> Option<&'static str> {
    let protocol = |name: &&str| {
        let name = plain(name);
        let known = AIMS.iter().find(|aim| **aim == family(&name));
        known.copied().filter(|_| !is_bundled(&name))
    };
    let protocols: Vec<_> = file_schema.iter().filter_map(protocol).collect();
    let names_a_module = file_schema
        .iter()
        .any(|name| family(&plain(name)).ends_with("_mim"));
    protocols.first().copied().filter(|_| !names_a_module)
}

/// Whether the bundled schema of its layer has everything that this one has.
pub(super) fn is_bundled(name: &str) -> bool {
    name == "risk_schema"
        || family(name)
            .rsplit_once('_')
            .is_some_and(|(module, _)| BUNDLED.contains(&module))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn aliases_share_a_family() {
        let pairs = [
            (
                "AUTOMOTIVE_DESIGN_CC2 { 1 2 10303 214 -1 1 5 4 }",
                "automotive_design",
            ),
            ("IFC2X3_FINAL", "IFC2X3"),
            ("IFC4", "IFC4_ADD2_TC1"),
            ("IFC4X3", "IFC4X3_ADD2"),
            ("AP242", "Ap242_managed_model_based_3d_engineering_mim_lf"),
            ("Event_arm", "EVENT_ARM_LF"),
        ];
        for (one, other) in pairs {
            assert_eq!(family(&plain(one)), family(&plain(other)), "{one}");
        }
        assert_ne!(family("ifc4"), family("ifc4x3_add2"));
        assert_ne!(
            family("ap242_managed_model_based_3d_engineering_arm_lf"),
            family("ap242")
        );
    }

    #[test]
    fn the_layer_is_never_guessed() {
        let cases = [
            (
                "RISK_DEFINITION_MIM { 1 0 10303 1786 2 1 2 }",
                Some(Layer::Mim),
            ),
            ("Config_control_design", Some(Layer::Mim)),
            ("AP233_SYSTEMS_ENGINEERING_ARM_LF", Some(Layer::Arm)),
            ("AP239", None),
            ("IFC4", None),
            ("", None),
        ];
        for (name, expected) in cases {
            assert_eq!(layer(&plain(name)), expected, "{name}");
        }
    }
}
