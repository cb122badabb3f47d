//! How an ecotope's look and its materials are kept in step.
//!
//! Each look has the built-in materials that suit it, and colours those itself. Any other material brings its own colour.

use glam::Vec3;

use super::{Ecotope, Edition, Material, Materials, Season};
use crate::grid::sample::{lerp, smoothstep};
use crate::programme::{Look, Programme, Scenery};
use crate::support::colour::{oklab, srgb};

const SNOW: &str = "snow";
/// Where the snow starts on an ecotope that names it, if its look has none.
const USUAL_SNOW_LINE: f32 = 0.72;

impl Materials {
    /// The built-in materials that a look passes for.
    pub(crate) fn suiting(look: &Look) -> Self {
        let (flat, steep, high) = match look.scenery {
            Scenery::Hills | Scenery::Karst | Scenery::Islands => ("grass", "rock", None),
            Scenery::Alpine => ("meadow", "rock", None),
            Scenery::Canyon => ("desert", "sandstone", None),
            Scenery::Dunes => ("sand", "sand", None),
            Scenery::Volcanic => ("steppe", "basalt", Some("ash")),
            Scenery::Lunar => ("gravel", "scree", None),
            Scenery::Alien => ("clay", "basalt", None),
        };
        let (usual, turf) = (Look::of(look.scenery), |look: &Look| {
            oklab(look.ground[1]).midpoint(oklab(look.ground[2]))
        });
        let flats = ["grass", "steppe", "desert", "sand", "clay", "gravel", "ash"];
        Self::new(
            nearest(turf(look), turf(&usual), &flats).unwrap_or(flat),
            nearest(oklab(look.rock), oklab(usual.rock), &["rock", "sandstone", "basalt"])
                .unwrap_or(steep),
            if look.has_snow() { Some(SNOW) } else { high },
        )
    }
}

/// The built-in material of a list that is most like a colour, once that has strayed far from the usual one.
fn nearest(colour: Vec3, usual: Vec3, names: &[&'static str]) -> Option<&'static str> {
    const FAR: f32 = 0.07;
    // Hue tells more of what the ground is than lightness does.
    let apart = |other: Vec3| ((colour - other) * Vec3::new(0.5, 1.0, 1.0)).length();
    let gap = |name: &str| {
        // Saved ecotopes that name no materials get these, so the colours that decide must never change.
        Edition::Second
            .catalogue()
            .material(name)
            .map_or(f32::MAX, |material| apart(oklab(material.colour(Season::Summer))))
    };
    names.iter().copied().filter(|_| apart(usual) > FAR).min_by(|a, b| gap(a).total_cmp(&gap(b)))
}

impl Ecotope {
    /// Its programme's look, with its own moisture and trees, and the colours of any materials that are not that look's.
    pub fn look(&self) -> Look {
        self.look_among(&[])
    }

    /// As [`look`](Self::look), in a world that defines the `shared` materials.
    pub(crate) fn look_among(&self, shared: &[Material]) -> Look {
        let mut look = self.programme.look();
        let (suiting, Materials { flat, steep, high }) =
            (Materials::suiting(&look), &self.materials);
        let brought = |name: &str, suiting: &str| {
            let declared =
                shared.iter().chain(&self.own_materials).find(|known| known.is_called(name));
            let built_in = || {
                Edition::NEWEST.catalogue().material(name).filter(|known| !known.is_called(suiting))
            };
            declared.or_else(built_in).map(|material| material.colour(Season::Summer))
        };
        if let Some(colour) = brought(flat, &suiting.flat) {
            look.ground = [-0.05, -0.02, 0.0, 0.02, 0.045]
                .map(|lighter| srgb(oklab(colour) + lighter * Vec3::X));
        }
        look.rock = brought(steep, &suiting.steep).unwrap_or(look.rock);
        match high.as_deref() {
            Some(SNOW) if look.has_snow() => {}
            Some(SNOW) => look.snow_line = USUAL_SNOW_LINE,
            _ => look.snow_line = 1.0,
        }
        if let Some(colour) = high
            .as_deref()
            .filter(|name| *name != SNOW)
            .and_then(|name| brought(name, suiting.high.as_deref().unwrap_or_default()))
        {
            (look.ground[3], look.ground[4]) = (colour, colour);
        }
        Look { moisture: self.moisture, tree_cover: self.tree_cover, ..look }
    }

    /// The rise over run at which half of its ground is rock. Hard rock shows on the steepest slopes that a land has,
    /// so it shows sooner on one that is gentler than the look's kind of place at its boldest.
    pub(crate) fn bare_slope_at_scale(&self, look: &Look) -> f32 {
        const MOST_EASED: f32 = 1.9;
        let relief_m = (self.elevation_m[1] - self.elevation_m[0]).max(1.0);
        let gentleness =
            (look.scenery.relief() * self.frame_m as f32 / relief_m).clamp(1.0, MOST_EASED);
        look.bare_slope / lerp(1.0, gentleness, smoothstep(0.2, 0.5, self.hardness))
    }

    /// Gives it a look. Each part whose colour changes gets the material that suits the new one.
    pub fn set_look(&mut self, look: Look) {
        let (old, was_suiting) = (self.look(), Materials::suiting(&self.programme.look()));
        self.programme = self.programme.with_look(look);
        let look = self.programme.look();
        let suiting = Materials::suiting(&look);
        let Materials { flat, steep, high } = &mut self.materials;
        if look.ground != old.ground || *flat == was_suiting.flat {
            *flat = suiting.flat;
        }
        if look.rock != old.rock || *steep == was_suiting.steep {
            *steep = suiting.steep;
        }
        if look.ground[3..] != old.ground[3..]
            || look.snow_line != old.snow_line
            || *high == was_suiting.high
        {
            *high = suiting.high;
        }
        (self.moisture, self.tree_cover) = (look.moisture, look.tree_cover);
    }

    /// Its programme in the look and the rock that the ecotope has, to breed from.
    pub fn as_parent(&self) -> Programme {
        let mut look = self.look();
        (look.geology.hardness, look.geology.detail) = (self.hardness, self.detail);
        if look == self.programme.look() {
            self.programme.clone()
        } else {
            self.programme.with_look(look)
        }
    }
}
