//! Everything in memory for one view, kept under a cap as the camera moves.

use std::sync::Arc;

use super::camera::{Camera, Frustum, Lens};
use super::ground::HeightSource;
use super::props::{PROP_LEVEL, Props, Role};
use super::terrain::{Node, Terrain};
use super::tile::{Tile, TileMap};
use super::workers::{Job, Output, Workers};
use crate::support::parallel::par_map;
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
/// Without threads of its own, a cache makes this many things between checks of its memory.
const BATCH: usize = 48;
/// Jobs are limited to as many things of this size as there is room for.
const LARGE_OUTPUT_BYTES: usize = 400 << 10;
/// The coarsest that a view is made to fit it under the cap.
const MAX_COARSENESS: f32 = 64.0;

/// Something in memory.
pub(super) struct Cached<T> {
    pub item: T,
    /// The version of the ground that it shows.
    pub version: u64,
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

/// A job, and how much it is missed.
pub(super) struct Need {
    pub urgency: f32,
    pub job: Job,
    /// Whether it takes the place of an older version, and so needs no more memory.
    pub replaces: bool,
}

/// What one update of the cache goes by.
pub(super) struct Viewpoint {
    pub camera: Camera,
    pub frustum: Frustum,
    /// Multiplies the errors allowed on the screen.
    pub coarseness: f32,
    pub elapsed_seconds: f32,
    pub version: u64,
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
pub(super) struct SceneCache {
    pub ground: HeightSource,
    pub terrain: Terrain,
    /// The props that may show or cast a shadow, nearest first.
    pub props_in_view: Vec<Arc<Props>>,
    /// Rises whenever there is something new to draw.
    pub revision: u64,
    pub cap_bytes: usize,
    props: TileMap<Cached<Arc<Props>>>,
    /// Rises with each change of the ground.
    version: u64,
    clock: Clock,
    bytes: usize,
    /// Above 1 while the view needs more than the cap, which makes all of it coarser alike.
    coarseness: f32,
}

impl SceneCache {
    pub(super) fn new(ground: HeightSource) -> Self {
        Self {
            ground,
            terrain: Terrain::default(),
            props_in_view: Vec::new(),
            revision: 0,
            cap_bytes: MEMORY_CAP_BYTES,
            props: TileMap::default(),
            version: 0,
            clock: Clock::default(),
            bytes: 0,
            coarseness: 1.0,
        }
    }

    /// Changes the ground. The old blocks stay in view until new ones replace them, coarse to fine.
    pub(super) fn revise(&mut self, ground: HeightSource) {
        self.ground = ground;
        self.version += 1;
    }

    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    /// Takes what the workers have made and gives them new jobs. Says whether all is in place.
    pub(super) fn stream(
        &mut self,
        workers: &Workers,
        camera: &Camera,
        lens: &Lens,
        elapsed_seconds: f32,
    ) -> bool {
        for (version, output) in workers.collect() {
            if version == self.version {
                self.store(output);
            }
        }
        let jobs = self.update(camera, lens, elapsed_seconds);
        let complete = jobs.is_empty() && !self.terrain.morphing;
        workers.post(&self.ground, self.version, jobs);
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
            let mut jobs = self.update(camera, lens, 1.0);
            if jobs.is_empty() && !self.terrain.morphing {
                return Ok(());
            }
            // The total is not known until the end, so the fraction only nears 1.
            progress.report(made as f32 / (made + jobs.len() + 4 * BATCH) as f32)?;
            jobs.truncate(BATCH);
            made += jobs.len();
            let outputs = par_map(&jobs, |job| job.run(&self.ground));
            outputs.into_iter().for_each(|output| self.store(output));
        }
    }

    /// Chooses what to draw, drops what is not needed, and returns what to make, most needed first.
    pub(super) fn update(
        &mut self,
        camera: &Camera,
        lens: &Lens,
        elapsed_seconds: f32,
    ) -> Vec<Job> {
        self.clock = Clock {
            update: self.clock.update + 1,
            seconds: self.clock.seconds + f64::from(elapsed_seconds),
        };
        let view = Viewpoint {
            camera: *camera,
            frustum: camera.frustum(lens),
            coarseness: self.coarseness,
            elapsed_seconds,
            version: self.version,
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
        let step = 1.0 + 0.15 * elapsed_seconds.min(1.0);
        if self.bytes > self.cap_bytes / 10 * 9 {
            // All that is left is in use.
            self.coarseness *= step;
            self.terrain.morphing = self.coarseness < MAX_COARSENESS;
            self.coarseness = self.coarseness.min(MAX_COARSENESS);
            needs.retain(|need| need.replaces);
        } else if self.bytes < self.cap_bytes / 3 && needs.is_empty() {
            self.coarseness = (self.coarseness / step).max(1.0);
        }
        let mut room = (self.cap_bytes.saturating_sub(self.bytes) / LARGE_OUTPUT_BYTES).max(1);
        needs.retain(|need| {
            need.replaces || room.checked_sub(1).inspect(|&left| room = left).is_some()
        });
        needs.into_iter().map(|need| need.job).collect()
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

    /// Marks a tile's props as in use, and asks for them if need be.
    fn claim_props(
        &mut self,
        tile: Tile,
        urgency: f32,
        view: &Viewpoint,
        needs: &mut Vec<Need>,
    ) -> Option<Arc<Props>> {
        let cached = self.props.get_mut(&tile);
        if cached.as_ref().is_none_or(|cached| cached.version != view.version) {
            needs.push(Need { urgency, job: Job::Props(tile), replaces: cached.is_some() });
        }
        let cached = cached?;
        cached.used = view.clock;
        Some(cached.item.clone())
    }

    pub(super) fn store(&mut self, output: Output) {
        let (version, used) = (self.version, self.clock);
        let (bytes, freed) = match output {
            Output::Block(block) => {
                let (tile, bytes, nodes) = (block.tile, block.bytes(), &mut self.terrain.nodes);
                let split = nodes.get(&tile).map_or(0.0, |cached| cached.item.split);
                let cached =
                    Cached { item: Node { block: block.into(), split }, version, used, bytes };
                (bytes, nodes.insert(tile, cached).map_or(0, |old| old.bytes))
            }
            Output::Props(props) => {
                let (tile, bytes) = (props.tile, props.bytes());
                let cached = Cached { item: props.into(), version, used, bytes };
                (bytes, self.props.insert(tile, cached).map_or(0, |old| old.bytes))
            }
        };
        self.bytes = self.bytes + bytes - freed;
        self.revision += 1;
    }

    fn drop_unused(&mut self) {
        let (now, version) = (self.clock, self.version);
        let crowded = self.bytes > self.cap_bytes / 10 * 8;
        let bytes = &mut self.bytes;
        let mut keeps = |used: Clock, cached_version: u64, held_bytes: usize| {
            let keep = used == now
                || (!crowded
                    && cached_version == version
                    && now.seconds - used.seconds < KEEP_SECONDS);
            *bytes -= if keep { 0 } else { held_bytes };
            keep
        };
        self.terrain.nodes.retain(|_, cached| keeps(cached.used, cached.version, cached.bytes));
        self.props.retain(|_, cached| keeps(cached.used, cached.version, cached.bytes));
    }
}
