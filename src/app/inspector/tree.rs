//! A programme drawn as a tree, with a picture of the land at each step.

use std::sync::Arc;

use egui::{Align2, Pos2, Rect, Role, Sense, Stroke, Ui, Vec2, pos2, vec2};

use crate::app::icons::Icon;
use crate::app::pictures::{Pictures, Thumbnail};
use crate::app::theme::{self, Palette};
use crate::app::widgets::{self, Tone, one_line};
use crate::programme::{Node, Op, Programme};

const ROW_HEIGHT: f32 = 52.0;
const PICTURE_SIDE: f32 = 44.0;
const WIDEST_INDENT: f32 = 20.0;
/// The room that the words of the deepest row keep.
const MIN_TEXT_WIDTH: f32 = 84.0;

/// One operator of a programme. Locks are shown on what they hold, not as steps.
pub(super) struct Step {
    pub path: Vec<usize>,
    pub node: Arc<Node>,
    /// The path of the lock directly round it.
    pub lock: Option<Vec<usize>>,
    pub land: Programme,
    depth: usize,
    /// The step that this is an input of, and what that one calls it.
    input_of: Option<(usize, &'static str)>,
}

/// The steps from the result down, each before its inputs.
pub(super) fn steps(programme: &Programme) -> Vec<Step> {
    let mut steps: Vec<Step> = Vec::new();
    let mut pending = vec![(Vec::new(), programme.with_salts().root().clone(), None, None)];
    while let Some((path, node, lock, input_of)) = pending.pop() {
        let below = |index: usize| [path.as_slice(), &[index]].concat();
        if node.op == Op::Lock {
            pending.push((below(0), node.inputs[0].clone(), Some(path), input_of));
            continue;
        }
        for (index, input) in node.inputs.iter().enumerate().rev() {
            pending.push((
                below(index),
                input.clone(),
                None,
                Some((steps.len(), node.op.spec().inputs[index])),
            ));
        }
        let depth = input_of.map_or(0, |(parent, _): (usize, _)| steps[parent].depth + 1);
        let land = programme
            .with_look(programme.look())
            .with_root(node.clone())
            .expect("part of a programme is within the limits");
        steps.push(Step { path, node, lock, land, depth, input_of });
    }
    steps
}

pub(super) fn ui(ui: &mut Ui, steps: &[Step], chosen: &mut usize, pictures: &mut Pictures) {
    widgets::title(ui, "How it is made");
    widgets::note(ui, "Each step works on those below it.");
    let deepest = steps.iter().map(|step| step.depth).max().unwrap_or(0).max(1);
    let indent = ((ui.available_width() - PICTURE_SIDE - MIN_TEXT_WIDTH) / deepest as f32)
        .min(WIDEST_INDENT);
    let (area, _) = ui.allocate_exact_size(
        vec2(ui.available_width(), ROW_HEIGHT * steps.len() as f32),
        Sense::hover(),
    );
    let corner = |index: usize| {
        area.min + vec2(indent * steps[index].depth as f32, ROW_HEIGHT * index as f32)
    };
    for (index, step) in steps.iter().enumerate() {
        let row =
            Rect::from_min_max(corner(index), pos2(area.right(), corner(index).y + ROW_HEIGHT));
        if let Some((parent, _)) = step.input_of {
            let start: Pos2 = corner(parent) + vec2(4.0 + indent / 3.0, ROW_HEIGHT - 2.0);
            let elbow =
                vec![start, pos2(start.x, row.center().y), row.left_center() + vec2(3.0, 0.0)];
            ui.painter().line(elbow, Stroke::new(1.3, Palette::of(ui).muted.gamma_multiply(0.6)));
        }
        if ui.is_rect_visible(row) && row_ui(ui, row, index, step, *chosen == index, pictures) {
            *chosen = index;
        }
    }
}

/// Gives whether it was clicked.
fn row_ui(
    ui: &Ui,
    row: Rect,
    index: usize,
    step: &Step,
    chosen: bool,
    pictures: &mut Pictures,
) -> bool {
    let spec = step.node.op.spec();
    let name = format!("Step {}: {}", index + 1, spec.name);
    let response = widgets::selectable(ui, row, Role::TreeItem, &name, chosen);
    let ink = Tone::chosen_if(chosen).paint(ui, &response);
    let picture = Rect::from_min_size(row.min + Vec2::splat(4.0), Vec2::splat(PICTURE_SIDE));
    pictures.paint(ui, picture, Thumbnail::new(&step.land));
    let words = picture.right_center() + vec2(8.0, 0.0);
    ui.painter().text(words, Align2::LEFT_BOTTOM, spec.name, theme::regular(theme::BODY_SIZE), ink);
    let role = step
        .input_of
        .map(|(_, role)| role)
        .filter(|role| role.len() > 1)
        .map(|role| format!("as {role}"));
    let details: Vec<String> = role
        .into_iter()
        .chain(step.node.constants.iter().map(|value| format!("{value:.2}")))
        .collect();
    let details = one_line(ui, &details.join("  "), theme::regular(11.0), row.right() - words.x);
    ui.painter().galley(words + vec2(0.0, 1.0), details, Palette::of(ui).muted);
    if step.lock.is_some() {
        let centre = picture.right_bottom() - Vec2::splat(7.0);
        ui.painter().circle_filled(centre, 9.0, theme::HIGHLIGHT);
        Icon::LOCK.paint(ui.painter(), centre, 11.0, egui::Color32::BLACK);
    }
    response.on_hover_text(spec.help).clicked()
}
