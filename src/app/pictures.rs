//! Thumbnails of programmes as textures, drawn in the background and remembered.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use egui::epaint::RectShape;
use egui::{Color32, ColorImage, Context, Rect, TextureHandle, TextureOptions, Ui, pos2};
use rayon::prelude::*;

use super::theme::{self, Palette};
use super::worker::{Job, Worker};
use crate::eval::{Land, THUMBNAIL_SAMPLES, home_frame};
use crate::grid::{Raster, Window};
use crate::programme::Programme;
use crate::support::parallel::par_map;
use crate::view::thumbnail::{GpuPainter, Shading, in_gallery};
use crate::world::Ecotope;
use crate::{Error, Progress, Result};

/// The sizes drawn, in samples a side; the smallest that is sharp on screen is used.
const SIZES: [usize; 6] = [65, THUMBNAIL_SAMPLES, 193, 257, 385, 513];
/// Past this, pictures that are not on screen are forgotten, oldest first.
const MEMORY_BYTES: usize = 96 << 20;
pub(super) const WHOLE: Rect = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));

#[derive(Clone, Debug)]
enum Subject {
    Programme(Programme),
    Ecotope(Box<Ecotope>),
}

/// One picture to draw.
#[derive(Clone, Debug)]
pub(super) struct Thumbnail {
    subject: Subject,
    seed: u32,
    /// Fixes the level of detail instead of suiting it to the screen.
    samples: Option<usize>,
}

impl Thumbnail {
    pub(super) fn new(programme: &Programme) -> Self {
        Self { subject: Subject::Programme(programme.clone()), seed: 0, samples: None }
    }

    pub(super) fn of(ecotope: &Ecotope) -> Self {
        let unnamed = Ecotope { name: String::new(), colour: [0; 3], ..ecotope.clone() };
        Self { subject: Subject::Ecotope(Box::new(unnamed)), seed: 0, samples: None }
    }

    pub(super) fn at(self, seed: u32, samples: usize) -> Self {
        Self { seed, samples: Some(samples), ..self }
    }

    fn key(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        format!("{self:?}").hash(&mut hasher);
        hasher.finish()
    }

    fn ecotope(&self) -> Ecotope {
        match &self.subject {
            Subject::Programme(programme) => {
                Ecotope { seed: self.seed, ..Ecotope::of_thumbnail(programme) }
            }
            Subject::Ecotope(ecotope) => Ecotope::clone(ecotope),
        }
    }

    /// The land of its first picture.
    fn land(&self) -> Land {
        match &self.subject {
            Subject::Programme(programme) => Land::new(programme, self.seed.into()),
            Subject::Ecotope(ecotope) => {
                Land::new(&ecotope.programme, ecotope.seed_in(self.seed.into()))
            }
        }
    }

    /// The ecotope that colours that picture.
    fn first_ecotope(&self, land: &Land) -> Ecotope {
        match &self.subject {
            Subject::Programme(programme) => Ecotope::at_true_scale(programme, land),
            Subject::Ecotope(ecotope) => Ecotope::clone(ecotope),
        }
    }

    /// The window of its programme that it shows.
    fn window(&self, samples: usize) -> Window {
        match &self.subject {
            Subject::Programme(_) => home_frame(samples),
            Subject::Ecotope(ecotope) => ecotope.in_frames(&home_frame(samples)),
        }
    }

    fn draw(&self, Level { is_finished, samples }: Level, progress: &Progress) -> Result<Drawing> {
        // An ecotope that is being edited may not be valid yet, which its editor says.
        if let Some(ecotope) =
            is_finished.then(|| self.ecotope()).filter(|it| it.validate().is_ok())
        {
            return in_gallery(&ecotope, samples, progress)
                .map(|picture| Drawing::new(&picture, &ecotope));
        }
        let land = self.land();
        let ecotope = self.first_ecotope(&land);
        Ok(Drawing::new(
            &Shading::of(&ecotope, &land).picture(&land, &self.window(samples)),
            &ecotope,
        ))
    }
}

struct Drawing {
    image: ColorImage,
    size: LandSize,
}

/// How wide the land in a picture is, and how high above its lowest dry ground.
#[derive(Clone, Copy)]
pub(super) struct LandSize {
    pub width_m: f64,
    pub relief_m: f32,
}

