//! The differences between two revisions of a model, and the risks that they touch.
//!
//! Each [`Revision`] is read as Part 21 instances, whatever its format. [`instances`] matches those
//! without their numbers, which alone decides whether the revisions are the same. If they are not,
//! [`risks`] and [`products`] say what that means, from the risk model and the product model, and
//! [`review`] finds the risks whose parts are concerned.

mod catalogue;
mod changes;
mod file;
mod instances;
mod owners;
mod products;
mod review;
mod revision;
mod risks;
mod shapes;
mod text;

pub use changes::{FieldChange, InstanceChange, ProductChange, Review, RiskChange, Section};
pub use revision::Revision;

use crate::mapping::Rebuilder;
use crate::query::on_large_stack;
use crate::risk::RiskModel;
use crate::text::counted;
use crate::validate::{excerpt, in_parallel};
use crate::{Error, ErrorKind, Result, cancellation};
use catalogue::Catalogue;
use file::is_stand_in;
use instances::{Index, Matched, Network, SlotTable};
use products::ProductDiff;
use serde::Serialize;

/// A warning names this many of the parts that neither revision has.
const NAMED_PARTS: usize = 5;

/// The differences between two revisions. It serialises as the JSON of `steprdf diff`.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Diff {
    /// The name of the old file or model.
    pub old: String,
    /// The name of the new file or model.
    pub new: String,
    /// Whether they have the same instances, whatever their numbers and their order.
    pub same: bool,
    /// The risks that differ.
    pub risks: Section<RiskChange>,
    /// The products that differ.
    pub products: Section<ProductChange>,
    /// The risks of the registers whose part changed or is gone.
    pub review: Vec<Review>,
    /// The instances that differ.
    pub instances: Section<InstanceChange>,
    /// What limits the comparison.
    pub warnings: Vec<String>,
    /// Whether there were risks to check for review.
    #[serde(skip)]
    pub(crate) has_registers: bool,
}

impl Diff {
    /// Compares the old revision with the new. The risks of `registers` are checked for review.
    ///
    /// ```
    /// use steprdf::{Diff, ReadOptions, Revision, Schemas, Source};
    ///
    /// let read = |path| {
    ///     let sources = Source::open_set(path, &ReadOptions::default())?;
    ///     Revision::of_sources(&sources, &Schemas::default())
    /// };
    /// let (old, new) = (read("examples/assembly.stp")?, read("examples/revision-b/assembly.stp")?);
    /// let diff = Diff::between(old, new, &[read("examples/fmea.csv")?])?;
    /// assert!(diff.review.iter().any(|risk| risk.risk_id == "FM-01" && risk.lost_part));
    /// # Ok::<(), steprdf::Error>(())
    /// ```
    pub fn between(old: Revision, new: Revision, registers: &[Revision]) -> Result<Self> {
        on_large_stack(|| {
            let models = registers.iter().map(|register| match register.risks()? {
                model if model.risks.is_empty() => {
                    Err(Error::new(ErrorKind::Data, "it has no risks to review")
                        .in_file(&register.top().name)
                        .with_hint("give --risks a register, or a STEP file with risks"))
                }
                model => Ok(model),
            });
            let models = models.collect::<Result<Vec<_>>>()?;
            let mut diff = Self::with_risk_models([old, new], &models)?;
            (diff.warnings).extend(registers.iter().flat_map(Revision::warnings));
            Ok(diff)
        })?
    }

