//! A controller and its specification, as functions of the old (current) and the new (next) bits.

use std::ops::Range;

use rustc_hash::FxHashMap;
use synth_bdd::{Bdd, Diagram, DiagramNode, Encoding, Manager, Time, Var};
use synth_controller::{Controller, Edge, Program, Report, ReportKind, Table};
use synth_spec::{ElementId, Kind, Player};

use crate::blame::{self, Blames};
use crate::interface::{named, watched};
use crate::rules::{self, Breach, Rule};
use crate::traps::{self, Trap};
use crate::{Flaw, Standard};

pub(super) struct ClosedLoop<'a> {
    pub(super) encoding: Encoding<'a>,
    pub(super) controller: &'a Controller,
    /// The weakest rules that it may pass by.
    pub(super) standard: Standard,
    pub(super) first: Step,
    pub(super) later: Step,
    /// That the inputs are in their domains. Firmware refuses any others before it reads the table.
    pub(super) inputs: Vec<Bdd>,
    /// The justice assumptions and guarantees, over old bits.
    pub(super) fairness: Vec<Bdd>,
    pub(super) goals: Vec<(ElementId, Bdd)>,
    pub(super) traps: Vec<Trap>,
    pub(super) output_bits: Vec<usize>,
    /// The last bits of a state. Reports come after them, and are no part of it since nothing reads them.
    pub(super) counter_bits: Range<usize>,
    pub(super) claimed_invariant: Option<Bdd>,
}

/// The first step, or any later one.
pub(super) struct Step {
    /// What the assumptions ask of it.
    pub(super) rules: Vec<Rule<Bdd>>,
    pub(super) blames: Blames<Bdd>,
    /// What the controller must keep: the domains, the conjuncts of θs or ρs, and that each report is true.
    pub(super) obligations: Vec<Obligation>,
    pub(super) checks: Vec<Bdd>,
    /// Each bit in turn, and that its new value is its root.
    pub(super) assignments: Vec<(usize, Bdd)>,
    pub(super) arrival_checks: Vec<Bdd>,
    /// For each of `checks` and then of `arrival_checks`, whether a refusal in its name halts the robot.
    pub(super) halting: Vec<bool>,
}

pub(super) struct Obligation {
    /// What it is to break this.
    pub(super) flaw: Flaw,
    pub(super) report: Option<ReportKind>,
    pub(super) holds: Bdd,
}

/// The functions of some roots of a valid table. Old bits become current values, and new bits next ones.
pub fn functions_of(
    manager: &Manager,
    table: &Table,
    roots: impl Iterator<Item = Edge>,
) -> Vec<Bdd> {
    let nodes = table.nodes.iter().map(|node| {
        let time = if node.slot.is_new() { Time::Next } else { Time::Current };
        DiagramNode { var: time.var(node.slot.bit()), low: node.low.0, high: node.high.0 }
    });
    manager.import(&Diagram { nodes: nodes.collect(), roots: roots.map(|root| root.0).collect() })
}

impl<'a> ClosedLoop<'a> {
    pub(super) fn new(encoding: Encoding<'a>, controller: &'a Controller) -> Self {
        Self::for_goals(encoding, controller, |_| true)
    }

    /// Without the traps of the goals that `include` does not take.
    pub(super) fn for_goals(
        encoding: Encoding<'a>,
        controller: &'a Controller,
        include: impl Fn(usize) -> bool,
    ) -> Self {
        let Encoding { spec, manager, .. } = &encoding;
        let mut goals = (0..).map(include);
        let justice = spec.constraints.iter().filter(|c| c.kind == Kind::Justice);
        let justice =
            justice.filter(|c| c.player == Player::Environment || goals.next() == Some(true));
        // The table is far quicker to read in the order that it was written in.
        let (traps, [first, later]) = manager.aside(|| {
            let traps = traps::find(&encoding, &Vec::from_iter(justice));
            (traps, blame::find(&encoding, Some(controller)))
        });

        manager.announce("verifying the controller");
        let roots = controller.first.roots().chain(controller.later.roots());
        let roots: Vec<Edge> = roots.chain(controller.hints.invariant).collect();
        let functions = functions_of(manager, &controller.table, roots.iter().copied());
        let functions: FxHashMap<Edge, Bdd> = roots.into_iter().zip(functions).collect();
        let counter_bits =
            encoding.layout.bit_count()..controller.bit_count() - controller.reports().len();
        let steps = Steps { encoding: &encoding, controller, functions, counter_bits };

        let justice = |player| {
            let constraints = spec.constraints_of(player, Kind::Justice);
            constraints.map(|c| (c.element, encoding.function(c.expr))).collect::<Vec<_>>()
        };
        Self {
            first: steps.make(Kind::Initial, &controller.first, &traps, first),
            later: steps.make(Kind::Safety, &controller.later, &traps, later),
            standard: Standard::Current,
            inputs: encoding.domains(Player::Environment, Time::Next),
            fairness: justice(Player::Environment).into_iter().map(|(_, f)| f).collect(),
            goals: justice(Player::System),
            output_bits: spec
                .variable_ids()
                .filter(|&id| spec.variable(id).role == synth_spec::Role::Output)
                .flat_map(|id| encoding.layout.bits(id))
                .collect(),
            claimed_invariant: controller
                .hints
                .invariant
                .map(|root| steps.functions[&root].clone()),
            counter_bits: steps.counter_bits,
            traps,
            controller,
            encoding,
        }
    }