impl Drawing {
    fn new(picture: &Raster<[u8; 4]>, ecotope: &Ecotope) -> Self {
        let [low_m, high_m] = ecotope.elevation_m;
        let size = LandSize { width_m: ecotope.frame_m, relief_m: high_m - low_m.max(0.0) };
        Self { image: image(picture), size }
    }
}

/// How far a picture has come. The greater takes the place of the lesser.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Level {
    /// Whether it is what the layers make, and not the bare heights.
    is_finished: bool,
    samples: usize,
}

struct Entry {
    texture: TextureHandle,
    size: LandSize,
    level: Level,
    last_shown: u64,
}

#[derive(Clone)]
struct Request {
    key: u64,
    thumbnail: Thumbnail,
    level: Level,
}

/// A request's key and level, and its picture.
type Done = (u64, Level, Drawing);

pub(super) struct Pictures {
    worker: Worker<(Vec<Request>, Option<GpuPainter>), Done>,
    /// Draws on the GPU, once there is one worth using.
    pub gpu: Option<GpuPainter>,
    drawn: HashMap<u64, Entry>,
    /// Missing from this frame.
    wanted: Vec<Request>,
    /// The key and level of what the worker was last given.
    requested: Vec<(u64, Level)>,
    /// The picture at each place on the screen, in the last frame and in this one.
    placed: [HashMap<[i32; 3], u64>; 2],
    frame: u64,
}

impl Pictures {
    pub(super) fn new(ctx: &Context) -> Self {
        Self {
            worker: Worker::spawn(ctx, draw_all),
            gpu: None,
            drawn: HashMap::new(),
            wanted: Vec::new(),
            requested: Vec::new(),
            placed: Default::default(),
            frame: 0,
        }
    }

    /// Draws the picture in `rect`, or its place until it is ready.
    pub(super) fn paint(&mut self, ui: &Ui, rect: Rect, thumbnail: Thumbnail) {
        if !ui.is_rect_visible(rect) {
            return;
        }
        let pixels = rect.width() * ui.pixels_per_point();
        let sharp = SIZES
            .into_iter()
            .find(|&size| size as f32 >= 0.95 * pixels)
            .unwrap_or(SIZES[SIZES.len() - 1]);
        let (key, samples) = (thumbnail.key(), thumbnail.samples.unwrap_or(sharp));
        let have = self.drawn.get(&key).map(|entry| entry.level).unwrap_or_default();
        let last = Level { is_finished: samples >= THUMBNAIL_SAMPLES, samples };
        // The bare heights come first, so that a click answers at once.
        let first = Level {
            is_finished: false,
            samples: if self.gpu.is_some() { samples } else { samples.min(THUMBNAIL_SAMPLES) },
        };
        for level in [first, last] {
            if have < level
                && !self.wanted.iter().any(|request| request.key == key && request.level == level)
            {
                self.wanted.push(Request { key, thumbnail: thumbnail.clone(), level });
            }
        }
        // What was here a moment ago stays until its successor is ready, so nothing flickers.
        let place = [rect.left(), rect.top(), rect.width()].map(|at| at as i32);
        let key = self.placed[0].get(&place).copied().filter(|_| have.samples == 0).unwrap_or(key);
        self.placed[1].insert(place, key);
        self.drawn.entry(key).and_modify(|entry| entry.last_shown = self.frame);
        paint_texture(ui, rect, self.drawn.get(&key).map(|entry| &entry.texture));
    }

    /// `None` until the picture is drawn.
    pub(super) fn land_size(&self, thumbnail: &Thumbnail) -> Option<LandSize> {
        self.drawn.get(&thumbnail.key()).map(|entry| entry.size)
    }

    /// Takes in what the worker has drawn.
    pub(super) fn begin_frame(&mut self, ctx: &Context, failures: &mut Vec<Error>) {
        self.frame += 1;
        for (key, level, drawing) in self.worker.receive(failures) {
            if self.drawn.get(&key).is_none_or(|old| old.level < level) {
                let texture = upload(ctx, drawing.image);
                let size = drawing.size;
                self.drawn.insert(key, Entry { texture, size, level, last_shown: self.frame });
            }
        }
    }

