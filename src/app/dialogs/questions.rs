//! Short questions and reports: unsaved work, recovery, and what an import found.

use egui::Ui;

use super::{Dialog, Flow, enter_pressed, footer, scrolled};
use crate::app::Designer;
use crate::app::files::{Intent, Part};
use crate::app::notices::capitalised_sentence;
use crate::app::storage::Abandoned;
use crate::app::tasks::Lane;
use crate::app::widgets::{Button, note};

fn listed(parts: &[Part]) -> String {
    parts.iter().map(|part| part.name()).collect::<Vec<_>>().join(" and ")
}

struct Unsaved {
    parts: Vec<Part>,
    intent: Option<Intent>,
}

impl Dialog for Unsaved {
    fn title(&self) -> &str {
        "Save your changes?"
    }

    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow {
        ui.label(format!("You have unsaved changes to the {}.", listed(&self.parts)));
        note(ui, "The ecotopes on your shelf are always kept.");
        footer(ui, |ui| {
            if Button::primary(&format!("Save the {}", self.parts[0].name())).show(ui).clicked()
                || enter_pressed(ui)
            {
                app.save(self.parts[0], false, self.intent.take());
            } else if Button::new("Don't save").show(ui).clicked() {
                self.intent.take().into_iter().for_each(|intent| app.carry_out(intent));
            } else if !Button::new("Cancel").show(ui).clicked() {
                return Flow::Stay;
            }
            Flow::Close
        })
    }
}

struct Recovery {
    what: String,
    session: Option<Abandoned>,
}

impl Dialog for Recovery {
    fn title(&self) -> &str {
        "Recover your work?"
    }

    fn ui(&mut self, ui: &mut Ui, app: &mut Designer) -> Flow {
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
            Some(session) if recover => {
                app.spawn(
                    Lane::File,
                    "Recovering",
                    |_| Ok((session.read()?, session)),
                    |app, (parts, session)| {
                        // With nothing to ask about, the work is adopted at once and its old copy can go.
                        if app.unsaved_parts().is_empty() {
                            app.storage.take_over(session);
                        }
                        parts.into_iter().for_each(|opened| app.receive(opened));
                    },
                );
            }
            Some(session) if discard => {
                app.spawn(Lane::Aside, "Deleting", |_| session.delete(), |_, ()| {})
            }
            Some(_) => {}
            None => return Flow::Stay,
        }
        Flow::Close
    }
}

struct Report {
    title: &'static str,
    notes: Vec<String>,
}

impl Dialog for Report {
    fn title(&self) -> &str {
        self.title
    }

    fn ui(&mut self, ui: &mut Ui, _: &mut Designer) -> Flow {
        scrolled(ui, |ui| {
            self.notes.iter().for_each(|text| drop(ui.label(capitalised_sentence(text))))
        });
        if footer(ui, |ui| Button::primary("Done").show(ui).clicked()) || enter_pressed(ui) {
            Flow::Close
        } else {
            Flow::Stay
        }
    }
}

impl Designer {
    pub(in crate::app) fn ask_about_unsaved(&mut self, parts: Vec<Part>, intent: Intent) {
        self.ask(Unsaved { parts, intent: Some(intent) });
    }

    pub(in crate::app) fn offer_recovery(&mut self, session: Abandoned) {
        self.ask(Recovery { what: listed(&session.parts()), session: Some(session) });
    }

    /// Shows `notes` if there are any, and otherwise just says that it is done.
    pub(in crate::app) fn report(&mut self, title: &'static str, notes: Vec<String>) {
        if notes.is_empty() { self.notices.tell(title) } else { self.ask(Report { title, notes }) }
    }
}
