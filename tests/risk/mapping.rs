//! Each clause of the mapping, as a pattern that the ARM view of MIM data must match.

use super::{edited, example, query, translate, write_data};
use crate::support::{Sandbox, project, text};
use std::path::Path;

/// A clause, and a pattern in which `:12` is the instance of that number.
type Clause = (&'static str, &'static str);

/// The patterns hold in the view, in the file translated to the ARM, and after translating back.
#[track_caller]
fn assert_mapped(mim: &Path, clauses: &[Clause]) {
    let sandbox = Sandbox::new();
    let (arm, _) = translate(&sandbox, mim, "arm");
    let (back, _) = translate(&sandbox, &arm, "mim");
    let branch =
        |(clause, pattern): &Clause| format!("{{ {pattern} BIND('{clause}' AS ?clause) }}");
    let branches: Vec<String> = clauses.iter().map(branch).collect();
    for file in [mim, &arm, &back] {
        let model = text(Path::new(file.file_stem().unwrap()));
        let select = format!(
            "PREFIX : <http://localhost:7878/models/{model}/> SELECT ?clause {{ {} }}",
            branches.join(" UNION ")
        );
        let found = query(&[file], &select, &[]).cells("clause");
        let missing: Vec<_> = clauses
            .iter()
            .map(|(clause, _)| *clause)
            .filter(|clause| !found.iter().any(|found| found == clause))
            .collect();
        assert_eq!(missing, [""; 0], "{}", file.display());
    }
}

#[test]
fn risk_definition() {
    assert_mapped(
        &example("risks.stp"),
        &[
            (
                "5.1.1",
                ":171 a arm:applied_activity_method_assignment; arm:applied_activity_method_assignment.items :104; arm:applied_activity_method_assignment.role 'risk treatment'",
            ),
            (
                "5.1.2",
                ":160 a arm:assigned_property; arm:assigned_property.described_element :104",
            ),
            (
                "5.1.3",
                ":116 a arm:causal_consequence; arm:view_definition_relationship.relating_view :110; arm:view_definition_relationship.related_view :111",
            ),
            (
                "5.1.4",
                ":146 a arm:probability_representation; arm:activity_property_representation.property :143; arm:activity_property_representation.rep :145",
            ),
            (
                "5.1.5",
                ":114 a arm:related_consequence; arm:view_definition_relationship.relating_view :104; arm:view_definition_relationship.related_view :110",
            ),
            ("5.1.6", ":100 a arm:risk; arm:product.id 'SEAL'"),
            (
                "5.1.7",
                ":163 a arm:risk_attitude; arm:risk_attitude.criticality_factor :162; arm:property_representation.property :160 . :162 a arm:property_value_representation",
            ),
            (
                "5.1.8",
                ":110 a arm:risk_consequence; arm:product_view_definition.defined_version :102; arm:product_view_definition.name 'Water sprays from the pump'",
            ),
            (
                "5.1.9",
                ":141 a arm:risk_event; arm:risk_event.associated_risk :104; arm:applied_activity_method_assignment.assigned_activity_method :140",
            ),
            (
                "5.1.10",
                ":143 a arm:risk_event_probability; arm:activity_property.described_element :140",
            ),
            (
                "5.1.11",
                ":312 arm:risk_impact_assignment.assigned_risk_consequence :310; arm:risk_impact_assignment.items :24 . :118 arm:risk_impact_assignment.items :20",
            ),
            (
                "5.1.12",
                ":160 a arm:risk_level; arm:assigned_property.name 'no injuries'",
            ),
            (
                "5.1.13",
                ":104 a arm:risk_perception; arm:product_view_definition.defined_version :102; arm:risk_perception.risk_perception_context :3",
            ),
            (
                "5.1.14",
                ":3 a arm:risk_perception_context; arm:view_definition_context.application_domain 'risk management'; arm:view_definition_context.description 'safety'",
            ),
            (
                "5.1.15",
                ":107 a arm:risk_perception_relationship; arm:view_definition_relationship.relating_view :103; arm:view_definition_relationship.related_view :104",
            ),
            (
                "5.1.16",
                ":125 arm:risk_perception_source_assignment.assigned_risk :104; arm:risk_perception_source_assignment.items :26",
            ),
            (
                "5.1.17",
                ":203 arm:risk_relationship.relating_risk :100; arm:risk_relationship.related_risk :200; arm:product_relationship.relation_type 'aggravates'",
            ),
            (
                "5.1.18",
                ":102 a arm:risk_version; arm:risk_version.of_risk :100",
            ),
        ],
    );
}

