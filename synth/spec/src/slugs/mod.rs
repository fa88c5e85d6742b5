//! The two input formats of the slugs synthesizer.
//!
//! Both are lines under section headings. A `.slugsin` formula is in prefix notation; a
//! `.structuredslugs` file adds integers, and formulas in infix notation. One reader takes both.

mod infix;
mod prefix;
mod primed;
mod sections;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use self::primed::primed;
use self::sections::Section;
pub(crate) use self::sections::is_known_heading;
use crate::flat::{Draft, Reads};
use crate::problems::{Failed, Fallible, Problems, suggestion};
use crate::read::Session;
use crate::{
    Diagnostic, Domain, ElementKind, Expr, ExprId, FileId, Kind, Player, Reference, Role, Sources,
    Span, Variable, limits,
};

/// By the file's name, or else by a line that is a section heading.
pub(crate) fn recognizes(path: &Path, text: &str) -> bool {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let mut lines = Piece { text, span: Span::default() }.lines().enumerate();
    let is_heading = |(at, line): (usize, Piece)| {
        is_known_heading(line.text) || at == 0 && line.text.starts_with('[')
    };
    // A comment of a Spectra file may quote a heading.
    let is_spectra = || text.lines().any(|line| line.trim_start().starts_with("/*"));
    extension.contains("slugs") || extension != "spectra" && lines.any(is_heading) && !is_spectra()
}

pub(crate) fn read(session: &mut Session, file: FileId) -> Draft {
    let Session { sources, problems, references, .. } = session;
    let text = &sources.file(file).text;
    let whole = Piece { text, span: Span { file, start: 0, end: text.len() } };
    let lines = sections::split(whole, problems);
    let (draft, variables, used) = Default::default();
    let mut reader = Reader { sources, problems, references, draft, variables, used };
    // A formula may come before the variables that it names.
    for wants_variables in [true, false] {
        for &(section, line) in &lines {
            if reader.draft.exprs.is_exhausted() && !reader.problems.has_errors() {
                reader.problems.report(limits::too_large(line.span));
            }
            if reader.problems.is_full() || reader.draft.exprs.is_exhausted() {
                break;
            }
            let _ = match (section, wants_variables) {
                (Section::Variables(role), true) => reader.declare(role, line),
                (Section::Formulas(player, kind), false) => reader.constrain(player, kind, line),
                _ => Ok(()),
            };
        }
        if reader.problems.has_errors() {
            return reader.draft;
        }
    }
    reader.refuse_formulas_as_variables();
    reader.draft
}

/// Some text, and where it is.
#[derive(Clone, Copy)]
struct Piece<'a> {
    text: &'a str,
    span: Span,
}

impl<'a> Piece<'a> {
    /// `text` must be a slice of this piece's.
    fn part(self, text: &'a str) -> Self {
        let start = self.span.start + (text.as_ptr().addr() - self.text.as_ptr().addr());
        Self { text, span: Span { start, end: start + text.len(), ..self.span } }
    }

    /// The place just after it.
    fn end(self) -> Self {
        self.part(&self.text[self.text.len()..])
    }

    /// Those that are not empty once comments and outer blanks are gone.
    fn lines(self) -> impl Iterator<Item = Self> {
        let starts_comment = |line: &str, at: usize| at == 0 || line[..at].ends_with([' ', '\t']);
        self.text.lines().filter_map(move |line| {
            let comment = line.match_indices('#').find(|&(at, _)| starts_comment(line, at));
            let line = line[..comment.map_or(line.len(), |(at, _)| at)].trim();
            (!line.is_empty()).then(|| self.part(line))
        })
    }
}

struct Reader<'a> {
    sources: &'a Sources,
    problems: &'a mut Problems,
    references: &'a mut Option<Vec<Reference>>,
    draft: Draft,
    variables: FxHashMap<&'a str, Operand>,
    /// The declarations of the variables that a formula reads.
    used: FxHashSet<Span>,
}

#[derive(Clone, Copy)]
struct Operand {
    expr: ExprId,
    is_boolean: bool,
    span: Span,
}

