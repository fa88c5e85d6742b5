//! `synth sim --report`, in headless Chromium.

use serde_json::{Value, json};

use crate::common::{Folder, run};
use crate::{ROBOTS, starter};

/// Runs before the page's own script, to catch its errors.
const WATCH: &str =
    "<script>const errors = []; onerror = (message) => errors.push(message);</script>";

/// What a probe may call.
const TOOLS: &str = "
    const $ = (selector) => document.querySelector(selector);
    const texts = (selector) => [...document.querySelectorAll(selector)].map((it) => it.textContent);
    const scrub = (to) => { $('#scrubber').value = to; $('#scrubber').dispatchEvent(new Event('input')); };
    const key = (key, shiftKey) => document.body.dispatchEvent(new KeyboardEvent('keydown', { key, shiftKey, bubbles: true }));
    const lane = (name) => [...document.querySelectorAll('.lane')].find((it) => it.firstChild.textContent === name);
    const value = (name) => lane(name).querySelector('.value').textContent;
    const inked = (canvas) => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean);";

/// Opens `report.html`, and returns what `probe`, the body of a script's function, returns there.
#[track_caller]
fn browse(folder: &Folder, fragment: &str, probe: &str) -> Value {
    let page = folder.read("report.html").replacen("<body>", &format!("<body>{WATCH}"), 1);
    let script = format!(
        "<script>{{ {TOOLS} let found;
        try {{ found = (() => {{ {probe} }})(); }} catch (error) {{ errors.push(String(error)); }}
        document.body.textContent = '@@' + encodeURIComponent(JSON.stringify({{ found, errors }})) + '@@'; }}</script>"
    );
    folder.write("probed.html", page + &script);
    let mut address = url::Url::from_file_path(folder.path("probed.html")).expect("a full path");
    address.set_fragment(Some(fragment));

    let mut chromium = folder.command(
        std::env::var_os("CHROMIUM").unwrap_or("chromium".into()),
        &[
            "--headless",
            "--disable-gpu",
            "--disable-quic",
            "--no-first-run",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--user-data-dir=profile",
            "--window-size=1280,900",
            "--dump-dom",
        ],
    );
    chromium.args(is_root(folder).then_some("--no-sandbox")).arg(address.as_str());
    let dom = run(chromium, "").exits(0).out;
    let encoded = dom.split("@@").nth(1).expect("the probe ran");
    let (decoded, _) = url::form_urlencoded::parse(encoded.as_bytes()).next().expect("a result");
    let mut result: Value = serde_json::from_str(&decoded).expect("JSON");
    assert_eq!(result["errors"], json!([]));
    result["found"].take()
}

/// Chromium's sandbox does not start as root.
fn is_root(folder: &Folder) -> bool {
    cfg!(unix) && run(folder.command("id", &["-u"]), "").out.trim() == "0"
}

#[test]
fn every_robot_moves_in_every_scenario() {
    for robot in ROBOTS {
        let folder = starter(robot);
        folder.synth(&["sim", "robot", "--report", "report.html"]).exits(0);
        let pictures = browse(
            &folder,
            "",
            "return [...$('#runs').children].map((button) => {
                button.click();
                const picture = (share) => (scrub(share * $('#scrubber').max), $('#stage').toDataURL());
                return new Set([0, 0.5, 1].map(picture)).size;
            });",
        );
        let scenarios = folder.path("robot/scenarios").read_dir().unwrap().count();
        let pictures: Vec<usize> = serde_json::from_value(pictures).unwrap();
        assert!(pictures.len() == scenarios && !pictures.contains(&1), "{robot}: {pictures:?}");
    }
}