#[test]
fn probability() {
    assert_mapped(
        &example("risks.stp"),
        &[
            ("5.1.1", ":145 a arm:probability"),
            (
                "5.1.2",
                ":134 a arm:probability_by_name; arm:probability_by_name.has_value :133",
            ),
            (
                "5.1.3",
                ":145 a arm:probability_numeric; arm:probability_numeric.has_value :144",
            ),
            (
                "5.1.4",
                ":226 arm:probability_derived.derives_from :239; arm:probability_derived.has_parameter (:224) FILTER NOT EXISTS { :226 arm:representation.items ?other FILTER(?other != :223) }",
            ),
            ("5.1.5", ":224 a arm:probability_derivation_parameter"),
            ("5.1.6", ":239 a arm:probability_generator"),
            (
                "5.1.7",
                ":133 a arm:probability_named_value; arm:representation_item.name 'unlikely'",
            ),
            (
                "5.1.8",
                ":144 a arm:probability_numeric_value; arm:numerical_item_with_global_unit.value_component [ a arm:any_number_value; rdf:value 0.12e0 ]",
            ),
        ],
    );
}

#[test]
fn distribution() {
    assert_mapped(
        &example("risks.stp"),
        &[
            (
                "places",
                ":239 arm:probability_distribution.distribution_name 'Weibull'; arm:probability_distribution.is_continuous 'continuous'; arm:probability_distribution.mean 36110e0; arm:probability_distribution.variance 6.011e8",
            ),
            (
                "parameterized",
                ":239 arm:parameterized_distribution.parameterization_name 'shape and scale'; arm:parameterized_distribution.has_parameters (:237 :238) . :237 a arm:probability_distribution_parameter",
            ),
            (
                "by value",
                ":337 arm:distribution_by_value.distribution_function 'probability mass'; arm:distribution_by_value.defined_function/arm:value_function.function_element (:340 :343 :346)",
            ),
            (
                "pair",
                ":340 arm:function_value_pair.variable_value :341; arm:function_value_pair.function_value :342 . :341 a arm:random_variable . :342 a arm:probability_function_value",
            ),
        ],
    );
}

#[test]
fn event() {
    let sandbox = Sandbox::new();
    let more = "#537=DATE_TIME_ROLE('planned start date');#538=APPLIED_DATE_AND_TIME_ASSIGNMENT(#534,#537,(#540));
        #539=DATE_ROLE('actual start date');#540=EVENT_OCCURRENCE('E','e','text');#541=APPLIED_DATE_ASSIGNMENT(#511,#539,(#540));
        #542=EVENT_OCCURRENCE_RELATIONSHIP('simultaneity','why',#540,#530);#536=";
    assert_mapped(
        &edited(&sandbox, "risks.stp", "#536=", more),
        &[
            (
                "5.1.1.1 to 3",
                ":540 a arm:event; arm:event.id 'E'; arm:event.name 'e'; arm:event.description 'text'",
            ),
            (
                "5.1.1.4",
                ":510 arm:event.planned_start_date :511 . :511 arm:calendar_date.month_component 6",
            ),
            ("5.1.1.5", ":540 arm:event.planned_start_date :534"),
            ("5.1.1.6", ":540 arm:event.actual_start_date :511"),
            (
                "5.1.1.7",
                ":530 arm:event.actual_start_date/arm:date_time.time_component/arm:local_time.zone/arm:time_offset.sense arm:offset_orientation.ahead",
            ),
            (
                "5.1.2",
                ":542 arm:event_relationship.relation_type 'simultaneity'; arm:event_relationship.relating_event :540; arm:event_relationship.related_event :530; arm:event_relationship.description 'why'",
            ),
            (
                "5.1.3",
                ":521 arm:relative_event.base_event :510; arm:relative_event.offset :520 . :520 a arm:duration; arm:value_with_unit.unit/arm:unit.name 'day'",
            ),
        ],
    );
}

