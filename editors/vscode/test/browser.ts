// The report of `synth sim --watch`, open in Chromium.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { picture, replaceIn, SYNTH, setUp, until } from "./support";

test("the open report follows each save, and keeps the reader's place", async (context) => {
  const { robot, page, children } = await setUp(context, "sumo");
  const [spec, report] = [join(robot, "sumo.spectra"), join(robot, "run #1 é.html")];
  const errors: Error[] = [];
  page.on("pageerror", (error) => errors.push(error));
  page.on("request", (it) => /^(file|data):/.test(it.url()) || errors.push(new Error(it.url())));

  replaceIn(spec, "wait 5 s", "wiat 5 s");
  children.push(spawn(SYNTH, ["sim", robot, "--watch", "--report", report], { stdio: "ignore" }));
  await until("the first report", () => existsSync(report));
  await page.goto(pathToFileURL(report).href);
  await page.getByText("Nothing has run yet").waitFor();
  replaceIn(spec, "wiat 5 s", "wait 5 s");
  await page.getByText("4 of 4 runs passed").waitFor();

  await page.getByRole("button", { name: "shoved" }).click();
  await page.locator("#scrubber").fill("6000");
  await page.locator("#closer").click();
  await page.locator("#pace").selectOption("4");
  await page.evaluate("scrollTo(0, 200)");
  const place = () =>
    page.evaluate(`[byId("title").textContent, byId("moment").value, byId("pace").value,
      player.timeline.from, player.timeline.span, scrollY]`);
  const before = await place();
  assert.match(JSON.stringify(before), /"6\.00 s · step 300","4",.*,200\]/);

  // It comes first, so each other run gets another number.
  writeFileSync(join(robot, "scenarios/a.toml"), "version = 1\nduration = 1");
  await page.getByText("5 of 5 runs passed").waitFor();
  await page.waitForLoadState();
  assert.deepEqual(await place(), before);

  replaceIn(spec, "steer(90)", "steer(<b>)");
  await page.locator("#error", { hasText: "steer(<b>)" }).waitFor();
  await page.waitForLoadState();
  assert.deepEqual(await place(), before);
  await picture(page, "error");

  replaceIn(spec, "steer(<b>); }\n}", "steer(90); }\n}\ngar never: alw !edge;");
  await page.getByText("The specification is unrealizable").waitFor();
  replaceIn(spec, "gar never: alw !edge;", "// Mended.");
  await page.getByText("5 of 5 runs passed").waitFor();
  await page.waitForLoadState();
  assert.deepEqual(await place(), before);
  assert.deepEqual(errors, []);
});
