//! The panel beside the map: the tool or the selection, the world, its layers and its findings.

use egui::Ui;

use super::features::{on_map, on_map_mut};
use super::preview::Check;
use super::tools::{Tool, Usage};
use super::{MapView, models, toolbar, towns, world_settings};
use crate::Result;
use crate::app::action::{StampAction, ViewContext};
use crate::app::icons::Icon;
use crate::app::pictures::Pictures;
use crate::app::theme::Palette;
use crate::app::viewshed::Viewshed;
use crate::app::widgets::{self, Button, Slider, capitalised, foldout, note, title};
use crate::layers::Severity;
use crate::world::{Feature, FeatureKind};

/// More findings than this are counted, not listed.
const MAX_LISTED: usize = 40;

impl MapView {
    pub(super) fn panel_ui(
        &mut self,
        ui: &mut Ui,
        viewshed: &mut Viewshed,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) {
        if let Some(tool) = toolbar::siblings_ui(ui, self.sketcher.tool) {
            self.take_up(tool);
        }
        let outcome = self.subject_ui(ui, pictures, context);
        context.report(outcome);
        if *self.sketcher.tool == Tool::SIGHT {
            viewshed.ui(ui);
        }
        ui.add_space(6.0);
        self.goals_ui(ui, context);
        foldout(ui, "World", true, |ui| world_settings::ui(ui, context));
        foldout(ui, "Show", true, |ui| self.layers_ui(ui));
        self.findings_ui(ui);
        foldout(ui, "Size", false, |ui| {
            let outcome = self.resizing.ui(ui, context);
            context.report(outcome);
        });
        if context.world().edition > crate::world::Edition::First {
            foldout(ui, "My models", false, |ui| models::ui(ui, &mut self.model_subject, context));
        }
        foldout(ui, "Place on Earth", false, |ui| world_settings::origin_ui(ui, context));
    }

    /// Whatever is selected or being edited, or else the tool.
    fn subject_ui(
        &mut self,
        ui: &mut Ui,
        pictures: &mut Pictures,
        context: &mut ViewContext,
    ) -> Result<()> {
        if let Some(feature) = self.sketcher.selected(context.world()) {
            return self.selection_ui(ui, context, feature);
        }
        match (self.sketcher.region, &self.sketcher.water, &self.editing) {
            (Some(at), ..) => return self.region_ui(ui, at, context),
            (_, Some(_), _) => return self.water_ui(ui, context),
            (.., Some(_)) => self.ecotope_ui(ui, pictures, context),
            _ => self.tool_ui(ui, context),
        }
        Ok(())
    }

