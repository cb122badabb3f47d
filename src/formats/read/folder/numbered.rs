//! Tiles that have only a column and a row in their names. Their edges tell how they were counted.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::formats::read::mosaic::{self, Tile};
use crate::formats::read::{MAX_SIDE, Part, ReadOptions, Source, file};
use crate::{Error, Result};

/// The edges of this many tiles are the evidence.
const MAX_COMPARED: usize = 16;
/// Another way of counting must join this much better to displace the usual one.
const CLEAR_GAIN: f64 = 0.7;

/// Tiles by their two numbers, x first.
type Set<'a> = BTreeMap<[usize; 2], &'a PathBuf>;

/// A tile's west and east edges, and its north and south ones.
type Edges = [[Vec<f32>; 2]; 2];

#[derive(Clone, Copy)]
struct Counting {
    row_first: bool,
    northward: bool,
}

impl Counting {
    /// A tile's column and row, with rows running south.
    fn place(self, [a, b]: [usize; 2]) -> [i64; 2] {
        let [column, row] =
            if self.row_first { [b, a] } else { [a, b] }.map(|number| number as i64);
        [column, if self.northward { -row } else { row }]
    }
}

pub(super) fn join(folder: &Path, paths: &[PathBuf], options: &ReadOptions) -> Result<Source> {
    let set = height_set(folder, paths)?;
    let (mut edges, mut sizes, mut model) = (BTreeMap::new(), BTreeMap::new(), None);
    // Those nearest the first corner, so that they have neighbours both ways.
    let mut by_distance: Vec<_> = set.iter().collect();
    by_distance.sort_by_key(|(numbers, _)| numbers[0] + numbers[1]);
    for (&numbers, path) in by_distance {
        let source = file::open(path, options)?;
        if edges.len() < MAX_COMPARED {
            edges.insert(numbers, edges_of(&source).map_err(|error| error.within(path.display()))?);
        }
        sizes.insert(numbers, source.size);
        model.get_or_insert(source);
    }
    let model = model.expect("a set has tiles");
    let (counting, shares_border) = counting(&edges);

    // Each column is as wide as its tiles, and the last may be narrower.
    let mut starts = [BTreeMap::new(), BTreeMap::new()];
    for (axis, starts) in starts.iter_mut().enumerate() {
        let sides: BTreeMap<i64, usize> = sizes
            .iter()
            .map(|(&numbers, size)| (counting.place(numbers)[axis], size[axis]))
            .collect();
        if let Some((numbers, _)) = sizes
            .iter()
            .find(|(numbers, size)| sides[&counting.place(**numbers)[axis]] != size[axis])
        {
            return Err(Error::invalid(format!(
                "{} is not of the size of its neighbours. Keep the tiles of one map in the folder",
                set[numbers].display()
            )));
        }
        let (mut start, mut before) = (0, None);
        for (&line, &side) in &sides {
            let missing = before.map_or(0, |before: i64| (line - before - 1) as usize);
            start += missing * (model.size[axis] - usize::from(shares_border));
            starts.insert(line, start);
            (start, before) = (start + side - usize::from(shares_border), Some(line));
        }
    }
    let first =
        |numbers: [usize; 2]| [0, 1].map(|axis| starts[axis][&counting.place(numbers)[axis]]);
    let size = [0, 1].map(|axis| {
        sizes.iter().map(|(&numbers, size)| first(numbers)[axis] + size[axis]).max().unwrap_or(0)
    });
    if size.iter().any(|&side| side > 4 * MAX_SIDE) {
        return Err(Error::invalid(
            "the tiles' numbers lie too far apart for one map. Keep adjoining tiles in the folder",
        ));
    }
    let tile = |(&numbers, path): (&[usize; 2], &&PathBuf)| {
        Tile::at(path, options, first(numbers).map(|index| index as f64), sizes[&numbers])
    };
    let mut source = mosaic::joined(size, set.iter().map(tile).collect(), model);
    source.notes.push(format!(
        "By their edges, the tiles' names give the {} first, rows are counted {}, and neighbours {}.",
        if counting.row_first { "row" } else { "column" },
        if counting.northward { "northward" } else { "southward" },
        if shares_border { "share their borders" } else { "abut" },
    ));
    Ok(source)
}