impl<'a> Reader<'a> {
    /// `name`, or `name:low...high`.
    fn declare(&mut self, role: Role, line: Piece<'a>) -> Fallible<()> {
        let (name, domain) = match line.text.split_once(':') {
            Some((name, range)) if range.contains("..") => {
                (name.trim(), self.range(line.part(range))?)
            }
            _ => (line.text, Domain::Boolean),
        };
        let span = line.part(name).span;
        let is_illegal = |c: char| c.is_whitespace() || c.is_control() || matches!(c, '\'' | '=');
        if name.is_empty() || name.contains(is_illegal) || prefix::is_operator(name) {
            let error = Diagnostic::error("this cannot be a variable's name").at(span, "");
            let help = "declare one variable a line, as `name` or `name:0...7`";
            return Err(self.problems.report(error.with_help(help)));
        }
        if let Some(first) = self.variables.get(name) {
            let error = Diagnostic::error(format!("there are two variables called `{name}`"));
            let error = error.at(span, "declared again here").at(first.span, "first declared here");
            return Err(self.problems.report(error));
        }
        let is_boolean = domain == Domain::Boolean;
        let expr = self.draft.exprs.declare(Variable { name: name.to_owned(), role, domain, span });
        let expr = expr.ok_or_else(|| self.too_many_bits(span))?;
        self.variables.insert(name, Operand { expr, is_boolean, span });
        Ok(())
    }

    /// A name may hold almost any character. But `!blocked` or `a->b`, if no formula reads it, is a
    /// formula whose heading is missing.
    fn refuse_formulas_as_variables(&mut self) {
        for Variable { name, span, .. } in self.draft.exprs.variables() {
            let help =
                if name.contains(['!', '~', '&', '|', '^', '<', '>']) || name.starts_with('(') {
                    "a formula belongs below a heading such as `[SYS_TRANS]`"
                } else if name.contains(':') {
                    "an integer is declared as `name:0...7`"
                } else {
                    continue;
                };
            if !self.used.contains(span) {
                let error = Diagnostic::error("this cannot be a variable's name").at(*span, "");
                self.problems.report(error.with_help(help));
            }
        }
    }

    fn too_many_bits(&mut self, span: Span) -> Failed {
        self.draft.exprs.spend(usize::MAX);
        self.problems.report(limits::too_many_bits(span))
    }

    fn range(&mut self, range: Piece) -> Fallible<Domain> {
        let number = |text: &str| text.trim_start_matches('.').trim().parse::<i32>().map(i64::from);
        match range.text.split_once("..").map(|(low, high)| (number(low), number(high))) {
            Some((Ok(low), Ok(high))) if 0 <= low && low <= high => Ok(Domain::Int { low, high }),
            _ => Err(self.problems.report(
                Diagnostic::error("expected a range such as `0...7`")
                    .at(range.span, format!("it must rise, within 0...{}", limits::INTEGER)),
            )),
        }
    }

    fn constrain(&mut self, player: Player, kind: Kind, line: Piece<'a>) -> Fallible<()> {
        let formula = match self.is_prefix(line) {
            true => self.prefix(line),
            false => self.infix(line),
        };
        let expr = formula.and_then(|expr| self.allowed(player, kind, expr, line.span));
        let expr = expr.map_err(|error| self.problems.report(error))?;
        let (keyword, element) = match player {
            Player::Environment => ("asm", ElementKind::Assumption),
            Player::System => ("gar", ElementKind::Guarantee),
        };
        let name = format!("{keyword}@{}", self.sources.line(line.span));
        let element = self.draft.element(name, element, line.span);
        if kind != Kind::Justice {
            self.draft.require(element, player, kind, expr);
            return Ok(());
        }
        let required = self.draft.require_justice(element, player, expr, line.span);
        required.ok_or_else(|| self.too_many_bits(line.span))
    }

