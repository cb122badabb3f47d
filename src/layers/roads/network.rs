//! The road network: a plane graph of short straight links.
//!
//! Roads only ever meet at nodes. A course that comes near an existing road joins it, and where
//! the two would run side by side the existing one serves for both.

use std::collections::HashSet;

use super::{RoadClass, Spacing};
use crate::grid::plane::{Bounds, Buckets, Segment, Xy, line};

/// The length of a link.
pub(crate) const STEP_M: f64 = 5.0;
/// A course whose edge comes this near to a road's edge joins it.
const CAPTURE_M: f64 = 6.0;
/// A new junction this near to an old one becomes part of it.
const JUNCTION_SNAP_M: f64 = 13.0;

/// What a link is like.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Carriageway {
    pub class: RoadClass,
    pub half_width_m: f64,
    pub max_grade: f32,
    pub paved: bool,
    pub colour: [u8; 3],
    /// The id of the town whose street it is.
    pub town: Option<u32>,
}

/// A place where links meet.
pub(crate) struct Node {
    pub at: Xy,
    /// The links that are still there.
    pub links: Vec<usize>,
}

/// A straight piece of road between two nodes.
pub(crate) struct Link {
    pub ends: [usize; 2],
    pub way: Carriageway,
    pub removed: bool,
}

impl Link {
    /// The end that is not `node`.
    pub fn other(&self, node: usize) -> usize {
        self.ends[usize::from(self.ends[0] == node)]
    }
}

/// All roads and streets, without heights.
#[derive(Default)]
pub(crate) struct Network {
    pub nodes: Vec<Node>,
    pub links: Vec<Link>,
    index: Buckets,
    spacing: Spacing,
}

impl Network {
    pub fn new(spacing: Spacing) -> Self {
        Self { spacing, ..Self::default() }
    }

    /// The centre line of a link.
    pub fn line(&self, link: usize) -> Segment {
        let [from, to] = self.links[link].ends;
        Segment(self.nodes[from].at, self.nodes[to].at)
    }

