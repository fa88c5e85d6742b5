//! Lowers further text with the names of a specification that has been read already.

use rustc_hash::FxHashMap;

use super::Lowerer;
use super::namespace::Entity;
use crate::flat::{Builder, Draft};
use crate::phrases::Rule;
use crate::problems::{Failed, Fallible, Problems};
use crate::spectra::ast::{Declaration, Type};
use crate::spectra::imports::Program;
use crate::spectra::parser;
use crate::{Domain, Expr, ExprId, FileId, ReadOptions, Sources, Spec, VarId, limits};

/// Parses the files of `sources` again, and runs `work` on a stack that is deep enough for their trees.
pub(in crate::spectra) fn reparsed<T: Send + Default>(
    sources: &Sources,
    work: impl FnOnce(Program) -> T + Send,
) -> T {
    let run = || {
        let parse = |file| parser::parse(file, &sources.file(file).text, &mut Problems::default());
        work(Program { modules: sources.ids().map(parse).collect(), is_incomplete: false })
    };
    limits::on_a_deep_stack(run).unwrap_or_default()
}

/// Gives `work` a way to ask which values a type of `program` has.
pub(in crate::spectra) fn with_domains<'a, T>(
    program: &'a Program,
    sources: &Sources,
    work: impl FnOnce(&mut dyn FnMut(&'a Type) -> Option<Domain>) -> T,
) -> T {
    let mut problems = Problems::default();
    let mut lowerer = Lowerer::new(program, sources, &mut problems);
    work(&mut |ty| {
        *lowerer.problems = Problems::default();
        lowerer.scalar_shape(ty).ok().map(|shape| lowerer.domain(&shape))
    })
}

/// The constraints that each of `declarations` would add to `spec`, as expressions of `into`, which has
/// the variables of `spec`. Each is an assumption, a guarantee, or a new version of a counter. One that
/// has an error, or needs a further variable, gives nothing.
pub(crate) fn lower_extra(
    spec: &Spec,
    declarations: &[String],
    into: &mut Builder,
) -> Vec<Option<Vec<Rule>>> {
    let mut files = spec.sources.files().to_vec();
    let mut starts = Vec::new();
    for declaration in declarations {
        files[0].text.push('\n');
        starts.push(files[0].text.len());
        files[0].text.push_str(declaration);
    }
    let mut sources = Sources::default();
    let ids: Vec<FileId> = files.into_iter().map(|it| sources.add(it.name, it.text)).collect();
    let own_length = spec.sources.file(ids[0]).text.len();

    let mut lowered: Vec<Option<Vec<Rule>>> = reparsed(&sources, |mut program| {
        let start = |declaration: &Declaration| match declaration {
            Declaration::Constraint(it) => it.span.start,
            Declaration::Counter(it) => it.span.start,
            _ => 0,
        };
        let extra = program.modules[0].declarations.extract_if(.., |it| start(it) > own_length);
        let extra: FxHashMap<usize, Declaration> = extra.map(|it| (start(&it), it)).collect();
        let mut problems = Problems::default();
        let mut lowerer = Lowerer::new(&program, &sources, &mut problems);
        // This gives the past formulas their variables, under the names that `spec` has for them.
        lowerer.game(&program.modules[0], ReadOptions::default().energy_bound);
        let mut copier = Copier::new(spec, &lowerer.draft);
        let lower = |start: &usize| {
            let before = lowerer.draft.constraints.len();
            *lowerer.problems = Problems::default();
            lowerer.extra(extra.get(start)?).ok().filter(|()| !lowerer.problems.has_errors())?;
            let rules = lowerer.draft.constraints[before..].iter().map(|it| {
                let expr = copier.copy(&lowerer.draft.exprs, it.expr, into)?;
                Some(Rule { player: it.player, kind: it.kind, expr })
            });
            rules.collect()
        };
        starts.iter().map(lower).collect()
    });
    lowered.resize(declarations.len(), None);
    lowered
}

/// What `spec` would be with each of `texts` in its own file. One that has an error gives nothing.
pub(crate) fn lower_versions(spec: &Spec, texts: Vec<String>) -> Vec<Option<Spec>> {
    let count = texts.len();
    let energy = spec.variables.iter().find(|it| it.name.starts_with("energy#"));
    let energy =
        energy.map_or(ReadOptions::default().energy_bound, |it| it.domain.bounds().1 as u32);
    let mut lowered: Vec<Option<Spec>> = reparsed(&spec.sources, |mut program| {
        let lower = |text: String| {
            let (mut sources, mut problems) = (Sources::default(), Problems::default());
            let (main, others) = spec.sources.files().split_first()?;
            let file = sources.add(main.name.clone(), text);
            others.iter().for_each(|it| _ = sources.add(it.name.clone(), it.text.clone()));
            program.modules[0] = parser::parse(file, &sources.file(file).text, &mut problems);
            let mut lowerer = Lowerer::new(&program, &sources, &mut problems);
            lowerer.game(&program.modules[0], energy);
            let mut draft = lowerer.draft;
            if problems.has_errors() {
                return None;
            }
            if spec.any_start {
                draft.start_anywhere();
            }
            Some(Spec { sources: sources.clone(), ..draft.finish(&spec.name, &sources) })
        };
        texts.into_iter().map(lower).collect()
    });
    lowered.resize(count, None);
    lowered
}

impl<'a> Lowerer<'a> {
    fn extra(&mut self, declaration: &'a Declaration) -> Fallible<()> {
        match declaration {
            Declaration::Constraint(constraint) => self.constraint(constraint),
            Declaration::Counter(counter) => {
                let term = self.name(&counter.variable.name, &|_| true)?;
                self.known.pending = [(Entity::Counter(counter), term)].into();
                self.finish_definitions();
                Ok(())
            }
            _ => Err(Failed),
        }
    }
}

/// Copies expressions from a draft to a builder that has a specification's variables.
struct Copier {
    /// For each variable of the draft, the specification's.
    variables: Vec<Option<VarId>>,
    copies: FxHashMap<ExprId, ExprId>,
}

impl Copier {
    fn new(spec: &Spec, draft: &Draft) -> Self {
        let named = spec.variable_ids().map(|id| (spec.variable(id).name.as_str(), id));
        let named: FxHashMap<&str, VarId> = named.collect();
        let variables = draft.exprs.variables().iter().map(|it| named.get(&*it.name).copied());
        Self { variables: variables.collect(), copies: FxHashMap::default() }
    }

    fn copy(&mut self, from: &Builder, root: ExprId, into: &mut Builder) -> Option<ExprId> {
        for id in from.all().below(root) {
            if !self.copies.contains_key(&id) {
                let variable = |old: VarId| self.variables.get(old.index()).copied().flatten();
                let copy = into.make(match from[id] {
                    Expr::Current(old) => Expr::Current(variable(old)?),
                    Expr::Next(old) => Expr::Next(variable(old)?),
                    ref other => other.map(|operand| self.copies[&operand]),
                });
                self.copies.insert(id, copy);
            }
        }
        Some(self.copies[&root])
    }
}
