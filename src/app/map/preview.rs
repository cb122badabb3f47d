//! The live picture of the world: a draft at once, and the finished land when the hand rests.

use std::sync::Arc;

use egui::{Context, Painter};

use super::renderer::{Answer, Renderer, Request};
use crate::Error;
use crate::app::camera::{Camera, Patch};
use crate::app::worker::Worker;
use crate::layers::{self, Finding, Landscape, Planner, Verdict};
use crate::view::map::Mask;
use crate::world::World;

/// The full check of the newest plan's geometry, which is too slow to follow every edit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Check {
    NotAsked,
    Running,
    Done,
}

pub(super) struct Preview {
    worker: Worker<Request, Answer>,
    checker: Worker<Landscape, Vec<Finding>>,
    judge: Worker<Landscape, Vec<Verdict>>,
    requested: Option<Request>,
    overview: Option<Patch>,
    detail: Option<Patch>,
    draft: Option<Patch>,
    /// The newest finished plan, which may be of the world as it was a moment ago.
    pub landscape: Option<Landscape>,
    /// As it was after making that plan.
    pub planner: Planner,
    /// Those of that plan, by name.
    pub masks: Vec<(String, Mask)>,
    pub findings: Vec<Finding>,
    /// On the goals of the newest plan that has been judged.
    pub verdicts: Vec<Verdict>,
    pub check: Check,
    /// The world as the pictures show it.
    pub pictured: Option<Arc<World>>,
}

impl Preview {
    pub(super) fn new(ctx: &Context) -> Self {
        let mut renderer = Renderer::default();
        Self {
            worker: Worker::spawn(ctx, move |request, job| renderer.serve(&request, job)),
            checker: Worker::spawn(ctx, |landscape, job| {
                // On one thread of its own: a check must not hold up a brush.
                let apart = rayon::ThreadPoolBuilder::new().num_threads(1).build();
                let check = || layers::check(&landscape, &job.progress);
                let findings = apart.map_or_else(|_| check(), |pool| pool.install(check));
                findings.map(|findings| job.answer(findings))
            }),
            judge: Worker::spawn(ctx, |landscape, job| {
                layers::judge(&landscape, &job.progress).map(|verdicts| job.answer(verdicts))
            }),
            verdicts: Vec::new(),
            requested: None,
            overview: None,
            detail: None,
            draft: None,
            landscape: None,
            planner: Planner::default(),
            masks: Vec::new(),
            findings: Vec::new(),
            check: Check::NotAsked,
            pictured: None,
        }
    }

    /// Asks for this picture, unless it is the one last asked for.
    pub(super) fn want(&mut self, request: Request) {
        let same = |old: &Request| {
            Arc::ptr_eq(&old.world, &request.world)
                && (old.window, old.style, old.sketching)
                    == (request.window, request.style, request.sketching)
        };
        if !self.requested.as_ref().is_some_and(same) {
            self.requested = Some(request.clone());
            self.worker.request(request);
        }
    }

    /// Takes in what has been made. Gives whether there is a new landscape.
    pub(super) fn receive(&mut self, ctx: &Context, failures: &mut Vec<Error>) -> bool {
        let (mut planned, patch) = (false, |window, image| Some(Patch::new(ctx, window, image)));
        for answer in self.worker.receive(failures) {
            match answer {
                Answer::Planned(landscape, planner) => {
                    (self.planner, self.masks) = (*planner, Mask::all(&landscape));
                    (self.findings, self.check) = (landscape.findings(), Check::NotAsked);
                    self.checker.cancel();
                    if !landscape.world().goals.is_empty() {
                        self.judge.request(landscape.clone());
                    }
                    (self.landscape, planned) = (Some(landscape), true);
                }
                Answer::Pictured(world) => self.pictured = Some(world),
                Answer::Overview(window, image) => self.overview = patch(window, image),
                Answer::Detail(window, image) => {
                    (self.detail, self.draft) = (patch(window, image), None)
                }
                Answer::Draft(window, image) => self.draft = patch(window, image),
            }
        }
        if let (Some(findings), Check::Running) = (self.checker.receive(failures).pop(), self.check)
        {
            (self.findings, self.check) = (findings, Check::Done);
        }
        if let Some(verdicts) = self.judge.receive(failures).pop() {
            self.verdicts = verdicts;
        }
        planned
    }

    /// How much of a running check is done.
    pub(super) fn check_fraction(&self) -> f32 {
        self.checker.progress().fraction()
    }

    /// Starts the full check, or stops one that is running.
    pub(super) fn toggle_check(&mut self) {
        if self.check == Check::Running {
            self.checker.cancel();
            self.check = Check::NotAsked;
        } else if let Some(landscape) = &self.landscape {
            self.checker.request(landscape.clone());
            self.check = Check::Running;
        }
    }

    pub(super) fn paint(&self, painter: &Painter, camera: Camera) {
        for patch in [&self.overview, &self.detail, &self.draft].into_iter().flatten() {
            patch.paint(painter, camera);
        }
    }

    /// What is being worked on, if anything.
    pub(super) fn activity(&self) -> Option<String> {
        let planning = self.worker.is_busy().then(|| self.worker.progress().stage());
        planning.or_else(|| self.judge.is_busy().then(|| "judging the goals".into()))
    }
}
