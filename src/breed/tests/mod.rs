mod files;
mod novelty;
mod variation;

use super::phenotype::stats::{likeness, ranks};
use super::*;
use crate::eval::{Evaluator, Land, home_frame};
use crate::grid::Raster;
use crate::programme::{Op, Programme};
use crate::{Error, Progress};

fn parsed(text: &str) -> Programme {
    text.parse().unwrap()
}

fn thumbnail(programme: &Programme) -> Raster {
    Land::new(programme, 0).heights(&home_frame(129))
}

fn alike(a: &Programme, b: &Programme) -> f32 {
    likeness(&ranks(thumbnail(a).cells()), &ranks(thumbnail(b).cells()))
}

fn median(values: Vec<f32>) -> f32 {
    phenotype::stats::quantile(&values, 0.5)
}

#[test]
fn breeding_depends_only_on_its_arguments() {
    let steering = Steering::default();
    let on = |threads: usize, forgetful: bool| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let mut breeder = Breeder::default();
            let mut population = breeder.first(&steering, 3);
            for _ in 0..2 {
                if forgetful {
                    (breeder, population) =
                        (Breeder::default(), Population::parse(&population.to_text()).unwrap());
                }
                population =
                    breeder.next(&population, &population.programmes()[3..5], &steering, 3);
            }
            population
        })
    };
    assert_eq!(on(1, true), on(3, false));
}

#[test]
fn children_stray_further_as_strength_rises() {
    let start = &Population::starters()[0];
    let kinship = |strength: f32| {
        let of_children = |parent: &Programme| {
            let next = Breeder::default().next(
                start,
                std::slice::from_ref(parent),
                &Steering { strength, ..Steering::default() },
                1,
            );
            next.programmes().iter().map(|child| alike(child, parent)).collect::<Vec<_>>()
        };
        median(start.programmes()[..2].iter().flat_map(of_children).collect())
    };
    let [gentle, usual, bold] = [0.0, Steering::default().strength, 1.0].map(kinship);
    assert!(gentle > usual + 0.1 && usual >= 0.5 && usual > bold + 0.1, "{gentle} {usual} {bold}");
}

#[test]
fn pins_stay_rerolls_change_one_place_and_lineages_branch() {
    let (mut breeder, steering) = (Breeder::default(), Steering::default());
    let mut first = breeder.first(&steering, 5);
    first.pin(7, true);
    let second = breeder.next(&first, &first.programmes()[..1], &steering, 5);
    let kept = |a: &Population, b: &Population| {
        (0..12).filter(|&place| a.programmes()[place] == b.programmes()[place]).collect::<Vec<_>>()
    };
    assert_eq!(kept(&first, &second), [7]);

    let mut rerolled = breeder.reroll(&second, 2, &steering, 5);
    assert_eq!(kept(&second, &rerolled), [0, 1, 3, 4, 5, 6, 7, 8, 9, 10, 11]);

    rerolled.go_to(0);
    let branched = breeder.next(&rerolled, &[], &steering, 5);
    assert_eq!(
        branched.generations().map(|generation| generation.parent).collect::<Vec<_>>(),
        [None, Some(0), Some(0)]
    );
    assert_eq!(branched.current(), 2);
}

#[test]
fn wishes_are_heard() {
    let gallery = |wishes: Wishes| {
        Breeder::default()
            .first(&Steering { wishes, ..Steering::default() }, 2)
            .programmes()
            .to_vec()
    };
    let over = |programmes: Vec<Programme>, measure: &dyn Fn(&Programme) -> f32| {
        median(programmes.iter().map(measure).collect())
    };
    let share = |heights: Raster, test: &dyn Fn(&[f32]) -> bool| {
        heights.cells().windows(2).filter(|pair| test(pair)).count() as f32 / 16_640.0
    };

    let flooded = |programme: &Programme| {
        share(Land::new(programme, 0).raw(&home_frame(129)), &|pair| {
            programme.has_sea() && pair[0] < 0.0
        })
    };
    assert!(
        (over(gallery(Wishes { sea: Some(0.6), ..Wishes::default() }), &flooded) - 0.6).abs()
            < 0.06
    );
    assert!(
        gallery(Wishes { sea: Some(0.0), ..Wishes::default() })
            .iter()
            .all(|programme| !programme.has_sea())
    );

    let steep = |programme: &Programme| {
        share(thumbnail(programme), &|pair| (pair[1] - pair[0]).abs() > 0.02)
    };
    let rough = |roughness| {
        over(gallery(Wishes { roughness: Some(roughness), ..Wishes::default() }), &steep)
    };
    assert!(rough(1.0) > 2.0 * rough(0.0));

    let gentle = |programme: &Programme| {
        share(thumbnail(programme), &|pair| {
            (pair[1] - pair[0]).abs() * 128.0 * programme.scenery().relief() < 0.3
        })
    };
    let walkable =
        |walkable| over(gallery(Wishes { walkable: Some(walkable), ..Wishes::default() }), &gentle);
    assert!(walkable(0.95) > walkable(0.1) + 0.2);
}

