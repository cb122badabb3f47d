//! The bar that offers the tools of the map.

use egui::{Align2, Role, Sense, Ui, WidgetInfo, vec2};

use super::features;
use super::tools::Tool;
use crate::app::icons::Icon;
use crate::app::theme;
use crate::app::widgets::Tone;

/// From left to right.
pub(super) fn tools() -> Vec<&'static Tool> {
    let general =
        [&Tool::SELECT, &Tool::REGION, &Tool::BRUSH, &Tool::FILL, &Tool::STAMP, &Tool::SIGHT];
    let mut tools: Vec<_> = general.into_iter().chain(features::tools()).collect();
    tools.sort_by_key(|tool| tool.group);
    tools
}

/// Gives the tool that was clicked. A folded group has one button, for its tool in hand or else its first.
pub(super) fn ui(ui: &mut Ui, room: f32, current: &'static Tool) -> Option<&'static Tool> {
    const DIVIDER_WIDTH: f32 = 11.0;
    let mut tools = tools();
    tools.dedup_by(|next, first| next.group == first.group && first.group.folded_name().is_some());
    let groups: Vec<_> = tools.chunk_by(|a, b| a.group == b.group).collect();
    let dividers = DIVIDER_WIDTH * (groups.len() - 1) as f32;
    let width = ((room - dividers) / tools.len() as f32).clamp(24.0, 62.0).floor();
    let mut clicked = None;
    ui.spacing_mut().item_spacing.x = 0.0;
    for (index, group) in groups.into_iter().enumerate() {
        if index > 0 {
            ui.add(egui::Separator::default().spacing(DIVIDER_WIDTH).shrink(8.0));
        }
        for &tool in group {
            let folded_name = tool.group.folded_name();
            let tool =
                if folded_name.is_some() && tool.group == current.group { current } else { tool };
            if button_ui(ui, tool, folded_name.unwrap_or(tool.name), width, tool == current) {
                clicked = Some(tool);
            }
        }
    }
    clicked
}

/// The tools that share the folded button of the one in hand. Gives the one that was clicked.
pub(super) fn siblings_ui(ui: &mut Ui, current: &Tool) -> Option<&'static Tool> {
    const COLUMNS: usize = 4;
    current.group.folded_name()?;
    let mut tools = tools();
    tools.retain(|tool| tool.group == current.group);
    let (width, mut clicked) = ((ui.available_width() / COLUMNS as f32).floor(), None);
    for row in tools.chunks(COLUMNS) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 0.0;
            for &tool in row {
                if button_ui(ui, tool, tool.name, width, tool == current) {
                    clicked = Some(tool);
                }
            }
        });
    }
    ui.separator();
    clicked
}

fn button_ui(ui: &mut Ui, tool: &Tool, caption: &str, width: f32, chosen: bool) -> bool {
    let Tool { name, icon, key, help, .. } = *tool;
    let (rect, response) = ui.allocate_exact_size(vec2(width, 46.0), Sense::click());
    response.widget_info(|| {
        WidgetInfo::selected(Role::Button, true, chosen, format!("{caption} tool"))
    });
    let ink = Tone::chosen_if(chosen).paint(ui, &response);
    icon.paint(ui.painter(), rect.center() - vec2(0.0, 7.0), 20.0, ink);
    let label = if chosen { ink } else { theme::Palette::of(ui).muted };
    if caption != name {
        Icon::DOWN.paint(ui.painter(), rect.center() + vec2(16.0, -2.0), 9.0, label);
    }
    ui.painter().text(
        rect.center_bottom() - vec2(0.0, 3.0),
        Align2::CENTER_BOTTOM,
        caption,
        theme::regular(11.0),
        label,
    );
    response.on_hover_text(format!("{name} ({})\n{help}", key.name())).clicked()
}

#[cfg(test)]
mod tests {
    #[test]
    fn no_two_tools_share_a_name_or_a_key() {
        let tools = super::tools();
        for (index, tool) in tools.iter().enumerate() {
            for other in &tools[..index] {
                assert!(
                    tool.name != other.name && tool.key != other.key,
                    "{} clashes with {}",
                    tool.name,
                    other.name
                );
            }
        }
    }
}
