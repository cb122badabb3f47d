//! Suggesting sites for towns, and linking them by road.

use egui::Ui;

use crate::Result;
use crate::app::action::{ViewContext, WorldAction};
use crate::app::widgets::{Button, Slider};
use crate::layers::Landscape;
use crate::world::{Feature, Link, Town};

/// One switch for each other town, to connect it to this one.
pub(super) fn links_ui(ui: &mut Ui, town: &Town, context: &mut ViewContext) -> Result<()> {
    let world = context.world().clone();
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
            context.edit_world("Connect towns", |world| match link {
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

/// `planned` is the plan of the world as it is now, once there is one.
pub(super) fn suggest_ui(
    ui: &mut Ui,
    count: &mut usize,
    planned: Option<&Landscape>,
    context: &mut ViewContext,
) {
    ui.separator();
    Slider::new("Towns to add", 0..=12)
        .help("With none, it only links those that are there")
        .show(ui, count);
    let button =
        Button::new("Suggest towns and link them").wide().enabled(planned.is_some()).show(ui);
    if let Some(landscape) = planned.filter(|_| {
        button.on_hover_text("On gentle, fertile ground, by water where there is any").clicked()
    }) {
        context.request(WorldAction::Settle(Box::new(landscape.clone()), *count));
    }
}