/// The only set of numbered files, or the one that is called heights.
fn height_set<'a>(folder: &Path, paths: &'a [PathBuf]) -> Result<Set<'a>> {
    let mut sets: BTreeMap<String, Set> = BTreeMap::new();
    for path in paths {
        let name = path.strip_prefix(folder).unwrap_or(path).to_string_lossy().to_lowercase();
        if let Some((pattern, numbers)) = numbers_in(&name) {
            sets.entry(pattern).or_default().insert(numbers, path);
        }
    }
    let is_heights = |pattern: &String| {
        ["height", "elev", "dem", "dtm"].iter().any(|word| pattern.contains(word))
    };
    if sets.keys().any(is_heights) {
        sets.retain(|pattern, _| is_heights(pattern));
    }
    if sets.len() > 1 {
        let patterns: Vec<&str> = sets.keys().map(String::as_str).collect();
        return Err(Error::invalid(format!(
            "it holds several sets of tiles: {}. Put the heights in a folder of their own",
            patterns.join(", ")
        )));
    }
    sets.into_values().next().ok_or_else(|| {
        Error::invalid("the folder holds no tiles with coordinates, and none numbered as in land_x0_y0.png. Give a file, or a folder of tiles")
    })
}

/// A name with `#` for its last two numbers, and those numbers. They are swapped if letters say that y comes first.
fn numbers_in(name: &str) -> Option<(String, [usize; 2])> {
    let (stem, extension) = name.rsplit_once('.')?;
    fn last_number(text: &str) -> Option<(&str, u32, &str)> {
        let (through, after) = text.split_at(text.rfind(|c: char| c.is_ascii_digit())? + 1);
        let before = through.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((before, through[before.len()..].parse().ok()?, after))
    }
    let (rest, second, after) = last_number(stem)?;
    let (before, first, between) = last_number(rest)?;
    let numbers = if before.ends_with('y') && between.ends_with('x') {
        [second, first]
    } else {
        [first, second]
    };
    Some((format!("{before}#{between}#{after}.{extension}"), numbers.map(|number| number as usize)))
}

fn edges_of(source: &Source) -> Result<Edges> {
    let edge = |axis: usize, index: usize| {
        let mut part = Part::whole(source.size);
        (part.first[axis], part.size[axis]) = (index, 1);
        source.read(part).map(|cells| cells.into_cells())
    };
    Ok([[edge(0, 0)?, edge(0, source.size[0] - 1)?], [edge(1, 0)?, edge(1, source.size[1] - 1)?]])
}

/// The way of counting under which neighbours' edges are most alike, and whether they are then the same.
fn counting(edges: &BTreeMap<[usize; 2], Edges>) -> (Counting, bool) {
    let mismatch = |counting: Counting| {
        let placed: BTreeMap<[i64; 2], &Edges> =
            edges.iter().map(|(&numbers, edges)| (counting.place(numbers), edges)).collect();
        let (mut sum, mut count) = (0.0, 0.0);
        for (&[column, row], own) in &placed {
            for (axis, next) in [[column + 1, row], [column, row + 1]].iter().enumerate() {
                let Some(next) = placed.get(next) else { continue };
                let gaps =
                    own[axis][1].iter().zip(&next[axis][0]).map(|(a, b)| f64::from(a - b).abs());
                gaps.filter(|gap| !gap.is_nan())
                    .for_each(|gap| (sum, count) = (sum + gap, count + 1.0));
            }
        }
        sum / count
    };
    let ways = [(false, false), (false, true), (true, false), (true, true)]
        .map(|(row_first, northward)| Counting { row_first, northward });
    let scored = ways.into_iter().map(|way| (way, mismatch(way)));
    let (best, gap) = scored
        .reduce(|best, other| if other.1 < CLEAR_GAIN * best.1 { other } else { best })
        .expect("there are four ways");
    (best, gap == 0.0)
}
