//! What the page's script is told about the tasks: their source, and where each is in each step.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};
use synth_run::{Run, tasks};
use synth_spec::{FileId, Span, Spec, Task};

use super::column::pack;

/// The texts that the page can mark: statements, and the calls of parts.
pub(super) struct Listing<'a> {
    spec: &'a Spec,
    /// Sorted. The script knows each by its index.
    spans: Vec<Span>,
}

/// The text of a statement, whether it is held, and the calls that lead to it.
type Place = (usize, bool, Vec<usize>);

impl<'a> Listing<'a> {
    pub(super) fn new(spec: &'a Spec) -> Self {
        let statements = spec.tasks.iter().flat_map(|task| &task.statements);
        let spans = statements.flat_map(|it| it.calls.iter().chain([&it.span])).copied();
        Self { spec, spans: BTreeSet::from_iter(spans).into_iter().collect() }
    }

    /// Each file that has a statement, and each text with its range there as a script counts.
    pub(super) fn source(&self) -> Value {
        let sources = &self.spec.sources;
        let mut files: Vec<FileId> = self.spans.iter().map(|span| span.file).collect();
        files.dedup();
        let units = |span| sources.text(span).encode_utf16().count();
        let text = |&span: &Span| {
            let start = units(Span { start: 0, end: span.start, ..span });
            json!({
                "file": files.iter().position(|&file| file == span.file),
                "start": start,
                "end": start + units(span),
                "line": sources.line(span),
                "excerpt": self.spec.excerpt(span),
            })
        };
        let file = |&id| json!({ "name": sources.file(id).name, "text": sources.file(id).text });
        json!({
            "files": files.iter().map(file).collect::<Value>(),
            "texts": self.spans.iter().map(text).collect::<Value>(),
        })
    }

    /// For each task, the sets of places at which it is in this run, and which one it is in each step. The
    /// first set is empty.
    pub(super) fn lanes(&self, run: &Run) -> Value {
        let lane = |task: &Task| {
            let mut numbers = BTreeMap::from([(Vec::new(), 0)]);
            let mut column = Vec::new();
            for alike in run.steps.chunk_by(|a, b| a.values == b.values) {
                let fresh = numbers.len() as i64;
                let number = *numbers.entry(self.places(task, &alike[0].values)).or_insert(fresh);
                column.extend(std::iter::repeat_n(number, alike.len()));
            }
            let mut sets = Vec::from_iter(numbers);
            sets.sort_by_key(|&(_, number)| number);
            json!({
                "name": self.spec.element(task.element).name,
                "sets": Vec::from_iter(sets.into_iter().map(|(places, _)| places)),
                "column": pack(column),
            })
        };
        self.spec.tasks.iter().map(lane).collect()
    }

    fn places(&self, task: &Task, state: &[i64]) -> Vec<Place> {
        let index = |span: &Span| self.spans.partition_point(|it| it < span);
        let own =
            tasks::positions(self.spec, state).into_iter().filter(|it| std::ptr::eq(it.task, task));
        own.map(|it| {
            (index(&it.statement.span), it.is_held, it.statement.calls.iter().map(index).collect())
        })
        .collect()
    }
}
