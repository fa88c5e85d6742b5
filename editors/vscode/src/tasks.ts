// Runs synth in a terminal, with no shell between.

import * as path from "node:path";
import * as vscode from "vscode";
import { robotOf } from "./locate";
import { findSynth } from "./program";

let latest: string | undefined;

/** That of the file in front. Failing that, as when the report is in front, the one before. */
export function chooseRobot(clicked?: vscode.Uri): string | undefined {
  const uri = clicked ?? vscode.window.activeTextEditor?.document.uri;
  const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
  const robot = uri ? uri.scheme === "file" && robotOf(uri.fsPath) : latest;
  latest = robot || (folder && robotOf(folder));
  if (latest === undefined) {
    void vscode.window.showErrorMessage("Open a saved specification, or a file of a robot, first.");
  }
  return latest;
}

/** Saves all files, and starts `synth COMMAND ROBOT OPTIONS`. */
export async function start(
  command: string,
  robot: string,
  options: string[] = [],
): Promise<vscode.TaskExecution | undefined> {
  if (!vscode.workspace.isTrusted) {
    void vscode.window.showErrorMessage("synth runs only in a folder that you trust.");
    return undefined;
  }
  const synth = await findSynth();
  if (!synth || !(await vscode.workspace.saveAll())) {
    return undefined;
  }
  const args = [command, robot, ...options];
  // VS Code would take this for one of its variables, and there is no way to quote it.
  const unfit = [synth.path, ...args].find((it) => /\$\{.*\}/.test(it));
  if (unfit) {
    void vscode.window.showErrorMessage(`VS Code cannot pass on \${…} in a name. Rename ${unfit}`);
    return undefined;
  }
  const folder = vscode.workspace.getWorkspaceFolder(vscode.Uri.file(robot));
  const cwd = folder?.uri.fsPath ?? path.dirname(robot);
  const task = new vscode.Task(
    { type: "synth", args },
    folder ?? vscode.TaskScope.Workspace,
    `${command} ${path.basename(robot)}`,
    "synth",
    new vscode.ProcessExecution(synth.path, args, { cwd, env: synth.env }),
  );
  // A robot that runs is stopped with Ctrl-C, so its terminal needs the keyboard.
  task.presentationOptions = { clear: true, focus: command === "flash", showReuseMessage: false };
  return vscode.tasks.executeTask(task);
}