    /// Requests what this frame lacked. Pictures are not finished while a gallery `is_breeding`, which needs every thread.
    pub(super) fn end_frame(&mut self, is_breeding: bool) {
        self.placed = [std::mem::take(&mut self.placed[1]), HashMap::new()];
        let mut wanted = std::mem::take(&mut self.wanted);
        wanted.retain(|request| !(is_breeding && request.level.is_finished));
        if wanted.iter().any(|request| !self.requested.contains(&(request.key, request.level)))
            || (is_breeding && self.requested.iter().any(|(_, level)| level.is_finished))
        {
            self.requested = wanted.iter().map(|request| (request.key, request.level)).collect();
            wanted.sort_by_key(|request| request.level);
            self.worker.request((wanted, self.gpu.clone()));
        }
        while self.drawn.values().map(|entry| 4 * entry.level.samples.pow(2)).sum::<usize>()
            > MEMORY_BYTES
        {
            let hidden = self.drawn.iter().filter(|(_, entry)| entry.last_shown < self.frame);
            let Some((&oldest, _)) = hidden.min_by_key(|(_, entry)| entry.last_shown) else {
                break;
            };
            self.drawn.remove(&oldest);
            self.requested.retain(|&(key, _)| key != oldest);
        }
    }

    /// Whether every picture of the last frame was there, at some size.
    pub(super) fn were_all_shown(&self) -> bool {
        !self.placed[0].is_empty()
            && self.placed[0].values().all(|key| self.drawn.contains_key(key))
    }

    pub(super) fn is_busy(&self) -> bool {
        self.worker.is_busy()
    }
}

fn draw_all((requests, gpu): (Vec<Request>, Option<GpuPainter>), job: &Job<Done>) -> Result<()> {
    requests.chunk_by(|a, b| a.level == b.level).try_for_each(|requests| {
        job.progress.check()?;
        let level = requests[0].level;
        let gpu = gpu.as_ref().filter(|_| !level.is_finished);
        let is_home = |request: &&Request| {
            request.thumbnail.window(level.samples) == home_frame(level.samples)
        };
        let (for_gpu, mut for_cpu): (Vec<_>, Vec<_>) =
            requests.iter().partition(|request| gpu.is_some() && is_home(request));
        if let Some(gpu) = gpu.filter(|_| !for_gpu.is_empty()) {
            let lands = par_map(&for_gpu, |request| request.thumbnail.land());
            Land::measure_all(&lands.iter().collect::<Vec<_>>(), gpu.evaluator());
            let ecotopes = par_map(for_gpu.iter().zip(&lands), |(request, land)| {
                request.thumbnail.first_ecotope(land)
            });
            let shaded = |(land, ecotope): (&Land, _)| (land.clone(), Shading::of(ecotope, land));
            let lands: Vec<_> = lands.iter().zip(&ecotopes).map(shaded).collect();
            let pictures = gpu.paint(&lands, &home_frame(level.samples));
            for ((request, ecotope), picture) in for_gpu.iter().zip(&ecotopes).zip(pictures) {
                match picture {
                    Some(picture) => {
                        job.answer((request.key, level, Drawing::new(&picture, ecotope)))
                    }
                    None => for_cpu.push(request),
                }
            }
        }
        for_cpu.par_iter().with_max_len(1).try_for_each(|request| {
            job.progress.check()?;
            job.answer((request.key, level, request.thumbnail.draw(level, &job.progress)?));
            Ok(())
        })
    })
}

pub(super) fn image(picture: &Raster<[u8; 4]>) -> ColorImage {
    ColorImage::from_rgba_unmultiplied(picture.size(), picture.cells().as_flattened())
}

pub(super) fn upload(ctx: &Context, image: ColorImage) -> TextureHandle {
    ctx.load_texture("picture", image, TextureOptions::LINEAR)
}

/// The rounding that suits a picture of this size.
pub(super) fn rounding(rect: Rect) -> u8 {
    if rect.width() > 100.0 { theme::CARD_ROUNDING } else { theme::ROUNDING }
}

/// Draws a picture, or a blank in its place until there is one.
pub(super) fn paint_texture(ui: &Ui, rect: Rect, texture: Option<&TextureHandle>) {
    let filled = |colour| RectShape::filled(rect, rounding(rect), colour);
    ui.painter().add(match texture {
        Some(texture) => filled(Color32::WHITE).with_texture(texture.id(), WHOLE),
        None => filled(Palette::of(ui).raised),
    });
}
