//! Everything in memory for one view, kept under a cap as the camera moves.

use std::sync::Arc;

use rayon::prelude::*;

use super::camera::{Camera, Frustum, Lens};
use super::ground::HeightSource;
use super::props::{PROP_LEVEL, Props, Role};
use super::terrain::{Node, Terrain};
use super::tile::{Tile, TileMap};
use super::workers::{Order, Product, Workers};
use crate::{Progress, Result};

/// The most that blocks and props may take, on the CPU and the GPU together.
pub(super) const MEMORY_CAP_BYTES: usize = 512 << 20;
/// What has not been needed for this long is dropped, even with memory to spare.
const KEEP_SECONDS: f64 = 20.0;
/// Plants smaller than this on the screen are not drawn.
pub(super) const PLANT_CULL_PX: f32 = 2.5;
/// Props are made when something this tall would show.
const USUAL_PROP_HEIGHT_M: f32 = 22.0;
/// Props this near are kept while out of sight, for their shadows.
const PROP_SHADOW_REACH_M: f32 = 300.0;
/// From this many pixels a metre, buildings have all their detail and roads their own meshes.
pub(super) const STREET_SCALE_PX: f32 = 1.5;
/// Without threads of its own, a stage makes this many things between checks of its memory.
const BATCH: usize = 48;
/// Orders are limited to as many things of this size as there is room for.
const LARGE_PRODUCT_BYTES: usize = 400 << 10;
/// The coarsest that a view is made to fit it under the cap.
const MAX_STRAIN: f32 = 64.0;

/// Something in memory.
pub(super) struct Held<T> {
    pub item: T,
    /// Which edition of the ground it shows.
    pub edition: u64,
    /// When it was last needed.
    pub used: Clock,
    bytes: usize,
}

/// A count of updates, and their time.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Clock {
    update: u64,
    seconds: f64,
}

/// An order, and how much it is missed.
pub(super) struct Need {
    pub urgency: f32,
    pub order: Order,
    /// Whether it takes the place of an older edition, and so needs no more memory.
    pub replaces: bool,
}

/// What one update of the stage goes by.
pub(super) struct Viewpoint {
    pub camera: Camera,
    pub frustum: Frustum,
    /// Multiplies the errors allowed on the screen.
    pub coarseness: f32,
    pub elapsed_seconds: f32,
    pub edition: u64,
    pub clock: Clock,
    distance_m: f64,
}

impl Viewpoint {
    fn root_level(&self) -> u8 {
        Tile::level_spanning(self.distance_m)
    }

    pub(super) fn roots(&self) -> impl Iterator<Item = Tile> + use<> {
        Tile::around(self.camera.place(), self.distance_m, self.root_level())
    }
}

/// The blocks and props of one ground.
pub(super) struct Stage {
    pub ground: HeightSource,
    pub terrain: Terrain,
    /// The props that may show or cast a shadow, nearest first.
    pub props_in_view: Vec<Arc<Props>>,
    /// Rises whenever there is something new to draw.
    pub revision: u64,
    pub cap_bytes: usize,
    props: TileMap<Held<Arc<Props>>>,
    edition: u64,
    clock: Clock,
    bytes: usize,
    /// Above 1 while the view needs more than the cap, which makes all of it coarser alike.
    strain: f32,
}

impl Stage {
    pub(super) fn new(ground: HeightSource) -> Self {
        Self {
            ground,
            terrain: Terrain::default(),
            props_in_view: Vec::new(),
            revision: 0,
            cap_bytes: MEMORY_CAP_BYTES,
            props: TileMap::default(),
            edition: 0,
            clock: Clock::default(),
            bytes: 0,
            strain: 1.0,
        }
    }