#[test]
fn the_preference_moves_toward_what_is_picked() {
    let ideal = [1.5, -0.5];
    let distance = |traits: &Vec<f32>| (traits[0] - ideal[0]).hypot(traits[1] - ideal[1]);
    let choice = |centre: f32| {
        let shown: Vec<Vec<f32>> = (0..12)
            .map(|place| vec![centre + 0.5 * (place as f32).cos(), 0.5 * (place as f32).sin()])
            .collect();
        let best =
            (0..12).min_by(|&a, &b| distance(&shown[a]).total_cmp(&distance(&shown[b]))).unwrap();
        preference::Choice { shown, picked: vec![best] }
    };
    let choices = [choice(0.3), choice(0.0)];
    let last_pick = distance(&choices[0].shown[choices[0].picked[0]]);
    assert!(preference::Preference::learn(&choices).unwrap().distance(&ideal) < last_pick);
}

#[test]
fn screening_knows_each_flaw_and_a_lying_thumbnail() {
    for bad in [
        "0.3",
        "rand",
        "step(0)",
        "plane(0)",
        "myDivide(1,minus(fftGen(3),0.5))",
        "myMod(multiply(12,fftGen(3)),1)",
    ] {
        assert!(
            phenotype::flaws::worst_fault(&Land::new(&parsed(bad), 0).raw(&home_frame(129))) >= 1.0,
            "{bad}"
        );
    }
    let fidelity = |text: &str| {
        let land = Land::new(&parsed(text), 0);
        phenotype::fidelity(&land, &land.raw(&home_frame(129)))
    };
    assert!(fidelity("massif") > 0.99 && fidelity("sin(multiply(200,fftGen(2)))") < 0.9);
}

#[test]
fn the_starter_library_is_usable_and_varied() {
    let programmes: Vec<&Programme> = Population::starters()
        .iter()
        .filter(|gallery| gallery.operator_set() != "gentp")
        .flat_map(Population::programmes)
        .collect();
    assert!(programmes.len() >= 24);
    let layouts: Vec<_> =
        programmes.iter().map(|programme| ranks(thumbnail(programme).cells())).collect();
    for (index, programme) in programmes.iter().enumerate() {
        assert!(phenotype::flaws::worst_fault(&thumbnail(programme)) < 1.1, "{programme}");
        assert!(
            layouts[..index].iter().all(|other| likeness(other, &layouts[index]).abs() < 0.9),
            "{programme}"
        );
    }
}

#[test]
fn simplifying_drops_only_what_cannot_be_seen() {
    let simplest = simplify(&parsed(
        "plus(negative(negative(erode(massif(1,0.5,4),0.4,9,2))),multiply(0,dunes(8,0,1)))",
    ));
    assert!(!simplest.root().uses(Op::Dunes) && simplest.root().uses(Op::Erode), "{simplest}");
    let needed = parsed("mix(massif,dunes,0.3)");
    assert_eq!(simplify(&needed), needed);
    assert!(simplify(&parsed("mix(massif,lock(dunes),0)")).root().uses(Op::Lock));
}

#[test]
fn matching_nears_a_target_without_copying_it_and_can_be_stopped() {
    let target = parsed("myPower(fftGen(2.3,5),2)");
    let found = match_character(&thumbnail(&target), 0, 8, &Evaluator::default(), &Progress::new())
        .unwrap();
    let best = &found.population.programmes()[0];
    assert!(found.distances.is_sorted() && found.distances[0] < 0.5, "{:?}", found.distances);
    assert!(
        (character_distance(&thumbnail(best), &thumbnail(&target)).unwrap() - found.distances[0])
            .abs()
            < 1e-3
    );
    assert!(alike(best, &target) < 0.9);

    let cancelled = Progress::new();
    cancelled.cancel();
    assert!(matches!(
        match_character(&thumbnail(&target), 0, 3, &Evaluator::default(), &cancelled),
        Err(Error::Cancelled)
    ));
    let level = match_character(
        &Raster::filled([20; 2], 3.0),
        0,
        3,
        &Evaluator::default(),
        &Progress::new(),
    );
    assert!(level.unwrap_err().to_string().contains("level"));
}
