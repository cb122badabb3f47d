//! Short questions and reports: unsaved work, recovery, and what an import found.

use egui::Ui;

use super::frame::{Dialog, Flow, done, enter_pressed, footer, scrolled};
use crate::app::action::{FileAction, Intent, ViewContext};
use crate::app::history::Part;
use crate::app::pictures::Pictures;
use crate::app::storage::Abandoned;
use crate::app::widgets::{Button, capitalised_sentence, note};

fn listed(parts: &[Part]) -> String {
    parts.iter().map(|part| part.name()).collect::<Vec<_>>().join(" and ")
}

pub(in crate::app) struct Unsaved {
    parts: Vec<Part>,
    intent: Option<Intent>,
}

impl Unsaved {
    pub(in crate::app) fn new(parts: Vec<Part>, intent: Intent) -> Self {
        Self { parts, intent: Some(intent) }
    }
}

impl Dialog for Unsaved {
    fn title(&self) -> &str {
        "Save your changes?"
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        ui.label(format!("You have unsaved changes to the {}.", listed(&self.parts)));
        note(ui, "The ecotopes on your shelf are always kept.");
        footer(ui, |ui| {
            if Button::primary(&format!("Save the {}", self.parts[0].name())).show(ui).clicked()
                || enter_pressed(ui)
            {
                context.request(FileAction::Save { part: self.parts[0], then: self.intent.take() });
            } else if Button::new("Don't save").show(ui).clicked() {
                self.intent
                    .take()
                    .into_iter()
                    .for_each(|intent| context.request(FileAction::CarryOut(intent)));
            } else if !Button::new("Cancel").show(ui).clicked() {
                return Flow::Stay;
            }
            Flow::Close
        })
    }
}

pub(in crate::app) struct Recovery {
    what: String,
    session: Option<Abandoned>,
}

impl Recovery {
    pub(in crate::app) fn new(session: Abandoned) -> Self {
        Self { what: listed(&session.parts()), session: Some(session) }
    }
}

impl Dialog for Recovery {
    fn title(&self) -> &str {
        "Recover your work?"
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, context: &mut ViewContext) -> Flow {
        ui.label(format!(
            "Landrace closed before your {} could be saved, but it kept a copy.",
            self.what
        ));
        let (recover, later, discard) = footer(ui, |ui| {
            let recover = Button::primary("Recover").show(ui).clicked();
            (
                recover,
                Button::new("Ask me next time").show(ui).clicked(),
                Button::new("Delete the copy").show(ui).clicked(),
            )
        });
        let recover = recover || enter_pressed(ui);
        match self.session.take_if(|_| recover || later || discard) {
            Some(session) if recover => context.request(FileAction::Recover(session)),
            Some(session) if discard => context.request(FileAction::DeleteAutosave(session)),
            Some(_) => {}
            None => return Flow::Stay,
        }
        Flow::Close
    }
}

pub(in crate::app) struct Report {
    pub title: &'static str,
    pub notes: Vec<String>,
}

impl Dialog for Report {
    fn title(&self) -> &str {
        self.title
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Pictures, _: &mut ViewContext) -> Flow {
        scrolled(ui, |ui| {
            self.notes.iter().for_each(|text| drop(ui.label(capitalised_sentence(text))))
        });
        done(ui)
    }
}
