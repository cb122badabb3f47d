//! Learning what the designer is after from what they picked and passed over.
//!
//! The designer is taken to have an ideal in mind and to pick, more often than not, what is nearest
//! to it. The ideal is the point under which the picks so far are most likely.

/// How surely a nearer thumbnail is preferred, per unit of squared distance.
const DECISIVENESS: f32 = 1.2;
/// Each older generation counts this much less, because tastes drift.
const MEMORY: f32 = 0.8;
/// The pull toward the latest picks, which decides what the choices leave open.
const CAUTION: f32 = 0.2;
const STEPS: usize = 120;

/// One generation's thumbnails, as traits, and which were picked.
pub(super) struct Choice {
    pub shown: Vec<Vec<f32>>,
    pub picked: Vec<usize>,
}

pub(super) struct Preference {
    ideal: Vec<f32>,
}

impl Preference {
    /// From the choices, latest first. `None` until something has been picked.
    pub(super) fn learn(choices: &[Choice]) -> Option<Self> {
        let latest = choices.iter().find(|choice| !choice.picked.is_empty())?;
        let mean = |axis: usize| {
            latest.picked.iter().map(|&pick| latest.shown[pick][axis]).sum::<f32>()
                / latest.picked.len() as f32
        };
        let start: Vec<f32> = (0..latest.shown[0].len()).map(mean).collect();
        let mut preference = Self { ideal: start.clone() };
        for step in 0..STEPS {
            let mut gradient: Vec<f32> = start
                .iter()
                .zip(&preference.ideal)
                .map(|(start, ideal)| 2.0 * CAUTION * (start - ideal))
                .collect();
            let mut weight = 1.0;
            for choice in choices {
                preference.add_gradient(choice, weight, &mut gradient);
                weight *= MEMORY;
            }
            // Steps of a set, shrinking length cannot run away, however far apart the thumbnails are.
            let length = gradient.iter().map(|part| part * part).sum::<f32>().sqrt().max(1e-6);
            let stride = 0.08 * (1.0 - step as f32 / STEPS as f32) / length;
            preference
                .ideal
                .iter_mut()
                .zip(gradient)
                .for_each(|(ideal, part)| *ideal += stride * part);
        }
        Some(preference)
    }

    /// Adds the direction in which this choice grows more likely: toward the picks, from what was expected.
    fn add_gradient(&self, choice: &Choice, weight: f32, gradient: &mut [f32]) {
        let appeal: Vec<f32> = choice
            .shown
            .iter()
            .map(|traits| -DECISIVENESS * self.distance(traits).powi(2))
            .collect();
        let best = appeal.iter().copied().fold(f32::MIN, f32::max);
        let odds: Vec<f32> = appeal.iter().map(|appeal| libm::expf(appeal - best)).collect();
        let total: f32 = odds.iter().sum();
        for (index, (traits, odds)) in choice.shown.iter().zip(odds).enumerate() {
            let surprise = f32::from(choice.picked.contains(&index))
                - choice.picked.len() as f32 * odds / total;
            gradient
                .iter_mut()
                .zip(traits)
                .for_each(|(part, value)| *part += 2.0 * DECISIVENESS * weight * surprise * value);
        }
    }

    /// How far land with these traits is from the ideal.
    pub(super) fn distance(&self, traits: &[f32]) -> f32 {
        self.ideal.iter().zip(traits).map(|(a, b)| (a - b) * (a - b)).sum::<f32>().sqrt()
    }
}