#[test]
fn the_controls_move_through_a_run() {
    let folder = starter("elevator");
    let scenario = "robot/scenarios/serves.toml";
    folder.synth(&["sim", "robot", "--scenario", scenario, "--report", "report.html"]).exits(0);
    let seen = browse(
        &folder,
        "at=3000",
        "const seen = [[$('#moment').value, value('position'), value('lift'), value('working on')]];
        key('ArrowRight');
        seen.push($('#moment').value);
        scrub(5500);
        seen.push([value('position'), value('doorway'), texts('#ports td:last-child')[2]]);
        scrub(0);
        key('ArrowRight', true);
        seen.push([value('button3'), $('#caption').textContent]);
        scrub(21000);
        seen.push([value('working on'), $('#caption').hidden]);
        $('#play').click();
        seen.push($('#play').className);
        return seen;",
    );
    let expected = json!([
        ["3.00 s · step 150", "ABOVE2", "UP", "servesFloor3"],
        "3.02 s · step 151",
        ["FLOOR3", "WIDE", "blue"],
        ["true", "button up pressed"],
        ["nothing", true],
        "playing"
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn a_violation_opens_at_its_step_with_its_source_line_as_text() {
    let comment = "// </script><img src=x onerror=errors.push(1)> <!-- &amp;";
    let line = format!("asm calm: alw !x; {comment}");
    let folder =
        Folder::with_spec(&format!("env boolean x;\nsys boolean y;\n{line}\ngar alw y <-> x;"));
    folder.write("run.trace", "# synth-trace 1\nx=false -> y=false\nx=false -> y=false\nx=true\n");
    folder
        .synth(&["sim", "spec.spectra", "--replay", "run.trace", "--report", "report.html"])
        .exits(1);
    let seen = browse(
        &folder,
        "",
        "return [texts('#verdict, .source pre, mark, #moment, #flags b'), $('#world').hidden, document.images.length];",
    );
    let texts = ["failed", "3", &line, "asm calm: alw !x;", "step 2, refused", "calm, line 3"];
    assert_eq!(seen, json!([texts, true, 0]));
}

#[test]
fn a_scenarios_words_stay_text_and_every_kind_of_part_is_drawn() {
    let title = "</title></script><b>bold</b> & {{ \u{2028} ü";
    let folder = starter("elevator");
    folder.write("other.toml", include_str!("fixtures/world-1.toml"));
    folder.write(
        "odd.toml",
        format!("version = 1\ntitle = '{title}'\nduration = 1\nworld = 'other.toml'\n[[expect]]\nname = '{title}'\nfinally = 'time < 0'"),
    );
    folder.synth(&["sim", "robot", "--scenario", "odd.toml", "--report", "report.html"]).exits(1);
    let seen = browse(
        &folder,
        "",
        "return [$('#title').textContent, texts('b').includes('bold'), inked($('#stage'))];",
    );
    assert_eq!(seen, json!([title, false, true]));
}

#[test]
fn a_hundred_thousand_steps_make_a_small_page_that_shows_each() {
    let folder = Folder::with_spec(
        "env Int(0..1000) x; env boolean a; sys boolean b; gar follows: alw b <-> a;",
    );
    let outputs = ["--report", "report.html", "--trace", "run.trace"];
    folder.synth(&[&["sim", "spec.spectra", "--steps", "100000"], &outputs[..]].concat()).exits(0);
    let page = folder.read("report.html");
    assert!(page.len() < 800_000, "{} bytes", page.len());
    assert!(!page.contains("http:") && !page.contains("https:"));

    let seen = browse(
        &folder,
        "",
        "let strokes = 0;
        const { fillRect } = CanvasRenderingContext2D.prototype;
        CanvasRenderingContext2D.prototype.fillRect = function (...box) { strokes++; fillRect.apply(this, box); };
        $('#whole').click();
        const steps = [0, 54321, 99999].map((step) => (scrub(step), `x=${value('x')} a=${value('a')} -> b=${value('b')}`));
        return { steps, strokes, inked: inked(lane('b').lastChild) };",
    );
    let trace = folder.read("run.trace");
    let steps: Vec<_> = trace.lines().filter(|line| !line.starts_with('#')).collect();
    assert_eq!(seen["steps"], json!([steps[0], steps[54_321], steps[99_999]]));
    assert!(seen["strokes"].as_u64().unwrap() < 5000 && seen["inked"] == true, "{seen}");
}

#[test]
fn a_white_floor_is_white_and_a_pivot_is_an_arm_that_turns() {
    let folder = starter("elevator");
    folder.write(
        "other.toml",
        "version = 1
        motors = { A.type = 'large', B.type = 'medium', C.type = 'large', D.type = 'large' }
        sensors = { 1.type = 'color', 2.type = 'touch', 3.type = 'infrared' }
        base = { type = 'differential', left = 'C', right = 'D', track = 100, per_turn = 100, size = [99, 99], start = [0, 0] }
        joints.boom = { type = 'pivot', motor = 'A', per_turn = 1, start = 90 }
        joints.jaw = { motor = 'B', per_turn = 1, stops = [0, 9] }
        grippers.hand = { joint = 'jaw', holds = [5, 9], arm = [{ lift = 'jaw', length = 80 }] }
        things.can.at = [200, 0]
        remotes.pad.beacon = true
        lines.tape.points = [[0, 0], [400, 0]]
        zones.spot = { at = [400, 0], radius = 50, color = 'red' }",
    );
    folder.write(
        "odd.toml",
        "version = 1\nduration = 0.1\nworld = 'other.toml'\nexpect = [{ always = 'true' }]",
    );
    let ran = folder.synth(&["sim", "robot", "--scenario", "odd.toml", "--report", "report.html"]);
    assert!(ran.out.ends_with("The report is report.html\n"), "{ran:?}");
    let seen = browse(
        &folder,
        "at=0",
        "const paintAt = (panel, x, y) => {
            const context = document.createElement('canvas').getContext('2d');
            const pen = new Pen(context, { x: 0, y: 0, width: 300, height: 150 }, panel.bounds);
            const point = context.getTransform().transformPoint({ x, y });
            panel.draw(pen, 0);
            return [...context.getImageData(point.x, point.y, 1, 1).data].join();
        };
        const [room, , pivot] = player.stage.panels;
        return [[310, 50], [300, 0], [420, 20]].map((at) => paintAt(room, ...at))
            .concat([[0, 30], [30, 0]].map((at) => paintAt(pivot, ...at) !== '0,0,0,0'));",
    );
    assert_eq!(seen, json!(["255,255,255,255", "11,14,22,255", "240,72,62,255", true, false]));
}

#[test]
fn a_mat_is_stored_once_and_drawn_on_its_table_with_the_opponent() {
    let folder = crate::worlds::rover(
        "table.size = [1800, 1000]\nmat = { picture = 'mat.png', size = [2000, 1000] }
        opponents.foe = { at = [1400, 250], radius = 150, color = 'green' }",
    );
    folder.write("mat.png", crate::worlds::PNG);
    for name in ["scenarios/a.toml", "scenarios/b.toml"] {
        folder.write(name, "version = 1\nduration = 0.1\nexpect = [{ never = 'foe.fallen' }]");
    }
    folder.synth(&["sim", ".", "--report", "report.html"]).exits(0);
    let seen = browse(
        &folder,
        "at=0",
        "const [room] = player.stage.panels;
        const context = document.createElement('canvas').getContext('2d');
        const pen = new Pen(context, { x: 0, y: 0, width: 300, height: 150 }, room.bounds);
        const place = context.getTransform();
        room.draw(pen, 0);
        const paintAt = ({ x, y }) => [...context.getImageData(x, y, 1, 1).data].slice(0, 3).join();
        const points = [[500, 750], [1500, 750], [1900, 750], [1320, 250]];
        return [REPORT.mats.length, ...points.map(([x, y]) => paintAt(place.transformPoint({ x, y })))];",
    );
    assert_eq!(seen, json!([1, "198,20,20", "20,40,198", "42,53,83", "47,191,113"]));
}

#[test]
fn a_pause_its_warning_and_the_screen_are_shown() {
    let folder = Folder::with_spec(
        "env boolean x;\nsys boolean y;\nasm calm: alw !x; // <b>bold</b>\ngar alw y & !x;",
    );
    folder.write(
        "robot.toml",
        "version = 1\non_violation = 'recover'\ninputs.x.read = 'button.up'
        outputs.y = { safe = true, when.true.text = '<b>bold</b>', when.false = [] }",
    );
    folder.write(
        "scenarios/a.toml",
        "version = 1\nduration = 3\nevent = [{ at = 1, press = 'up', for = 9 }]",
    );
    folder.synth(&["sim", ".", "--report", "report.html"]).exits(0);
    let seen = browse(
        &folder,
        "at=2500",
        "return [...texts('#verdict, #violations .badge, #brick, #screen, #moment'), value('paused'),
            $('#warnings').textContent.includes('did not resume'), texts('b').includes('bold')];",
    );
    let expected = json!([
        "passed, with a warning",
        "broken assumption: paused",
        "EV3",
        "<b>bold</b>",
        "2.50 s · step 50, paused",
        "true",
        true,
        false
    ]);
    assert_eq!(seen, expected);
}

#[test]
fn the_source_marks_where_a_task_runs_or_is_held() {
    let folder = Folder::new();
    let source = include_str!("../sim/fixtures/porter/porter.spectra");
    folder.write("porter.spectra", source);
    folder.write("robot.toml", include_str!("../sim/fixtures/porter/robot.toml"));
    folder.write(
        "scenarios/a.toml",
        "version = 1\nduration = 6\nevent = [{ at = 0.1, press = 'center' }, { at = 1, press = 'up', for = 1 }]",
    );
    folder.synth(&["sim", ".", "--report", "report.html"]).exits(0);
    let seen = browse(
        &folder,
        "",
        "const at = (ms) => (scrub(ms), [value('fetch'), ...['running', 'held', 'calling'].map((it) => texts(`#files .${it}`).join())]);
        return {
            marks: [0, 200, 1500, 2100, 5900].map(at),
            source: texts('#files pre').join('\\n') + '\\n',
            lanes: texts('.lane > :first-child').filter((it) => /timer|done|working/.test(it)),
        };",
    );
    let (lift, back, call) = ("fork.move_to(90, speed: 300)", "straight(-mm)", "retreat(100)");
    let marks = json!([
        ["idle", "", "", ""],
        [lift, lift, "", ""],
        [format!("held: {call} › {back}"), "", back, call],
        [format!("{call} › {back}"), back, "", call],
        ["wait 11 s", "wait 11 s", "", ""],
    ]);
    let lanes = ["base.done", "fork.done"];
    assert_eq!(seen, json!({ "marks": marks, "source": source, "lanes": lanes }));
}

#[test]
fn a_calibrated_colour_has_the_users_name_and_paint() {
    let folder = Folder::with_spec("env boolean seen; sys boolean lamp; gar alw lamp <-> seen;");
    folder.write(
        "robot.toml",
        "version = 1
        sensors.eye = { port = 1, type = 'color', colors = { orange = [28, 85, 62] } }
        inputs.seen = { read = 'eye.color', is = 'orange' }
        outputs.lamp = { safe = false, otherwise = [] }",
    );
    folder.write(
        "world.toml",
        "version = 1
        colors.orange = [28, 85, 62]
        motors.A.type = 'large'
        conveyor = { motor = 'A', per_turn = 100, length = 300, pieces = ['orange'] }
        sensors.1 = { type = 'color', on = 'hopper', background = 'orange' }",
    );
    folder.write("scenarios/a.toml", "version = 1\nduration = 0.2");
    folder.synth(&["sim", ".", "--report", "report.html"]).exits(0);
    let seen = browse(
        &folder,
        "at=100",
        "const { scene, pieces } = player.run.film;
        return [texts('#ports td:last-child')[1], scene.colors[pieces[0][0].at(-1)][1][0]];",
    );
    assert_eq!(seen, json!(["orange", "#"]));
}
