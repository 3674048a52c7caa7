//! Replacing and removing graphs of any size, atomically and in bounded memory.

use super::Disk;
use super::database::Database;
use super::digests::{self, Digests, Keys, Recorder};
use crate::Result;
use crate::store::{Feed, embedded};
use oxigraph::model::NamedNode;
use rustc_hash::FxHashSet;

/// Up to this many quads, removing them in a transaction is faster than making a draft.
const FEW_QUADS: u64 = 5000;
/// A difference is written in one transaction, so it must stay small.
const MOST_CHANGED_SUBJECTS: usize = 200_000;
const MOST_CHANGED_QUADS: usize = 1_000_000;

impl Disk {
    pub(super) fn replace_graphs(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<()> {
        let Some(first) = graphs.first() else {
            return Ok(());
        };
        let path = digests::path(&self.folder.0, first.as_str());
        let patched = Digests::open(&path).map(|old| self.write_difference(graphs, old, feed));
        let digests = match patched.transpose()?.flatten() {
            Some(digests) => Some(digests),
            None => self.write_whole(graphs, feed)?,
        };
        digests.into_iter().for_each(|digests| digests.save(&path));
        Ok(())
    }

    pub(super) fn remove_graphs(&self, graphs: &[NamedNode]) -> Result<()> {
        let database = self.writable(graphs)?;
        let size = size(&database, graphs)?;
        if size > FEW_QUADS {
            return self.switch_to(self.draft_without(&database, graphs, size)?);
        }
        let mut transaction = database.store.start_transaction()?;
        graphs
            .iter()
            .try_for_each(|graph| transaction.remove_named_graph(graph))?;
        transaction.commit()?;
        database.sync()
    }

    fn write_whole(&self, graphs: &[NamedNode], feed: &mut Feed<'_>) -> Result<Option<Digests>> {
        let database = self.writable(graphs)?;
        let mut recorder = Recorder::new(&self.folder.0, Keys(graphs));
        let mut load_into = |database: &Database| {
            let mut sizes = [0, 0];
            database.load(&mut |sink| {
                feed(&mut |quad| {
                    recorder.quad(quad);
                    sizes[usize::from(quad.graph_name != graphs[0].as_ref().into())] += 1;
                    sink(quad)
                })
            })?;
            if !database.store.contains_named_graph(&graphs[0])? {
                database.store.insert_named_graph(&graphs[0])?;
            }
            database.compact_after_load(sizes[0], sizes[1]);
            database.sync()
        };
        match size(&database, graphs)? {
            0 => load_into(&database)?,
            size => {
                let draft = self.draft_without(&database, graphs, size)?;
                load_into(&draft)?;
                self.switch_to(draft)?;
            }
        }
        Ok(recorder.finish())
    }

    /// A draft without these graphs. Copying the others frees the space, so that is preferred
    /// unless there is more to copy than to delete.
    fn draft_without(
        &self,
        database: &Database,
        graphs: &[NamedNode],
        size: u64,
    ) -> Result<Database> {
        let (number, others) = (
            database.number + 1,
            (database.store.len()? as u64).saturating_sub(size),
        );
        let copy_of = (others > size).then_some(database);
        let draft = Database::draft(self.folder.data(number), number, copy_of)?;
        match copy_of {
            Some(_) => graphs
                .iter()
                .try_for_each(|graph| draft.delete(graph, database))?,
            None => draft.copy_from(database, graphs)?,
        }
        Ok(draft)
    }

    /// Writes only the subjects that differ. Returns the new digests, or `None` if too much differs
    /// and nothing was written.
    fn write_difference(
        &self,
        graphs: &[NamedNode],
        mut old: Digests,
        feed: &mut Feed<'_>,
    ) -> Result<Option<Digests>> {
        let keys = Keys(graphs);
        let (mut recorder, mut quads) = (Recorder::new(&self.folder.0, keys), 0);
        feed(&mut |quad| {
            recorder.quad(quad);
            quads += 1;
            Ok(())
        })?;
        let first_total = recorder.total;
        let Some(mut new) = recorder.finish() else {
            return Ok(None);
        };
        // Changing a subject costs as much as loading a hundred quads.
        let most = (quads / 100).clamp(1000, MOST_CHANGED_SUBJECTS);
        let Some(changed) = new
            .differing(&mut old)
            .filter(|changed| changed.len() <= most)
        else {
            return Ok(None);
        };
        let changed: FxHashSet<String> = changed.into_iter().collect();
        let (mut added, mut key, mut total) = (Vec::new(), String::new(), 0_u64);
        feed(&mut |quad| {
            total = total.wrapping_add(Recorder::hash(quad));
            if keys.write(quad, &mut key)
                && changed.contains(&key)
                && added.len() <= MOST_CHANGED_QUADS
            {
                added.push(quad.into_owned());
            }
            Ok(())
        })?;
        if total != first_total || added.len() > MOST_CHANGED_QUADS {
            return Ok(None);
        }
        let database = self.writable(graphs)?;
        let mut transaction = database.store.start_transaction()?;
        let mut added: FxHashSet<_> = added.into_iter().collect();
        for (graph, subject) in changed.iter().filter_map(|key| keys.read(key)) {
            for stored in database.store.quads_for_pattern(
                Some((&subject).into()),
                None,
                None,
                Some(graph.into()),
            ) {
                let stored = stored?;
                if !added.remove(&stored) {
                    transaction.remove(&stored);
                }
            }
        }
        transaction.extend(&added);
        transaction.commit()?;
        database.sync()?;
        Ok(Some(new))
    }
}

fn size(database: &Database, graphs: &[NamedNode]) -> Result<u64> {
    graphs
        .iter()
        .map(|graph| embedded::count(&database.store, graph.into()))
        .sum()
}
