//! Chooses which blocks to draw, by how far their meshes and textures would be off on the screen.
//!
//! Four children replace their parent only when all are ready. They begin as an exact copy of its
//! surface and morph into their own, and morph back before they go, so nothing pops. Where
//! neighbours differ, a skirt hangs from the higher edge past the lower.

use std::sync::Arc;

use super::block::{Block, CELLS, TEXELS};
use super::cache::{Cached, Clock, Need, Viewpoint};
use super::camera::Bounds;
use super::tile::{Tile, TileMap};
use super::workers::Job;
use crate::world::Point;

/// A block splits when its mesh would be off by more pixels than this.
const MESH_ERROR_PX: f32 = 2.0;
/// It also splits when one of its texels would cover more pixels than this.
const TEXEL_PX: f32 = 2.2;
/// However rough the land, mesh cells are not made smaller than this.
const MIN_CELL_PX: f32 = 3.0;
/// Land out of sight is kept this much coarser, for its shadows and for a turn of the head.
const UNSEEN_COARSENESS: f32 = 5.0;
/// A split block joins again only well inside the limits, so that it does not flutter.
const JOIN_BELOW: f32 = 0.8;
const MORPH_SECONDS: f32 = 0.4;

/// One block to draw.
pub(super) struct Piece {
    pub block: Arc<Block>,
    /// What it morphs from, while it does.
    pub parent: Option<Arc<Block>>,
    pub morph: f32,
    pub skirt_m: f32,
    pub bounds: Bounds,
}

/// A block in memory.
pub(super) struct Node {
    pub block: Arc<Block>,
    /// 0 while it is drawn itself, and 1 when its children have taken their own shape.
    pub split: f32,
}

/// The quadtree of blocks.
#[derive(Default)]
pub(super) struct Terrain {
    pub nodes: TileMap<Cached<Node>>,
    /// Nearest first.
    pub pieces: Vec<Piece>,
    pub morphing: bool,
    /// Of the last choice.
    clock: Clock,
}

/// What a block takes from the blocks above it.
#[derive(Clone, Copy)]
struct Descent<'a> {
    parent: Option<&'a Arc<Block>>,
    morph: f32,
    /// Whether the parent wants its children at all.
    wanted: bool,
    /// The need of the parent, which is how much its children are missed.
    urgency: f32,
}

impl Terrain {
    /// Chooses the pieces for a viewpoint, and adds what is missing or out of date to `needs`.
    pub(super) fn choose(&mut self, view: &Viewpoint, needs: &mut Vec<Need>) {
        self.pieces.clear();
        (self.morphing, self.clock) = (false, view.clock);
        let first_need = needs.len();
        for root in view.roots() {
            if self.claim(root, None, f32::MAX, view, needs) {
                self.visit(
                    root,
                    Descent { parent: None, morph: 1.0, wanted: true, urgency: f32::MAX },
                    view,
                    needs,
                );
            }
        }
        // Distances are not negative, so they order as their bits do.
        self.pieces.sort_by_cached_key(|piece| piece.bounds.distance_m().to_bits());
        self.hang_skirts(needs.len() > first_need);
    }

    /// Marks a block as in use, asks for it if need be, and says whether there is one to draw.
    fn claim(
        &mut self,
        tile: Tile,
        parent: Option<&Arc<Block>>,
        urgency: f32,
        view: &Viewpoint,
        needs: &mut Vec<Need>,
    ) -> bool {
        let parent_is_current =
            parent.is_none() || self.nodes[&tile.parent()].version == view.version;
        let cached = self.nodes.get_mut(&tile);
        if parent_is_current && cached.as_ref().is_none_or(|cached| cached.version != view.version)
        {
            needs.push(Need {
                urgency,
                job: Job::Block(tile, parent.cloned()),
                replaces: cached.is_some(),
            });
        }
        cached.map(|cached| cached.used = view.clock).is_some()
    }

