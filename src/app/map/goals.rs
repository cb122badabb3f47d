//! Which goals hold: on the map, and in the panel.

use egui::{Align2, Color32, Shape, Stroke, Ui, vec2};

use super::overlay::{MARKER_RADIUS, Overlay};
use super::{MapView, answers};
use crate::app::action::ViewContext;
use crate::app::icons::Icon;
use crate::app::theme::{Palette, SCRIM};
use crate::app::widgets::{Button, badge, foldout, note, remark_button};
use crate::grid::plane::{Segment, polygon, vectors};
use crate::layers::Verdict;
use crate::world::{Feature, Goal, GoalKind};

const HOLDS: Color32 = Color32::from_rgb(205, 255, 215);
const FAILS: Color32 = Color32::from_rgb(255, 120, 105);

fn verdict_on<'a>(goal: &Goal, verdicts: &'a [Verdict]) -> Option<&'a Verdict> {
    verdicts.iter().find(|verdict| verdict.goal == *goal)
}

impl Overlay<'_> {
    /// Each goal in the colour of its verdict, or white until it has one, with its way or its line of sight.
    pub(super) fn goals(&self, goals: &[Goal], verdicts: &[Verdict], is_labelled: bool) {
        let mut labels = Vec::new();
        for goal in goals {
            let verdict = verdict_on(goal, verdicts);
            let (colour, icon) = verdict.map_or((Color32::WHITE, Icon::MORE), |it| {
                if it.holds { (HOLDS, Icon::CHECK) } else { (FAILS, Icon::CLOSE) }
            });
            let (stroke, trace) =
                (Stroke::new(2.4, colour), verdict.map_or(&[][..], |it| &it.trace));
            let middle = match goal.points[..] {
                [at] => {
                    self.ring(at, goal.radius_m, stroke);
                    [at[0], at[1] - goal.radius_m]
                }
                [from, to] => {
                    // What is solid can be walked or seen; the dashes are the rest.
                    self.line(trace, false, stroke);
                    for stretch in self.view.stretches(&[trace.last().copied().unwrap_or(from), to])
                    {
                        self.painter.extend(Shape::dashed_line(
                            &stretch,
                            Stroke::new(1.5, colour),
                            5.0,
                            5.0,
                        ));
                    }
                    for end in [from, to].into_iter().filter_map(|at| self.view.position_of(at)) {
                        self.painter.circle(end, 3.5, colour, (1.0, SCRIM));
                    }
                    if goal.kind == GoalKind::Way && trace.len() > 8 && colour == HOLDS {
                        trace[2 * trace.len() / 5]
                    } else {
                        Segment(from.into(), to.into()).at(0.5).into()
                    }
                }
                _ => {
                    self.line(&goal.points, true, stroke);
                    polygon::middle(&vectors(&goal.points)).into()
                }
            };
            labels.extend(is_labelled.then_some((goal, middle, icon, colour)));
        }
        for (goal, middle, icon, colour) in labels {
            if let Some(position) = self.view.position_of(middle) {
                self.marker(middle, icon, colour);
                let text = if goal.name.is_empty() {
                    goal.kind.name().replace('_', " ")
                } else {
                    goal.name.clone()
                };
                badge(
                    self.painter,
                    position + vec2(MARKER_RADIUS + 3.0, 0.0),
                    Align2::LEFT_CENTER,
                    &text,
                    false,
                );
            }
        }
    }
}

impl MapView {
    pub(super) fn goals_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let world = context.world().clone();
        if world.goals.is_empty() {
            return;
        }
        foldout(ui, "Goals", true, |ui| {
            let (palette, verdicts) = (Palette::of(ui), &self.preview.verdicts);
            let are_met = world
                .goals
                .iter()
                .all(|goal| verdict_on(goal, verdicts).is_some_and(|verdict| verdict.holds));
            if are_met {
                note(ui, "Every goal holds.");
            } else if Button::primary("Meet the goals")
                .icon(Icon::GOAL)
                .wide()
                .show(ui)
                .on_hover_text("Searches for land on which they all hold, and offers several")
                .clicked()
            {
                self.chooser = Some(answers::open(ui.ctx(), &world));
            }
            for goal in &world.goals {
                let (icon, colour, evidence) = match verdict_on(goal, verdicts) {
                    Some(it) if it.holds => (Icon::CHECK, palette.good, it.evidence.as_str()),
                    Some(it) => (Icon::CLOSE, palette.danger, it.evidence.as_str()),
                    None => (Icon::MORE, palette.muted, "being judged"),
                };
                if remark_button(ui, icon, colour, &format!("{goal}: {evidence}")).clicked() {
                    self.sketcher.take_up(&super::Tool::SELECT);
                    self.sketcher.selection = Some(Feature::from(goal.clone()).id());
                }
            }
        });
    }
}
