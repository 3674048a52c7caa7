//! Which instances `--skip-geometry` leaves out: shapes, their placement and their looks.

use crate::express::Schema;
use crate::mapping::entity_lineage;
use crate::part21::Instance;
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// With a schema, an entity is geometry if it is, or descends from, one of these.
const ROOTS: &str = "geometric_representation_item topological_representation_item styled_item \
    founded_item colour pre_defined_item definitional_representation \
    parametric_representation_context presentation_layer_assignment presentation_style_assignment \
    presentation_representation mechanical_design_geometric_presentation_representation \
    ifcrepresentationitem ifcrepresentation ifcproductrepresentation ifcrepresentationmap \
    ifcobjectplacement ifcprofiledef ifcconnectiongeometry ifcpresentationitem ifcpresentationstyle \
    ifcpresentationstyleassignment ifcpresentationlayerassignment ifccolourspecification \
    ifcsurfacestyleshading";

/// Without one, if its name is one of these, or has one of them at the end marked `*`.
const NAMES: &str = "*_point point_* *_curve curve_* *_surface surface_* *_edge edge_* *_loop *_shell \
    shell_based_* face_* *_face *_brep brep_with_voids *_solid b_spline_* axis1_placement \
    axis2_placement_* direction vector line circle ellipse hyperbola parabola plane pcurve polyline \
    composite_curve_segment geometric_set geometric_curve_set coordinates_list tessellated_* \
    complex_triangulated_* *styled_item presentation_style_* fill_area_style* colour_rgb \
    draughting_pre_defined_* ifccartesian* ifcdirection ifcvector ifcaxis* ifclocalplacement \
    ifcpolyl* ifcpolygonal* ifcface ifcfacebound ifcfaceouterbound ifcfaceted* ifcfacebased* \
    ifcfacesurface ifcadvanced* ifcclosedshell ifcopenshell ifcshellbased* ifcconnectedfaceset \
    ifcindexed* ifctriangulated* ifcextrudedarea* ifcrevolvedarea* ifcswept* ifcboolean*result \
    ifchalfspacesolid ifcboundingbox ifcplane ifcline ifccircle ifcellipse ifctrimmedcurve \
    ifccompositecurve* ifcbspline* ifcrationalbspline* ifccurvebounded* ifccurvestyle* \
    ifcgeometricset ifcgeometriccurveset ifcedge* ifcorientededge ifcvertex* ifcmappeditem \
    ifcshaperepresentation ifcproductdefinitionshape ifcstyled* ifcsurfacestyle* ifccolourrgb* \
    ifcconnection*geometry *profiledef *profiledefwithvoids";

pub(crate) struct GeometryFilter {
    schema: Option<Arc<Schema>>,
    verdicts: FxHashMap<String, bool>,
}

impl GeometryFilter {
    pub fn new(schema: Option<Arc<Schema>>) -> Self {
        Self {
            schema,
            verdicts: FxHashMap::default(),
        }
    }

    pub fn is_geometry(&mut self, instance: &Instance) -> bool {
        instance.records.iter().any(|record| {
            self.verdicts
                .get(&record.keyword)
                .copied()
                .unwrap_or_else(|| {
                    let verdict = self.judge(&record.keyword.to_ascii_lowercase());
                    self.verdicts.insert(record.keyword.clone(), verdict);
                    verdict
                })
        })
    }

    fn judge(&self, keyword: &str) -> bool {
        let is_root = |name: &str| ROOTS.split_whitespace().any(|root| root == name);
        let matches = |pattern: &str| match pattern.split_once('*') {
            Some((start, end)) => keyword.starts_with(start) && keyword.ends_with(end),
            None => keyword == pattern,
        };
        match self
            .schema
            .as_deref()
            .and_then(|schema| entity_lineage(schema, keyword))
        {
            Some(lineage) => lineage.iter().any(|name| is_root(name)),
            None => is_root(keyword) || NAMES.split_whitespace().any(matches),
        }
    }
}