    pub(super) fn manager(&self) -> &Manager {
        &self.encoding.manager
    }

    /// The cube of every bit, old or new.
    pub(super) fn cube(&self, time: Time) -> Bdd {
        self.manager().cube((0..self.counter_bits.end).map(|bit| time.var(bit)))
    }

    /// That `step` keeps those of its rules that `include` takes.
    pub(super) fn keeps(&self, step: &Step, include: impl Fn(&Rule<Bdd>) -> bool) -> Bdd {
        self.manager().all(step.rules.iter().filter(|it| include(it)).map(|it| it.holds.clone()))
    }

    /// That the new state breaks no assumption on arrival.
    pub(super) fn arrives(&self) -> Bdd {
        self.keeps(&self.later, |rule| rule.breach == Breach::Arrival)
    }

    /// The first states other than the controller's own choice: with [`synth_spec::Spec::any_start`], all
    /// that keep the initial constraints and break no assumption. Each pursues the first goal that it does
    /// not meet.
    pub(super) fn other_starts(&self) -> Bdd {
        let Encoding { spec, manager, .. } = &self.encoding;
        if !spec.any_start {
            return manager.constant(false);
        }
        let guarantees = self.first.obligations.iter().filter(|it| it.report.is_none());
        let allowed = guarantees.map(|it| it.holds.clone()).chain(self.inputs.iter().cloned());
        let allowed = (manager.all(allowed) & self.keeps(&self.first, |_| true)).unprimed();
        let goals = self.goals.iter().enumerate().rev();
        allowed
            & goals.fold(self.counter_is(Time::Current, 0), |later, (j, (_, met))| {
                met.ite(&later, &self.counter_is(Time::Current, j))
            })
    }

    /// False if the claimed invariant rules out all of `states`.
    pub(super) fn may_reach(&self, states: &Bdd) -> bool {
        self.claimed_invariant.as_ref().is_none_or(|invariant| states.intersects(invariant))
    }

    /// Whether the controller may answer a step that breaks `rule`.
    pub(super) fn is_optional(&self, rule: &Rule<Bdd>) -> bool {
        rule.is_optional(self.encoding.spec, self.controller)
            || (self.may_refuse_late() && rule.breach != Breach::Illegal)
    }

    /// synth 0.1.0 knew no traps, not every arrival condition, and no reports.
    pub(super) fn may_refuse_late(&self) -> bool {
        self.standard == Standard::Release0_1_0 && self.controller.reports().is_empty()
    }

    /// That `step` keeps all the rules that its input alone decides.
    pub(super) fn is_legal(&self, step: &Step) -> Bdd {
        self.keeps(step, |rule| rule.breach != Breach::Arrival)
    }

    /// The refusals of `step` that pause although a fatal assumption is broken, with that assumption; and
    /// then, with none, those that halt although no fatal one is. A step is refused by the first check to fail.
    pub(super) fn wrong_refusals(&self, step: &Step) -> Vec<(Option<ElementId>, Bdd)> {
        if !crate::recovers(self.controller) {
            return Vec::new();
        }
        let nothing = self.manager().constant(false);
        let checks = step.checks.iter().chain(&step.arrival_checks);
        let checks = Vec::from_iter(checks.zip(&step.halting));
        let [pauses, halts] = [false, true].map(|wanted| {
            checks.iter().rev().fold(nothing.clone(), |later, &(check, &halts)| {
                if halts == wanted { later | !check } else { later & check }
            })
        });
        let name = |rule: &Rule<Bdd>| &self.encoding.spec.element(rule.element).name;
        let fatal = step.rules.iter().filter(|it| !self.controller.recovers_from_named(name(it)));
        // What a step computes after an illegal input means nothing.
        let legal = self.is_legal(step);
        let judged = fatal.map(|rule| match rule.breach {
            Breach::Arrival => (rule.element, &legal & !&rule.holds),
            _ => (rule.element, !&rule.holds),
        });
        let foreseen = step.blames.foreseen.iter().map(|rule| (rule.element, !&rule.holds));
        let broken = Vec::from_iter(judged.chain(foreseen));
        let needless = halts & !self.manager().any(broken.iter().map(|(_, moves)| moves.clone()));
        let careless = broken.into_iter().map(|(element, moves)| (Some(element), moves & &pauses));
        careless.chain([(None, needless)]).collect()
    }

