//! Says a set of states or steps as a short formula over the phrases of a vocabulary.
//!
//! The formula is a disjunction of cubes, which are conjunctions of literals. Each cube is guessed from
//! samples by a beam search, and then checked on the diagrams. A wrong guess gives further samples. So
//! the samples decide only how short the formula is, never whether it is right.

use synth_bdd::Bdd;
use synth_spec::phrases::Literal;

use super::lexicon::{Lexicon, Point};

const MOST_LITERALS: usize = 4;
const BEAM_WIDTH: usize = 12;
/// Samples are the bits of a `u128`. Counterexamples are added to the first ones until it is full.
const FIRST_SAMPLES: usize = 48;
const COUNTEREXAMPLES: usize = 5;

#[derive(Clone)]
pub(super) struct Cube {
    pub(super) literals: Vec<Literal>,
    /// Whether it stands for every value of its subscripts.
    pub(super) quantified: bool,
}

#[derive(Clone)]
pub(super) struct Description {
    /// The most general first.
    pub(super) cubes: Vec<Cube>,
    /// Whether they cover the whole set.
    pub(super) exact: bool,
}

impl Description {
    /// Whether it is exact, with this many cubes at most.
    pub(super) fn is_within(&self, cubes: usize) -> bool {
        self.exact && self.cubes.len() <= cubes
    }
}

/// At most `most` cubes over `literals` and their opposites, which cover what they can of `set` and
/// nothing of `outside`. What is in neither does not matter.
pub(super) fn describe(
    lexicon: &Lexicon,
    literals: &[Literal],
    set: &Bdd,
    outside: &Bdd,
    most: usize,
) -> Description {
    let mut random = fastrand::Rng::with_seed(0);
    let support = lexicon.support(&[set, outside]);
    let mut literals = literals.to_vec();
    literals.retain(|&it| lexicon.phrase(it).variables.iter().all(|id| support.contains(id)));
    let mut far = Samples::new(&literals);
    far.add(&lexicon.sample(outside, FIRST_SAMPLES, &mut random));

    let (mut left, mut covers) = (set.clone(), Vec::new());
    while !left.is_false() && covers.len() < most {
        let (mut inside, mut others) = (Samples::new(&literals), far.clone());
        inside.add(&lexicon.sample(&left, FIRST_SAMPLES, &mut random));
        let cube = loop {
            let Some(guess) = guess(lexicon, &inside, &others) else { break None };
            let wrong = lexicon.all(&guess) & outside;
            if wrong.is_false() {
                break Some(guess);
            }
            if others.count + COUNTEREXAMPLES > u128::BITS as usize {
                break None;
            }
            others.add(&lexicon.sample(&wrong, COUNTEREXAMPLES, &mut random));
        };
        let Some(cube) = cube else { break };
        let (cube, covered) = widened(lexicon, cube, outside);
        left &= !&covered;
        covers.push((cube, covered));
    }
    for at in (0..covers.len()).rev() {
        let others = covers.iter().enumerate().filter(|it| it.0 != at).map(|it| it.1.1.clone());
        if (set & &covers[at].1).is_subset(&set.manager().any(others)) {
            covers.remove(at);
        }
    }
    Description {
        cubes: covers.into_iter().map(|(cube, _)| cube).collect(),
        exact: left.is_false(),
    }
}

/// At most `most` literals that cover all of `set`, and each little of `outside`.
pub(super) fn surround(
    lexicon: &Lexicon,
    literals: &[Literal],
    set: &Bdd,
    outside: &Bdd,
    most: usize,
) -> Option<Vec<Cube>> {
    let mut random = fastrand::Rng::with_seed(0);
    let others = lexicon.sample(outside, 2 * FIRST_SAMPLES, &mut random);
    let count = |points: &[Point], literal| points.iter().filter(|it| it.holds(literal)).count();
    let literals = literals.iter().flat_map(|&it| [it, !it]).map(|it| (it, count(&others, it)));
    let rare = Vec::from_iter(literals.filter(|&(_, wrong)| 4 * wrong <= others.len()));
    let (mut left, mut cubes) = (set.clone(), Vec::new());
    while !left.is_false() && cubes.len() < most {
        let inside = lexicon.sample(&left, FIRST_SAMPLES, &mut random);
        let worth = |&&(it, wrong): &&(Literal, usize)| {
            10_000 * count(&inside, it) / (wrong + lexicon.cost(it))
        };
        let literals = vec![rare.iter().rev().max_by_key(worth).filter(|it| worth(it) > 0)?.0];
        let instances = lexicon.vocabulary.instances(&literals);
        let quantified = instances.is_some();
        instances.unwrap_or(vec![literals.clone()]).iter().for_each(|it| left &= !lexicon.all(it));
        cubes.push(Cube { literals, quantified });
    }
    left.is_false().then_some(cubes)
}

