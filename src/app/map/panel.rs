//! The panel beside the map: the tool or the selection, the world, its layers and its findings.

use egui::Ui;

use super::MapView;
use super::attributes;
use super::preview::Check;
use super::tools::Tool;
use crate::Result;
use crate::app::history::History;
use crate::app::icons::Icon;
use crate::app::notices::capitalised_sentence;
use crate::app::theme::Palette;
use crate::app::view3d::View3d;
use crate::app::widgets::{self, Button, Slider, capitalised, foldout, length_text, note, title};
use crate::layers::Severity;
use crate::world::{Feature, Link, Season, Town, World};

/// More findings than this are counted, not listed.
const MOST_LISTED: usize = 40;
/// A sketch with this many cells along it is not offered more: the land could not show them.
const FINEST_PAINT_CELLS: usize = 400;

impl MapView {
    pub(super) fn panel_ui(
        &mut self,
        ui: &mut Ui,
        history: &mut History,
        view3d: &mut View3d,
    ) -> Result<()> {
        let mut outcome = match self.sketcher.selected(history.world()) {
            Some(feature) => self.selection_ui(ui, history, feature),
            None => {
                self.tool_ui(ui, history.world());
                Ok(())
            }
        };
        if self.sketcher.tool == Tool::Observer {
            view3d.sight_ui(ui);
        }
        ui.add_space(6.0);
        foldout(ui, "World", true, |ui| {
            outcome = std::mem::replace(&mut outcome, Ok(())).and(world_ui(ui, history))
        });
        foldout(ui, "Show", true, |ui| self.layers_ui(ui));
        self.findings_ui(ui);
        let mut placed = Ok(());
        foldout(ui, "Place on Earth", false, |ui| placed = origin_ui(ui, history));
        outcome.and(placed)
    }

    fn tool_ui(&mut self, ui: &mut Ui, world: &World) {
        let sketcher = &mut self.sketcher;
        let offer = sketcher.tool.offer();
        match sketcher.tool {
            Tool::Brush => title(ui, &format!("Paint {}", sketcher.ecotope.name)),
            Tool::Fill => title(ui, &format!("Fill with {}", sketcher.ecotope.name)),
            _ => title(ui, offer.name),
        };
        note(ui, offer.help);
        if sketcher.tool == Tool::Brush {
            let range = (world.cell_m()[0] / 2.0).ceil()
                ..=(world.size_m[0].max(world.size_m[1]) / 2.0).ceil();
            Slider::metres("Brush radius", range)
                .help("[ and ] change it")
                .show(ui, &mut sketcher.brush_radius_m);
        }
        if let Some(template) = sketcher.template() {
            attributes::ui(ui, template, world, false);
        }
    }