    fn water_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) -> Result<()> {
        let Some(water) = self.sketcher.water.clone() else { return Ok(()) };
        let is_lake = water.as_feature().is_outline();
        title(ui, if is_lake { "A natural lake" } else { "A natural stream" });
        note(ui, "It arose by itself. Make it your own to reshape it.");
        if Button::new("Make it my own").wide().show(ui).clicked() {
            self.sketcher.selection =
                Some(context.edit_world("Make the water my own", |world| water.adopt_in(world))?);
            self.sketcher.water = None;
        }
        let remove = Button::new(if is_lake { "Remove it" } else { "Remove it and its branches" });
        if remove.icon(Icon::TRASH).wide().show(ui).clicked() {
            self.sketcher.delete_selection(context)
        } else {
            Ok(())
        }
    }

    fn tool_ui(&mut self, ui: &mut Ui, context: &mut ViewContext) {
        let (sketcher, world) = (&mut self.sketcher, &context.world().clone());
        let holds_heights =
            matches!(sketcher.template(), Some(Feature::Stamp(stamp)) if stamp.heights.is_some());
        match sketcher.tool.usage {
            Usage::Paint => title(ui, &format!("Paint {}", sketcher.ecotope.name)),
            Usage::Fill => title(ui, &format!("Fill with {}", sketcher.ecotope.name)),
            Usage::Stamp if holds_heights => title(ui, "Stamp the height map"),
            Usage::Stamp => title(ui, &format!("Stamp {}", sketcher.ecotope.name)),
            _ => title(ui, sketcher.tool.name),
        };
        note(ui, sketcher.tool.help);
        if *sketcher.tool == Tool::BRUSH {
            let range = (world.cell_m()[0] / 2.0).ceil()
                ..=(world.size_m[0].max(world.size_m[1]) / 2.0).ceil();
            Slider::brush_radius(range).show(ui, &mut sketcher.brush_radius_m);
        }
        if let Some(template) = sketcher.template() {
            on_map_mut(template).attributes_ui(ui, world, false);
        }
        if sketcher.tool.kind() == Some(FeatureKind::Town) {
            let planned =
                self.preview.landscape.as_ref().filter(|_| self.preview.activity().is_none());
            towns::suggest_ui(ui, &mut self.towns_to_suggest, planned, context);
        }
        if *sketcher.tool == Tool::STAMP
            && Button::new("Stamp a height map…").wide().show(ui).clicked()
        {
            context.request(StampAction::AskHeightMap);
        }
    }

    fn selection_ui(
        &mut self,
        ui: &mut Ui,
        context: &mut ViewContext,
        mut feature: Feature,
    ) -> Result<()> {
        let (world, before) = (context.world().clone(), feature.clone());
        let mut delete = false;
        egui::Sides::new().height(28.0).show(
            ui,
            |ui| title(ui, &capitalised(feature.id().kind.name())),
            |ui| delete = widgets::icon_button(ui, Icon::TRASH, "Delete", true).clicked(),
        );
        on_map_mut(&mut feature).attributes_ui(ui, &world, true);
        on_map(&before).relations_ui(ui, context)?;
        if feature != before {
            // What was just set on a new feature is what the next one should have too.
            self.sketcher.template().into_iter().for_each(|template| template.clone_from(&feature));
            context.edit_world("Change a feature", |world| world.update(feature))?;
        }
        if delete { self.sketcher.delete_selection(context) } else { Ok(()) }
    }

    fn layers_ui(&mut self, ui: &mut Ui) {
        let style = &mut self.style;
        let switches = [
            (&mut style.relief, "Relief", "Sunlight and shadows"),
            (&mut style.water, "Water", "The sea, lakes and rivers"),
            (&mut style.vegetation, "Plants", "Trees and shrubs"),
            (&mut style.roads, "Roads", "Roads and bridges"),
            (&mut style.towns, "Towns", "Streets, buildings and fields"),
            (&mut style.contours, "Contours", "Lines of equal height"),
            (&mut self.shows_paint, "My paint", "The ecotopes as you painted them"),
            (&mut self.shows_lines, "My lines", "The ridges, rivers and outlines as you drew them"),
        ];
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.columns(2, |columns| {
            for (index, (on, label, help)) in switches.into_iter().enumerate() {
                columns[index % 2].checkbox(on, label).on_hover_text(help);
            }
        });
        ui.add_space(6.0);
        const NO_MASK: &str = "none";
        let masks = &self.preview.masks;
        let names: Vec<String> = [NO_MASK.into()]
            .into_iter()
            .chain(masks.iter().map(|(name, _)| name.clone()))
            .collect();
        if !names.contains(&self.mask) {
            self.mask = NO_MASK.into();
        }
        widgets::choice(ui, "Mask", &mut self.mask, &names);
        self.style.mask = masks.iter().find(|(name, _)| *name == self.mask).map(|(_, mask)| *mask);
        ui.add_space(6.0);
    }

    fn findings_ui(&mut self, ui: &mut Ui) {
        let findings = &self.preview.findings;
        let (mut visit, mut check) = (None, false);
        foldout(ui, "Checks", true, |ui| {
            let palette = Palette::of(ui);
            if findings.is_empty() && self.preview.activity().is_none() {
                widgets::remark(
                    ui,
                    Icon::CHECK,
                    palette.good,
                    if self.preview.check == Check::Done {
                        "The full check found nothing wrong."
                    } else {
                        "Everything you drew is built."
                    },
                );
            } else if findings.is_empty() {
                note(ui, "Looking for anything that could not be built…");
            }
            for finding in findings.iter().take(MAX_LISTED) {
                let colour = if finding.severity == Severity::Inconsistent {
                    palette.danger
                } else {
                    palette.warning
                };
                let row = widgets::remark_button(ui, Icon::WARNING, colour, &finding.message);
                if row.on_hover_text("Show it on the map").clicked() {
                    visit = Some(finding.at_m);
                }
            }
            if findings.len() > MAX_LISTED {
                note(ui, &format!("and {} more, marked on the map", findings.len() - MAX_LISTED));
            }
            if self.preview.check != Check::Done {
                let running = self.preview.check == Check::Running;
                let stop = format!("Checking, {:.0}%. Stop", 100.0 * self.preview.check_fraction());
                if running {
                    ui.ctx().request_repaint_after_secs(0.2);
                }
                let button = Button::new(if running { &stop } else { "Run a full check" })
                    .wide()
                    .enabled(running || self.preview.activity().is_none());
                check = button
                    .show(ui)
                    .on_hover_text(
                        "Measures every river, road, building and plant against the others",
                    )
                    .clicked();
            }
        });
        if check {
            self.preview.toggle_check();
        }
        if let (Some(place), Some(camera)) = (visit, &mut self.camera) {
            const CLOSE_M_PER_POINT: f64 = 2.0;
            (camera.centre, camera.units_per_point) =
                (place, camera.units_per_point.min(CLOSE_M_PER_POINT));
            self.fitted = false;
        }
    }
}
