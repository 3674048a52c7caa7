//! Product trees, bills of materials, properties, and the join of risks to parts. All data that is
//! written here is invented.

mod buildings;
mod corpus;
mod identity;
mod join;
mod properties;
mod updates;
mod writes;

use crate::support::Sandbox;
use steprdf::oxigraph::model::Term;
use steprdf::{ImportOptions, OpenOptions, Query, ReadOptions, Repository, Source};

fn part21(schema: &str, data: &str) -> String {
    format!(
        "ISO-10303-21;HEADER;FILE_DESCRIPTION((''),'2;1');FILE_NAME('','',(''),(''),'','','');\
         FILE_SCHEMA(('{schema}'));ENDSEC;DATA;\n{data}\nENDSEC;END-ISO-10303-21;\n"
    )
}

/// A CAD file. Its nth product, from 1, is `#n0`, with the version `#n1` and the view `#n2`.
#[derive(Clone)]
struct Cad {
    data: String,
    usages: usize,
}

impl Cad {
    /// Each product is `id`, `id/name` or `id/name/version`.
    fn of(products: &[&str]) -> Self {
        let mut data = "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');\
            #3=PRODUCT_DEFINITION_CONTEXT('',#1,'');#4=REPRESENTATION_CONTEXT('','');"
            .to_owned();
        for (n, product) in (1..).zip(products) {
            let fields: Vec<&str> = product.split('/').collect();
            let (id, name) = (fields[0], fields.get(1).unwrap_or(&fields[0]));
            let version = fields.get(2).unwrap_or(&"");
            data += &format!(
                "#{n}0=PRODUCT('{id}','{name}',$,(#2));\
                 #{n}1=PRODUCT_DEFINITION_FORMATION('{version}',$,#{n}0);\
                 #{n}2=PRODUCT_DEFINITION('design',$,#{n}1,#3);\n"
            );
        }
        Self { data, usages: 0 }
    }

    fn uses(self, parent: usize, child: usize, times: usize) -> Self {
        (0..times).fold(self, |cad, _| cad.uses_as(parent, child, ""))
    }

    fn uses_as(mut self, parent: usize, child: usize, occurrence: &str) -> Self {
        self.usages += 1;
        let n = self.usages;
        self.with(&format!(
            "#{n}3=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{n}','{occurrence}',$,#{parent}2,#{child}2,$);"
        ))
    }

    fn with(mut self, records: &str) -> Self {
        self.data += records;
        self
    }

    fn file(&self) -> String {
        part21("AUTOMOTIVE_DESIGN", &self.data)
    }
}

/// A register whose risks R1, R2 and so on each hit one of these parts.
fn register(parts: &[&str]) -> String {
    let rows = (1..)
        .zip(parts)
        .map(|(n, part)| format!("R{n},Fault,Likely,Stops,Major,\"{part}\"\n"));
    "Risk ID,Risk,Likelihood,Consequences,Severity,Affected products\n".to_owned()
        + &String::from_iter(rows)
}

struct Models {
    repository: Repository,
    /// Those of the latest import.
    warnings: String,
}

impl Models {
    fn of(files: &[(&str, &str)]) -> Self {
        Self::in_repository(
            Repository::in_memory(&OpenOptions::default()).unwrap(),
            files,
        )
    }

    fn in_repository(repository: Repository, files: &[(&str, &str)]) -> Self {
        let mut models = Self {
            repository,
            warnings: String::new(),
        };
        for (name, content) in files {
            models.import(name, content);
        }
        models
    }

    fn import(&mut self, name: &str, content: &str) {
        let sandbox = Sandbox::new();
        let source = Source::open(sandbox.write(name, content), &ReadOptions::default()).unwrap();
        let mut options = ImportOptions::default();
        options.replace = true;
        self.warnings = self
            .repository
            .import(&source, &options)
            .unwrap()
            .warnings
            .to_string();
    }

    /// The sorted rows of a bundled query, each as the named columns joined with `|`.
    #[track_caller]
    fn ask(&self, name: &str, product: &str, columns: &str) -> Vec<String> {
        self.rows(&about(name, product), columns)
    }

    #[track_caller]
    fn rows(&self, query: &Query, columns: &str) -> Vec<String> {
        let cell = |term: Option<&Term>| match term {
            Some(Term::Literal(literal)) => literal.value().to_owned(),
            Some(Term::NamedNode(iri)) => {
                iri.as_str().rsplit(['/', '#']).next().unwrap().to_owned()
            }
            _ => String::new(),
        };
        let solutions = self.repository.query(query).unwrap().rows().unwrap();
        let mut rows: Vec<String> = solutions
            .iter()
            .map(|row| {
                Vec::from_iter(columns.split(' ').map(|column| cell(row.get(column)))).join("|")
            })
            .collect();
        rows.sort();
        rows
    }

    #[track_caller]
    fn risks_of(&self, product: &str) -> String {
        self.ask("risks-of-product", product, "risk_id").join(" ")
    }

    fn warnings_of(&self, name: &str, product: &str) -> String {
        self.repository
            .query(&about(name, product))
            .unwrap()
            .warnings()
            .to_string()
    }
}

/// A bundled query, about all products if `product` is empty.
fn about(name: &str, product: &str) -> Query {
    let query = Query::bundled(name).unwrap();
    if product.is_empty() {
        query
    } else {
        query.param("product", product)
    }
}
