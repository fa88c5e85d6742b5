//! Assumptions to try on a lost game, each kind with its most sensible first.
//!
//! The lists are lazy, since the first few candidates are usually enough.

use std::iter::once_with;

use synth_spec::phrases::{Assumption, Literal, Phrase, Timing};
use synth_spec::{ElementId, Expr, FileId, Kind, Role};

use super::change::{Change, instances};
use super::round::{MOST_CANDIDATES, Round};
use crate::explain::relevance;

/// Pairs and triples are made of this many of the cheapest literals.
const MOST_PAIRED: usize = 48;
const MOST_TRIPLED: usize = 10;

impl Round<'_> {
    /// Each `G` assumption about one state of the inputs, with `alw` instead.
    pub(super) fn late_assumptions(&self) -> Vec<Change> {
        let (parts, spec) = (self.parts, self.parts.spec());
        let is_late = |&id: &_| {
            let mut own = spec.constraints.iter().filter(|it| it.element == id);
            let reads_next = |expr| {
                spec.exprs.below(expr).iter().any(|&it| matches!(spec.exprs[it], Expr::Next(_)))
            };
            own.all(|it| it.kind == Kind::Safety && !reads_next(it.expr))
                && parts.reads(id).iter().all(|&it| self.lexicon.is_input(it))
                && instances(spec, id)[0] == id
                && self.is_editable(id)
        };
        let sooner = |id| {
            let rewrites = self.lexicon.vocabulary.rewrites(id, &[]);
            rewrites.all.first().map(|rewrite| Change::rewrite(parts, id, &rewrites, rewrite))
        };
        parts.assumptions.iter().copied().filter(is_late).filter_map(sooner).collect()
    }

    /// `GF in`, `GF out -> in` and `GF in | in`, where the loop of the play never has them.
    pub(super) fn promises(&self) -> impl Iterator<Item = Change> {
        self.lazily(|| {
            let Some(repeated) = self.play().map(|it| it.repeated()).filter(|it| !it.is_empty())
            else {
                return Vec::new();
            };
            let never = self.state_literals(|it| !repeated.iter().any(|point| point.holds(it)));
            let (inputs, outputs): (Vec<Literal>, Vec<Literal>) =
                never.into_iter().partition(|&it| self.is_of_inputs(it));
            let recurs =
                |premises, conclusions| Assumption::any(Timing::Recurrently, premises, conclusions);
            let mut pairs = Vec::new();
            for (at, &input) in inputs.iter().enumerate() {
                let causes = outputs.iter().filter(|&&it| self.are_apart(input, it));
                pairs.extend(causes.map(|&output| recurs(vec![!output], vec![input])));
                let others = inputs[..at].iter().filter(|&&it| self.are_apart(input, it));
                pairs.extend(others.map(|&other| recurs(Vec::new(), vec![other, input])));
            }
            let singles = inputs.iter().map(|&input| recurs(Vec::new(), vec![input]));
            singles.chain(self.cheapest_first(pairs)).collect()
        })
    }

    /// `GF in & in`, `alw in | in`, `G any -> next(in)` and the like, where the play breaks them.
    pub(super) fn pairs(&self) -> impl Iterator<Item = Change> {
        self.lazily(|| {
            let Some(play) = self.play() else { return Vec::new() };
            let literals = self.state_literals(|_| true);
            let inputs =
                Vec::from_iter(literals.iter().copied().filter(|&it| self.is_of_inputs(it)));
            // Nobody assumes that whenever something holds, the guard is at one particular place.
            let mild = Vec::from_iter(
                inputs.iter().copied().filter(|&it| !self.lexicon.is_rare_number(it)),
            );

            let mut together = self.combinations(&inputs, 2);
            together.extend(self.combinations(&inputs[..inputs.len().min(MOST_TRIPLED)], 3));
            let is_met = |all: &[Literal]| {
                play.repeated().iter().any(|point| all.iter().all(|&it| point.holds(it)))
            };
            together.retain(|all| !play.repeated().is_empty() && !is_met(all));
            let together = together
                .into_iter()
                .map(|all| Assumption::each(Timing::Recurrently, Vec::new(), all));

            // What the wiring drives, such as a timer, does not wait for a sensor.
            let facts =
                self.parts.assumptions.iter().filter(|&&id| self.parts.spec().is_from_wiring(id));
            let wired = Vec::from_iter(facts.flat_map(|&id| self.parts.reads(id)));
            let is_free = |it: &Literal| {
                !self.lexicon.phrase(*it).variables.iter().any(|id| wired.contains(&id))
            };
            let free = Vec::from_iter(mild.iter().copied().filter(is_free));
            let mut always = self.combinations(&free, 2);
            always.retain(|any| {
                play.last().any(|point| !any.iter().any(|it| point.holds(it.primed())))
            });
            let always =
                always.into_iter().map(|any| Assumption::any(Timing::Always, Vec::new(), any));

            let effects =
                Vec::from_iter(mild.iter().map(|it| vec![it.primed()]).chain(self.standstills()));
            let steps = literals
                .iter()
                .flat_map(|&cause| effects.iter().map(move |effect| (cause, effect)));
            // A motor that is off may hold an angle still, but where the robot is does not stop a guard.
            let is_switch = |it: Literal| {
                !self.lexicon.phrase(it).variables.iter().any(|&id| self.lexicon.is_number(id))
            };
            let steps = steps
                .filter(|(cause, _)| is_free(cause) || !self.is_of_inputs(*cause))
                .filter(|(cause, effect)| {
                    is_switch(*cause) || effect.iter().all(|&it| it.next || is_switch(it))
                })
                .filter(|(cause, effect)| {
                    effect.iter().all(|&it| it.next || self.are_apart(*cause, it))
                })
                .filter(|(cause, effect)| {
                    play.last().any(|point| {
                        point.holds(*cause) && !effect.iter().all(|&it| point.holds(it))
                    })
                })
                .map(|(cause, effect)| Assumption::each(Timing::Step, vec![cause], effect.clone()));

            // Each form gets its turn before the candidates run out.
            let forms = [together.collect(), always.collect(), steps.collect()]
                .map(|it| self.cheapest_first(it));
            let early = forms.iter().flat_map(|form| form.iter().take(MOST_CANDIDATES / 3));
            let late = forms.iter().flat_map(|form| form.iter().skip(MOST_CANDIDATES / 3));
            early.chain(late).cloned().collect()
        })
    }

    /// The ways to take `size` of the literals, no two of which have a variable in common.
    fn combinations(&self, literals: &[Literal], size: usize) -> Vec<Vec<Literal>> {
        if size == 0 {
            return vec![Vec::new()];
        }
        let ending_in = |(at, &last): (usize, &Literal)| {
            let mut all = self.combinations(&literals[..at], size - 1);
            all.retain(|others| others.iter().all(|&other| self.are_apart(other, last)));
            all.iter_mut().for_each(|others| others.push(last));
            all
        };
        literals.iter().enumerate().flat_map(ending_in).collect()
    }

    /// Each assumption as a change. It is made for every subscript, if the guarantees read all of those.
    pub(super) fn lazily(
        &self,
        assumptions: impl FnOnce() -> Vec<Assumption>,
    ) -> impl Iterator<Item = Change> {
        let read = relevance::variables(self.parts, &self.parts.guarantees);
        let sensible = once_with(assumptions).flatten().filter(|it| !self.moves_by_itself(it));
        sensible.map(move |assumption| {
            let lexicon = self.lexicon;
            let count = |literals: &[Literal]| {
                let variables = literals.iter().flat_map(|&it| &lexicon.phrase(it).variables);
                variables.filter(|id| read.contains(id)).count()
            };
            let literals = assumption.literals();
            let all = lexicon.vocabulary.instances(&literals);
            let quantified =
                all.is_some_and(|all| all.iter().all(|it| count(it) == count(&literals)));
            let mut change = Change::assume(lexicon, &assumption, quantified);
            if literals.len() > 1 {
                let of_state =
                    assumption.conclusions.iter().filter(|&&it| !lexicon.phrase(it).reads_next);
                let conclusions = of_state.map(|&(mut it)| {
                    it.next = false;
                    lexicon.function(it)
                });
                let premise = lexicon.all(&assumption.premises);
                let otherwise = (!assumption.premises.is_empty()).then(|| !&premise);
                change.must_occur = conclusions.chain([premise]).chain(otherwise).collect();
            }
            change
        })
    }

    /// Whether it promises an input that a motor drives, other than by itself and in answer to an output.
    /// `GF arm = UP` would say that the arm rises with no motor.
    fn moves_by_itself(&self, assumption: &Assumption) -> bool {
        let read = |literals: &[Literal]| {
            Vec::from_iter(
                literals.iter().flat_map(|&it| &self.lexicon.phrase(it).variables).copied(),
            )
        };
        let (causes, effects) = (read(&assumption.premises), read(&assumption.conclusions));
        let is_asked = causes.iter().any(|&id| self.parts.spec().variable(id).role == Role::Output);
        assumption.timing == Timing::Recurrently
            && effects.iter().any(|id| self.search.driven.contains(id))
            && !(is_asked && effects.len() == 1)
    }

    /// Whether it is in the specification's own file, and not imported.
    pub(super) fn is_editable(&self, element: ElementId) -> bool {
        self.parts.spec().element(element).span.file == FileId::default()
    }

    pub(super) fn is_nearby(&self, phrase: &Phrase) -> bool {
        phrase.variables.iter().all(|id| self.nearby.contains(id))
    }

    fn is_of_inputs(&self, literal: Literal) -> bool {
        self.lexicon.is_of_inputs(self.lexicon.phrase(literal))
    }

    /// Whether they have no variable in common.
    fn are_apart(&self, a: Literal, b: Literal) -> bool {
        !self
            .lexicon
            .phrase(a)
            .variables
            .iter()
            .any(|id| self.lexicon.phrase(b).variables.contains(id))
    }

    /// What the guarantees read themselves counts as cheaper than what only assumptions tie to it.
    fn cost(&self, literal: Literal) -> usize {
        let is_own =
            self.lexicon.phrase(literal).variables.iter().all(|id| self.variables.contains(id));
        self.lexicon.cost(literal) + if is_own { 0 } else { 8 }
    }

    fn cheapest_first(&self, mut all: Vec<Assumption>) -> Vec<Assumption> {
        all.sort_by_cached_key(|it| {
            it.literals().into_iter().map(|it| self.cost(it)).sum::<usize>()
        });
        all
    }

    /// The cheapest literals about one state that `keep` takes, and that are neither always nor never true.
    pub(super) fn state_literals(&self, keep: impl Fn(Literal) -> bool) -> Vec<Literal> {
        let phrases = self
            .lexicon
            .literals(|it| !it.reads_next && self.is_nearby(it) && self.lexicon.stands_alone(it));
        let mut literals =
            Vec::from_iter(phrases.into_iter().flat_map(|it| [!it, it]).filter(|&it| keep(it)));
        literals.sort_by_cached_key(|&it| self.cost(it));
        literals.into_iter().filter(|&it| self.varies(it)).take(MOST_PAIRED).collect()
    }
}
