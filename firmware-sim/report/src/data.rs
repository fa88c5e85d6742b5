//! What the page's script is told about the runs.

use serde_json::{Value, json};
use synth_spec::{Domain, ElementKind, Role, Sources, Span, Spec, VarId, Variable};

use super::column::pack;
use super::tasks::Listing;
use synth_run::{Coverage, Film, Mark, Run, Step, Violation, tasks};

/// A frame's values are kept to a tenth of a millimetre or degree.
const FRAME_SCALE: f32 = 10.0;
/// How many characters of a constraint its tooltip shows.
const QUOTED: usize = 400;
/// A mat is drawn with at most this many pixels each way, and with this many shades of each colour.
const MAT_PIXELS: usize = 1000;
const MAT_SHADES: i64 = 64;

pub(super) fn of(runs: &[Run], spec: &Spec) -> Value {
    let elements = spec.elements.iter().map(|element| {
        json!({
            "name": element.name,
            "assumed": element.kind == ElementKind::Assumption,
            "line": spec.sources.line(element.span),
            "text": spec.sources.text(element.span).chars().take(QUOTED).collect::<String>(),
        })
    });
    let (listing, mut mats) = (Listing::new(spec), Vec::new());
    let runs = Value::from_iter(runs.iter().map(|it| run(it, spec, &listing, &mut mats)));
    json!({
        "variables": shown(spec).map(|(_, it)| variable(it)).collect::<Value>(),
        "elements": elements.collect::<Value>(),
        "source": listing.source(),
        "runs": runs,
        "mats": mats,
    })
}

/// The variables that the user named, in the order of the text.
fn shown(spec: &Spec) -> impl Iterator<Item = (VarId, &Variable)> {
    let mut all: Vec<_> = spec.variable_ids().zip(&spec.variables).collect();
    all.sort_by_key(|(_, variable)| variable.span);
    all.into_iter().filter(|&(id, it)| it.role != Role::Hidden && !tasks::is_plumbing(spec, id))
}

fn variable(variable: &Variable) -> Value {
    let group = match variable.role {
        Role::Input => "Inputs",
        Role::Output => "Outputs",
        Role::Auxiliary | Role::Hidden => "Memory",
    };
    let names = if let Domain::Enum(names) = &variable.domain { Some(names) } else { None };
    let boolean = variable.domain == Domain::Boolean;
    json!({ "name": variable.name, "group": group, "boolean": boolean, "names": names })
}

fn run(run: &Run, spec: &Spec, listing: &Listing, mats: &mut Vec<Value>) -> Value {
    let column = |of: &dyn Fn(&Step) -> i64| pack(run.steps.iter().map(of));
    let waits = synth_run::waits(spec, run);
    let columns =
        shown(spec).map(|(id, _)| column(&|step| tasks::plain(spec, id, step.values[id.index()])));
    let covered = run.coverage.iter().filter(|it| !tasks::is_behind_statements(spec, it.element));
    // A task has a lane of its own.
    let goal = |step: &Step| step.goal.filter(|&goal| spec.task(goal).is_none());
    json!({
        "title": run.title,
        "file": run.file,
        "exercised": run.exercised,
        // As text, since a script's numbers have only 53 bits.
        "seed": run.seed.map(|seed| seed.to_string()),
        "passed": run.passed(),
        "warned": !run.warnings.is_empty(),
        "steps": run.steps.len(),
        "loopStart": run.loop_start,
        "times": clock(run).map(pack),
        "columns": columns.collect::<Value>(),
        "goals": column(&|step| goal(step).map_or(-1, |goal| goal.index() as i64)),
        "tasks": listing.lanes(run),
        "refused": column(&|step| step.refused.into()),
        "violations": run.violations.iter().map(|it| violation(it, spec)).collect::<Value>(),
        "marks": run.marks.iter().map(mark).collect::<Value>(),
        "coverage": covered.map(|it| coverage(it, &waits)).collect::<Value>(),
        "film": run.film.as_ref().filter(|it| !it.shots.is_empty()).map(|it| film(it, mats)),
    })
}

