//! Replaces or removes any number of oxigraph's quads, in a new database and in bounded memory.

use super::Disk;
use super::database::Database;
use crate::Result;
use crate::store::{QuadFeed, embedded};
use oxigraph::model::NamedNode;

impl Disk {
    /// A draft in which the graphs hold what `feed` gives. With a feed, the first graph exists.
    pub(super) fn draft_with(
        &self,
        graphs: &[NamedNode],
        feed: Option<&mut QuadFeed<'_>>,
    ) -> Result<Database> {
        let draft = self.draft_without(graphs)?;
        if let Some((feed, first)) = feed.zip(graphs.first()) {
            let mut sizes = [0, 0];
            draft.load(&mut |sink| {
                feed(&mut |quad| {
                    sizes[usize::from(quad.graph_name != first.as_ref().into())] += 1;
                    sink(quad)
                })
            })?;
            draft.store.insert_named_graph(first)?;
            draft.compact_after_load(sizes[0], sizes[1]);
        }
        Ok(draft)
    }

    /// Copying the other graphs frees the space, so that is preferred unless there is more to copy
    /// than to delete.
    fn draft_without(&self, graphs: &[NamedNode]) -> Result<Database> {
        let database = &*self.current_database();
        let size = embedded::count_all(&database.store, graphs)?;
        let deletes = size == 0 || database.store.len()? as u64 > 2 * size;
        let (number, copy_of) = (database.number + 1, deletes.then_some(database));
        let draft = Database::draft(self.folder.data(number), number, copy_of)?;
        if deletes {
            let mut graphs = graphs.iter();
            graphs.try_for_each(|graph| draft.delete(graph, database))?;
        } else {
            draft.copy_from(database, graphs)?;
        }
        Ok(draft)
    }
}
