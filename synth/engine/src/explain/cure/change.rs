//! An edit with its meaning.

use synth_bdd::{Bdd, Encoding};
use synth_spec::phrases::{Alteration, Assumption, Literal, Rewrite, Rewrites, Slip, Timing};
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
    /// The element that it is a new version of, if any.
    pub(in crate::explain) element: Option<ElementId>,
    /// Whether that is a guarantee, and so is missing from some games.
    pub(super) is_guaranteed: bool,
}

impl Rule {
    /// A part of a new assumption.
    pub(super) fn assumed(kind: Kind, function: Bdd) -> Self {
        Self { player: Player::Environment, kind, function, element: None, is_guaranteed: false }
    }

    /// Whether it binds in the game that has these guarantees.
    pub(in crate::explain) fn binds(&self, guarantees: &[ElementId]) -> bool {
        !self.is_guaranteed || self.element.is_some_and(|id| guarantees.contains(&id))
    }

    pub(super) fn binds_environment(&self) -> bool {
        self.player == Player::Environment
    }
}

#[derive(Clone)]
pub(in crate::explain) struct Change {
    pub(in crate::explain) edit: Edit,
    /// The same edit, of the lines that are copies of that one.
    copies: Vec<Edit>,
    /// Whether the text speaks for it.
    pub(super) is_evident: bool,
    /// For a slip: the less, the likelier.
    pub(super) cost: i32,
    pub(in crate::explain) rules: Vec<Rule>,
    /// The elements that it takes the place of.
    pub(in crate::explain) removes: Vec<ElementId>,
    /// For a new assumption, each of its instances.
    pub(in crate::explain) instances: Vec<Assumption>,
    /// Sets of states of which a run must reach each, or a part of the text is never true.
    pub(super) must_occur: Vec<Bdd>,
}

impl Change {
    fn new(edit: Edit) -> Self {
        let (copies, rules, removes, instances, must_occur) = Default::default();
        Self { edit, copies, is_evident: false, cost: 0, rules, removes, instances, must_occur }
    }

    pub(super) fn edits(&self) -> impl Iterator<Item = &Edit> {
        std::iter::once(&self.edit).chain(&self.copies)
    }

    /// The edits of `slip`, with no meaning yet.
    pub(super) fn of_slip(spec: &Spec, slip: &Slip) -> Self {
        let mut edits = slip.amendments.iter().map(|it| {
            let replaces = spec.element_ids().find(|&id| spec.element(id).span == it.span);
            let is_guarantee =
                replaces.is_some_and(|id| spec.element(id).kind == ElementKind::Guarantee);
            let kind =
                if slip.omits && is_guarantee { EditKind::Weaken } else { EditKind::Rewrite };
            let meaning = match &slip.evidence {
                Some(evidence) => format!("{}; {evidence}", it.meaning),
                None => it.meaning.clone(),
            };
            let declaration = Some((it.name.clone(), it.span));
            Edit {
                declaration,
                splices: it.splices.clone(),
                ..Edit::new(kind, it.text.clone(), meaning, replaces)
            }
        });
        let first = Self::new(edits.next().expect("a slip changes some line"));
        Self {
            copies: edits.collect(),
            is_evident: slip.evidence.is_some(),
            cost: slip.cost,
            ..first
        }
    }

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
        let text = vocabulary.text(assumption, quantified);
        let edit = Edit::assumption(text, vocabulary.meaning(assumption, quantified));
        let rules = instances.iter().flat_map(|instance| rules(lexicon, instance)).collect();
        Self { rules, instances, ..Self::new(edit) }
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
            let (element, is_guaranteed) = (Some(element), player == Player::System);
            let rule = move |function| Rule { player, kind, function, element, is_guaranteed };
            functions.into_iter().map(rule)
        };
        let (kind, removes) = match rewrite.alteration {
            // The new assumption implies the old one, which can therefore stay in the game.
            Alteration::Always => (EditKind::Assume, Vec::new()),
            _ => (EditKind::Weaken, instances(parts.spec(), element)),
        };
        let (text, meaning) = (rewrite.text.clone(), difference(&rewrite.alteration));
        let rules = rewrite.rules.iter().flat_map(rule).collect();
        Self { rules, removes, ..Self::new(Edit::new(kind, text, meaning, Some(element))) }
    }

    pub(super) fn delete(spec: &Spec, guarantee: ElementId) -> Self {
        let (text, meaning) = (String::new(), "no milder change to it was found".to_owned());
        let edit = Edit::new(EditKind::Delete, text, meaning, Some(guarantee));
        Self { removes: instances(spec, guarantee), ..Self::new(edit) }
    }

    /// Whether it leaves the winning states as they are.
    pub(super) fn is_initial(&self) -> bool {
        self.removes.is_empty() && self.rules.iter().all(|rule| rule.kind == Kind::Initial)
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
    let rule = Rule::assumed;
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
    match alteration {
        Alteration::Always => "with `G`, a bad input gets through for one step".to_owned(),
        Alteration::Except(condition) => format!("it asks nothing when {condition}"),
        _ => "it asks less".to_owned(),
    }
}

/// `kept` and then `new`. A new version of a guarantee takes the place of an earlier one.
pub(super) fn joined(kept: &[Change], new: &[Change]) -> Vec<Change> {
    let is_replaced =
        |old: &Change| !old.removes.is_empty() && new.iter().any(|it| it.removes == old.removes);
    kept.iter().filter(|old| !is_replaced(old)).chain(new).cloned().collect()
}
