// The JSON Schemas, in a validator. `tests/lsp/schemas.rs` compares them with synth's readers.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { test } from "node:test";
import { Ajv } from "ajv";
import { parse } from "smol-toml";

const ajv = new Ajv({ allowUnionTypes: true });
for (const kind of ["robot", "world", "scenario"]) {
  ajv.addSchema(JSON.parse(readFileSync(`../schemas/${kind}.json`, "utf8")), kind);
}

test("every starter and fixture is valid", () => {
  const files = ["../../robots", "../../tests"]
    .flatMap((root) => readdirSync(root, { recursive: true }).map((it) => join(root, `${it}`)))
    .filter((it) => it.endsWith(".toml"));
  assert(files.length > 90);
  for (const file of files) {
    const content = parse(readFileSync(file, "utf8"));
    const kind =
      "duration" in content ? "scenario" : basename(file).match(/^robot/) ? "robot" : "world";
    assert(ajv.validate(kind, content), `${file}: ${ajv.errorsText()}`);
  }
});

test("a mistake is not valid", () => {
  for (const [kind, line] of [
    ["robot", 'motors.arm = { port = "A", type = "huge" }'],
    ["robot", 'motors.arm = { type = "large" }'],
    ["robot", "outputs.go = { safe = false, when.true = [{ strait = 500 }] }"],
    ["world", "things.can = { at = [1, 2, 3] }"],
    ["scenario", 'duration = 1\nevent = [{ at = "soon" }]'],
  ] as const) {
    assert(!ajv.validate(kind, parse(`version = 1\n${line}`)), line);
  }
});
