//! Where each world and gallery is saved, and whether it has changed since.

use std::path::PathBuf;

use super::history::{Part, Work};

/// Where a world or gallery came from.
pub(super) enum Source {
    /// Opened from this file.
    File(PathBuf),
    /// A blank or an example, which loses nothing if it is never saved.
    Stock,
    /// Imported or recovered; it belongs at this path, if any, but is not there yet.
    Unsaved(Option<PathBuf>),
}

#[derive(Clone)]
struct Document {
    path: Option<PathBuf>,
    /// The work as it was when there was nothing to save.
    clean: Option<Work>,
}

/// [`Work::documents`] points into this list, so undo brings a path back too.
pub(super) struct Documents(Vec<Document>);

impl Documents {
    pub(super) fn new(work: &Work) -> Self {
        Self(vec![Document { path: None, clean: Some(work.clone()) }; 2])
    }

    /// Gives one part of `work`, which has just been replaced, a document of its own.
    pub(super) fn start(&mut self, work: &mut Work, part: Part, source: Source) {
        work.documents[part as usize] = self.0.len();
        self.0.push(match source {
            Source::File(path) => Document { path: Some(path), clean: Some(work.clone()) },
            Source::Stock => Document { path: None, clean: Some(work.clone()) },
            Source::Unsaved(path) => Document { path, clean: None },
        });
    }

    pub(super) fn mark_saved(&mut self, work: Work, part: Part, path: PathBuf) {
        let number = work.document(part);
        self.0[number] = Document { path: Some(path), clean: Some(work) };
    }

    pub(super) fn path(&self, work: &Work, part: Part) -> Option<&PathBuf> {
        self.0[work.document(part)].path.as_ref()
    }

    pub(super) fn unsaved_parts(&self, work: &Work) -> Vec<Part> {
        [Part::World, Part::Gallery]
            .into_iter()
            .filter(|&part| self.is_unsaved(work, part))
            .collect()
    }

    pub(super) fn is_untouched_island(&self, work: &Work) -> bool {
        work.document(Part::World) == 0
            && self.path(work, Part::World).is_none()
            && !self.is_unsaved(work, Part::World)
    }

    fn is_unsaved(&self, work: &Work, part: Part) -> bool {
        !self.0[work.document(part)].clean.as_ref().is_some_and(|clean| clean.same_part(work, part))
    }
}

/// A file name from a title, with nothing in it that could lead to another folder.
pub(super) fn file_name(title: &str, ending: &str) -> String {
    const LONGEST_STEM: usize = 60;
    let words: Vec<&str> = title
        .split(|letter: char| !letter.is_alphanumeric())
        .filter(|word| !word.is_empty())
        .collect();
    let stem: String = words.join("-").to_lowercase().chars().take(LONGEST_STEM).collect();
    format!("{}{ending}", if stem.is_empty() { "untitled" } else { &stem })
}

/// A name, and then the same with 2, 3 and so on after it.
pub(super) fn numbered(name: &str) -> impl Iterator<Item = String> {
    (1..).map(move |count| if count == 1 { name.into() } else { format!("{name} {count}") })
}