    /// Changes the ground. The old blocks stay in view until new ones replace them, coarse to fine.
    pub(super) fn revise(&mut self, ground: HeightSource) {
        self.ground = ground;
        self.edition += 1;
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes what the workers have made and gives them new orders. Says whether all is in place.
    pub(super) fn stream(
        &mut self,
        workers: &Workers,
        camera: &Camera,
        lens: &Lens,
        elapsed_seconds: f32,
    ) -> bool {
        for (edition, product) in workers.collect() {
            if edition == self.edition {
                self.store(product);
            }
        }
        let orders = self.update(camera, lens, elapsed_seconds);
        let complete = orders.is_empty() && !self.terrain.morphing;
        workers.post(&self.ground, self.edition, orders);
        complete
    }

    /// Makes all that a view needs before it returns.
    pub(super) fn complete(
        &mut self,
        camera: &Camera,
        lens: &Lens,
        progress: &Progress,
    ) -> Result<()> {
        let mut made = 0;
        loop {
            let mut orders = self.update(camera, lens, 1.0);
            if orders.is_empty() && !self.terrain.morphing {
                return Ok(());
            }
            // The total is not known until the end, so the fraction only nears 1.
            progress.report(made as f32 / (made + orders.len() + 4 * BATCH) as f32)?;
            orders.truncate(BATCH);
            made += orders.len();
            let products: Vec<_> =
                orders.par_iter().map(|order| order.fill(&self.ground)).collect();
            products.into_iter().for_each(|product| self.store(product));
        }
    }

    /// Chooses what to draw, drops what is not needed, and returns what to make, most needed first.
    pub(super) fn update(
        &mut self,
        camera: &Camera,
        lens: &Lens,
        elapsed_seconds: f32,
    ) -> Vec<Order> {
        self.clock = Clock {
            update: self.clock.update + 1,
            seconds: self.clock.seconds + f64::from(elapsed_seconds),
        };
        let view = Viewpoint {
            camera: *camera,
            frustum: camera.frustum(lens),
            coarseness: self.strain,
            elapsed_seconds,
            edition: self.edition,
            clock: self.clock,
            distance_m: self.ground.view_distance_m(),
        };
        let mut needs = Vec::new();
        let (was_morphing, piece_count) = (self.terrain.morphing, self.terrain.pieces.len());
        self.terrain.choose(&view, &mut needs);
        self.revision += u64::from(was_morphing || piece_count != self.terrain.pieces.len());
        let mut in_view = Vec::new();
        for root in view.roots() {
            self.gather_props(root, &view, &mut in_view, &mut needs);
        }
        in_view.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.props_in_view = in_view.into_iter().map(|(_, props)| props).collect();

        self.drop_unused();
        needs.sort_by(|a, b| b.urgency.total_cmp(&a.urgency));
        let strain_step = 1.0 + 0.15 * elapsed_seconds.min(1.0);
        if self.bytes > self.cap_bytes / 10 * 9 {
            // All that is left is in use.
            self.strain *= strain_step;
            self.terrain.morphing = self.strain < MAX_STRAIN;
            self.strain = self.strain.min(MAX_STRAIN);
            needs.retain(|need| need.replaces);
        } else if self.bytes < self.cap_bytes / 3 && needs.is_empty() {
            self.strain = (self.strain / strain_step).max(1.0);
        }
        let mut room = (self.cap_bytes.saturating_sub(self.bytes) / LARGE_PRODUCT_BYTES).max(1);
        needs.retain(|need| {
            need.replaces || room.checked_sub(1).inspect(|&left| room = left).is_some()
        });
        needs.into_iter().map(|need| need.order).collect()
    }

    /// Walks down the quadtree, leaving every branch that is out of sight or too far to show.
    fn gather_props(
        &mut self,
        tile: Tile,
        view: &Viewpoint,
        in_view: &mut Vec<(f32, Arc<Props>)>,
        needs: &mut Vec<Need>,
    ) {
        if !self.ground.has_props(tile.min(), tile.max()) {
            return;
        }
        let Some(range_m) = self.terrain.range_m(tile, view.root_level()) else {
            return;
        };
        let bounds =
            view.camera.bounds(tile.min(), tile.max(), range_m).grown(2.0 * USUAL_PROP_HEIGHT_M);
        let distance_m = bounds.distance_m();
        let need = USUAL_PROP_HEIGHT_M * view.frustum.scale_px(distance_m)
            / (PLANT_CULL_PX * view.coarseness);
        if need < 1.0 || (distance_m > PROP_SHADOW_REACH_M && !view.frustum.touches(&bounds)) {
            return;
        }
        if tile.level > PROP_LEVEL {
            for child in tile.children() {
                self.gather_props(child, view, in_view, needs);
            }
            return;
        }
        let Some(props) = self.claim_props(tile, need.sqrt().min(4.0), view, needs) else {
            return;
        };
        for structure in &props.structures {
            let bounds = props.bounds_of(structure, &view.camera);
            let need =
                view.frustum.scale_px(bounds.distance_m()) / (STREET_SCALE_PX * view.coarseness);
            if let Role::Masses(part) = structure.role
                && need > 1.0
                && view.frustum.touches(&bounds)
            {
                in_view.extend(
                    self.claim_props(part, need, view, needs)
                        .map(|near| (bounds.distance_m(), near)),
                );
            }
        }
        in_view.push((distance_m, props));
    }

    /// Marks a tile's props as in use, and orders them if need be.
    fn claim_props(
        &mut self,
        tile: Tile,
        urgency: f32,
        view: &Viewpoint,
        needs: &mut Vec<Need>,
    ) -> Option<Arc<Props>> {
        let held = self.props.get_mut(&tile);
        if held.as_ref().is_none_or(|held| held.edition != view.edition) {
            needs.push(Need { urgency, order: Order::Props(tile), replaces: held.is_some() });
        }
        let held = held?;
        held.used = view.clock;
        Some(held.item.clone())
    }

    pub(super) fn store(&mut self, product: Product) {
        let (edition, used) = (self.edition, self.clock);
        let (bytes, freed) = match product {
            Product::Block(block) => {
                let (tile, bytes, nodes) = (block.tile, block.bytes(), &mut self.terrain.nodes);
                let split = nodes.get(&tile).map_or(0.0, |held| held.item.split);
                let held = Held { item: Node { block: block.into(), split }, edition, used, bytes };
                (bytes, nodes.insert(tile, held).map_or(0, |old| old.bytes))
            }
            Product::Props(props) => {
                let (tile, bytes) = (props.tile, props.bytes());
                let held = Held { item: props.into(), edition, used, bytes };
                (bytes, self.props.insert(tile, held).map_or(0, |old| old.bytes))
            }
        };
        self.bytes = self.bytes + bytes - freed;
        self.revision += 1;
    }

    fn drop_unused(&mut self) {
        let (now, edition) = (self.clock, self.edition);
        let crowded = self.bytes > self.cap_bytes / 10 * 8;
        let bytes = &mut self.bytes;
        let mut keeps = |used: Clock, held_edition: u64, held_bytes: usize| {
            let keep = used == now
                || (!crowded
                    && held_edition == edition
                    && now.seconds - used.seconds < KEEP_SECONDS);
            *bytes -= if keep { 0 } else { held_bytes };
            keep
        };
        self.terrain.nodes.retain(|_, held| keeps(held.used, held.edition, held.bytes));
        self.props.retain(|_, held| keeps(held.used, held.edition, held.bytes));
    }
}