const IMPORTED: &str = "
#1=APPLICATION_CONTEXT('design');#2=PRODUCT_CONTEXT('',#1,'');#3=PRODUCT_DEFINITION_CONTEXT('',#1,'use');
#4=DESCRIPTION_ATTRIBUTE('in service',#1);#5=PRODUCT_DEFINITION_CONTEXT('',#1,'repair');
#6=PRODUCT('p','p',$,(#2));#7=PRODUCT_DEFINITION_FORMATION('1',$,#6);#8=PRODUCT_DEFINITION('v','view',#7,#3);
#9=NAME_ATTRIBUTE('as built',#8);#10=PRODUCT_DEFINITION_CONTEXT_ROLE('additional context',$);
#11=PRODUCT_DEFINITION_CONTEXT_ASSOCIATION(#8,#5,#10);
#20=PROPERTY_DEFINITION('mass',$,#8);#21=ID_ATTRIBUTE('M',#20);#22=GENERAL_PROPERTY('g','mass',$);
#23=GENERAL_PROPERTY_ASSOCIATION('',$,#22,#20);#24=(MASS_UNIT()NAMED_UNIT(*)SI_UNIT(.KILO.,.GRAM.));
#25=MEASURE_REPRESENTATION_ITEM('mass',MASS_MEASURE(2.5),#24);#26=DESCRIPTIVE_REPRESENTATION_ITEM('note','dry');
#27=UNCERTAINTY_MEASURE_WITH_UNIT(MASS_MEASURE(0.1),#24,'scale',$);
#28=(GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#27))GLOBAL_UNIT_ASSIGNED_CONTEXT((#24,#35))REPRESENTATION_CONTEXT('c','weighing'));
#29=REPRESENTATION('weighed',(#25,#26),#28);#30=PROPERTY_DEFINITION_REPRESENTATION(#20,#29);#31=NAME_ATTRIBUTE('measured',#30);
#32=ID_ATTRIBUTE('W',#29);#33=DESCRIPTION_ATTRIBUTE('on the scale',#29);#34=DERIVED_UNIT_ELEMENT(#24,2.);#35=DERIVED_UNIT((#34));
#36=NAME_ATTRIBUTE('squared',#35);#37=REPRESENTATION_RELATIONSHIP('same',$,#29,#29);
#40=ACTION_METHOD('weigh',$,'','know');#41=EXECUTED_ACTION('weighing',$,#40);#42=ID_ATTRIBUTE('A',#41);
#43=ACTION_RELATIONSHIP('repeats',$,#41,#41);#44=ACTION_PROPERTY('load','',#41);#45=ACTION_PROPERTY_REPRESENTATION('read','',#44,#29);
#50=CLASS('heavy',$);#51=ID_ATTRIBUTE('H',#50);#52=CLASSIFICATION_ROLE('','weight class');#53=APPLIED_CLASSIFICATION_ASSIGNMENT(#50,#52,(#29));
#60=CALENDAR_DATE(2027,1,2);#61=DATE_ROLE('review');#62=APPLIED_DATE_ASSIGNMENT(#60,#61,(#8));
#70=PERSON('','Storekeeper',$,('of','the'),$,$);#71=ORGANIZATION($,'Stores',$);#72=PERSON_AND_ORGANIZATION(#70,#71);
#73=PERSON_AND_ORGANIZATION_ROLE('keeper');#74=APPLIED_PERSON_AND_ORGANIZATION_ASSIGNMENT(#72,#73,(#6));";

