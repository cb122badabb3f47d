//! The first edition's towns: rings and spokes, with fields in their outer districts.

mod districts;
mod fields;

use crate::grid::plane::{Bounds, Segment, Xy, line, points};
use crate::layers::roads::{LandSampler, Network, Reach, RoadClass, STEP_M, square_crossings};
use crate::layers::urban::secondary::{keep_connected, lay_high_street, passable, prune_stubs};
use crate::layers::urban::{Context, District, Settlement, TownSite, Towns, streets};
use crate::{Progress, Result};
use districts::Border;

pub(super) fn lay_rings(
    towns: &mut Towns,
    town: usize,
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let TownSite { centre, radius_m, .. } = towns.sites[town];
    ground.prepare_where(Bounds::around(centre, radius_m), |at| at.distance(centre) < radius_m);
    let layout = districts::divide(&towns.sites, town, ground, network);
    let id = towns.sites[town].town.id;
    towns.districts.extend(layout.wards.iter().map(|ward| District {
        town: id,
        zone: ward.zone,
        outline: points(&ward.outline),
    }));
    let wards = towns.add_wards(layout.wards);
    let (site, first_link) = (&towns.sites[town], network.links.len());
    lay_borders(site, &layout.borders, ground, network, progress)?;
    for ward in wards {
        progress.check()?;
        streets::grow(towns, ward, ground, network);
    }
    keep_connected(site, &*site.shape, first_link, network);
    prune_stubs(site, network);
    Ok(())
}

pub(super) fn riverbanks(context: &Context) -> Vec<Reach> {
    let near = |site: &TownSite| context.ground.reaches(site.bounds().grown(600.0));
    context.towns.sites.iter().flat_map(near).copied().collect()
}

pub(super) fn till(
    context: &Context,
    settlement: &mut Settlement,
    progress: &Progress,
) -> Result<()> {
    for ward in &context.towns.wards {
        progress.check()?;
        fields::till(ward, context, settlement);
    }
    Ok(())
}

/// Lays the high street and the roads on the borders.
fn lay_borders(
    site: &TownSite,
    borders: &[Border],
    ground: &LandSampler,
    network: &mut Network,
    progress: &Progress,
) -> Result<()> {
    let first_link = network.links.len();

    lay_high_street(site, ground, network, progress)?;
    let main_roads = network.links.len();
    for border in borders {
        let way = site.carriageway(RoadClass::Secondary, border.zone);
        let mut course = line::resampled(&border.line, STEP_M);
        line::relax(&mut course, 10, |_, _, _| true);
        if !shadows_main_road(&course, network, first_link..main_roads) {
            for part in
                passable(site, &square_crossings(&course, way.half_width_m, ground), way, ground)
            {
                network.lay(&part, way);
            }
        }
    }
    keep_connected(site, &*site.shape, first_link, network);
    Ok(())
}

/// Whether a course mostly runs beside a primary road or the high street, which then serves for it.
fn shadows_main_road(
    course: &[Xy],
    network: &Network,
    high_street: std::ops::Range<usize>,
) -> bool {
    const BESIDE_M: f64 = 42.0;
    let beside = |piece: &Segment| {
        network.links_near(Bounds::around(piece.0, BESIDE_M)).any(|link| {
            let line = network.line(link);
            let main =
                network.links[link].way.class == RoadClass::Primary || high_street.contains(&link);
            main && line.distance(piece.0) < BESIDE_M
                && line.direction().dot(piece.direction()).abs() > 0.8
        })
    };
    2 * line::segments(course).filter(beside).count() > course.len()
}
