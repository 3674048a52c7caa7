//! Reads an upload for its preview, and stores it. Both may take minutes, so no request waits.

use super::choices::Choices;
use super::pending::{Phase, Upload, Uploads};
use super::wording::in_form_words;
use crate::convert::{Format, ReadOptions, Source, Summary};
use crate::diff::{Diff, Revision};
use crate::query::on_large_stack;
use crate::register::Sample;
use crate::repository::{ImportOptions, LOST_EDITS, Repository};
use crate::{Error, Result};
use std::sync::{Arc, PoisonError};
use std::time::Duration;

/// What storing an upload would do.
#[derive(Default)]
pub(super) struct Preview {
    pub format: Option<Format>,
    pub sample: Option<Sample>,
    /// Why the file cannot be stored. Without one, there is a summary.
    pub error: Option<Error>,
    pub summary: Option<Summary>,
    pub warnings: Vec<String>,
    pub replaces: bool,
    pub changes: Option<Diff>,
    pub lost_edits: Vec<String>,
    /// The state of the repository that it was made in.
    generation: u64,
}

impl Uploads {
    pub fn run_job(&self, repository: &Repository, id: &str) {
        let Ok(mut upload) = self.get(id, Duration::ZERO) else {
            return;
        };
        let confirmed = upload.preview.clone();
        let confirmed = confirmed.filter(|_| upload.phase == Phase::Running { stores: true });
        // Others write to a remote store without our knowledge.
        let is_current = |it: &Arc<Preview>| {
            it.generation == repository.generation() && !repository.store().is_remote()
        };
        let preview = confirmed.clone().filter(is_current).unwrap_or_else(|| {
            let _alone = self
                .previewing
                .lock()
                .unwrap_or_else(PoisonError::into_inner);
            Arc::new(Preview::of(repository, &mut upload))
        });
        upload.phase = Phase::Previewed;
        match confirmed.map(|confirmed| confirmed.does_the_same_as(&preview)) {
            Some(true) => match store(repository, &upload, preview.replaces) {
                Ok(()) => (upload.phase, upload.bytes) = (Phase::Stored, Arc::default()),
                Err(error) => upload.notice = Some(not_stored(&error)),
            },
            Some(false) => {
                let notice = "Nothing is stored yet: the models have changed since the preview, so look at it again.";
                upload.notice = Some(notice.to_owned());
            }
            None => {}
        }
        (upload.preview, upload.round) = (Some(preview), upload.round + 1);
        // An upload that is busy is never dropped, so it is still there.
        let _ = self.change(id, |held| *held = upload);
    }

    /// Ends a job that could not run, or that broke off.
    pub fn fail_job(&self, id: &str, error: &Error) {
        let _ = self.change(id, |upload| {
            if upload.phase == (Phase::Running { stores: true }) {
                upload.notice = Some(not_stored(error));
            } else if upload.is_busy() {
                let error = Some(error.clone());
                upload.preview = Some(Arc::new(Preview {
                    error,
                    ..Preview::default()
                }));
            } else {
                return;
            }
            upload.phase = Phase::Previewed;
        });
    }
}

fn not_stored(error: &Error) -> String {
    in_form_words(&format!("The file is not stored: {error}"))
}

fn open(upload: &Upload, options: &ReadOptions) -> Result<Source> {
    let source = Source::from_upload(&upload.file, upload.bytes.to_vec(), options, upload.limit)?;
    Ok(source.with_name(upload.choices.get("name")))
}

fn import(
    repository: &Repository,
    upload: &Upload,
    source: &Source,
    replace: bool,
    dry_run: bool,
) -> Result<Summary> {
    let options = ImportOptions {
        replace,
        dry_run,
        progress: Arc::clone(&upload.triples_read),
        ..ImportOptions::default()
    };
    repository.import(source, &options)
}

fn store(repository: &Repository, upload: &Upload, replace: bool) -> Result<()> {
    let source = open(upload, &upload.choices.read_options(repository)?)?;
    import(repository, upload, &source, replace, false).map(drop)
}

impl Preview {
    fn of(repository: &Repository, upload: &mut Upload) -> Self {
        let mut preview = Self {
            generation: repository.generation(),
            ..Self::default()
        };
        preview.error = preview.fill(repository, upload).err();
        if preview.format.is_none() {
            // With a fault in the choices, the form must still have the fields to correct it in.
            let _ = preview.look_at(upload, &ReadOptions::default());
        }
        preview
    }

    fn look_at(&mut self, upload: &Upload, options: &ReadOptions) -> Result<Source> {
        let source = open(upload, options)?;
        self.format = Some(source.format());
        // The import tells the fault of a sheet that cannot even be sampled.
        self.sample = source.sample().ok().flatten();
        Ok(source)
    }

    fn fill(&mut self, repository: &Repository, upload: &mut Upload) -> Result<()> {
        let model = repository.base().model(upload.choices.get("name"))?;
        self.replaces = repository.model_iris()?.contains(&model);
        let options = |choices: &Choices| choices.read_options(repository);
        let mut source = self.look_at(upload, &options(&upload.choices)?)?;
        if (self.sample.as_ref()).is_some_and(|it| upload.choices.drop_sheets_not_in(it)) {
            source = self.look_at(upload, &options(&upload.choices)?)?;
        }
        let summary = import(repository, upload, &source, true, true)?;
        self.warnings = all_warnings(&summary);
        if self.replaces {
            match repository.lost_edits(&model, &source) {
                Ok(lost) => self.lost_edits = lost,
                Err(error) => self
                    .lost_edits
                    .push(format!("which ones cannot be told, as {}", error.message())),
            }
            let compare = || {
                repository.compare(
                    &model,
                    Revision::of_sources(&[source], &repository.schemas())?,
                )
            };
            if repository.is_too_large_to_compare(&model)? {
                self.warnings
                    .push("the stored model is too large to compare here".to_owned());
            } else {
                match repository.at_rest(|| on_large_stack(compare)).flatten() {
                    Ok(changes) => self.changes = Some(changes),
                    Err(error) => self
                        .warnings
                        .push(format!("the changes cannot be told: {}", error.message())),
                }
            }
        }
        self.summary = Some(summary);
        Ok(())
    }

    /// Whether a user who has confirmed this preview has confirmed the other as well.
    fn does_the_same_as(&self, other: &Self) -> bool {
        let effects = |it: &Self| {
            let changes = it
                .changes
                .as_ref()
                .map(|it| serde_json::json!([it.same, it.risks, it.products, it.review]));
            (
                it.error.is_some(),
                it.replaces,
                it.lost_edits.clone(),
                changes,
            )
        };
        effects(self) == effects(other)
    }
}

/// A summary has only the first warnings of each kind, and the reading of a register has them all.
fn all_warnings(summary: &Summary) -> Vec<String> {
    let of_cells = summary.reading.as_ref().map_or(&[][..], |it| &it.warnings);
    let mut all = of_cells.to_vec();
    for (topic, shown, count) in summary.warnings.topics() {
        if topic != LOST_EDITS && !shown.iter().all(|it| of_cells.contains(it)) {
            all.extend_from_slice(shown);
            let more = count - shown.len() as u64;
            all.extend((more > 0).then(|| format!("and {more} more like this ({topic})")));
        }
    }
    all
}
