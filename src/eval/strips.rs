//! A lattice laid out so that the CPU reads eight of its rows as one vector.

pub(super) const LANES: usize = 8;

/// One column of a strip.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
pub(super) struct Stack(pub [f32; LANES]);

/// Strips of eight rows, each stored column by column. The last row is repeated to fill the last strip.
#[derive(Debug)]
pub(super) struct Strips {
    width: usize,
    stacks: Vec<Stack>,
}

impl Strips {
    /// From `cells` in rows of `width`.
    pub(super) fn new(cells: &[f32], width: usize) -> Self {
        let mut stacks = Vec::with_capacity(cells.len() / LANES + width);
        for strip in cells.chunks(LANES * width) {
            let rows: [&[f32]; LANES] = std::array::from_fn(|row| {
                &strip[(row * width).min(strip.len() - width)..][..width]
            });
            stacks.extend((0..width).map(|column| Stack(rows.map(|row| row[column]))));
        }
        Self { width, stacks }
    }

    #[inline]
    pub(super) fn strip(&self, strip: usize) -> &[Stack] {
        &self.stacks[strip * self.width..][..self.width]
    }
}
