// The parts of a run that are read, not watched: its verdict, violations, events and coverage.

/** The most violations, and the most events, that are listed. */
const MOST_LISTED = 500;

const BLAMES = {
  assumption: "broken assumption",
  guarantee: "broken guarantee",
  firmware: "firmware fault",
  expectation: "unmet expectation",
};

/** Text as nodes, with what stands between backticks as code. */
const prose = (text) => text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? make("code", "", part) : part));

function jumpButton(run, item, seek) {
  const moment = run.momentOf(item);
  if (moment === null) return make("span");
  const button = make("button", "jump", run.show(moment));
  button.onclick = () => seek(moment);
  return button;
}

function sourceListing({ line, text: [before, marked, after] }) {
  const numbers = marked.split("\n").map((_, index) => line + index);
  return make("div", "source", make("pre", "numbers", numbers.join("\n")), make("pre", "", before, make("mark", "", marked), after));
}

function violationCard(run, violation, seek) {
  const { blame, name, message, notes, expected, handling, source } = violation;
  const badge = make("span", "badge", `${BLAMES[blame] ?? blame}${expected ? ", as expected" : ""}${handling ? `: ${handling}` : ""}`);
  const place = make("span", "", source ? `${source.file}:${source.line}` : "");
  return make(
    "article",
    `card padded violation${fails(violation) ? "" : " expected"}`,
    make("h3", "", badge, name, place, jumpButton(run, violation, seek)),
    message === `expected: ${name}` ? "" : make("p", "", ...prose(message)),
    source ? sourceListing(source) : "",
    notes.length ? make("ul", "", ...notes.map((note) => make("li", "", ...prose(note)))) : "",
  );
}

function coverageRow(run, { element, exercised, active, met, longestWait, longestWaitMs }) {
  const wait = run.timed ? `${longestWaitMs / 1000} s` : counted(longestWait, "step");
  const { name, assumed, line, text } = REPORT.elements[element];
  let verdict = `applied in ${counted(active ?? 0, "step")}`;
  if (met !== null) verdict = `met in ${counted(met, "step")}, longest wait ${wait}`;
  if (!exercised) verdict = met === 0 ? `never met in ${wait}` : "not exercised";
  const cells = [assumed ? "asm" : "gar", name, `line ${line}`, verdict];
  const row = make("tr", exercised ? "" : "idle", ...cells.map((cell) => make("td", "", cell)));
  return Object.assign(row, { title: text });
}

/** Fills a list, and hides its section if that leaves it empty. */
function list(section, id, items, draw) {
  byId(section).hidden = !items.length;
  const rest = items.length > MOST_LISTED ? [make("p", "", `and ${items.length - MOST_LISTED} more`)] : [];
  byId(id).replaceChildren(...items.slice(0, MOST_LISTED).map(draw), ...rest);
}

function showFindings(run, seek) {
  byId("verdict").textContent = !run.passed ? "failed" : run.warned ? "passed, with a warning" : "passed";
  byId("verdict").classList.toggle("warned", run.passed && run.warned);
  byId("verdict").classList.toggle("failed", !run.passed);
  byId("title").textContent = run.title;
  const facts = [counted(run.steps, "step"), run.seed && `seed ${run.seed}`, run.exercised];
  byId("facts").textContent = facts.filter(Boolean).join(" · ");

  list("violations", "violations", run.violations, (violation) => violationCard(run, violation, seek));
  list("log", "marks", run.marks, (mark) =>
    make("li", mark.kind, jumpButton(run, mark, seek), make("span", "kind", mark.kind), make("span", "", mark.text)));
  list("coverage", "constraints", run.coverage, (coverage) => coverageRow(run, coverage));
  const exercised = run.coverage.filter((coverage) => coverage.exercised).length;
  byId("covered").textContent = `${exercised} of ${run.coverage.length} exercised`;
}
