//! The few kinds of work that every operator is made of, and their formulae.
//!
//! Formulae are free of branches and of fused multiply-adds, so the compiler vectorises them and
//! every processor gives the same bits.

pub(super) mod dissection;
pub(super) mod home;
pub(super) mod lattice;
pub(super) mod math;
pub(super) mod octaves;
pub(super) mod pattern;
pub(super) mod point;
pub(super) mod profile;

use dissection::{Dissection, Surface};
use home::Home;
use lattice::Filter;
use octaves::{Bands, Octaves};
use pattern::Pattern;
use point::Point;

/// One step of work. `Source` names a field that the step reads away from its own samples:
/// a node in the graph, or a stage on the tape.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kernel<Source> {
    Constant(f32),
    /// A function of the inputs at the same sample, and of two constants.
    Point(Point, [f32; 2]),
    /// Periodic tiles, summed over octaves.
    Bands(Bands),
    /// A function of hashed lattice cells and the inputs, over octaves.
    Pattern(Pattern, [f32; 2], Octaves),
    /// A shape in the home frame, which gives way to the input outside it.
    Home(Home),
    /// The source on the reference lattice, filtered and interpolated.
    Filtered(Source, Filter),
    /// The source's rise per frame along an axis, as seen on a lattice of this spacing.
    Slope {
        source: Source,
        axis: usize,
        spacing: f64,
    },
    /// The modulus of the source's centred transform over the home frame, repeated over the plane.
    Spectrum(Source),
    /// The source at each position moved by the two inputs, in frames.
    Warp(Source),
    /// What rivers make of the source.
    Dissected(Source, Dissection, Surface),
}

impl<Source: Copy> Kernel<Source> {
    /// The same kernel with its source, if it has one, named another way.
    pub(super) fn with_source<Other>(&self, rename: impl FnOnce(Source) -> Other) -> Kernel<Other> {
        match *self {
            Self::Constant(value) => Kernel::Constant(value),
            Self::Point(point, constants) => Kernel::Point(point, constants),
            Self::Bands(bands) => Kernel::Bands(bands),
            Self::Pattern(pattern, constants, octaves) => {
                Kernel::Pattern(pattern, constants, octaves)
            }
            Self::Home(home) => Kernel::Home(home),
            Self::Filtered(source, filter) => Kernel::Filtered(rename(source), filter),
            Self::Slope { source, axis, spacing } => {
                Kernel::Slope { source: rename(source), axis, spacing }
            }
            Self::Spectrum(source) => Kernel::Spectrum(rename(source)),
            Self::Dissected(source, dissection, surface) => {
                Kernel::Dissected(rename(source), dissection, surface)
            }
            Self::Warp(source) => Kernel::Warp(rename(source)),
        }
    }
}