    pub(crate) fn with_risk_models(
        mut revisions: [Revision; 2],
        registers: &[RiskModel],
    ) -> Result<Self> {
        let mut diff = Self {
            old: revisions[0].top().name.clone(),
            new: revisions[1].top().name.clone(),
            warnings: revisions.iter().flat_map(Revision::warnings).collect(),
            has_registers: !registers.is_empty(),
            ..Self::default()
        };
        let with_geometry = revisions
            .iter()
            .flat_map(|it| &it.files)
            .all(|it| !it.loaded.partial);
        if !with_geometry {
            let warning = "shapes and placements are not compared, since geometry was skipped";
            diff.warnings.push(warning.to_owned());
        }
        let schemas = revisions
            .iter()
            .rev()
            .flat_map(|it| &it.files)
            .filter_map(|it| it.loaded.choice.schema.clone());
        let mut slots = SlotTable::new(schemas.collect());
        let matched = Matched::new(revisions.each_mut().map(|revision| {
            let names: Vec<String> = revision
                .files
                .iter()
                .map(|it| revision.part_name(it))
                .collect();
            let instances = revision
                .files
                .iter_mut()
                .map(|it| it.take_instances(with_geometry));
            Network::new(names.into_iter().zip(instances).collect(), &mut slots)
        }));
        cancellation::check()?;
        let differences = matched.differences();
        diff.same = differences.is_empty();
        if diff.same && registers.is_empty() {
            return Ok(diff);
        }

        let read = |side: usize| {
            let network = &matched.networks[side];
            let graph = revisions[side].derived(|file| network.instances_of(file))?;
            Ok((
                RiskModel::of(&graph),
                Catalogue::new(&graph, network, &revisions[side]),
            ))
        };
        let ((old_risks, old), (new_risks, new)) = in_parallel(|| read(0), || read(1))?;
        let products = ProductDiff::new([&old, &new], &matched);
        if !diff.same {
            diff.risks = risks::compare([&old_risks, &new_risks]);
            diff.products = products.section();
        }
        diff.instances = differences.map(|it| instance_change(it, &matched, [&old, &new]));
        if !registers.is_empty() {
            diff.add_review(registers, &products, &revisions);
        }
        Ok(diff)
    }

    fn add_review(
        &mut self,
        registers: &[RiskModel],
        products: &ProductDiff<'_>,
        revisions: &[Revision; 2],
    ) {
        let matchers = products.catalogues.map(|it| it.all.matcher());
        let find = |side: usize, text: &str| {
            // A risk names a part by its IRI in one revision, and the other may have another name.
            let iri = text.trim().trim_start_matches('<').trim_end_matches('>');
            let models = revisions.each_ref().map(|it| it.top().model.as_str());
            let mut paths = models.iter().filter_map(|model| iri.strip_prefix(model));
            match paths.find(|path| path.starts_with(['/', '.'])) {
                Some(path) => matchers[side].find(&[models[side], path].concat()),
                None => matchers[side].find(text),
            }
        };
        let (review, unknown) = review::review(registers, products, &find);
        self.review = review;
        if !unknown.is_empty() {
            let more = if unknown.len() > NAMED_PARTS {
                ", ..."
            } else {
                ""
            };
            self.warnings.push(format!(
                "the risks name {} that neither revision has: {}{more}",
                counted(unknown.len() as u64, "part"),
                unknown[..unknown.len().min(NAMED_PARTS)].join(", "),
            ));
        }
    }
}

fn instance_change(
    indexes: [Option<Index>; 2],
    matched: &Matched,
    catalogues: [&Catalogue; 2],
) -> InstanceChange {
    let side = usize::from(indexes[1].is_some());
    let (network, index) = (&matched.networks[side], indexes[side].unwrap_or_default());
    let [old, new] = [0, 1].map(|side| {
        let instance = &matched.networks[side].instances[indexes[side]?];
        (!is_stand_in(instance)).then_some(instance.id)
    });
    let text = network.instances[index].to_string();
    let text = text
        .split_once('=')
        .map_or("", |(_, it)| it.trim_end_matches([';', '\n']));
    let plain = |text: &str| {
        text.strip_prefix(Rebuilder::STAND_IN)
            .unwrap_or(text)
            .to_owned()
    };
    let owner = catalogues[side].owners[index].map(|it| &catalogues[side].all.products[it]);
    InstanceChange {
        old,
        new,
        file: Some(network.part_name(index).to_owned()).filter(|name| !name.is_empty()),
        entity: plain(&instances::entity(network, index)),
        text: excerpt(&plain(text)),
        product: owner.map(|product| product.designation().to_owned()),
        changes: match indexes {
            [Some(old), Some(new)] => matched.changed_values([old, new], |_| true),
            _ => Vec::new(),
        },
    }
}