/// The time of each step, unless one lacks it or it runs backwards: then the page counts steps.
fn clock(run: &Run) -> Option<Vec<i64>> {
    let times: Option<Vec<_>> = run.steps.iter().map(|step| step.time?.try_into().ok()).collect();
    times.filter(|times| times.is_sorted() && (run.film.is_some() || times.first() < times.last()))
}

fn violation(violation: &Violation, spec: &Spec) -> Value {
    json!({
        "blame": violation.blame.name(),
        "name": violation.name,
        "message": violation.message,
        "step": violation.step,
        "time": violation.time,
        "notes": violation.notes,
        "expected": violation.expected,
        "handling": violation.handling.map(synth_run::Handling::name),
        "source": violation.span.map(|span| source(span, &spec.sources)),
    })
}

/// The whole lines that `span` touches, cut into what comes before it, itself, and what comes after.
fn source(span: Span, sources: &Sources) -> Value {
    let file = sources.file(span.file);
    let before = file.text.get(..span.start).and_then(|text| text.rsplit('\n').next());
    let after = file.text.get(span.end..).and_then(|text| text.split('\n').next());
    json!({
        "file": file.name,
        "line": sources.line(span),
        "text": [before.unwrap_or(""), sources.text(span), after.unwrap_or("")],
    })
}

fn mark(mark: &Mark) -> Value {
    json!({ "time": mark.time, "kind": mark.kind.name(), "text": mark.text })
}

fn coverage(coverage: &Coverage, waits: &[synth_run::Wait]) -> Value {
    json!({
        "element": coverage.element.index(),
        "exercised": coverage.exercised(),
        "active": coverage.active,
        "met": coverage.met,
        "longestWait": coverage.longest_wait,
        "longestWaitMs": synth_run::longest_wait(waits, coverage.element),
    })
}

/// The place of a film's mat among `mats`, which hold each picture once.
fn mat(film: &Film, mats: &mut Vec<Value>) -> Option<usize> {
    let picture = film.world.thumbnail(MAT_PIXELS)?;
    let shade = |value: u8| (i64::from(value) * (MAT_SHADES - 1) + 127) / 255;
    let mat = json!({
        "width": picture.width,
        "height": picture.pixels.len() / picture.width,
        "shades": MAT_SHADES,
        "parts": ([0, 1, 2].map(|part| pack(picture.pixels.iter().map(|it| shade(it[part]))))),
    });
    mats.iter().position(|known| *known == mat).or_else(|| {
        mats.push(mat);
        Some(mats.len() - 1)
    })
}

fn film(film: &Film, mats: &mut Vec<Value>) -> Value {
    let Film { world, shots, brick, screens } = film;
    // Frames grow when pieces are added. A piece that is yet to come has no colour, and is not drawn.
    let width = shots.iter().map(|shot| shot.frame.0.len()).max().unwrap_or(0);
    let channel = |index: usize| {
        let values = shots.iter().map(|shot| shot.frame.0.get(index).copied().unwrap_or(0.0));
        pack(values.map(|value| (value * FRAME_SCALE).round() as i64))
    };
    let light = |side: usize| {
        pack(
            shots
                .iter()
                .map(|shot| shot.leds[side])
                .map(|[red, green]| i64::from(red) + 2 * i64::from(green)),
        )
    };
    json!({
        "scene": world.scene(),
        "mat": mat(film, mats),
        "shots": shots.len(),
        "times": pack(shots.iter().map(|shot| shot.time as i64)),
        "scale": FRAME_SCALE,
        "channels": (0..width).map(channel).collect::<Value>(),
        "lights": [light(0), light(1)],
        "paused": pack(shots.iter().map(|shot| shot.paused.into())),
        "brick": brick,
        "screens": screens,
    })
}
