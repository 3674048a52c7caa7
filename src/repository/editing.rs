//! Edits of a stored register, and which of them a replace would lose.

use super::{Repository, graphs_of};
use crate::convert::{Loaded, Source, rebuild_with};
use crate::derive::{self, Deriver, Layer};
use crate::graph::{Graph, named};
use crate::mapping::{Mapper, ModelIri, Provenance, Rebuilder, SinkFn, TripleSink};
use crate::query::on_large_stack;
use crate::register::{EDITS, Editable, Predecessor};
use crate::schemas::Schemas;
use crate::{Result, Warnings};
use oxigraph::model::{Literal, NamedNodeRef, Term, TripleRef};

impl Repository {
    /// A model as a register to edit. It fails if an edit would lose something of the model.
    pub(crate) fn editable(&self, model: &str) -> Result<Editable> {
        let editable =
            self.at_rest(|| on_large_stack(|| self.open_register(&self.model(model)?)))??;
        editable.check().map(|()| editable)
    }

    /// Lets `edit` change a register, with no other write in between. The register is stored if
    /// `is_changed` says so of the outcome, and then keeps its IRIs as it does in a replace.
    pub(crate) fn edit_register<T: Send>(
        &self,
        model: &str,
        edit: impl FnOnce(&mut Editable) -> Result<T> + Send,
        is_changed: fn(&T) -> bool,
    ) -> Result<T> {
        self.ensure_current()?;
        self.write(|| {
            let model = self.model(model)?;
            let mut editable = self.open_register(&model)?;
            editable.check()?;
            let outcome = edit(&mut editable)?;
            if is_changed(&outcome) {
                self.store_register(&model, &editable)?;
            }
            Ok(outcome)
        })
    }

    /// The edits of a stored model that a file lacks, in words. The caller has a turn.
    pub(super) fn edits_lost_to(&self, model: &ModelIri, source: &Source) -> Result<Vec<String>> {
        if self.register_note(model, EDITS)?.is_none() {
            return Ok(Vec::new());
        }
        // A file that makes no instances has no risks. If it has a fault, the import tells it.
        let loaded = source.document(&self.schemas()).ok();
        let loaded = loaded.filter(|it| Layer::of(&it.choice.namespace).is_some());
        let revision = loaded.as_ref().map(graph_of).transpose()?;
        Ok(self
            .open_register(model)?
            .edits_missing_from(revision.as_ref()))
    }

    /// The text that a register's model keeps under this name.
    pub(crate) fn register_note(&self, model: &ModelIri, name: &str) -> Result<Option<String>> {
        let [naming, describing] = [
            "mim:representation_item.name",
            "mim:descriptive_representation_item.description",
        ]
        .map(named);
        let (name, graph) = (Literal::from(name), Some(model.graph().into()));
        let mut items =
            (self.store).quads(None, Some(naming.as_ref()), Some((&name).into()), graph);
        let Some(item) = items.next().transpose()? else {
            return Ok(None);
        };
        let item = Some(item.subject.as_ref());
        let mut texts = self
            .store
            .quads(item, Some(describing.as_ref()), None, graph);
        Ok(match texts.next().transpose()?.map(|quad| quad.object) {
            Some(Term::Literal(text)) => Some(text.value().to_owned()),
            _ => None,
        })
    }

    fn open_register(&self, model: &ModelIri) -> Result<Editable> {
        let described = self.describe(model)?;
        if described.schema.is_none() {
            return Err(Editable::refusal("it is plain RDF"));
        }
        let feed = |sink: &mut dyn TripleSink| self.store.scan(model.graph().into(), sink);
        let (loaded, _) = rebuild_with(Rebuilder::default(), model, feed, &self.schemas())?;
        if Layer::of(&loaded.choice.namespace) != Some(Layer::Mim) {
            return Err(Editable::refusal("it does not come from a spreadsheet"));
        }
        Editable::open(
            &loaded.document,
            &graph_of(&loaded)?,
            loaded.warnings.clone(),
        )
    }

    fn store_register(&self, model: &ModelIri, editable: &Editable) -> Result<()> {
        let (mut document, schemas) = (editable.document(), self.schemas());
        let choice = Schemas::default().choose(&document.header.schema_names())?;
        Predecessor::read(&self.store, model, &schemas)?.renumber(&mut document, &choice, false)?;
        let file = self.describe(model)?.file;
        let provenance = Provenance {
            file_name: file.as_deref(),
            schema_name: &choice.name,
            partial: false,
        };
        let mut deriver: Option<Deriver> = None;
        let mut feed = |_: NamedNodeRef<'_>, sink: &mut dyn TripleSink| {
            if let Some(deriver) = deriver.take() {
                let derived = deriver.finish(&mut Warnings::default())?;
                return derived.triples().try_for_each(|triple| sink.triple(triple));
            }
            let deriver = deriver.insert(Deriver::new(model, &schemas).in_instance_order());
            let both = &mut SinkFn(|triple: TripleRef<'_>| {
                deriver.triple(triple)?;
                sink.triple(triple)
            });
            let mut mapper = Mapper::new(
                model.clone(),
                choice.schema.clone(),
                choice.namespace.clone(),
            );
            mapper.start(&document.header, &provenance, both)?;
            for instance in &document.instances {
                mapper.instance(instance, both)?;
            }
            mapper.finish(&document.header, both).map(drop)
        };
        self.with_links_renewed(self.model_iris()?.len(), false, || {
            self.store.replace(&graphs_of(model), &mut feed)
        })
    }
}

fn graph_of(loaded: &Loaded) -> Result<Graph> {
    derive::graph_of(&loaded.document, &loaded.choice, loaded.causal_order)
}
