//! An edit with its meaning.

use synth_bdd::{Bdd, Encoding};
use synth_spec::phrases::{Alteration, Assumption, Literal, Rewrite, Rewrites, Timing};
use synth_spec::{ElementId, ElementKind, Kind, Player, Spec};

use super::lexicon::Lexicon;
use super::{Edit, EditKind};
use crate::explain::parts::Parts;

/// A constraint that a change adds.
#[derive(Clone)]
pub(in crate::explain) struct Rule {
    pub(in crate::explain) player: Player,
    pub(in crate::explain) kind: Kind,
    pub(in crate::explain) function: Bdd,
}

impl Rule {
    pub(super) fn binds_environment(&self) -> bool {
        self.player == Player::Environment
    }
}

#[derive(Clone)]
pub(in crate::explain) struct Change {
    pub(in crate::explain) edit: Edit,
    pub(in crate::explain) rules: Vec<Rule>,
    /// The instances of the declaration that it takes the place of.
    pub(in crate::explain) removes: Vec<ElementId>,
    /// For a new assumption, each of its instances.
    pub(in crate::explain) instances: Vec<Assumption>,
    /// Sets of states of which a run must reach each, or a part of the text is never true.
    pub(super) must_occur: Vec<Bdd>,
}

impl Change {
    /// Adds the assumption. If `quantified`, it adds it for every value of its subscripts.
    pub(super) fn assume(lexicon: &Lexicon, assumption: &Assumption, quantified: bool) -> Self {
        let (vocabulary, literals) = (lexicon.vocabulary, assumption.literals());
        let all = quantified.then(|| vocabulary.instances(&literals)).flatten();
        let quantified = all.is_some();
        let instance = |mut premises: Vec<Literal>| {
            let mut instance = assumption.clone();
            instance.conclusions = premises.split_off(assumption.premises.len());
            instance.premises = premises;
            instance
        };
        let instances: Vec<Assumption> =
            all.unwrap_or(vec![literals]).into_iter().map(instance).collect();
        let edit = Edit {
            kind: EditKind::Assume,
            text: vocabulary.text(assumption, quantified),
            meaning: vocabulary.meaning(assumption, quantified),
            replaces: None,
        };
        let rules = instances.iter().flat_map(|instance| rules(lexicon, instance)).collect();
        Self { edit, rules, removes: Vec::new(), instances, must_occur: Vec::new() }
    }

    /// Puts `rewrite`, one of `rewrites`, in place of the declaration of `element`.
    pub(super) fn rewrite(
        parts: &Parts,
        element: ElementId,
        rewrites: &Rewrites,
        rewrite: &Rewrite,
    ) -> Self {
        let encoding = Encoding::new(parts.manager(), &rewrites.meanings);
        let rule = |it: &synth_spec::phrases::Rule| {
            let (player, kind) = (it.player, it.kind);
            let functions = match kind {
                Kind::Justice => vec![encoding.function(it.expr)],
                _ => encoding.conjuncts(&[it.expr]).concat(),
            };
            functions.into_iter().map(move |function| Rule { player, kind, function })
        };
        let (kind, removes) = match rewrite.alteration {
            // The new assumption implies the old one, which can therefore stay in the game.
            Alteration::Always => (EditKind::Assume, Vec::new()),
            _ => (EditKind::Weaken, instances(parts.spec(), element)),
        };
        let (text, meaning) = (rewrite.text.clone(), difference(&rewrite.alteration));
        Self {
            edit: Edit { kind, text, meaning, replaces: Some(element) },
            rules: rewrite.rules.iter().flat_map(rule).collect(),
            removes,
            instances: Vec::new(),
            must_occur: Vec::new(),
        }
    }

    pub(super) fn delete(spec: &Spec, guarantee: ElementId) -> Self {
        let (text, meaning) = (String::new(), "no milder change to it was found".to_owned());
        Self {
            edit: Edit { kind: EditKind::Delete, text, meaning, replaces: Some(guarantee) },
            rules: Vec::new(),
            removes: instances(spec, guarantee),
            instances: Vec::new(),
            must_occur: Vec::new(),
        }
    }

    /// Whether it leaves the winning states as they are.
    pub(super) fn is_initial(&self) -> bool {
        self.removes.is_empty() && self.rules.iter().all(|rule| rule.kind == Kind::Initial)
    }

    /// Whether its rules bind in the game that has these guarantees.
    pub(in crate::explain) fn binds(
        &self,
        spec: &Spec,
        guarantees: &[ElementId],
        rule: &Rule,
    ) -> bool {
        let is_kept = |id: &ElementId| {
            spec.element(*id).kind == ElementKind::Definition || guarantees.contains(id)
        };
        rule.binds_environment() || self.removes.iter().any(is_kept)
    }
}

/// All the elements that come from the declaration of `element`.
pub(super) fn instances(spec: &Spec, element: ElementId) -> Vec<ElementId> {
    let origin = |id| (spec.element(id).span, spec.element(id).kind);
    spec.element_ids().filter(|&id| origin(id) == origin(element)).collect()
}

fn rules(lexicon: &Lexicon, assumption: &Assumption) -> Vec<Rule> {
    let Assumption { premises, conclusions, each, .. } = assumption;
    let conclusion = if *each { lexicon.all(conclusions) } else { lexicon.any(conclusions) };
    let function = !lexicon.all(premises) | conclusion;
    let rule = |kind, function| Rule { player: Player::Environment, kind, function };
    match assumption.timing {
        Timing::Initially => vec![rule(Kind::Initial, function)],
        Timing::Always => {
            vec![rule(Kind::Safety, function.primed()), rule(Kind::Initial, function)]
        }
        Timing::Recurrently => vec![rule(Kind::Justice, function)],
        _ => vec![rule(Kind::Safety, function)],
    }
}

fn difference(alteration: &Alteration) -> String {
    let saturate = "the counter stays at its bound";
    let prioritise = "only one of its clauses holds at a time";
    match alteration {
        Alteration::Always => "with `G`, a bad input gets through for one step".to_owned(),
        Alteration::Assume => "it is for the environment to keep, not the controller".to_owned(),
        Alteration::Delay => "the controller has one step to react".to_owned(),
        Alteration::Either => "it is enough that one of the two differs".to_owned(),
        Alteration::Omit(conjunct) => format!("it no longer asks for {conjunct}"),
        Alteration::Except(condition) => format!("it asks nothing when {condition}"),
        Alteration::Saturate => saturate.to_owned(),
        Alteration::Prioritise => prioritise.to_owned(),
        Alteration::SaturateAndPrioritise => format!("{saturate}, and {prioritise}"),
        _ => "it asks less".to_owned(),
    }
}

/// `kept` and then `new`. A new version of a guarantee takes the place of an earlier one.
pub(super) fn joined(kept: &[Change], new: &[Change]) -> Vec<Change> {
    let is_replaced =
        |old: &Change| !old.removes.is_empty() && new.iter().any(|it| it.removes == old.removes);
    kept.iter().filter(|old| !is_replaced(old)).chain(new).cloned().collect()
}
