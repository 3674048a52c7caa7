//! What `--skip-geometry` leaves out, for every entity of every schema in the corpus.

use crate::support::{self, Sandbox, text};
use std::collections::BTreeSet;
use std::path::Path;

/// The schema's name and its entities, in lower case.
fn declarations(path: &Path) -> (String, BTreeSet<String>) {
    let source = String::from_utf8_lossy(&std::fs::read(path).unwrap()).to_lowercase();
    let declared = |keyword: &str| {
        let pattern = regex::Regex::new(&format!(r"(?m)^[ \t]*{keyword} +([a-z0-9_]+)")).unwrap();
        let names = pattern.captures_iter(&source).map(|it| it[1].to_owned());
        names.collect::<Vec<_>>()
    };
    let entities = declared("entity").into_iter().collect();
    (declared("schema").pop().unwrap(), entities)
}

/// The entities that are left out of a file with one instance of each.
fn skipped(entities: &BTreeSet<String>, schema: Option<(&str, &Path)>) -> BTreeSet<String> {
    let instances: String = (entities.iter().zip(1..))
        .map(|(name, number)| format!("#{number}={}();\n", name.to_uppercase()))
        .collect();
    let sandbox = Sandbox::new();
    let name = schema.map_or("UNKNOWN", |(name, _)| name);
    sandbox.write(
        "all.stp",
        format!(
            "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
             FILE_SCHEMA(('{name}'));ENDSEC;DATA;\n{instances}ENDSEC;END-ISO-10303-21;"
        ),
    );
    let mut args = vec!["convert", "all.stp", "--skip-geometry", "-o", "all.nt"];
    args.extend(schema.iter().flat_map(|(_, path)| ["--schema", text(path)]));
    sandbox.ok(&args);
    let triples = sandbox.read("all.nt");
    let classes = triples.lines().filter(|line| line.contains("#type> "));
    let kept: BTreeSet<&str> = classes
        .filter_map(|line| line.rsplit_once('#')?.1.split('>').next())
        .collect();
    let left_out = entities.iter().filter(|name| !kept.contains(name.as_str()));
    left_out.cloned().collect()
}

fn is_no_geometry(name: &str) -> bool {
    let is_pair = name.ends_with("_pair") && !name.contains("triang") && !name.contains("_and_");
    let is_tolerance = name.ends_with("_tolerance") && name != "approximation_tolerance";
    is_pair || is_tolerance || name.starts_with("kinematic_") || name.ends_with("decision_point")
}

#[test]
fn tolerances_kinematics_and_decisions_are_kept_without_a_schema() {
    let kept = "surface_profile_tolerance point_on_surface_pair decision_point exit_loop";
    let geometry = "cartesian_point advanced_face ifcpolyloop ifcishapeprofiledef";
    let names = |list: &str| list.split(' ').map(str::to_owned).collect();
    let all = names(&format!("{kept} {geometry}"));
    assert_eq!(skipped(&all, None), names(geometry));
}

#[test]
fn a_name_never_drops_what_the_supertypes_of_a_corpus_schema_would_keep() {
    let Some(shared) = support::shared() else {
        return;
    };
    let files = std::fs::read_dir(shared.join("corpus/schemas")).unwrap();
    let paths = files.map(|entry| entry.unwrap().path());
    let (mut faults, mut geometry) = (Vec::new(), BTreeSet::new());
    for path in paths.filter(|path| path.is_file()) {
        let (name, entities) = declarations(&path);
        let by_supertypes = skipped(&entities, Some((&name, &path)));
        let by_name = skipped(&entities, None);
        let wrong = by_supertypes.iter().filter(|it| is_no_geometry(it));
        let wrong = wrong.chain(by_name.difference(&by_supertypes));
        faults.extend(wrong.map(|entity| format!("{name}: {entity}")));
        geometry.extend(by_supertypes);
    }
    assert!(faults.is_empty(), "{faults:#?}");
    assert!(geometry.contains("annotation_plane") && geometry.contains("ifcclothoid"));
}
