// The grammars, in the libraries with which VS Code highlights.

import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync("node_modules/vscode-oniguruma/release/onig.wasm"))
    .then(() => oniguruma),
  loadGrammar: async (scope) => {
    const file = `syntaxes/${scope.replace("source.", "")}.json`;
    return parseRawGrammar(readFileSync(file, "utf8"), file);
  },
});

/** The pieces of the text whose scope starts with `kind`, and whether anything is left open. */
async function scan(text: string, kind: string, language = "spectra") {
  const grammar = await registry.loadGrammar(`source.${language}`);
  assert(grammar);
  const pieces: string[] = [];
  let state = INITIAL;
  for (const line of text.split("\n")) {
    const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
    state = ruleStack;
    const marked = tokens.filter(({ scopes }) => scopes.at(-1)?.startsWith(kind));
    pieces.push(...marked.map((it) => line.slice(it.startIndex, it.endIndex).trim()));
  }
  return { marked: pieces.join(" "), isOpen: state.depth > 1 };
}

async function marked(text: string, kind: string, language?: string) {
  return (await scan(text, kind, language)).marked;
}

const TASK = `import "synth:wiring"
task fetch when eye.color in {red, blue} { // wait here
  wait 0.5 s;
  either { arm.move_to(90, speed: 200); } or { far: turn(90) until bumper.pressed; }
  any order { text("if"); }
}
gar careful: alw repeat -> !Y base.moving within 3 ticks;`;

test("a task has keywords of its own, which are names outside it", async () => {
  assert.equal(await marked(TASK, "keyword.control"), "when wait either or until any order alw");
  assert.equal(await marked(TASK, "storage"), "import task gar");
  assert.equal(await marked(TASK, "entity.name"), "fetch careful");
  assert.equal(await marked(TASK, "support.class"), "eye arm bumper base");
  assert.equal(await marked(TASK, "support.function"), "move_to turn text");
  assert.equal(await marked(TASK, "keyword.operator.expression"), "in Y within");
  assert.equal(await marked(TASK, "keyword.other.unit"), "s ticks");
  assert.equal(await marked(TASK, "comment"), "// wait here");
});

test("a keyword that is used as a name is not marked", async () => {
  const text = "env {input, output} type;\nsys boolean Y;\ngar G part -> Y & ^next;";
  assert.equal(await marked(text, "storage"), "env sys gar");
  assert.equal(await marked(text, "keyword.operator.expression"), "G");
});

test("a task that is not closed yet ends at the next declaration", async () => {
  assert.equal(await marked("task go {\n  repeat {\ngar alw x;", "storage"), "task gar");
});

test("every keyword of the parser is marked", async () => {
  const keywords = (file: string) => {
    const source = readFileSync(`../../synth/spec/src/spectra/parser/${file}.rs`, "utf8");
    const words = source.match(/const KEYWORDS[^=]*=([^;]*);/)?.[1]?.match(/\w+/g);
    assert(words);
    return words;
  };
  for (const word of keywords("declarations")) {
    assert.equal(await marked(`${word} x {}`, "storage"), word);
  }
  for (const word of keywords("tasks")) {
    const text = `task t { ${word} order; }`;
    assert.equal((await marked(text, "keyword.control")).split(" ")[0], word);
  }
});

test("nothing is left open at the end of a starter", async () => {
  for (const robot of readdirSync("../../robots")) {
    const text = readFileSync(`../../robots/${robot}/${robot}.spectra`, "utf8");
    assert.equal((await scan(text, "")).isOpen, false, robot);
  }
});

test("slugs has sections and comments", async () => {
  const text = "[INPUT]\nlevel:0...3 # [OUTPUT]";
  assert.equal(await marked(text, "keyword.control", "slugs"), "[INPUT]");
  assert.equal(await marked(text, "comment", "slugs"), "# [OUTPUT]");
});
