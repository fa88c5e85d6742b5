// Shows the report of `synth sim --watch` beside the source.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { start } from "./tasks";

const WAITING = `<!DOCTYPE html>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'">
<p>Waiting for the first run. The terminal shows how far it is.</p>`;

/** The one that is open, with its robot and the run that feeds it. */
let open: { robot: string; panel: vscode.WebviewPanel; run: vscode.TaskExecution } | undefined;

export async function simulate(robot: string): Promise<void> {
  if (open?.robot === robot && vscode.tasks.taskExecutions.includes(open.run)) {
    open.panel.reveal(undefined, true);
    await vscode.workspace.saveAll();
    return;
  }
  closeReport();
  const folder = fs.mkdtempSync(path.join(tmpdir(), "synth-"));
  const remove = () => fs.rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  const report = path.join(folder, "report.html");
  const run = await start("sim", robot, ["--watch", "--report", report]);
  if (!run) {
    remove();
    return;
  }
  const panel = vscode.window.createWebviewPanel(
    "synth.report",
    `Report: ${path.parse(robot).name}`,
    { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true },
    { enableScripts: true, retainContextWhenHidden: true, localResourceRoots: [] },
  );
  panel.webview.html = WAITING;
  open = { robot, panel, run };

  // synth writes the stamp once the page is whole. The page itself keeps the reader's place.
  const stamp = `${report}.js`;
  const show = () => {
    if (fs.existsSync(stamp)) {
      panel.webview.html = fs.readFileSync(report, "utf8");
    }
  };
  fs.watchFile(stamp, { interval: 200 }, show);
  show();
  panel.onDidDispose(() => {
    open = undefined;
    fs.unwatchFile(stamp);
    run.terminate();
    remove();
  });
}

export function closeReport(): void {
  open?.panel.dispose();
}