/// The cube without the literals that it does not need, and for every subscript if that is right too.
/// Also what it then covers.
fn widened(lexicon: &Lexicon, mut literals: Vec<Literal>, outside: &Bdd) -> (Cube, Bdd) {
    for at in (0..literals.len()).rev() {
        let shorter = [&literals[..at], &literals[at + 1..]].concat();
        if !shorter.is_empty() && !lexicon.all(&shorter).intersects(outside) {
            literals = shorter;
        }
    }
    literals.sort_by_key(|&it| (it.next, lexicon.phrase(it).reads_next, it.phrase));
    let each = lexicon.vocabulary.instances(&literals).and_then(|instances| {
        let right = |it: &Vec<Literal>| Some(lexicon.all(it)).filter(|it| !it.intersects(outside));
        instances.iter().map(right).collect::<Option<Vec<Bdd>>>()
    });
    let quantified = each.is_some();
    let covered = each.map_or_else(|| lexicon.all(&literals), |each| outside.manager().any(each));
    (Cube { literals, quantified }, covered)
}

#[derive(Clone)]
struct Samples<'a> {
    literals: &'a [Literal],
    /// For each literal, a bit for each sample in which it holds.
    holding: Vec<u128>,
    all: u128,
    count: usize,
}

impl<'a> Samples<'a> {
    fn new(literals: &'a [Literal]) -> Self {
        Self { literals, holding: vec![0; literals.len()], all: 0, count: 0 }
    }

    fn add(&mut self, points: &[Point]) {
        for point in points {
            for (bits, &literal) in self.holding.iter_mut().zip(self.literals) {
                *bits |= u128::from(point.holds(literal)) << self.count;
            }
            self.all |= 1 << self.count;
            self.count += 1;
        }
    }
}

/// A cube, and the samples that it covers.
#[derive(Clone)]
struct Partial {
    literals: Vec<Literal>,
    cost: usize,
    inside: u128,
    outside: u128,
}

/// The cube that covers the most samples `inside` for its cost, and none of those `outside`.
fn guess(lexicon: &Lexicon, inside: &Samples, outside: &Samples) -> Option<Vec<Literal>> {
    let mut seen = rustc_hash::FxHashSet::default();
    let columns = inside.literals.iter().zip(inside.holding.iter().zip(&outside.holding));
    let columns = columns.flat_map(|(&literal, (&ins, &outs))| {
        [(literal, ins, outs), (!literal, inside.all & !ins, outside.all & !outs)]
    });
    // Of the literals that the samples do not tell apart, the first is the cheapest.
    let columns = columns.filter(|&(_, ins, outs)| ins != 0 && seen.insert((ins, outs)));
    let columns: Vec<_> =
        columns.map(|(it, ins, outs)| (it, lexicon.cost(it), ins, outs)).collect();

    let worth = |inside: u128, cost: usize| inside.count_ones() as usize * 10_000 / (cost + 10);
    let (mut best, mut best_worth) = (None, 0);
    let mut beam =
        vec![Partial { literals: Vec::new(), cost: 0, inside: inside.all, outside: outside.all }];
    for _ in 0..MOST_LITERALS {
        let mut longer = Vec::new();
        for (at, partial) in beam.iter().enumerate() {
            for &(literal, cost, ins, outs) in &columns {
                let (cost, ins, outs) =
                    (partial.cost + cost, partial.inside & ins, partial.outside & outs);
                let worth = worth(ins, cost);
                if worth > best_worth && outs == 0 {
                    (best, best_worth) =
                        (Some([&partial.literals[..], &[literal]].concat()), worth);
                } else if worth > best_worth && outs != partial.outside {
                    let (right, wrong) = (ins.count_ones() as usize, outs.count_ones() as usize);
                    longer.push((
                        worth * right / (right + 2 * wrong),
                        at,
                        literal,
                        cost,
                        ins,
                        outs,
                    ));
                }
            }
        }
        longer.sort_by_key(|it| std::cmp::Reverse(it.0));
        seen.clear();
        let distinct = longer.into_iter().filter(|it| seen.insert((it.4, it.5))).take(BEAM_WIDTH);
        let partial = |(_, at, literal, cost, inside, outside): (_, usize, _, _, _, _)| {
            let literals = [&beam[at].literals[..], &[literal]].concat();
            Partial { literals, cost, inside, outside }
        };
        beam = distinct.map(partial).collect();
    }
    best
}
