//! Breeding: variation, screening, steering, lineage and matching a target.
//!
//! ```
//! use landrace::breed::{Breeder, Steering};
//!
//! let (mut breeder, steering) = (Breeder::default(), Steering::default());
//! let first = breeder.first(&steering, 7);
//! let favourite = first.programmes()[2].clone();
//! let second = breeder.next(&first, &[favourite], &steering, 7);
//! assert_eq!(second.programmes().len(), 12);
//! ```

mod breeder;
mod choose;
mod grow;
mod litter;
mod looks;
mod matching;
mod niche;
mod phenotype;
mod population;
mod preference;
mod primitive;
mod set;
mod simplify;
mod steering;
#[cfg(test)]
mod tests;
mod vary;

pub use breeder::Breeder;
pub(crate) use looks::presets as look_presets;
pub use matching::{DEFAULT_MATCH_GENERATIONS, Match, character_distance, match_character};
pub use population::{GALLERY_SIZE, Generation, Population};
pub use primitive::Primitive;
pub use set::OperatorSet;
pub use simplify::simplify;
pub use steering::{Hold, Steering, Wishes};
