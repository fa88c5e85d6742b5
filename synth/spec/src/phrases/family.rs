//! From a condition on one element of an array to the same condition on each.

use rustc_hash::FxHashMap;

use super::{Literal, Phrase, Vocabulary};
use crate::Domain;
use crate::spectra::tokens::{accesses, replaced, words};
use crate::spectra::{Dimension, Quotes};

const MOST_INSTANCES: usize = 256;
const NAMES: [&str; 9] = ["i", "j", "k", "m", "n", "i1", "i2", "i3", "i4"];

/// The dimensions of the arrays. Those that the guarantees subscript alike form a group.
pub(super) struct Arrays {
    group_of: FxHashMap<Dimension, usize>,
    /// The size of each group, and the type of a name that ranges over it.
    groups: Vec<(usize, String)>,
}

impl Arrays {
    pub(super) fn new(phrases: &[Phrase], quotes: Quotes) -> Self {
        let (mut group_of, mut groups) = (FxHashMap::default(), Vec::new());
        let subscripted = phrases.iter().filter(|phrase| phrase.text.contains('['));
        for access in subscripted.flat_map(|phrase| accesses(&phrase.text)) {
            for (at, subscript) in access.subscripts.iter().enumerate() {
                let Ok(value) = subscript.parse::<usize>() else { continue };
                let group = *group_of.entry((access.name.to_owned(), at)).or_insert_with(|| {
                    groups.push((0, String::new()));
                    groups.len() - 1
                });
                groups[group].0 = groups[group].0.max(value + 1);
            }
        }
        for (dimension, &group) in &group_of {
            let high = groups[group].0 as i64 - 1;
            groups[group].1 = match quotes.ranges.get(dimension) {
                Some((written, domain)) if *domain == (Domain::Int { low: 0, high }) => {
                    written.clone()
                }
                _ => format!("Int(0..{high})"),
            };
        }
        for (a, b) in &quotes.parallel {
            if let (Some(&a), Some(&b)) = (group_of.get(a), group_of.get(b))
                && groups[a].0 == groups[b].0
            {
                group_of.values_mut().filter(|group| **group == b).for_each(|group| *group = a);
            }
        }
        Self { group_of, groups }
    }
}

/// A quantified name, which stands for one subscript of one group of arrays.
pub(super) struct Binder {
    pub(super) name: &'static str,
    pub(super) range: String,
    group: usize,
    value: usize,
}

/// The pairs of names that must differ, since they stand for different elements of the same arrays.
pub(super) fn distinct(binders: &[Binder]) -> Vec<(usize, usize)> {
    let pairs = (0..binders.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
    pairs.filter(|&(a, b)| binders[a].group == binders[b].group).collect()
}

impl Vocabulary<'_> {
    /// The literals for every value of their subscripts: from `[red[0], at(0)]` come `[red[1], at(0)]` and
    /// so on. Nothing, if they have no subscript, or if some instance is no phrase.
    pub fn instances(&self, literals: &[Literal]) -> Option<Vec<Vec<Literal>>> {
        let binders = self.binders(literals);
        let mut all: Vec<Vec<usize>> = vec![Vec::new()];
        for binder in &binders {
            let values = 0..self.arrays.groups[binder.group].0;
            let longer = |old: &Vec<usize>| {
                Vec::from_iter(values.clone().map(|it| [old, &[it][..]].concat()))
            };
            all = all.iter().flat_map(longer).collect();
            if all.len() > MOST_INSTANCES {
                return None;
            }
        }
        let distinct = distinct(&binders);
        all.retain(|values| distinct.iter().all(|&(a, b)| values[a] != values[b]));
        let instance = |values: &Vec<usize>| {
            let literal = |literal: &Literal| {
                let text = &self.phrases[literal.phrase].text;
                let text = self.bound(text, &binders, |at| values[at].to_string());
                Some(Literal { phrase: self.phrase_of(&text)?, ..*literal })
            };
            literals.iter().map(literal).collect()
        };
        all.iter().map(instance).collect::<Option<Vec<_>>>().filter(|all| all.len() > 1)
    }

    /// Of `a = b` and `b = a`, only one is a phrase.
    fn phrase_of(&self, text: &str) -> Option<usize> {
        let find = |text: &str| self.by_tokens.get(&words(text).join(" ")).copied();
        find(text).or_else(|| match text.split(' ').collect::<Vec<&str>>()[..] {
            [a, "=", b] => find(&format!("{b} = {a}")),
            _ => None,
        })
    }

    pub(super) fn binders(&self, literals: &[Literal]) -> Vec<Binder> {
        let texts = || literals.iter().map(|literal| self.phrases[literal.phrase].text.as_str());
        let used: Vec<&str> = texts().flat_map(words).collect();
        let is_free = |name: &&str| {
            !used.contains(name) && !self.spec.variables.iter().any(|it| it.name == **name)
        };
        let mut names = NAMES.into_iter().filter(is_free);
        let mut binders: Vec<Binder> = Vec::new();
        for access in texts().flat_map(accesses) {
            for (at, subscript) in access.subscripts.iter().enumerate() {
                if let Some((group, value)) = self.element(access.name, at, subscript)
                    && !binders.iter().any(|it| (it.group, it.value) == (group, value))
                    && let Some(name) = names.next()
                {
                    let range = self.arrays.groups[group].1.clone();
                    binders.push(Binder { name, range, group, value });
                }
            }
        }
        binders
    }

    /// The text, with `new(n)` for each subscript that the binder at `n` stands for.
    pub(super) fn bound(
        &self,
        text: &str,
        binders: &[Binder],
        new: impl Fn(usize) -> String,
    ) -> String {
        replaced(text, |access| {
            Some(access.with(|at, subscript| {
                let element = self.element(access.name, at, subscript)?;
                binders.iter().position(|it| (it.group, it.value) == element).map(&new)
            }))
        })
    }

    fn element(&self, array: &str, dimension: usize, subscript: &str) -> Option<(usize, usize)> {
        let group = *self.arrays.group_of.get(&(array.to_owned(), dimension))?;
        Some((group, subscript.parse().ok()?))
    }
}
