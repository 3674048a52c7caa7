//! The one definition of geometry: shapes, their placement and their looks.
//!
//! An entity is judged by its supertypes where a schema has it, and by its name otherwise.

use crate::express::Schema;
use crate::mapping::entity_lineage;
use crate::part21::Instance;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// An entity is geometry if it is, or descends from, one of these.
const ROOTS: &str = "geometric_representation_item topological_representation_item styled_item \
    founded_item colour pre_defined_item definitional_representation \
    parametric_representation_context presentation_layer_assignment presentation_style_assignment \
    presentation_representation mechanical_design_geometric_presentation_representation \
    detailed_geometric_model_element \
    fill_area_style_colour curve_style_rendering surface_rendering_properties \
    surface_style_rendering surface_style_reflectance_ambient surface_style_transparent \
    ifcrepresentationitem ifcrepresentation ifcproductrepresentation ifcrepresentationmap \
    ifcobjectplacement ifcprofiledef ifcconnectiongeometry ifcpresentationitem ifcpresentationstyle \
    ifcpresentationstyleassignment ifcpresentationlayerassignment ifccolourspecification \
    ifcsurfacestyleshading ifcsurfacestylelighting ifcsurfacestylerefraction \
    ifcsurfacestylewithtextures ifccurvestylefont ifccurvestylefontandscaling \
    ifccurvestylefontpattern";

/// These and their subtypes say how a mechanism moves. They descend from [`ROOTS`] only because
/// they live in a coordinate space, and are not geometry.
const KINEMATICS: &str = "kinematic_pair kinematic_joint kinematic_link kinematic_loop \
    kinematic_path kinematic_path_segment kinematic_frame_based_transformation oriented_joint \
    pair_value pair_representation_relationship";

/// The usual geometry, for a file without its schema. `*` stands for any text. In STEP's names a
/// loose pattern would also catch the likes of `surface_profile_tolerance` and `decision_point`,
/// so most are given in full. An entity that is missing here is only kept, which loses nothing.
const NAMES: &str = "cartesian_point vertex_point point_on_curve point_on_surface point_replica \
    degenerate_pcurve direction vector axis1_placement axis2_placement_2d axis2_placement_3d \
    cartesian_transformation_operator* \
    line circle ellipse hyperbola parabola polyline pcurve bounded_pcurve bounded_curve \
    b_spline_curve* rational_b_spline_* bezier_curve uniform_curve quasi_uniform_* trimmed_curve \
    composite_curve composite_curve_on_surface composite_curve_segment boundary_curve \
    outer_boundary_curve surface_curve bounded_surface_curve seam_curve intersection_curve \
    offset_curve_* \
    plane *cylindrical_surface *conical_surface *spherical_surface *toroidal_surface \
    bounded_surface b_spline_surface* bezier_surface uniform_surface surface_of_linear_extrusion \
    surface_of_revolution offset_surface curve_bounded_surface rectangular_trimmed_surface \
    edge_curve oriented_edge seam_edge edge_loop vertex_loop poly_loop face_bound face_outer_bound \
    face_surface advanced_face oriented_face connected_face_set connected_edge_set open_shell \
    closed_shell oriented_open_shell oriented_closed_shell vertex_shell wire_shell \
    manifold_solid_brep faceted_brep brep_with_voids csg_solid half_space_solid extruded_*_solid \
    revolved_*_solid swept_*_solid boolean_result shell_based_*_model edge_based_*_model \
    face_based_*_model geometric_set geometric_curve_set \
    coordinates_list triangulated_face triangulated_surface_set complex_triangulated_* \
    tessellated_solid tessellated_shell tessellated_wire tessellated_edge tessellated_vertex \
    tessellated_connecting_edge tessellated_*_set tessellated_annotation_occurrence \
    *styled_item presentation_style_by_context point_style curve_style curve_style_font* \
    fill_area_style* surface_side_style surface_style_* colour_rgb draughting_pre_defined_* \
    ifccartesian* ifcdirection ifcvector ifcaxis* ifclocalplacement ifcpolyl* ifcpolygonal* \
    ifcface ifcfacebound ifcfaceouterbound ifcfaceted* ifcfacebased* ifcfacesurface ifcadvanced* \
    ifcclosedshell ifcopenshell ifcshellbased* ifcconnectedfaceset ifcindexed* ifctriangulated* \
    ifcextrudedarea* ifcrevolvedarea* ifcswept* ifcsurfaceof* ifcboolean*result ifchalfspacesolid \
    ifcboundingbox ifcplane ifcline ifccircle ifcellipse ifctrimmedcurve ifccompositecurve* \
    ifcbspline* ifcrationalbspline* ifccurvebounded* ifccurvestyle* ifcgeometricset \
    ifcgeometriccurveset ifcedge ifcedgecurve ifcedgeloop ifcorientededge ifcvertex ifcvertexloop \
    ifcvertexpoint ifcmappeditem ifcshaperepresentation ifcproductdefinitionshape ifcstyled* \
    ifcsurfacestyle* ifccolourrgb* ifcconnection*geometry ifc*shapeprofiledef ifcarbitrary* \
    ifcrectangle*profiledef ifccircle*profiledef ifcroundedrectangleprofiledef \
    ifcellipseprofiledef ifctrapeziumprofiledef ifcderivedprofiledef ifcmirroredprofiledef \
    ifccompositeprofiledef ifccenterlineprofiledef";

