//! The water layer.

mod course;

pub use course::{LakeBody, Mouth, RiverCourse, RiverPoint};