#[test]
fn imported_modules() {
    let sandbox = Sandbox::new();
    let file = write_data(&sandbox, "MIM", IMPORTED);
    assert_mapped(
        &file,
        &[
            (
                "1017, 1018",
                ":7 a arm:product_version; arm:product_version.of_product/arm:product.id 'p'",
            ),
            (
                "1019",
                ":8 arm:product_view_definition.name 'view'; arm:product_view_definition.additional_characterization 'as built'; arm:product_view_definition.additional_contexts :5 . :3 arm:view_definition_context.description 'in service'",
            ),
            (
                "1030",
                ":20 arm:assigned_property.id 'M' . :30 a arm:property_representation; arm:property_definition_representation.role 'measured'",
            ),
            (
                "1036",
                ":20 arm:applied_independent_property.base_independent_property/arm:independent_property.property_type 'mass'",
            ),
            (
                "1006",
                ":29 arm:representation.id 'W'; arm:representation.description 'on the scale' . :26 arm:string_representation_item.string_value 'dry' . :37 arm:representation_relationship.relation_type 'same'",
            ),
            (
                "1118",
                ":29 a arm:property_value_representation . :25 a arm:numerical_item_with_unit; arm:value_with_unit.value_component/rdf:value 2.5e0 . :28 arm:numerical_representation_context.accuracies :27",
            ),
            (
                "1054",
                ":24 a arm:mass_unit; arm:unit.name 'kilogram'; arm:unit.si_unit true . :35 arm:unit.name 'squared'; arm:derived_unit.elements/arm:derived_unit_element.base_unit :24",
            ),
            (
                "1047, 1049",
                ":41 arm:activity.id 'A'; arm:activity.chosen_method :40 . :43 arm:activity_relationship.related_activity :41",
            ),
            (
                "1040",
                ":45 arm:activity_property_representation.role 'read'; arm:activity_property_representation.property :44",
            ),
            (
                "1070, 1114",
                ":53 arm:classification_assignment.role 'weight class'; arm:classification_assignment.assigned_class/arm:class.id 'H'",
            ),
            (
                "1010, 1014",
                ":62 arm:date_or_date_time_assignment.role 'review'; arm:date_or_date_time_assignment.assigned_date/arm:calendar_date.day_component 1",
            ),
            (
                "people",
                ":74 arm:organization_or_person_in_organization_assignment.assigned_entity/arm:person_in_organization.concerned_person/arm:person.middle_names ('of' 'the')",
            ),
        ],
    );
    let (arm, report) = translate(&sandbox, &file, "arm");
    assert!(report.contains(": 1 product_context (#2)\n"), "{report}");
    sandbox.ok(&["validate", text(&arm)]);
    sandbox.ok(&["validate", text(&translate(&sandbox, &arm, "mim").0)]);
}

#[test]
fn the_table_of_clauses_names_queries_and_tests_that_exist() {
    let page = std::fs::read_to_string(project("docs/risk-mapping.md")).unwrap();
    let (_, tables) = page.split_once("## Clauses").unwrap();
    let quoted = |cell: &str| {
        cell.split('`')
            .skip(1)
            .step_by(2)
            .map(str::to_owned)
            .collect::<Vec<_>>()
    };
    let mut rows = 0;
    for row in tables.lines().filter(|line| line.ends_with("` |")) {
        let cells: Vec<&str> = row.rsplit('|').collect();
        for test in quoted(cells[1]) {
            assert!(
                include_str!("mapping.rs").contains(&format!("#[test]\nfn {test}()")),
                "{row}"
            );
        }
        for file in quoted(cells[2]) {
            let folders = if file.contains('/') {
                &[""][..]
            } else {
                &["to-arm", "to-mim"]
            };
            let is_in = |folder| project("queries/mapping").join(folder).join(&file).exists();
            assert!(folders.iter().all(is_in), "{row}");
        }
        rows += 1;
    }
    assert_eq!(rows, 18 + 10 + 5 + 6);
}
