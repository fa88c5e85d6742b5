//! Reading texts, and running the automata in them.

use std::io;
use std::path::Path;

use synth_spec::{Files, Kind, Player, ReadError, ReadOptions, Reading, Spec, Variable};

use crate::invariants::assert_well_formed;

struct InMemory<'a>(&'a [(&'a str, &'a str)]);

impl Files for InMemory<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        let found = self.0.iter().find(|(name, _)| Path::new(name) == self.identity(path));
        found.map(|(_, text)| text.as_bytes().to_vec()).ok_or(io::ErrorKind::NotFound.into())
    }
}

/// Reads the first of some named texts.
pub(crate) fn read(files: &[(&str, &str)]) -> Result<Reading, ReadError> {
    let reading = synth_spec::read(files[0].0.as_ref(), &InMemory(files), &ReadOptions::default())?;
    assert_well_formed(&reading.spec);
    Ok(reading)
}

#[track_caller]
pub(crate) fn spec(text: &str) -> Spec {
    read(&[("main.spectra", text)]).unwrap_or_else(|error| panic!("{text}\n{error}")).spec
}

/// The message of the first error.
#[track_caller]
pub(crate) fn refusal(name: &str, text: &str) -> String {
    match read(&[(name, text)]) {
        Ok(_) => panic!("{text:.200} was accepted"),
        Err(error) => error.diagnostics[0].message.clone(),
    }
}

/// Every way to give the variables values.
pub(crate) fn states(variables: &[Variable]) -> Vec<Vec<i64>> {
    variables.iter().fold(vec![Vec::new()], |states, variable| {
        let (low, high) = variable.domain.bounds();
        states.iter().flat_map(|state| (low..=high).map(|it| [state, &[it][..]].concat())).collect()
    })
}

/// Whether a step keeps all constraints of one sort.
pub(crate) fn keeps(spec: &Spec, sort: (Player, Kind), current: &[i64], next: &[i64]) -> bool {
    let valuation = spec.evaluate(current, next);
    spec.constraints_of(sort.0, sort.1).all(|constraint| valuation.holds(constraint.expr))
}

/// For each pair of states, whether the step keeps the safety guarantees.
pub(crate) fn safety_table(spec: &Spec) -> Vec<bool> {
    let all = states(&spec.variables);
    let steps = all.iter().flat_map(|current| all.iter().map(move |next| (current, next)));
    steps.map(|(a, b)| keeps(spec, (Player::System, Kind::Safety), a, b)).collect()
}

/// The one state that the system can answer with. The inputs must be the first variables.
#[track_caller]
pub(crate) fn only_answer(spec: &Spec, current: Option<&[i64]>, inputs: &[i64]) -> Vec<i64> {
    let mut answers = states(&spec.variables[inputs.len()..]);
    answers.iter_mut().for_each(|answer| drop(answer.splice(..0, inputs.iter().copied())));
    answers.retain(|next| match current {
        None => keeps(spec, (Player::System, Kind::Initial), next, next),
        Some(current) => keeps(spec, (Player::System, Kind::Safety), current, next),
    });
    assert_eq!(answers.len(), 1, "the automaton is deterministic and complete");
    answers.remove(0)
}

/// An infinite word: after the last letter comes the one at `back` again.
#[derive(Debug)]
pub(crate) struct Lasso {
    pub(crate) letters: Vec<Vec<i64>>,
    pub(crate) back: usize,
}

impl Lasso {
    pub(crate) fn up_to(longest: usize, random: &mut fastrand::Rng, inputs: usize) -> Self {
        let chances: Vec<f32> = (0..inputs).map(|_| [0.15, 0.5, 0.85][random.usize(..3)]).collect();
        let length = random.usize(1..=longest);
        let mut letter = |_| chances.iter().map(|&it| (random.f32() < it).into()).collect();
        Self { letters: (0..length).map(&mut letter).collect(), back: random.usize(..length) }
    }

    pub(crate) fn after(&self, at: usize) -> usize {
        if at + 1 < self.letters.len() { at + 1 } else { self.back }
    }

    /// Whether the system's deterministic run on this word meets each justice guarantee for ever.
    pub(crate) fn is_accepted_by(&self, spec: &Spec) -> bool {
        let mut run = vec![(0, only_answer(spec, None, &self.letters[0]))];
        let start = loop {
            let (at, state) = &run[run.len() - 1];
            let at = self.after(*at);
            let next = (at, only_answer(spec, Some(state), &self.letters[at]));
            match run.iter().position(|earlier| *earlier == next) {
                Some(start) => break start,
                None => run.push(next),
            }
        };
        spec.constraints_of(Player::System, Kind::Justice)
            .all(|goal| run[start..].iter().any(|(_, it)| spec.evaluate(it, it).holds(goal.expr)))
    }
}