    fn visit(&mut self, tile: Tile, descent: Descent, view: &Viewpoint, needs: &mut Vec<Need>) {
        let Node { block, split } = &self.nodes[&tile].item;
        let (block, mut split) = (block.clone(), *split);
        let bounds = view.camera.bounds(tile.min(), tile.max(), block.range_m);
        let need = need(&block, &bounds, view).min(descent.urgency);
        let wanted =
            descent.wanted && tile.level > 0 && need > if split > 0.0 { JOIN_BELOW } else { 1.0 };
        if wanted || split > 0.0 {
            let children = tile.children();
            let ready = children.map(|child| self.claim(child, Some(&block), need, view, needs))
                == [true; 4];
            // Land that is far too coarse, as when a view opens, sharpens faster.
            let step = view.elapsed_seconds / MORPH_SECONDS * need.clamp(1.0, 16.0);
            if !ready {
                split = 0.0;
            } else if wanted && descent.morph == 1.0 {
                split = (split + step).min(1.0);
            } else if !wanted && children.iter().all(|child| self.nodes[child].item.split == 0.0) {
                split = (split - step).max(0.0);
            }
            self.morphing |= ready && split != f32::from(wanted);
            self.nodes.entry(tile).and_modify(|cached| cached.item.split = split);
        }
        if split > 0.0 {
            for child in tile.children() {
                if split < 1.0 {
                    self.nodes.entry(child).and_modify(|cached| cached.item.split = 0.0);
                }
                self.visit(
                    child,
                    Descent { parent: Some(&block), morph: split, wanted, urgency: need },
                    view,
                    needs,
                );
            }
        } else {
            let parent = descent.parent.filter(|_| descent.morph < 1.0).cloned();
            self.pieces.push(Piece { block, parent, morph: descent.morph, skirt_m: 0.0, bounds });
        }
    }

    /// Makes each skirt long enough for the roughest neighbour; longer while the land is `changing`.
    fn hang_skirts(&mut self, changing: bool) {
        let Some(top_level) = self.pieces.iter().map(|piece| piece.block.tile.level).max() else {
            return;
        };
        let index_of: TileMap<usize> = self
            .pieces
            .iter()
            .enumerate()
            .map(|(index, piece)| (piece.block.tile, index))
            .collect();
        let error_m = |piece: &Piece| {
            piece.parent.as_ref().map_or(0.0, |parent| parent.error_m).max(piece.block.error_m)
        };
        let mut errors_m: Vec<f32> = self.pieces.iter().map(error_m).collect();
        for (index, piece) in self.pieces.iter().enumerate() {
            let tile = piece.block.tile;
            for (right, below) in [(1, 0), (-1, 0), (0, 1), (0, -1)] {
                let beside = Tile { column: tile.column + right, row: tile.row + below, ..tile };
                let mut covering = std::iter::successors(Some(beside), |tile| {
                    (tile.level < top_level).then(|| tile.parent())
                });
                if let Some(&other) = covering.find_map(|tile| index_of.get(&tile)) {
                    errors_m[index] = errors_m[index].max(error_m(&self.pieces[other]));
                    errors_m[other] = errors_m[other].max(error_m(piece));
                }
            }
        }
        for (piece, error_m) in self.pieces.iter_mut().zip(errors_m) {
            let cells = if changing { 8.0 } else { 1.0 };
            piece.skirt_m =
                3.0 * error_m + cells * (piece.block.tile.size_m() / CELLS as f64) as f32;
        }
    }

    /// The height at which the ground, or the water over it, is drawn.
    pub(super) fn top_at(&self, at: Point) -> Option<f32> {
        let piece = self
            .pieces
            .iter()
            .find(|piece| Tile::containing(at, piece.block.tile.level) == piece.block.tile)?;
        Some(piece.block.height_at(at, piece.morph).max(piece.block.water_near(at)))
    }

    /// A tile's block, if it is drawn or is the ancestor of one that is.
    pub(super) fn current_block(&self, tile: Tile) -> Option<&Block> {
        self.nodes
            .get(&tile)
            .filter(|cached| cached.used == self.clock)
            .map(|cached| &*cached.item.block)
    }

    /// The heights within a tile, from the finest block in memory that covers it.
    pub(super) fn range_m(&self, tile: Tile, top_level: u8) -> Option<[f32; 2]> {
        std::iter::successors(Some(tile), |tile| (tile.level < top_level).then(|| tile.parent()))
            .find_map(|tile| self.nodes.get(&tile))
            .map(|cached| cached.item.block.range_m)
    }
}

/// How far past the limits a block is; above 1 it should split.
fn need(block: &Block, bounds: &Bounds, view: &Viewpoint) -> f32 {
    let size_m = block.tile.size_m() as f32;
    let scale_px = view.frustum.scale_px(bounds.distance_m()) / view.coarseness;
    let mesh = (block.error_m * view.camera.vertical_scale / MESH_ERROR_PX)
        .min(size_m / CELLS as f32 / (2.0 * MIN_CELL_PX));
    let texture = size_m / TEXELS as f32 / TEXEL_PX;
    let hidden = block.drowned || !view.frustum.touches(bounds);
    scale_px * mesh.max(texture) / if hidden { UNSEEN_COARSENESS } else { 1.0 }
}
