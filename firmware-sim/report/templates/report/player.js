// Chooses the run and the moment, and keeps both in the address: `#run=2&at=1500`.

/** Steps a second at which a run without a clock plays. */
const STEP_RATE = 10;

const player = {
  playing: false,

  open(index, moment) {
    this.pause();
    this.index = index;
    const run = (this.run = openRun(REPORT.runs[index]));
    [...byId("runs").children].forEach((button, other) => button.setAttribute("aria-current", other === index));
    showFindings(run, (to) => this.seek(to));
    byId("world").hidden = !run.film;
    this.stage = run.film && new Stage(run.film, run.marks);
    this.timeline = new Timeline(run);
    this.last = run.timed ? run.end : Math.max(run.steps - 1, 0);
    Object.assign(byId("scrubber"), { min: run.start, max: this.last });
    byId("pins").replaceChildren(...this.timeline.flags.slice(0, MOST_FLAGS).map((flag) => this.pin(flag)));
    const trouble = run.violations.find(fails);
    this.seek(moment ?? (trouble && run.momentOf(trouble)) ?? run.start);
  },

  pin({ moment, kind, text }) {
    const pin = make("i", kind);
    pin.style.left = `${(100 * (moment - this.run.start)) / Math.max(this.last - this.run.start, 1)}%`;
    pin.title = text;
    pin.onclick = () => this.seek(moment);
    return pin;
  },

  seek(moment) {
    this.moment = clamp(moment, this.run.start, this.last);
    this.timeline.follow(this.moment);
    this.show();
    // Browsers limit how often an address may change.
    clearTimeout(this.remembering);
    this.remembering = setTimeout(() => history.replaceState(null, "", `#run=${this.index + 1}&at=${Math.floor(this.moment)}`), 300);
  },

  show() {
    const { run, moment } = this;
    const step = lastAtMost(run.moments, moment);
    const paused = run.film?.paused[lastAtMost(run.film.times, moment)];
    const how = paused ? ", paused" : run.refused[step] ? ", refused" : "";
    const state = step < 0 || moment > run.lastStepEnds ? "not running" : `step ${step}${how}`;
    byId("moment").textContent = run.timed ? `${run.show(moment)} · ${state}` : state;
    byId("scrubber").value = Math.floor(moment);
    this.stage?.show(moment);
    this.timeline.show(moment);
    this.listing.show(run, moment);
  },

  redraw() {
    this.timeline.stale = true;
    this.show();
  },

  zoom(factor, around = this.moment) {
    this.timeline.zoom(factor, around);
    this.show();
  },

  step(direction) {
    this.seek(this.run.moments[this.neighbour(this.run.moments, direction)] ?? this.edge(direction));
  },

  /** Goes to the nearest moment at which any variable changes. */
  change(direction) {
    const moments = this.run.signals.map(({ starts }) => starts[this.neighbour(starts, direction)] ?? this.edge(direction));
    this.seek(extent(moments)[direction > 0 ? 0 : 1]);
  },

  neighbour(sorted, direction) {
    const now = Math.floor(this.moment);
    return direction > 0 ? lastAtMost(sorted, now) + 1 : lastAtMost(sorted, now - 1);
  },

  edge(direction) {
    return direction > 0 ? this.last : this.run.start;
  },

  toggle() {
    if (this.playing) return this.pause();
    if (this.moment >= this.last) this.seek(this.run.start);
    this.playing = true;
    byId("play").classList.add("playing");
    let before;
    const advance = (now) => {
      const elapsed = Math.min(now - (before ?? now), 200) * Number(byId("pace").value);
      before = now;
      this.seek(this.moment + (this.run.timed ? elapsed : (elapsed * STEP_RATE) / 1000));
      if (this.moment >= this.last) this.pause();
      else this.frame = requestAnimationFrame(advance);
    };
    this.frame = requestAnimationFrame(advance);
  },

  pause() {
    this.playing = false;
    cancelAnimationFrame(this.frame);
    byId("play").classList.remove("playing");
  },
};

