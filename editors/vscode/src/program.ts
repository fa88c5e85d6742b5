// Asks the editor for what the search for synth needs.

import { homedir } from "node:os";
import * as path from "node:path";
import * as vscode from "vscode";
import { candidates, isProgram, scriptsOf } from "./locate";

/** The part of the Python extension's interface that is used here. */
interface Environments {
  getActiveEnvironmentPath(resource?: vscode.Uri): { path: string };
  resolveEnvironment(environment: {
    path: string;
  }): Promise<{ executable: { uri?: vscode.Uri } } | undefined>;
  onDidChangeActiveEnvironmentPath: vscode.Event<unknown>;
}

/** Nothing, if the Python extension is not installed or does not start. */
export async function pythonEnvironments(): Promise<Environments | undefined> {
  const python = vscode.extensions.getExtension<{ environments?: Environments }>(
    "ms-python.python",
  );
  const api = await python?.activate().then(undefined, () => undefined);
  return api?.environments;
}

async function activeScripts(folder?: vscode.Uri): Promise<string[]> {
  const environments = await pythonEnvironments();
  const active = await environments?.resolveEnvironment(
    environments.getActiveEnvironmentPath(folder),
  );
  return active?.executable.uri ? scriptsOf(active.executable.uri.fsPath) : [];
}

export interface Program {
  path: string;
  /** Lets synth find the tools that were installed beside it, such as `pybricksdev`. */
  env: Record<string, string>;
}

/** Says so, if there is none. */
export async function findSynth(): Promise<Program | undefined> {
  const folders = (vscode.workspace.workspaceFolders ?? []).map((it) => it.uri);
  const windows = process.platform === "win32";
  const found = candidates({
    windows,
    env: process.env,
    home: homedir(),
    folders: folders.map((it) => it.fsPath),
    scripts: await activeScripts(folders[0]),
    setting: vscode.workspace.getConfiguration("synth").get("path", ""),
  }).find(isProgram);
  if (found === undefined) {
    void offerHelp();
    return undefined;
  }
  // On Windows it is usually spelt `Path`, and a second spelling would not replace it.
  const key = Object.keys(process.env).find((it) => windows && /^path$/i.test(it)) ?? "PATH";
  const folderList = [path.dirname(found), process.env.PATH].filter(Boolean);
  return { path: found, env: { [key]: folderList.join(path.delimiter) } };
}

async function offerHelp(): Promise<void> {
  const choice = await vscode.window.showErrorMessage(
    "synth was not found. Install it in the active Python environment, or say where it is.",
    "Look Again",
    "Set synth.path",
  );
  if (choice === "Look Again") {
    await vscode.commands.executeCommand("synth.restart");
  } else if (choice) {
    await vscode.commands.executeCommand("workbench.action.openSettings", "synth.path");
  }
}
