//! `landrace build`

use std::path::PathBuf;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::reading::one_of;
use super::world::WorldArguments;
use super::{arguments, console};
use crate::Result;
use crate::formats::{ExportOptions, ExtraMap, MAX_PICTURE_SIDE, MAX_SIDE, Target, export};
use crate::world::Edition;

/// Expand a world through its five layers and export it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  landrace build island.toml -o out --size 4097
  landrace build island.toml -o ue --for unreal --maps colour,flow
  landrace build island.toml -o farm --size 16385 --tiles 4 --only 2,1")]
pub(super) struct Build {
    #[command(flatten)]
    world: WorldArguments,
    /// The folder to write into
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// Samples along the longer side, over all tiles
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().size, value_parser = arguments::side::<MAX_SIDE>)]
    size: usize,
    /// The program that will read the files
    #[arg(long = "for", value_name = "TARGET", default_value = "plain", ignore_case = true, value_parser = one_of::<Target>())]
    target: Target,
    /// More maps to write, with commas between them
    #[arg(long, value_name = "NAMES", value_delimiter = ',', ignore_case = true, value_parser = maps())]
    maps: Vec<&'static [ExtraMap]>,
    /// Cut the maps into N x N tiles; running it again resumes
    #[arg(long, value_name = "N")]
    tiles: Option<usize>,
    /// Build only the tile in column I and row J, counted from 0; tile 0,0 brings the whole-world files
    #[arg(long, value_name = "I,J", requires = "tiles", value_parser = tile)]
    only: Option<[usize; 2]>,
    /// Let tiles abut without repeating their border row (plain and gis; unreal's always do)
    #[arg(long, requires = "tiles")]
    no_overlap: bool,
    /// Pixels along the longer side of preview.png [default: the size, up to 1025]
    #[arg(long, value_name = "N", value_parser = arguments::side::<MAX_PICTURE_SIDE>)]
    preview_size: Option<usize>,
    /// How far a glTF's terrain may stray from the heights [default: half the distance between samples]
    #[arg(long, value_name = "METRES")]
    max_error: Option<f32>,
    /// Put up to this many plants in a glTF scene as instances [default: simple meshes, which every program shows]
    #[arg(long, value_name = "N")]
    max_instances: Option<usize>,
    /// Merge the most alike ground materials down to this many weight layers, such as 4 or 8
    #[arg(long, value_name = "N")]
    layers: Option<usize>,
    /// Make opposite edges join, so that the maps tile
    #[arg(long)]
    wrap: bool,
    /// Leave the plants out of a world that has about more than this
    #[arg(long, value_name = "N", default_value_t = ExportOptions::default().max_plants)]
    max_plants: u64,
}

impl Build {
    pub(super) fn run(self) -> Result<()> {
        let options = ExportOptions {
            size: self.size,
            target: self.target,
            tiles: self.tiles,
            only: self.only,
            shared_borders: !self.no_overlap,
            maps: self.maps.concat(),
            preview_size: self.preview_size,
            max_error_m: self.max_error,
            max_instances: self.max_instances.unwrap_or(ExportOptions::MERGED_PLANTS),
            max_layers: self.layers,
            wrap: self.wrap,
            max_plants: self.max_plants,
        };
        let world = self.world.load()?;
        // Refuse wrong options before the planning, not after it.
        options.samples(world.size_m)?;
        let (findings, report) = self.world.with_landscape(&world, |landscape, progress| {
            Ok((landscape.findings(), export(landscape, &self.output, &options, progress)?))
        })?;
        if world.edition < Edition::NEWEST {
            console::note(format_args!(
                "This world is built by edition {}, as it was saved. `landrace upgrade` moves it to edition {}, which can change its land.",
                world.edition,
                Edition::NEWEST
            ));
        }
        findings.iter().for_each(console::note);
        report.notes.iter().for_each(console::note);
        report.files.iter().try_for_each(|file| console::wrote(file))?;
        if !report.instructions.is_empty() && self.only.is_none() {
            console::note(format_args!("\n{}", report.instructions.trim_end()));
        }
        Ok(())
    }
}

fn maps() -> impl TypedValueParser<Value = &'static [ExtraMap]> {
    let names = ExtraMap::ALL.iter().map(|map| map.name()).chain(["all"]).map(PossibleValue::new);
    PossibleValuesParser::new(names.chain([PossibleValue::new("color").hide(true)])).map(|name| {
        let name = name.to_lowercase().replace("color", "colour");
        ExtraMap::ALL
            .iter()
            .find(|map| map.name() == name)
            .map_or(ExtraMap::ALL, std::slice::from_ref)
    })
}

fn tile(text: &str) -> Result<[usize; 2], String> {
    let parsed = text
        .split_once(',')
        .and_then(|(column, row)| Some([column.trim().parse().ok()?, row.trim().parse().ok()?]));
    parsed.ok_or_else(|| "give a column and a row, counted from 0, such as 2,1".into())
}
