//! A quick check of an adapter against the CPU, for drivers that compile a shader wrongly and say nothing.

use super::Interpreter;
use crate::eval::{Evaluator, Land, home_frame};
use crate::grid::Raster;
use crate::{Error, Result};

/// Between them they read tiles and the heap, visit cells, halve them, and take sines and logarithms.
const PROGRAMMES: [&str; 4] = [
    "plus(fftGen(3), smooth(gauss(0.75)))",
    "multiply(sin(fftGen(2.5)), myLog(plus(sphere(0.5), 2)))",
    "plus(midpoint, dunes)",
    "terrace(hills)",
];
const SAMPLES: usize = 33;
/// As a share of a programme's range. Rounding is a hundred times less, and a wrong shader far more.
const TOLERANCE: f32 = 0.01;

impl Interpreter {
    /// The largest difference from the CPU as a share of a programme's range; an error if that is too large.
    pub(crate) fn check_against_cpu(&self) -> Result<f32> {
        let lands = PROGRAMMES.map(|text| Land::new(&text.parse().expect("it is valid"), 0));
        let requests = lands.each_ref().map(|land| (land, home_frame(SAMPLES)));
        judge(&self.read(&requests)?, &Evaluator::default().raw(&requests))
    }
}

fn judge(on_gpu: &[Option<Raster>], on_cpu: &[Raster]) -> Result<f32> {
    let mut worst = 0.0_f32;
    for ((found, wanted), text) in on_gpu.iter().zip(on_cpu).zip(PROGRAMMES) {
        let wrong = || Error::Gpu(format!("the GPU and the CPU disagree on {text}"));
        let [low, high] = wanted.range();
        for (found, wanted) in found.as_ref().ok_or_else(wrong)?.cells().iter().zip(wanted.cells())
        {
            let gap = (found - wanted).abs() / (high - low);
            if gap.is_nan() || gap > TOLERANCE {
                return Err(wrong());
            }
            worst = worst.max(gap);
        }
    }
    Ok(worst)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval::gpu::Gpu;

    #[test]
    fn a_sound_adapter_passes_and_one_wrong_sample_fails() {
        let worst = Interpreter::new(Gpu::request().unwrap()).unwrap().check_against_cpu().unwrap();
        assert!(worst < 0.1 * TOLERANCE, "{worst}");

        let right = Raster::from_fn([4, 4], |column, _| column as f32);
        for wrong in [1.1, f32::NAN] {
            let mut found = right.clone();
            found[[1, 1]] = wrong;
            assert!(judge(&[Some(found)], std::slice::from_ref(&right)).is_err());
        }
        assert!(judge(&[None], &[right]).is_err());
    }
}