    fn selection_ui(
        &mut self,
        ui: &mut Ui,
        history: &mut History,
        mut feature: Feature,
    ) -> Result<()> {
        let (world, before) = (history.world().clone(), feature.clone());
        let mut delete = false;
        egui::Sides::new().height(28.0).show(
            ui,
            |ui| title(ui, &capitalised(feature.id().kind.name())),
            |ui| delete = widgets::icon_button(ui, Icon::TRASH, "Delete", true).clicked(),
        );
        attributes::ui(ui, &mut feature, &world, true);
        if let Feature::Town(town) = &before {
            links_ui(ui, history, town)?;
        }
        if feature != before {
            // What was just set on a new feature is what the next one should have too.
            self.sketcher.template().into_iter().for_each(|template| template.clone_from(&feature));
            history.edit_world("Change a feature", |world| world.update(feature))?;
        }
        if delete { self.sketcher.delete_selection(history) } else { Ok(()) }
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
            for (index, finding) in findings.iter().take(MOST_LISTED).enumerate() {
                let colour = if finding.severity == Severity::Inconsistent {
                    palette.danger
                } else {
                    palette.warning
                };
                let row = ui
                    .scope(|ui| {
                        widgets::remark(
                            ui,
                            Icon::WARNING,
                            colour,
                            &capitalised_sentence(&finding.message),
                        )
                    })
                    .response;
                let row = ui
                    .interact(row.rect, row.id.with(index), egui::Sense::CLICK)
                    .on_hover_cursor(egui::CursorIcon::PointingHand);
                if row.on_hover_text("Show it on the map").clicked() {
                    visit = Some(finding.at_m);
                }
            }
            if findings.len() > MOST_LISTED {
                note(ui, &format!("and {} more, marked on the map", findings.len() - MOST_LISTED));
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

/// One switch for each other town, to connect it to this one.
fn links_ui(ui: &mut Ui, history: &mut History, town: &Town) -> Result<()> {
    let world = history.world().clone();
    for other in world.towns.iter().filter(|other| other.id != town.id && other.name != town.name) {
        let joins = |link: &&Link| {
            [town, other]
                .iter()
                .all(|end| link.towns.iter().any(|name| world.town_named(name) == Some(end)))
        };
        let link = world.links.iter().find(joins).map(|link| Feature::from(link.clone()).id());
        if ui
            .checkbox(&mut link.is_some(), format!("Road to {}", other.name))
            .on_hover_text("Finds its own way, with no line drawn")
            .changed()
        {
            history.edit_world("Connect towns", |world| match link {
                Some(id) => {
                    world.remove(id);
                    Ok(())
                }
                None => world.add(Link::new(&town.name, &other.name)).map(drop),
            })?;
        }
    }
    Ok(())
}

pub(in crate::app) fn season_ui(ui: &mut Ui, width: f32, history: &mut History) -> Result<()> {
    let mut season = history.world().season;
    let names = Season::ALL.map(|season| capitalised(season.name()));
    let choices: Vec<_> = Season::ALL.into_iter().zip(names.iter().map(String::as_str)).collect();
    if widgets::segmented(ui, width, &mut season, &choices) {
        set(history, "Change the season", |world| world.season = season)?;
    }
    Ok(())
}

fn world_ui(ui: &mut Ui, history: &mut History) -> Result<()> {
    let world = history.world().clone();
    let (mut name, mut seed, mut streams) = (world.name.clone(), world.seed, world.stream_density);
    let field = egui::TextEdit::singleline(&mut name)
        .desired_width(f32::INFINITY)
        .margin(egui::vec2(8.0, 5.0))
        .hint_text("Name");
    let size = format!("{} by {}", length_text(world.size_m[0]), length_text(world.size_m[1]));
    if ui.add(field).accessible_name("World name").on_hover_text(size).changed() {
        set(history, "Rename the world", |world| world.name = name)?;
    }
    season_ui(ui, ui.available_width(), history)?;
    if Slider::percent("Streams", 0.0..=1.0)
        .help("How many streams and lakes arise by themselves")
        .show(ui, &mut streams)
    {
        set(history, "Change the streams", |world| world.stream_density = streams)?;
    }
    let mut refine = false;
    ui.horizontal(|ui| {
        ui.weak("Seed").on_hover_text(
            "Other land of the same character. Seed 0 is the land of the thumbnails",
        );
        // Dragging goes through a float, which cannot hold the largest seeds.
        let mut shown = seed;
        if ui
            .add(egui::DragValue::new(&mut shown).speed(0.05).update_while_editing(false))
            .accessible_name("World seed")
            .changed()
        {
            seed = shown;
        }
        if widgets::icon_button(ui, Icon::DICE, "Try another seed", true).clicked() {
            seed = seed.wrapping_add(1);
        }
        let help = format!(
            "Paint cells are {} across. Halve them to paint smaller shapes",
            length_text(world.cell_m()[0])
        );
        ui.with_layout(egui::Layout::right_to_left(egui::Align::Center), |ui| {
            refine = ui
                .add_enabled(
                    world.sketch.width().max(world.sketch.height()) < FINEST_PAINT_CELLS,
                    egui::Button::new("Finer paint"),
                )
                .on_hover_text(help)
                .clicked()
        });
    });
    if seed != world.seed {
        set(history, "Change the seed", |world| world.seed = seed)?;
    }
    if refine { history.edit_world("Make the paint finer", World::refine_sketch) } else { Ok(()) }
}

fn origin_ui(ui: &mut Ui, history: &mut History) -> Result<()> {
    const OFFERED: [f64; 2] = [10.0, 45.0];
    note(ui, "Of the north-west corner. It places GIS exports.");
    let mut origin = history.world().origin;
    let mut placed = origin.is_some();
    if ui.checkbox(&mut placed, "Set the place").changed() {
        origin = placed.then_some(OFFERED);
    }
    if let Some([longitude, latitude]) = &mut origin {
        Slider::new("Longitude", -180.0..=180.0).unit("°").decimals(4).show(ui, longitude);
        Slider::new("Latitude", -80.0..=80.0).unit("°").decimals(4).show(ui, latitude);
    }
    if origin == history.world().origin {
        return Ok(());
    }
    set(history, "Place the world", |world| world.origin = origin)
}

fn set(history: &mut History, name: &'static str, change: impl FnOnce(&mut World)) -> Result<()> {
    history.edit_world(name, |world| {
        change(world);
        world.validate()
    })
}
