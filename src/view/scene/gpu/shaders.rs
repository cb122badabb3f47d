//! The WGSL of each pipeline, joined from the files in `shaders/scene`.

macro_rules! joined {
    ($($name:literal)*) => {
        concat!($(include_str!(concat!("../../../../shaders/scene/", $name, ".wgsl"))),*).to_owned()
    };
}

/// One shader module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Shader {
    /// Everything that the first pass and the shadow passes draw.
    Solids,
    /// The sky, the haze and the water.
    Finish,
}

impl Shader {
    pub(super) fn source(self) -> String {
        match self {
            Self::Solids => joined!("frame" "light" "block" "terrain" "grass" "built" "plants"),
            Self::Finish => joined!("frame" "light" "block" "air" "drawn" "compose" "water"),
        }
    }
}
