// Under `synth sim --watch`: loads the page anew when it has changed, and keeps the reader's place.

const { stamp: OWN_STAMP, file: STAMP_FILE } = document.currentScript.dataset;
const FOLLOW_MS = 300;

/** What outlives the page. A browser may refuse to store anything; the address then keeps the moment. */
const kept = {
  get(key) {
    try {
      return JSON.parse(sessionStorage.getItem(`${document.title} ${key}`));
    } catch {
      return null;
    }
  },
  set(key, value) {
    try {
      sessionStorage.setItem(`${document.title} ${key}`, JSON.stringify(value));
    } catch {}
  },
};

/** A run is known by its name, since a new scenario changes the numbers. */
const runName = ({ file, title }) => file ?? title;

function keepPlace() {
  if (!player.run) return;
  const { run, moment, playing, timeline } = player;
  const view = timeline.span < run.end - run.start ? [timeline.from, timeline.span] : null;
  kept.set("place", { name: runName(run), moment, playing, view, pace: byId("pace").value, scrollY, folded: byId("warnings")?.open === false });
}

function returnToPlace() {
  const place = kept.get("place");
  const index = REPORT.runs.findIndex((run) => runName(run) === place?.name);
  if (index < 0) return;
  player.open(index, place.moment);
  if (place.view) player.timeline.view(...place.view);
  player.show();
  byId("pace").value = place.pace;
  if (place.folded) byId("warnings")?.removeAttribute("open");
  if (place.playing) player.toggle();
  history.scrollRestoration = "manual";
  scrollTo(0, place.scrollY);
}

/** The stamp file calls this. One reload is enough, even if it did not bring the page of that stamp. */
function follow(stamp) {
  const isTried = kept.get("stamp") === stamp;
  kept.set("stamp", stamp);
  if (stamp === OWN_STAMP || isTried) return;
  keepPlace();
  location.reload();
}

/** Only a page on disk has the stamp beside it. An editor that shows the page replaces it by itself. */
function look() {
  keepPlace();
  const again = () => setTimeout(look, FOLLOW_MS);
  if (location.protocol !== "file:") return again();
  const script = make("script");
  script.src = `${encodeURIComponent(STAMP_FILE)}?${Date.now()}`;
  script.onload = script.onerror = () => (script.remove(), again());
  document.head.append(script);
}

returnToPlace();
look();
