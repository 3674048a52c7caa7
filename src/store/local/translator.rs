//! Between a query's values and the numbers that each pack gives them.

use super::catalogue::Catalogue;
use super::value::Value;
use crate::Result;
use crate::graph::packed::{Key, Row, Section, TextReader, text_hash};
use rustc_hash::FxHashMap;
use std::rc::Rc;
use std::sync::Arc;

/// A table of translations starts anew at this size, and leaves out long texts.
const MOST_REMEMBERED: usize = 1 << 16;
const LONGEST_REMEMBERED: usize = 200;

/// A pack is known by its place in the catalogue.
pub(super) struct Translator {
    catalogue: Arc<Catalogue>,
    ids: FxHashMap<(usize, Section, Rc<str>), Option<u32>>,
    values: FxHashMap<(usize, Section, u32), Value>,
    /// The section that was last read, with its reader.
    reader: Option<(usize, Section, TextReader)>,
}

fn remember<K: std::hash::Hash + Eq, V>(table: &mut FxHashMap<K, V>, key: K, value: V) {
    if table.len() == MOST_REMEMBERED {
        table.clear();
    }
    table.insert(key, value);
}

impl Translator {
    pub fn new(catalogue: Arc<Catalogue>) -> Self {
        Self {
            catalogue,
            ids: FxHashMap::default(),
            values: FxHashMap::default(),
            reader: None,
        }
    }

    fn id(&mut self, pack: usize, section: Section, text: Rc<str>) -> Result<Option<u32>> {
        let key = (pack, section, text);
        if let Some(known) = self.ids.get(&key) {
            return Ok(*known);
        }
        let (graph, text) = (&self.catalogue.graphs[pack], &*key.2);
        let id = graph.pack()?.find(section, text, text_hash(text));
        let id = id.map_err(|error| graph.blame(error))?;
        if text.len() <= LONGEST_REMEMBERED {
            remember(&mut self.ids, key, id);
        }
        Ok(id)
    }

    /// `None` if the pack lacks the predicate.
    pub fn predicate_id(&mut self, pack: usize, value: &Value) -> Result<Option<u32>> {
        self.id(pack, Section::Predicates, self.catalogue.packed(value))
    }

    /// `None` if the pack surely lacks the term.
    pub fn key(&mut self, pack: usize, value: &Value) -> Result<Option<Key>> {
        match value {
            Value::Instance {
                model,
                number,
                path,
            } if self.catalogue.models[pack] == Some(*model) => {
                let Some(path) = path else {
                    return Ok(Some(Key::instance(*number, None)));
                };
                // A pack that has run out of numbers for paths keeps the whole IRI as a text.
                if let Some(path) = self.id(pack, Section::Paths, Rc::clone(path))? {
                    return Ok(Some(Key::instance(*number, Some(path))));
                }
            }
            _ => {}
        }
        let id = self.id(pack, Section::Terms, self.catalogue.packed(value))?;
        Ok(id.map(Key::text))
    }

    /// The row that a triple would be; `None` if the pack lacks one of its terms.
    pub fn row(&mut self, pack: usize, [s, p, o]: [&Value; 3]) -> Result<Option<Row>> {
        let terms = (self.key(pack, s)?, self.predicate_id(pack, p)?);
        Ok(match (terms, self.key(pack, o)?) {
            ((Some(subject), Some(predicate)), Some(object)) => Some(Row {
                subject,
                predicate,
                object,
            }),
            _ => None,
        })
    }

    fn text(&mut self, pack: usize, section: Section, id: u32) -> Result<Value> {
        if let Some(known) = self.values.get(&(pack, section, id)) {
            return Ok(known.clone());
        }
        self.reader.take_if(|it| (it.0, it.1) != (pack, section));
        let (.., reader) = self
            .reader
            .get_or_insert_with(|| (pack, section, TextReader::default()));
        let graph = &self.catalogue.graphs[pack];
        let text = graph.pack()?.text(section, id, reader);
        let text = text.map_err(|error| graph.blame(error))?;
        let value = match section {
            Section::Paths => Value::Text(text.into()),
            _ => self.catalogue.unpacked(text),
        };
        if text.len() <= LONGEST_REMEMBERED {
            remember(&mut self.values, (pack, section, id), value.clone());
        }
        Ok(value)
    }

    pub fn predicate(&mut self, pack: usize, id: u32) -> Result<Value> {
        self.text(pack, Section::Predicates, id)
    }

    pub fn value(&mut self, pack: usize, key: Key) -> Result<Value> {
        let (number, model) = match (key.number(), self.catalogue.models[pack]) {
            (Ok(number), Some(model)) => (number, model),
            (Err(id), _) => return self.text(pack, Section::Terms, id),
            (Ok(_), None) => return Err(self.catalogue.graphs[pack].malformed()),
        };
        let path = key.path().map(|id| self.text(pack, Section::Paths, id));
        Ok(Value::Instance {
            model,
            number,
            path: path.transpose()?.map(|path| self.catalogue.packed(&path)),
        })
    }
}