    fn allowed(
        &mut self,
        player: Player,
        kind: Kind,
        expr: ExprId,
        span: Span,
    ) -> Result<ExprId, Diagnostic> {
        self.draft.exprs.spend(20);
        let reads = |kinds| self.draft.exprs.reads(expr, kinds);
        let message = match (player, kind) {
            _ if self.draft.exprs.is_exhausted() => return Err(limits::too_large(span)),
            (_, Kind::Initial) if reads(Reads::NEXT) => {
                "an initial condition cannot read next values"
            }
            (Player::Environment, Kind::Initial) if reads(Reads::SYSTEM) => {
                "`[ENV_INIT]` cannot read outputs"
            }
            (Player::Environment, Kind::Safety) if reads(Reads::NEXT_SYSTEM) => {
                "`[ENV_TRANS]` cannot read the next values of outputs"
            }
            _ => return Ok(expr),
        };
        Err(Diagnostic::error(message).at(span, "they are not chosen yet"))
    }

    /// A name, which may have a prime.
    fn variable(&mut self, word: Piece) -> Result<Operand, Diagnostic> {
        let name = word.text.strip_suffix('\'').unwrap_or(word.text);
        let Some(&Operand { mut expr, is_boolean, span: declaration }) = self.variables.get(name)
        else {
            if let Some(bit) = self.bit(word, name) {
                return bit;
            }
            return Err(Diagnostic::error(format!("unknown variable `{name}`"))
                .at(word.span, "not under `[INPUT]` or `[OUTPUT]`")
                .or_help(suggestion(name, self.variables.keys().copied())));
        };
        self.used.insert(declaration);
        if let Some(references) = self.references
            && let Some(variable) = self.draft.exprs.as_variable(expr)
        {
            let side = if variable.role == Role::Input { "input" } else { "output" };
            let description = match variable.domain {
                Domain::Int { low, high } => format!("{side} {name}:{low}...{high}"),
                _ => format!("{side} {name}"),
            };
            references.push(Reference { span: word.span, declaration, description, device: None });
        }
        if name.len() < word.text.len() {
            expr = self.draft.exprs.prime(expr);
        }
        Ok(Operand { expr, is_boolean, span: word.span })
    }

    /// slugs stores an integer `n:2...9` as `n - 2`, in the bits `n@0.2.9`, `n@1` and `n@2`.
    fn bit(&mut self, word: Piece, name: &str) -> Option<Result<Operand, Diagnostic>> {
        let (integer, suffix) = name.rsplit_once('@')?;
        let declared = self.variables.get(integer).filter(|it| !it.is_boolean)?;
        let variable = self.draft.exprs.variables().iter().find(|it| it.span == declared.span)?;
        let ((low, high), width) = (variable.domain.bounds(), variable.domain.width());
        let lowest = format!("0.{low}.{high}");
        let place = if suffix == lowest { Some(0) } else { suffix.parse::<usize>().ok() };
        let Some(place) = place.filter(|&place| place < width.max(1)) else {
            let error = Diagnostic::error(format!("`{integer}` has no such bit")).at(word.span, "");
            return Some(Err(error.with_help(format!(
                "it has {width}: the lowest is `{integer}@{lowest}`, and the next `{integer}@1`"
            ))));
        };
        let mut value = self.variable(word.part(&word.text[..integer.len()])).ok()?.expr;
        let exprs = &mut self.draft.exprs;
        if name.len() < word.text.len() {
            value = exprs.prime(value);
        }
        for (operator, number) in
            [(Expr::Sub as fn(_, _) -> _, low), (Expr::Div, 1 << place), (Expr::Mod, 2)]
        {
            let number = exprs.constant(number);
            value = exprs.make(operator(value, number));
        }
        Some(Ok(Operand { expr: exprs.is(value, 1), is_boolean: true, span: word.span }))
    }
}

impl Operand {
    fn boolean(self) -> Result<ExprId, Diagnostic> {
        let error = || Diagnostic::error("expected a Boolean, found an integer").at(self.span, "");
        if self.is_boolean { Ok(self.expr) } else { Err(error()) }
    }

    fn integer(self) -> Result<ExprId, Diagnostic> {
        let error = || Diagnostic::error("expected an integer, found a Boolean").at(self.span, "");
        if self.is_boolean { Err(error()) } else { Ok(self.expr) }
    }
}
