import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { candidates, robotOf, scriptsOf } from "../src/locate";

test("the Python environment comes first, then the setting, then PATH", () => {
  const found = candidates({
    windows: false,
    env: { VIRTUAL_ENV: "/env", PATH: "/usr/bin::." },
    home: "/home/zoe",
    folders: ["/robot"],
    scripts: ["/chosen/bin"],
    setting: "~/tools/synth",
  });
  assert.deepEqual(found, [
    "/chosen/bin/synth",
    "/env/bin/synth",
    "/robot/.venv/bin/synth",
    "/home/zoe/tools/synth",
    "/home/zoe/tools/synth/synth",
    "/usr/bin/synth",
  ]);
});

test("Windows has its own folders, separators and quotes", () => {
  const found = candidates({
    windows: true,
    env: { CONDA_PREFIX: "C:\\conda", PATH: 'C:\\Windows;"C:\\Program Files\\x";' },
    home: "C:\\Users\\Zoë",
    folders: ["D:\\my robot"],
    scripts: [],
    setting: '"tools\\synth"',
  });
  assert.deepEqual(found, [
    "C:\\conda\\Scripts\\synth.exe",
    "D:\\my robot\\.venv\\Scripts\\synth.exe",
    "D:\\my robot\\tools\\synth.exe",
    "D:\\my robot\\tools\\synth\\synth.exe",
    "C:\\Windows\\synth.exe",
    "C:\\Program Files\\x\\synth.exe",
  ]);
});

test("a Python says where its programs are", async (context) => {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "é $x ")));
  context.after(() => rmSync(folder, { recursive: true }));
  execFileSync("python3", ["-m", "venv", "--without-pip", folder]);
  assert.deepEqual(await scriptsOf(join(folder, "bin/python")), [join(folder, "bin")]);
  assert.deepEqual(await scriptsOf(join(folder, "missing")), []);
});

test("each file of a robot leads to it", () => {
  const robot = resolve("../../robots/sumo");
  for (const file of ["", "world.toml", "scenarios/bout.toml"]) {
    assert.equal(robotOf(join(robot, file)), robot);
  }
  assert.equal(robotOf(join(robot, "sumo.spectra")), join(robot, "sumo.spectra"));
  assert.equal(robotOf(resolve("package.json")), undefined);
});

test("the extension has synth's version, and its lock file names no registry", () => {
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  assert(readFileSync("../../Cargo.toml", "utf8").includes(`\nversion = "${version}"`));
  assert(!readFileSync("package-lock.json", "utf8").includes('"resolved"'));
});
