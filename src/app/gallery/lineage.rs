//! Every generation so far, as a tree to go back into.

use egui::{Align2, Pos2, Rect, Role, ScrollArea, Sense, Stroke, StrokeKind, Ui, Vec2, pos2, vec2};

use super::Gallery;
use crate::app::action::{BreedAction, ViewContext};
use crate::app::icons::smoothed;
use crate::app::pictures::{self, Pictures, Thumbnail};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{Tone, selectable};
use crate::breed::{GALLERY_SIZE, Generation};

const LANE_WIDTH: f32 = 16.0;
/// The most room that branches take, however many there are.
const WIDEST_TREE: f32 = 96.0;
const NUMBER_WIDTH: f32 = 34.0;
const GAP: f32 = 4.0;
const ROW_PADDING: f32 = 8.0;

/// The column of each generation: a first child goes on below its parent, and a branch takes a free one.
fn lanes(parents: &[Option<usize>]) -> Vec<usize> {
    let mut lanes: Vec<usize> = Vec::new();
    // The last generation in each lane.
    let mut ends: Vec<usize> = Vec::new();
    for (index, &parent) in parents.iter().enumerate() {
        let straight_on =
            parent.map(|parent| lanes[parent]).filter(|&lane| Some(ends[lane]) == parent);
        let is_over =
            |end: usize| end < parent.unwrap_or(index) && !parents[index..].contains(&Some(end));
        let lane =
            straight_on.or_else(|| ends.iter().position(|&end| is_over(end))).unwrap_or(ends.len());
        ends.resize(ends.len().max(lane + 1), index);
        ends[lane] = index;
        lanes.push(lane);
    }
    lanes
}

impl Gallery {
    pub(super) fn lineage_ui(
        &mut self,
        ui: &mut Ui,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        let population = context.work().population.clone();
        let (family, current): (Vec<_>, _) =
            (population.generations().collect(), population.current());
        let lanes = lanes(&family.iter().map(|member| member.parent).collect::<Vec<_>>());
        let lane_count = lanes.iter().max().map_or(1, |last| last + 1) as f32;
        let lane_width = LANE_WIDTH.min(WIDEST_TREE / lane_count);
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let pictures_left = 2.0 * ROW_PADDING + lane_count * lane_width + NUMBER_WIDTH;
            let side = ((ui.available_width() - pictures_left - ROW_PADDING) / GALLERY_SIZE as f32
                - GAP)
                .floor();
            let row_height = side + 2.0 * ROW_PADDING;
            let (area, _) = ui.allocate_exact_size(
                vec2(ui.available_width(), row_height * family.len() as f32),
                Sense::hover(),
            );
            let row = |index: usize| {
                Rect::from_min_size(
                    area.min + vec2(0.0, row_height * index as f32),
                    vec2(area.width(), row_height),
                )
            };
            if std::mem::take(&mut self.scroll_to_current) {
                ui.scroll_to_rect(row(current), Some(egui::Align::Center));
            }
            for (index, member) in
                family.iter().enumerate().filter(|(index, _)| ui.is_rect_visible(row(*index)))
            {
                let name = format!("Go to generation {}", index + 1);
                let response = selectable(ui, row(index), Role::TreeItem, &name, index == current);
                let ink = Tone::chosen_if(index == current).paint(ui, &response);
                let start = row(index).min + vec2(pictures_left, ROW_PADDING);
                ui.painter().text(
                    start + vec2(-12.0, side / 2.0),
                    Align2::RIGHT_CENTER,
                    index + 1,
                    theme::bold(theme::BODY_SIZE),
                    ink,
                );
                for (slot, programme) in member.programmes.iter().enumerate() {
                    let rect = Rect::from_min_size(
                        start + vec2((side + GAP) * slot as f32, 0.0),
                        Vec2::splat(side),
                    );
                    pictures.paint(ui, rect, Thumbnail::new(programme));
                    if family
                        .iter()
                        .any(|child| child.parent == Some(index) && child.picks.contains(programme))
                    {
                        ui.painter().rect_stroke(
                            rect,
                            pictures::rounding(rect),
                            (2.0, Palette::of(ui).accent),
                            StrokeKind::Outside,
                        );
                    }
                }
                if response
                    .on_hover_text("Go back to this generation; breeding from it starts a branch")
                    .clicked()
                {
                    context.request(BreedAction::GoToGeneration(index));
                    self.shows_lineage = false;
                }
            }
            let knot = |index: usize| {
                row(index).left_center()
                    + vec2(ROW_PADDING + (lanes[index] as f32 + 0.5) * lane_width, 0.0)
            };
            paint_branches(ui, &family, current, row_height, knot);
        });
    }
}

/// The tree itself: a dot at each generation's `knot`, and a line from its parent's.
fn paint_branches(
    ui: &Ui,
    family: &[&Generation],
    current: usize,
    row_height: f32,
    knot: impl Fn(usize) -> Pos2,
) {
    let (palette, bend) = (Palette::of(ui), row_height / 3.0);
    for (index, member) in family.iter().enumerate().rev() {
        let to = knot(index);
        if let Some(from) = member.parent.map(&knot) {
            let mut line =
                smoothed(&[from, pos2(to.x, from.y + bend), pos2(to.x, from.y + 2.0 * bend)]);
            line.push(to);
            ui.painter().line(line, Stroke::new(1.5, palette.muted));
        }
        let colour = if index == current { palette.accent } else { palette.muted };
        ui.painter().circle_filled(to, 4.5, colour);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_branch_leaves_the_line_that_it_sprang_from() {
        let parents = [None, Some(0), Some(1), Some(0), Some(2), Some(3), None];
        assert_eq!(super::lanes(&parents), [0, 0, 0, 1, 0, 1, 0]);
    }
}
