// The packaged extension in code-server, which is VS Code in a browser.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { test } from "node:test";
import { picture, replaceIn, SYNTH, setUp, until } from "./support";

const CODE_SERVER = resolve(
  process.env.CODE_SERVER ?? "../../target/tools/code-server/node_modules/.bin/code-server",
);
const SETTINGS = {
  "telemetry.telemetryLevel": "off",
  "update.mode": "none",
  "extensions.autoCheckUpdates": false,
  "extensions.autoUpdate": false,
  "workbench.enableExperiments": false,
  "workbench.startupEditor": "none",
  "git.enabled": false,
  "files.autoSave": "off",
  "terminal.integrated.gpuAcceleration": "off",
};

test("a robot is edited, simulated, built and flashed", async (context) => {
  const { scratch, robot, page, children } = await setUp(context, "sumo");
  // synth is in the folder's Python environment only. The brick is a program that leaves a mark.
  mkdirSync(join(robot, ".venv/bin"), { recursive: true });
  symlinkSync(SYNTH, join(robot, ".venv/bin/synth"));
  const mark = join(scratch, "uploaded");
  const flash = `targets = ["pybricks"]\nflash.upload = ["cp", "{file}", "${mark}"]`;
  replaceIn(join(robot, "robot.toml"), "version = 1", `version = 1\n${flash}`);

  const data = join(scratch, "code-server");
  mkdirSync(join(data, "User"), { recursive: true });
  writeFileSync(join(data, "User/settings.json"), JSON.stringify(SETTINGS));
  const folders = { XDG_CONFIG_HOME: scratch, XDG_DATA_HOME: scratch };
  const env = { ...process.env, ...folders, EXTENSIONS_GALLERY: "{}" };
  const { version } = JSON.parse(readFileSync("package.json", "utf8"));
  const vsix = resolve(`../../dist/synth-${version}.vsix`);
  execFileSync(CODE_SERVER, ["--install-extension", vsix], { env, stdio: "pipe" });
  const options = `--bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check
    --disable-proxy --disable-workspace-trust`;
  const password = crypto.randomUUID();
  const server = spawn(CODE_SERVER, [...options.split(/\s+/), robot], {
    env: { ...env, PASSWORD: password },
    stdio: ["ignore", "pipe", "ignore"],
  });
  children.push(server);
  let log = "";
  server.stdout.on("data", (text) => {
    log += text;
  });
  const address = () => log.match(/http:\/\/127\.0\.0\.1:\d+/)?.[0] ?? "";
  await until("the start of code-server", () => address() !== "");
  await page.goto(address());
  await page.locator("input[type=password]").fill(password);
  await page.keyboard.press("Enter");

  const { keyboard } = page;
  const open = async (name: string) => {
    await page.getByRole("treeitem", { name, exact: true }).dblclick();
    await page.locator(`.monaco-editor[data-uri$="${name}"] .view-lines`).click();
    await keyboard.press("Control+End");
  };
  const button = (name: string) => page.locator(`.editor-actions [aria-label^="${name}"]`).first();
  const suggestion = (text: string) =>
    page.locator(".suggest-widget .monaco-list-row .label-name").getByText(text, { exact: true });
  const notice = (text: string) => page.locator(".notifications-toasts").getByText(text);

  await context.test("the server starts, and completes a reading", async () => {
    await open("sumo.spectra");
    await keyboard.type("gar calm: alw ");
    await page.locator(".squiggly-error").first().waitFor();
    await keyboard.type("sonar.");
    await suggestion("distance_mm").waitFor();
    await picture(page, "completion");
    await keyboard.press("Tab");
    await keyboard.type(" < 20 & edge -> !base.forward;");
    await keyboard.press("Control+s");
    await notice("sumo.spectra: realizable").waitFor();
  });

  await context.test("a task is highlighted", async () => {
    const color = (text: string) =>
      page
        .locator(".view-line span span", { hasText: new RegExp(`^\\s*${text}\\s*$`) })
        .first()
        .evaluate((it) => getComputedStyle(it).color);
    const colors = await Promise.all(["task", "whenever", "straight", "600"].map(color));
    assert.equal(new Set(colors).size, 4);
  });

  await context.test("the report opens beside the source, and follows", async () => {
    await button("Simulate").click();
    const report = page.frameLocator("iframe.webview").frameLocator("#active-frame");
    await report.getByText("of 4 runs passed").waitFor();
    await report.getByRole("button", { name: "shoved" }).click();
    await report.locator("#scrubber").fill("6000");
    writeFileSync(join(robot, "scenarios/a.toml"), "version = 1\nduration = 1");
    await report.getByText("of 5 runs passed").waitFor();
    assert.equal(await report.locator("#runs [aria-current=true]").textContent(), "shoved");
    assert.match((await report.locator("#moment").textContent()) ?? "", /^6\.00 s/);
    await picture(page, "report");
    await page.getByRole("tab", { name: /^Report/ }).click({ button: "middle" });
    await page
      .locator(".xterm-rows", { hasText: "Watching for changes" })
      .waitFor({ state: "hidden" });
  });

  await context.test("it is built and flashed", async () => {
    await button("Build").click();
    await page.locator(".xterm-rows", { hasText: "verified controller" }).waitFor();
    await until("the build", () => existsSync(join(robot, "build/controller.json")));
    await button("Flash").click();
    await until("the upload", () => existsSync(mark));
  });

  await context.test("robot.toml is completed", async () => {
    await open("robot.toml");
    await keyboard.type("on_");
    await keyboard.press("Control+Space");
    await suggestion("on_violation").waitFor();
    await picture(page, "toml");
  });
});