function listenToControls() {
  byId("play").onclick = () => player.toggle();
  byId("previous").onclick = () => player.change(-1);
  byId("next").onclick = () => player.change(1);
  byId("closer").onclick = () => player.zoom(0.5);
  byId("wider").onclick = () => player.zoom(2);
  byId("whole").onclick = () => player.zoom(Infinity);
  byId("scrubber").oninput = (event) => player.seek(Number(event.target.value));
  addEventListener("resize", () => player.redraw());
  matchMedia("(prefers-color-scheme: dark)").onchange = () => player.redraw();
}

function listenToDiagram() {
  const overlay = byId("overlay");
  const momentAt = ({ clientX }) => {
    const { left, width } = overlay.getBoundingClientRect();
    return player.timeline.from + clamp((clientX - left) / width, 0, 1) * player.timeline.span;
  };
  overlay.onpointerdown = (event) => {
    overlay.setPointerCapture(event.pointerId);
    player.seek(momentAt(event));
  };
  overlay.onpointermove = (event) => {
    if (overlay.hasPointerCapture(event.pointerId)) player.seek(momentAt(event));
  };
  overlay.onwheel = (event) => {
    const { timeline } = player;
    const sideways = event.shiftKey ? event.deltaX + event.deltaY : event.deltaX;
    if (event.ctrlKey || event.metaKey) timeline.zoom(Math.exp(clamp(event.deltaY, -50, 50) / 100), momentAt(event));
    else if (event.shiftKey || Math.abs(sideways) > Math.abs(event.deltaY)) timeline.view(timeline.from + (sideways / overlay.clientWidth) * timeline.span, timeline.span);
    else return;
    event.preventDefault();
    player.show();
  };
}

function listenToKeys() {
  addEventListener("keydown", (event) => {
    const taken = event.target.tagName === "SELECT" || (event.key === " " && event.target.tagName === "BUTTON");
    if (taken || event.ctrlKey || event.metaKey || event.altKey) return;
    const move = (direction) => (event.shiftKey ? player.change(direction) : player.step(direction));
    const action = {
      " ": () => player.toggle(),
      ArrowLeft: () => move(-1),
      ArrowRight: () => move(1),
      "+": () => player.zoom(0.5),
      "-": () => player.zoom(2),
    }[event.key];
    if (!action) return;
    event.preventDefault();
    action();
  });
}

/** Opens what the address names; failing that, the first run that failed or has a warning, or else the longest. */
function openAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  const [named, moment] = [parseInt(address.get("run"), 10) - 1, parseFloat(address.get("at"))];
  const failed = REPORT.runs.findIndex((run) => !run.passed);
  const warned = REPORT.runs.findIndex((run) => run.warned);
  const longest = REPORT.runs.reduce((best, run, index) => (run.steps > REPORT.runs[best].steps ? index : best), 0);
  player.open(REPORT.runs[named] ? named : failed >= 0 ? failed : warned >= 0 ? warned : longest, Number.isFinite(moment) ? moment : null);
}

function start() {
  const { runs } = REPORT;
  byId("nothing").hidden = runs.length > 0;
  if (!runs.length) return;
  byId("tally").textContent = `${runs.filter((run) => run.passed).length} of ${counted(runs.length, "run")} passed`;
  byId("runs").hidden = runs.length < 2;
  runs.forEach(({ title, file, passed, warned }, index) => {
    const button = make("button", !passed ? "failed" : warned ? "warned" : "", file?.replace(/^.*[\\/]|\.[^.\\/]*$/g, "") || title);
    button.title = title;
    button.onclick = () => player.open(index, null);
    byId("runs").append(button);
  });
  byId("advice")?.replaceChildren(...prose(byId("advice").textContent));
  document.querySelector("main").hidden = false;
  player.listing = new Listing();
  listenToControls();
  listenToDiagram();
  listenToKeys();
  addEventListener("hashchange", openAddress);
  openAddress();
}

start();
