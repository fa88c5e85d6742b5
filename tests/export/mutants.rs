//! The mutation campaign: our checker and ABC give every mutant the same verdict.

use std::collections::BTreeMap;

use fastrand::Rng;
use synth_controller::{Controller, Edge};
use synth_spec::{Kind, Player, Spec};

use crate::{ROBOTS, abc, is_correct, random, robot, spec, synthesized};

type Mutation = fn(&Spec, Controller, &mut Rng) -> Option<Controller>;

const MUTATIONS: [(&str, Mutation); 5] = [
    ("Flipped edge", flip_edge),
    ("Redirected edge", redirect_edge),
    ("Swapped roots", swap_roots),
    ("Constant root", fix_root),
    ("Skipped goal", skip_goal),
];

fn some_edge<'c>(controller: &'c mut Controller, random: &mut Rng) -> Option<&'c mut Edge> {
    let node = random.choice(&mut controller.table.nodes)?;
    Some(if random.bool() { &mut node.low } else { &mut node.high })
}

fn roots(controller: &mut Controller) -> Vec<&mut Edge> {
    controller.first.roots_mut().chain(controller.later.roots_mut()).collect()
}

fn flip_edge(_: &Spec, mut controller: Controller, random: &mut Rng) -> Option<Controller> {
    some_edge(&mut controller, random)?.0 ^= 1;
    Some(controller)
}

fn redirect_edge(_: &Spec, mut controller: Controller, random: &mut Rng) -> Option<Controller> {
    let target = random.u32(..2 * controller.table.nodes.len() as u32 + 2);
    some_edge(&mut controller, random)?.0 = target;
    Some(controller)
}

fn swap_roots(_: &Spec, mut controller: Controller, random: &mut Rng) -> Option<Controller> {
    let mut roots = roots(&mut controller);
    random.shuffle(&mut roots);
    std::mem::swap(roots.pop()?, roots.pop()?);
    Some(controller)
}

fn fix_root(_: &Spec, mut controller: Controller, random: &mut Rng) -> Option<Controller> {
    *random.choice(roots(&mut controller))? = Edge(random.u32(..2));
    Some(controller)
}

/// A controller that is safe, and pursues another goal when it is this one's turn.
fn skip_goal(spec: &Spec, _: Controller, random: &mut Rng) -> Option<Controller> {
    let mut skipping = spec.clone();
    let all = skipping.constraints.iter_mut();
    let mut goals: Vec<_> =
        all.filter(|c| (c.player, c.kind) == (Player::System, Kind::Justice)).collect();
    random.shuffle(&mut goals);
    goals.pop()?.expr = goals.pop()?.expr;
    synthesized(&skipping)
}

/// Up to `each` different mutants of every kind, as read back from their files. One that the reader
/// refuses as damaged reaches neither checker, and is drawn again.
pub(crate) fn mutants(spec: &Spec, each: usize, seed: u64) -> Vec<(&'static str, Controller)> {
    synthesized(spec).map(|original| mutants_of(spec, &original, each, seed)).unwrap_or_default()
}

pub(crate) fn mutants_of(
    spec: &Spec,
    original: &Controller,
    each: usize,
    seed: u64,
) -> Vec<(&'static str, Controller)> {
    let mut random = Rng::with_seed(seed);
    let (mut all, mut seen) = (Vec::new(), vec![original.clone()]);
    for (kind, mutate) in MUTATIONS {
        let drawn = (0..8 * each).filter_map(|_| mutate(spec, original.clone(), &mut random));
        let stored = drawn.filter_map(|mutant| Controller::from_json(&mutant.to_json()).ok());
        let fresh = stored.filter(|mutant| {
            let is_new = !seen.contains(mutant);
            seen.push(mutant.clone());
            is_new
        });
        all.extend(fresh.take(each).map(|mutant| (kind, mutant)));
    }
    all
}

/// Prints the counts as a table, and returns how many were refuted and how many proved.
fn campaign(specs: &[Spec], each: usize) -> [usize; 2] {
    let mut counts: BTreeMap<&str, [usize; 2]> = BTreeMap::new();
    let of_spec = |(spec, seed)| mutants(spec, each, seed).into_iter().map(move |it| (spec, it));
    let all: Vec<_> = specs.iter().zip(0..).flat_map(of_spec).collect();
    let cases: Vec<_> = all.iter().map(|(spec, (_, mutant))| (*spec, mutant)).collect();
    for ((spec, (kind, mutant)), proved) in all.iter().zip(abc::proves(&cases)) {
        assert_eq!(is_correct(spec, mutant), proved, "{kind} of {}", mutant.to_json());
        counts.entry(kind).or_default()[usize::from(proved)] += 1;
    }
    println!("| Mutation | Mutants | Both refute | Both prove |");
    for (kind, [refuted, proved]) in &counts {
        println!("| {kind} | {} | {refuted} | {proved} |", refuted + proved);
    }
    assert_eq!(counts.len(), MUTATIONS.len());
    [0, 1].map(|verdict| counts.values().map(|count| count[verdict]).sum())
}

fn random_specs(seeds: u64) -> Vec<Spec> {
    (0..seeds).map(|seed| spec(&random::specification(seed, false))).collect()
}

#[test]
fn mutants_of_small_controllers() {
    let [refuted, proved] = campaign(&random_specs(60), 2);
    assert!(refuted > 50 && proved > 50, "{refuted} refuted, {proved} proved");
}

#[test]
fn mutants_of_the_robots() {
    let [refuted, _] = campaign(&ROBOTS.map(robot), 1);
    assert!(refuted >= 15);
}

#[test]
#[ignore = "takes minutes"]
fn the_whole_campaign() {
    campaign(&random_specs(300), 2);
    campaign(&ROBOTS.map(robot), 5);
}