    /// For each assumption, the moves of `step` after a legal input that break it by the controller's choice.
    pub(super) fn chosen_breaches(&self, step: &Step) -> Vec<(ElementId, Bdd)> {
        if step.blames.conditions.is_empty() {
            return Vec::new();
        }
        let legal = self.is_legal(step);
        step.blames.chosen_breaches().map(|(element, moves)| (element, moves & &legal)).collect()
    }

    pub(super) fn counter_is(&self, time: Time, value: usize) -> Bdd {
        counter_is(self.manager(), self.counter_bits.clone(), time, value)
    }
}

fn counter_is(manager: &Manager, bits: Range<usize>, time: Time, value: usize) -> Bdd {
    manager.minterm(bits.enumerate().map(|(place, bit)| (time.var(bit), value >> place & 1 == 1)))
}

/// What both steps are made from.
struct Steps<'a> {
    encoding: &'a Encoding<'a>,
    controller: &'a Controller,
    functions: FxHashMap<Edge, Bdd>,
    counter_bits: Range<usize>,
}

impl Steps<'_> {
    fn make(&self, kind: Kind, program: &Program, traps: &[Trap], blames: Blames<Bdd>) -> Step {
        let Self { encoding, functions, .. } = self;
        let assumptions = encoding.spec.constraints_of(Player::Environment, kind);
        let rules = rules::of_step(encoding, kind, assumptions, traps);

        let guarantees = self.guarantees(kind).into_iter();
        let mut obligations: Vec<Obligation> =
            guarantees.map(|(flaw, holds)| Obligation { flaw, report: None, holds }).collect();
        let reports = self.controller.reports();
        let mut assignments = Vec::new();
        for assignment in &program.assignments {
            let (bit, value) = (assignment.bit, &functions[&assignment.root]);
            match reports.iter().find(|report| report.bit == bit) {
                Some(report) => obligations.push(self.truthful(report, value, &rules)),
                None => assignments.push((bit, encoding.manager.var(Var::next(bit)).iff(value))),
            }
        }
        obligations.retain(|obligation| !obligation.holds.is_true());

        let [checks, arrival_checks] = [&program.checks, &program.arrival]
            .map(|checks| checks.iter().map(|check| functions[&check.root].clone()).collect());
        let named = program.checks.iter().chain(&program.arrival).map(|check| check.assumption);
        let halting = named.map(|assumption| !self.controller.recovers_from(assumption)).collect();
        Step { rules, blames, obligations, checks, assignments, arrival_checks, halting }
    }

    /// The domains, and the conjuncts of θs or ρs, each with the flaw that breaking it is.
    fn guarantees(&self, kind: Kind) -> Vec<(Flaw, Bdd)> {
        let encoding @ Encoding { spec, manager, .. } = self.encoding;
        let in_domain =
            |id: synth_spec::VarId| (Flaw::Range(id.index()), encoding.in_domain(id, Time::Next));
        let mut all: Vec<(Flaw, Bdd)> = spec.variable_ids().map(in_domain).collect();
        if !self.counter_bits.is_empty() {
            let values = 0..self.controller.goals.len();
            let is = |j| counter_is(manager, self.counter_bits.clone(), Time::Next, j);
            all.push((Flaw::Range(spec.variables.len()), manager.any(values.map(is))));
        }
        let written = || spec.constraints_of(Player::System, kind);
        for (constraint, conjuncts) in written().zip(encoding.constraints(written())) {
            all.extend(conjuncts.into_iter().map(|f| match kind {
                // The first step has only new bits.
                Kind::Initial => (Flaw::Initial(constraint.element), f.primed()),
                _ => (Flaw::Safety(constraint.element), f),
            }));
        }
        all
    }

    /// That `value`, which the step assigns to `report`, is true to what happens.
    fn truthful(&self, report: &Report, value: &Bdd, rules: &[Rule<Bdd>]) -> Obligation {
        const FITS: &str = "`fits` has found what each report is about";
        let Self { encoding, controller, .. } = self;
        let spec = encoding.spec;
        let (element, truth) = if report.kind == ReportKind::Met {
            let justice = watched(spec, controller, report).expect(FITS);
            (justice.element, encoding.function(justice.expr).primed())
        } else {
            let elements = named(spec, controller, report);
            let own = rules.iter().filter(|rule| elements.contains(&rule.element));
            (*elements.first().expect(FITS), !encoding.manager.all(own.map(|it| it.holds.clone())))
        };
        Obligation {
            flaw: Flaw::Uncaught(element),
            report: Some(report.kind),
            holds: value.iff(&truth),
        }
    }
}