/// Whether a list of words has the name. A `*` in a word stands for any text.
pub(crate) fn is_listed(list: &str, name: &str) -> bool {
    list.split_whitespace().any(|it| match it.split_once('*') {
        Some((start, end)) => name.starts_with(start) && name.ends_with(end),
        None => name == it,
    })
}

/// Judges an entity by its own name and those of all its supertypes, in lower case.
pub(crate) fn is_geometry_by_lineage<'a>(
    mut lineage: impl Iterator<Item = &'a str> + Clone,
) -> bool {
    lineage.clone().any(|name| is_listed(ROOTS, name))
        && !lineage.any(|name| is_listed(KINEMATICS, name))
}

/// Judges an entity that no schema has by its name, in lower case.
pub(crate) fn is_geometry_by_name(name: &str) -> bool {
    is_listed(ROOTS, name) || is_listed(NAMES, name)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Verdict {
    Other,
    Geometry,
    /// Wins in a complex instance, whose other records name the geometric supertypes.
    Kinematics,
}

/// Judges the instances of one file.
pub(crate) struct GeometryFilter {
    schema: Option<Arc<Schema>>,
    by_keyword: FxHashMap<String, Verdict>,
}

impl GeometryFilter {
    pub fn new(schema: Option<Arc<Schema>>) -> Self {
        Self {
            schema,
            by_keyword: FxHashMap::default(),
        }
    }

    pub fn is_geometry(&mut self, instance: &Instance) -> bool {
        let verdicts = instance.records.iter().map(|record| {
            let known = self.by_keyword.get(&record.keyword).copied();
            known.unwrap_or_else(|| {
                let verdict = self.judge(&record.keyword.to_ascii_lowercase());
                self.by_keyword.insert(record.keyword.clone(), verdict);
                verdict
            })
        });
        verdicts.max() == Some(Verdict::Geometry)
    }

    fn judge(&self, name: &str) -> Verdict {
        let schema = self.schema.as_deref();
        let is_geometry = match schema.and_then(|schema| entity_lineage(schema, name)) {
            Some(lineage) => is_geometry_by_lineage(lineage.iter().map(String::as_str)),
            None => is_geometry_by_name(name),
        };
        match is_geometry {
            true => Verdict::Geometry,
            false if is_listed(KINEMATICS, name) => Verdict::Kinematics,
            false => Verdict::Other,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_complex_kinematic_instance_is_kept_despite_its_geometric_records() {
        let instance = |keywords: &[&str]| {
            let record = |keyword: &&str| crate::part21::Record::new(keyword, Vec::new());
            Instance::complex(1, keywords.iter().map(record).collect())
        };
        let mut filter = GeometryFilter::new(None);
        assert!(filter.is_geometry(&instance(&["GEOMETRIC_REPRESENTATION_ITEM", "CURVE"])));
        let pair = ["GEOMETRIC_REPRESENTATION_ITEM", "KINEMATIC_PAIR"];
        assert!(!filter.is_geometry(&instance(&pair)));
    }
}
