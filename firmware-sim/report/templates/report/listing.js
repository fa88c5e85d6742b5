// The source of the tasks, with the statements marked at which they are.

/** A task's lane. Each of its values is a set of places: `[text, held, calls]`, as in tasks.rs. */
function taskSignal({ name, sets, column }, run) {
  const { texts } = REPORT.source;
  const excerpt = (text) => texts[text].excerpt;
  const describe = ([text, held, calls]) => `${held ? "held: " : ""}${[...calls.slice(-1), text].map(excerpt).join(" › ")}`;
  const names = sets.map((set) => set.map(describe).join(" ‖ ") || "idle");
  const held = sets.map((set) => set.some(([, held]) => held));
  return signal({ name, group: "Tasks", names, sets, held, rest: 0, unaffected: true }, column, run);
}

class Listing {
  constructor() {
    const { files, texts } = REPORT.source;
    /** For each text, the elements that hold it: one for each of its lines. */
    this.pieces = texts.map(() => []);
    this.marked = [];
    byId("listing").hidden = !files.length;
    document.querySelector("main").classList.toggle("tasks", files.length > 0);
    byId("files").replaceChildren(...files.flatMap((file, index) => [make("h3", "", file.name), this.lines(file.text, index)]));
  }

  lines(source, file) {
    const own = [...REPORT.source.texts.entries()].filter(([, text]) => text.file === file);
    const block = make("div");
    let from = 0;
    for (const [index, line] of source.replace(/\n$/, "").split("\n").entries()) {
      const to = from + line.length;
      const here = own.filter(([, { start, end }]) => start < to && from < end);
      const cuts = new Set([from, to, ...here.flatMap(([, { start, end }]) => [clamp(start, from, to), clamp(end, from, to)])]);
      const code = make("pre");
      [...cuts].sort((a, b) => a - b).reduce((left, right) => {
        const piece = make("span", "", source.slice(left, right));
        for (const [text, { start, end }] of here) if (start <= left && right <= end) this.pieces[text].push(piece);
        code.append(piece);
        return right;
      });
      block.append(make("div", "line", make("b", "", String(index + 1)), code));
      from = to + 1;
    }
    return block;
  }

  show(run, moment) {
    const lanes = moment > run.lastStepEnds ? [] : run.signals.filter(({ sets }) => sets);
    const places = lanes.flatMap(({ sets, starts, values }) => sets[values[lastAtMost(starts, moment)] ?? 0]);
    if (places.length === this.places?.length && places.every((place, index) => place === this.places[index])) return;
    const fresh = places.findLast((place) => !this.places?.includes(place));
    this.places = places;

    this.marked.forEach((piece) => (piece.className = ""));
    const marks = places.flatMap(([text, held, calls]) => [[text, held ? "held" : "running"], ...calls.map((call) => [call, "calling"])]);
    this.marked = marks.flatMap(([text, kind]) => this.pieces[text].map((piece) => (piece.classList.add(kind), piece)));
    if (fresh) this.reveal(this.pieces[fresh[0]][0]);
  }

  /** Scrolls the listing, and never the page. */
  reveal(piece) {
    const [frame, box] = [byId("files").getBoundingClientRect(), piece.getBoundingClientRect()];
    if (box.top < frame.top || box.bottom > frame.bottom) byId("files").scrollTop += box.top - frame.top - frame.height / 3;
  }
}
