//! The stage that reads the user's own models.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::SystemTime;

use super::finding::Finding;
use crate::grid::Key;
use crate::world::model::OwnModel;
use crate::world::{Model, Point, Species};

#[derive(Clone, PartialEq)]
pub(super) struct ModelInputs {
    models: Vec<Model>,
    /// When each file was last written, so that one which changes is read again.
    times: Vec<Option<SystemTime>>,
    species: Vec<Species>,
}

impl ModelInputs {
    pub(super) fn new(models: Vec<Model>, species: Vec<Species>) -> Self {
        let files = models.iter().flat_map(|model| &model.files);
        let times = files
            .map(|file| std::fs::metadata(file).and_then(|about| about.modified()).ok())
            .collect();
        Self { models, times, species }
    }
}

/// What plants and buildings are drawn with.
pub(crate) struct Models {
    /// The species in their order, each with its first model if it has any; and then a copy for each further model.
    pub species: Vec<Species>,
    /// For each species, its places in that list.
    variants: Vec<Vec<usize>>,
    /// By the name of their kind.
    pub buildings: BTreeMap<String, Vec<Arc<OwnModel>>>,
    pub findings: Vec<Finding>,
}

impl Models {
    pub(super) fn read(inputs: &ModelInputs) -> Self {
        let variants = (0..inputs.species.len()).map(|index| vec![index]).collect();
        let mut all = Self {
            species: inputs.species.clone(),
            variants,
            buildings: BTreeMap::new(),
            findings: Vec::new(),
        };
        for (name, file) in inputs
            .models
            .iter()
            .flat_map(|model| model.files.iter().map(|file| (&model.replaces, file)))
        {
            match (
                OwnModel::read(file, name),
                inputs.species.iter().position(|species| species.is_called(name)),
            ) {
                (Ok(model), Some(index)) => all.add_plant(index, model),
                (Ok(model), None) => {
                    all.buildings.entry(name.trim().to_lowercase()).or_default().push(model.into())
                }
                (Err(error), _) => all.findings.push(Finding::not_honoured(
                    [0.0; 2],
                    format!("the model {} for {name} is not used: {error}", file.display()),
                )),
            }
        }
        all
    }

    fn add_plant(&mut self, index: usize, model: OwnModel) {
        let [min, max] = model.corners;
        let mut drawn = self.species[index].clone();
        drawn.crown_ratio = 2.0 * min.abs().max(max).with_y(0.0).max_element();
        if drawn.model.replace(model.into()).is_none() {
            self.species[index] = drawn;
        } else {
            self.variants[index].push(self.species.len());
            self.species.push(drawn);
        }
    }

    /// The index in `species` that a plant at a place is drawn with.
    pub(crate) fn of_plant(&self, species: u16, at: Point) -> usize {
        *pick(&self.variants[usize::from(species)], at)
    }

    pub(crate) fn of_building(&self, kind: &str, at: Point) -> Option<&Arc<OwnModel>> {
        self.buildings.get(kind).map(|models| pick(models, at))
    }
}

fn pick<T>(choices: &[T], at: Point) -> &T {
    &choices[(Key::new(at[0].to_bits()).with(at[1].to_bits()).named("model").unit()
        * choices.len() as f64) as usize]
}
