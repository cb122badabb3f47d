//! The shape and the bed of one sample of ground.

/// Steps in which a rise of one in one is stored.
const RISE_STEPS: f32 = 2048.0;

/// What colouring a sample takes besides its height, packed small.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Facet {
    rise: [i16; 2],
    hollow: i16,
    bed: u8,
    thread: u8,
}

impl Facet {
    /// Of one cell among rows of heights this wide, given its shares of river bed and of narrow streams.
    #[inline(always)]
    pub(crate) fn new(
        heights_m: &[f32],
        cell: usize,
        width: usize,
        spacing_m: f32,
        shares: [f32; 2],
    ) -> Self {
        let steps = 0.5 * RISE_STEPS / spacing_m;
        let rise = |step: usize| ((heights_m[cell + step] - heights_m[cell - step]) * steps) as i16;
        let bend =
            |step: usize| heights_m[cell + step] + heights_m[cell - step] - 2.0 * heights_m[cell];
        let hollow = (0.5 * (bend(1) + bend(width)) * steps) as i16;
        let [bed, thread] = shares.map(|share| (255.0 * share) as u8);
        Self { rise: [rise(1), rise(width)], hollow, bed, thread }
    }

    /// The rise per metre, eastward and southward.
    pub(crate) fn rise(self) -> [f32; 2] {
        self.rise.map(|steps| f32::from(steps) * (1.0 / RISE_STEPS))
    }

    /// How far the samples around stand above it, as a rise over run.
    pub(crate) fn hollow(self) -> f32 {
        f32::from(self.hollow) * (1.0 / RISE_STEPS)
    }

    /// The share of the sample that is river bed.
    pub(crate) fn bed(self) -> f32 {
        f32::from(self.bed) * (1.0 / 255.0)
    }

    /// The share of the sample covered by streams too narrow to cut at this spacing.
    pub(crate) fn thread(self) -> f32 {
        f32::from(self.thread) * (1.0 / 255.0)
    }
}
