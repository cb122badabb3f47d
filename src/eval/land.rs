//! A programme made ready to give heights.

use std::sync::{Arc, OnceLock, Weak};

use super::cpu::{Machine, Memo};
use super::range::Range;
use super::tape::Tape;
use super::{Evaluator, THUMBNAIL_SAMPLES, home_frame, lower::lower};
use crate::grid::seams::{Seams, Tiling};
use crate::grid::sheet::tiled;
use crate::grid::{Raster, Window};
use crate::programme::Programme;

/// The endless land of one programme at one seed. Cloning is cheap.
///
/// Windows are in frames. A sample depends only on its position and the window's spacing, never on
/// the window's extent or the number of threads; detail finer than the spacing is left out.
#[derive(Clone, Debug)]
pub struct Land {
    shared: Arc<Shared>,
    evaluator: Evaluator,
}

#[derive(Debug)]
struct Shared {
    machine: Machine,
    has_sea: bool,
    range: OnceLock<Range>,
    /// Bare values that screening has already computed.
    thumbnail: OnceLock<Raster>,
}

impl Land {
    /// The seed changes every random terminal at once: other land, same character.
    pub fn new(programme: &Programme, seed: u64) -> Self {
        Self::sharing(programme, seed, Weak::new())
    }

    /// As [`new`](Self::new), sharing work with the other lands of a memo for as long as that lives.
    pub(crate) fn sharing(programme: &Programme, seed: u64, memo: Weak<Memo>) -> Self {
        let (mut graph, result) = lower(programme, seed);
        let machine = Machine::new(
            Tape::new(&graph, result),
            graph.at_home(result).map(|twin| Tape::new(&graph, twin)),
            memo,
        );
        Self {
            shared: Arc::new(Shared {
                machine,
                has_sea: programme.has_sea(),
                range: OnceLock::new(),
                thumbnail: OnceLock::new(),
            }),
            evaluator: Evaluator::default(),
        }
    }

    /// The same land, computed by `evaluator` and not always by the CPU.
    pub fn on(self, evaluator: &Evaluator) -> Self {
        Self { evaluator: evaluator.clone(), ..self }
    }

    /// Heights between 0 and 1, on one scale for every window.
    pub fn heights(&self, window: &Window) -> Raster {
        if let Some(thumbnail) = self.shared.thumbnail.get()
            && *window == home_frame(THUMBNAIL_SAMPLES)
        {
            return self.scaled(thumbnail);
        }
        if self.evaluator.uses_gpu() {
            return self.scaled(&self.raw(window));
        }
        let range = self.range();
        self.shared.machine.fill(
            window,
            #[inline(always)]
            move |value| range.height(value),
        )
    }

    /// As [`heights`](Self::heights), changed within an eighth of each edge so that opposite edges are equal and the map tiles.
    pub fn wrapped_heights(&self, window: &Window) -> Raster {
        self.wrapped(window, false)(window)
    }

    /// Gives any part of `whole` as it is when that tiles, as heights or as `raw` values.
    pub(crate) fn wrapped(&self, whole: &Window, raw: bool) -> impl Fn(&Window) -> Raster + Sync {
        let source = move |part: &Window| if raw { self.raw(part) } else { self.heights(part) };
        let has_area = whole.size().iter().all(|&side| side > 1);
        let tiling = has_area.then(|| Tiling::new(Seams::of(whole), source));
        let [low, high] = if raw { [f32::MIN, f32::MAX] } else { [0.0, 1.0] };
        move |part| match &tiling {
            Some(tiling) => tiled(part, |tile, _| {
                tiling.heights(tile, source).map(|value| value.max(low).min(high))
            }),
            None => source(part),
        }
    }

    /// The programme's bare values, which are always finite.
    pub fn raw(&self, window: &Window) -> Raster {
        self.evaluator.raw(&[(self, *window)]).remove(0)
    }

    /// The shore on the scale of [`heights`](Self::heights), if the programme ends in `sea`.
    pub fn sea_level(&self) -> Option<f32> {
        self.shared.has_sea.then(|| self.range().height(0.0))
    }

    /// Bare values on the scale of [`heights`](Self::heights).
    pub(crate) fn scaled(&self, raw: &Raster) -> Raster {
        let range = self.range();
        raw.map(|&value| range.height(value))
    }

    /// The window whose bare values, with the home frame's, set the scale.
    pub(crate) fn surroundings() -> Window {
        Range::surroundings()
    }

    /// Sets the scales of many lands at once from `evaluator`'s values, so that the CPU need not find them.
    #[cfg(feature = "app")]
    pub(crate) fn measure_all(lands: &[&Self], evaluator: &Evaluator) {
        let unmeasured = lands.iter().filter(|land| land.shared.range.get().is_none());
        let windows = [home_frame(THUMBNAIL_SAMPLES), Self::surroundings()];
        let requests: Vec<_> =
            unmeasured.flat_map(|&land| windows.map(|window| (land, window))).collect();
        for ([(land, _), _], [home, around]) in
            requests.as_chunks().0.iter().zip(evaluator.raw(&requests).as_chunks().0)
        {
            land.keep_thumbnail(home.clone(), around);
        }
    }

    /// Takes those values, with the home frame at thumbnail size, which spares computing them again for the scale and the picture.
    pub(crate) fn keep_thumbnail(&self, home: Raster, surroundings: &Raster) {
        debug_assert_eq!(home.size(), [THUMBNAIL_SAMPLES; 2]);
        self.shared.range.get_or_init(|| Range::measure(&home, surroundings));
        self.shared.thumbnail.get_or_init(|| home);
    }

    /// Computes the home frame at thumbnail size now, once for both the scale and whoever asks for it.
    pub(crate) fn measure(&self) {
        if self.shared.thumbnail.get().is_none() {
            let [home, around] = [home_frame(THUMBNAIL_SAMPLES), Self::surroundings()];
            self.keep_thumbnail(self.raw_here(&home), &self.raw_here(&around));
        }
    }

    /// Bare values of a small window, on the CPU and this thread.
    pub(crate) fn raw_here(&self, window: &Window) -> Raster {
        self.machine().whole(window)
    }

    /// The bare value that becomes 0.5, and the heights per unit of value around it.
    pub(crate) fn middle_and_scale(&self) -> [f32; 2] {
        self.range().middle_and_scale()
    }

    pub(super) fn machine(&self) -> &Machine {
        &self.shared.machine
    }

    // Measuring stays on the calling thread: a pool thread that stole other work here could wait on itself.
    fn range(&self) -> Range {
        let whole = |window| self.machine().whole(&window);
        *self.shared.range.get_or_init(|| {
            Range::measure(&whole(home_frame(THUMBNAIL_SAMPLES)), &whole(Range::surroundings()))
        })
    }
}
