import * as vscode from "vscode";
import { pythonEnvironments } from "./program";
import { closeReport, simulate } from "./report";
import { Server } from "./server";
import { chooseRobot, start } from "./tasks";

const COMMANDS: Record<string, (robot: string) => Promise<unknown>> = {
  simulate,
  build: (robot) => start("build", robot),
  flash: (robot) => start("flash", robot),
  run: (robot) => start("flash", robot, ["--run"]),
  explain: (robot) => start("explain", robot),
};

const server = new Server();

export async function activate({ subscriptions }: vscode.ExtensionContext): Promise<void> {
  for (const [name, command] of Object.entries(COMMANDS)) {
    const run = async (clicked?: vscode.Uri) => {
      const robot = chooseRobot(clicked);
      if (robot) {
        await command(robot);
      }
    };
    subscriptions.push(vscode.commands.registerCommand(`synth.${name}`, run));
  }
  // The client shows why a server did not start, and the commands work without one.
  const restart = () => server.restart().catch(() => {});
  subscriptions.push(
    vscode.commands.registerCommand("synth.restart", restart),
    vscode.workspace.onDidGrantWorkspaceTrust(restart),
    vscode.workspace.onDidChangeConfiguration(
      (it) => it.affectsConfiguration("synth") && restart(),
    ),
  );
  (await pythonEnvironments())?.onDidChangeActiveEnvironmentPath(restart, null, subscriptions);
  await restart();
}

export function deactivate(): Promise<void> {
  closeReport();
  return server.stop();
}