    /// The links whose surface may reach into a box.
    pub fn links_near(&self, bounds: Bounds) -> impl Iterator<Item = usize> + '_ {
        self.index.near(bounds).filter(|&link| !self.links[link].removed)
    }

    /// The same links, oldest first, for a box of any size.
    pub fn links_in(&self, bounds: Bounds) -> Vec<usize> {
        let mut links = self.index.sorted(bounds);
        links.retain(|&link| !self.links[link].removed);
        links
    }

    /// The node nearest to a place, of the links whose edge is within `gap_m` of it.
    pub fn nearest_node(&self, place: Xy, gap_m: f64) -> Option<usize> {
        let close = |&link: &usize| {
            self.line(link).distance(place) < gap_m + self.links[link].way.half_width_m
        };
        self.nearest_end(self.links_near(Bounds::around(place, gap_m)).filter(close), place)
    }

    /// Of the ends of some links, the one nearest to a place.
    pub fn nearest_end(&self, links: impl IntoIterator<Item = usize>, place: Xy) -> Option<usize> {
        let distance = |node: &usize| self.nodes[*node].at.distance_squared(place);
        links
            .into_iter()
            .flat_map(|link| self.links[link].ends)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    /// A junction or dead end a few steps along the road from a node, or else the node itself.
    pub fn snapped(&self, node: usize) -> usize {
        if self.nodes[node].links.len() != 2 {
            return node;
        }
        let distance = |other: &usize| self.nodes[*other].at.distance(self.nodes[node].at);
        let ends = self.nodes[node]
            .links
            .iter()
            .filter_map(|&link| self.follow(node, link).take(3).map(|(_, next)| next).last());
        let junctions =
            ends.filter(|end| self.nodes[*end].links.len() != 2 && distance(end) < JUNCTION_SNAP_M);
        junctions.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or(node)
    }

    /// Each link and its far node, from `node` by way of `link` to the next junction or dead end.
    pub fn follow(&self, node: usize, link: usize) -> impl Iterator<Item = (usize, usize)> + '_ {
        std::iter::successors(Some((link, self.links[link].other(node))), move |&(last, here)| {
            let [a, b] = self.nodes[here].links[..] else { return None };
            let next = if a == last { b } else { a };
            (here != node).then(|| (next, self.links[next].other(here)))
        })
    }

    /// The first link that a line crosses, leaving out those that touch the given nodes.
    pub fn first_crossed(&self, line: Segment, except: &[usize]) -> Option<(usize, f64)> {
        self.links_near(line.bounds())
            .filter(|&link| !self.links[link].ends.iter().any(|end| except.contains(end)))
            .filter_map(|link| Some((link, line.crossing(self.line(link))?)))
            .min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// Adds a course as it is. Its first and last points are the given nodes, or else new ones.
    /// Returns the last node.
    pub fn add(&mut self, course: &[Xy], ends: [Option<usize>; 2], way: Carriageway) -> usize {
        let mut last = ends[0].unwrap_or_else(|| self.add_node(course[0]));
        for (i, &place) in course.iter().enumerate().skip(1) {
            let next =
                ends[1].filter(|_| i + 1 == course.len()).unwrap_or_else(|| self.add_node(place));
            for end in [last, next] {
                self.nodes[end].links.push(self.links.len());
            }
            self.links.push(Link { ends: [last, next], way, removed: false });
            self.index.push(self.line(self.links.len() - 1).bounds().grown(way.half_width_m));
            last = next;
        }
        last
    }

    fn add_node(&mut self, at: Xy) -> usize {
        self.nodes.push(Node { at, links: Vec::new() });
        self.nodes.len() - 1
    }

    /// Takes a link away.
    pub fn remove(&mut self, link: usize) {
        self.links[link].removed = true;
        for end in self.links[link].ends {
            self.nodes[end].links.retain(|&other| other != link);
        }
    }

    /// Puts a junction wherever two links still cross, as a curve eased into a tight corner may.
    pub fn untangle(&mut self) {
        /// A crossing this near to a node is moved onto it.
        const MERGE_M: f64 = 0.4;
        // Splitting adds links, which are looked at too; the bound keeps a degenerate knot from going on for ever.
        for link in 0..2 * self.links.len() {
            let Some(ends) =
                self.links.get(link).filter(|link| !link.removed).map(|link| link.ends)
            else {
                continue;
            };
            let Some((other, share)) = self.first_crossed(self.line(link), &ends) else { continue };
            let place = self.line(link).at(share);
            let near = self
                .nearest_end([link, other], place)
                .filter(|&node| self.nodes[node].at.distance(place) < MERGE_M);
            let junction = near.unwrap_or_else(|| self.add_node(place));
            for split in [link, other] {
                let Link { ends, way, .. } = self.links[split];
                if !ends.contains(&junction) {
                    self.remove(split);
                    for pair in [[ends[0], junction], [junction, ends[1]]] {
                        self.add(&pair.map(|node| self.nodes[node].at), pair.map(Some), way);
                    }
                }
            }
        }
    }

    /// The nodes that can be reached from some, without leaving a box.
    pub fn reachable(&self, from: Vec<usize>, within: Bounds) -> HashSet<usize> {
        let mut reached: HashSet<usize> = from.iter().copied().collect();
        let mut open = from;
        while let Some(node) = open.pop() {
            for next in self.nodes[node].links.iter().map(|&link| self.links[link].other(node)) {
                if within.holds(self.nodes[next].at) && reached.insert(next) {
                    open.push(next);
                }
            }
        }
        reached
    }

    /// Adds a course of points [`STEP_M`] apart, with a junction wherever it meets a road.
    pub fn lay(&mut self, course: &[Xy], way: Carriageway) {
        let captors: Vec<Option<usize>> = course
            .iter()
            .map(|&place| self.nearest_node(place, way.half_width_m + CAPTURE_M))
            .collect();
        let mut spans = Vec::new();
        for span in captors.chunk_by(|a, b| a.is_some() == b.is_some()) {
            let start = spans.last().map_or(0, |last: &std::ops::Range<usize>| last.end);
            spans.push(start..start + span.len());
        }
        // For each span on an old road: the nodes at which the course joins and leaves it.
        let anchors: Vec<Option<[usize; 2]>> = spans
            .iter()
            .map(|span| {
                let nodes: Vec<usize> = captors[span.clone()].iter().flatten().copied().collect();
                (!nodes.is_empty()).then(|| self.anchors(&course[span.clone()], &nodes, way))
            })
            .collect();
        for (i, span) in spans.iter().enumerate().filter(|(i, _)| anchors[*i].is_none()) {
            let before = i.checked_sub(1).and_then(|i| anchors[i]).map(|[_, leave]| leave);
            let after = anchors.get(i + 1).copied().flatten().map(|[join, _]| join);
            self.add_free(&course[span.clone()], [before, after], way);
        }
    }

    fn anchors(&mut self, places: &[Xy], captors: &[usize], way: Carriageway) -> [usize; 2] {
        // Up to this many points on an old road are a crossing of it, not a shared stretch.
        let crossing_points = 7 + (2.0 * way.half_width_m / STEP_M) as usize;
        let mut whole = true;
        for pair in captors.windows(2) {
            let line = Segment(self.nodes[pair[0]].at, self.nodes[pair[1]].at);
            let neighbours = self.nodes[pair[0]]
                .links
                .iter()
                .any(|&link| self.links[link].other(pair[0]) == pair[1]);
            if pair[0] == pair[1] || neighbours {
                continue;
            }
            // The course passes from one old road to another: they must meet somewhere near.
            whole &= self.reachable(vec![pair[0]], line.bounds().grown(20.0)).contains(&pair[1]);
            if !self.reachable(vec![pair[0]], line.bounds().grown(150.0)).contains(&pair[1])
                && line.length() > 0.1
            {
                self.add(
                    &line.samples(STEP_M).collect::<Vec<_>>(),
                    [Some(pair[0]), Some(pair[1])],
                    way,
                );
            }
        }
        if whole && places.len() <= crossing_points {
            let distance = |i: &usize| self.nodes[captors[*i]].at.distance(places[*i]);
            let closest = (0..places.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
            return [self.snapped(captors[closest.unwrap_or(0)]); 2];
        }
        let inward = usize::from(whole);
        [captors[inward], captors[captors.len() - 1 - inward]].map(|node| self.snapped(node))
    }

    /// Adds a stretch that is clear of every road, curving each end into its anchor.
    fn add_free(&mut self, stretch: &[Xy], mut anchors: [Option<usize>; 2], way: Carriageway) {
        const SHORTEST_LOOP_POINTS: usize = 12;
        const EASED_POINTS: usize = 6;
        let mut course = stretch.to_vec();
        for anchor in &mut anchors {
            course.reverse();
            if let Some(node) = anchor {
                let from = course[course.len() - 1];
                if let Some((link, _)) =
                    self.first_crossed(Segment(from, self.nodes[*node].at), &[*node])
                {
                    *node = self.nearest_end([link], from).unwrap_or(*node);
                }
                course.push(self.nodes[*node].at);
            }
        }
        if course.len() < 2
            || (anchors[0].is_some()
                && anchors[0] == anchors[1]
                && course.len() < SHORTEST_LOOP_POINTS)
        {
            return;
        }
        let mut course = self.spacing.in_steps(&course);
        let last = course.len() - 1;
        line::relax(&mut course, 3, |_, i, _| {
            (anchors[0].is_some() && i <= EASED_POINTS)
                || (anchors[1].is_some() && last - i <= EASED_POINTS)
        });
        self.add(&course, anchors, way);
    }
}
