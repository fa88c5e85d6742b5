// What the tests in a real browser and a real editor share. `scripts/test-release` runs them.

import { type ChildProcess, execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import type { TestContext } from "node:test";
import { chromium, type Page } from "playwright-core";
import { isProgram } from "../src/locate";

export const SYNTH = resolve(process.env.SYNTH ?? "../../target/debug/synth");
/** Only so that a test fails instead of hanging. */
export const PATIENCE = 120_000;

/** A starter robot in a scratch folder, and a browser. Both go when the test ends. */
export async function setUp(context: TestContext, starter: string) {
  const scratch = mkdtempSync(join(tmpdir(), "synth-"));
  // A shell would do something with most of this name.
  const robot = join(scratch, "Zoë's $robot; #1 & more");
  execFileSync(SYNTH, ["new", robot, "--from", starter]);

  const onPath = (process.env.PATH ?? "").split(delimiter).map((it) => join(it, "chromium"));
  const browser = await chromium.launch({
    executablePath: process.env.CHROMIUM ?? onPath.find(isProgram) ?? "chromium",
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
      "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    ],
  });
  const page = await browser.newPage({ viewport: { width: 1500, height: 850 } });
  page.setDefaultTimeout(PATIENCE);

  const children: ChildProcess[] = [];
  context.after(async () => {
    await picture(page, "last");
    await browser.close();
    for (const child of children.filter((it) => it.kill())) {
      await once(child, "exit");
    }
    rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
  });
  return { scratch, robot, page, children };
}

export function replaceIn(file: string, old: string, text: string): void {
  const content = readFileSync(file, "utf8");
  if (!content.includes(old)) {
    throw new Error(`${file} lacks ${old}`);
  }
  writeFileSync(file, content.replace(old, text));
}

export async function until(what: string, holds: () => boolean): Promise<void> {
  for (const start = Date.now(); !holds(); ) {
    if (Date.now() - start > PATIENCE) {
      throw new Error(`${what} did not happen`);
    }
    await new Promise((go) => setTimeout(go, 100));
  }
}

/** Saves a screenshot, if `SYNTH_SCREENSHOTS` names a folder. */
export async function picture(page: Page, name: string): Promise<void> {
  if (process.env.SYNTH_SCREENSHOTS) {
    await page.screenshot({ path: join(process.env.SYNTH_SCREENSHOTS, `${name}.png`) });
  }
}
