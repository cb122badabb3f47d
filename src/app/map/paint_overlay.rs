//! Paint in its flat colours, shown from the very frame of a stroke until the land has caught up.

use std::sync::Arc;

use egui::{Color32, Painter, Rect, TextureHandle};

use crate::app::pictures::{WHOLE, image, upload};
use crate::grid::Raster;
use crate::world::World;

const OPACITY: u8 = 190;

/// A texture, with the two worlds that it was made from.
#[derive(Default)]
pub(super) struct PaintOverlay(Option<(TextureHandle, Arc<World>, Option<Arc<World>>)>);

impl PaintOverlay {
    /// Covers `sheet` with the paint of `world` where it differs from that of `pictured`, or everywhere with none.
    pub(super) fn paint(
        &mut self,
        painter: &Painter,
        sheet: Rect,
        world: &Arc<World>,
        pictured: Option<&Arc<World>>,
    ) {
        if pictured.is_some_and(|pictured| Arc::ptr_eq(pictured, world)) {
            return;
        }
        self.0.take_if(|(_, of, over)| {
            !Arc::ptr_eq(of, world) || over.as_ref().map(Arc::as_ptr) != pictured.map(Arc::as_ptr)
        });
        let (texture, ..) = self.0.get_or_insert_with(|| {
            let colours = image(&differences(world, pictured.map(Arc::as_ref)));
            (upload(painter.ctx(), colours), world.clone(), pictured.cloned())
        });
        painter.image(texture.id(), sheet, WHOLE, Color32::WHITE);
    }
}

fn differences(world: &World, pictured: Option<&World>) -> Raster<[u8; 4]> {
    let colour = |world: &World, cell: [usize; 2]| {
        world.legend[usize::from(world.sketch[cell])].ecotope.colour
    };
    let pictured = pictured.filter(|pictured| pictured.sketch.size() == world.sketch.size());
    Raster::from_fn(world.sketch.size(), |column, row| {
        let new @ [red, green, blue] = colour(world, [column, row]);
        [
            red,
            green,
            blue,
            if pictured.is_some_and(|pictured| colour(pictured, [column, row]) == new) {
                0
            } else {
                OPACITY
            },
        ]
    })
}
