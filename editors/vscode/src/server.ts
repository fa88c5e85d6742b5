// Keeps one `synth lsp` running.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";
import { findSynth } from "./program";

const DOCUMENTS = [
  ...["spectra", "slugs"].flatMap((language) =>
    ["file", "untitled"].map((scheme) => ({ language, scheme })),
  ),
  // By name, since VS Code knows TOML only through other extensions.
  { scheme: "file", pattern: "**/*.toml" },
];

export class Server {
  private client: LanguageClient | undefined;
  private turn = Promise.resolve();
  /** An import or a `robot.toml` may change without being open. */
  private readonly files = vscode.workspace.createFileSystemWatcher("**/{*.spectra,robot.toml}");

  /** Each restart waits for the one before, whether or not that succeeded. */
  restart(): Promise<void> {
    const replace = async () => {
      await this.stop();
      await this.start();
    };
    this.turn = this.turn.then(replace, replace);
    return this.turn;
  }

  private async start(): Promise<void> {
    const synth = vscode.workspace.isTrusted ? await findSynth() : undefined;
    if (synth) {
      this.client = new LanguageClient(
        "synth",
        { command: synth.path, args: ["lsp"] },
        { documentSelector: DOCUMENTS, synchronize: { fileEvents: this.files } },
      );
      await this.client.start();
    }
  }

  async stop(): Promise<void> {
    const client = this.client;
    this.client = undefined;
    if (client?.isRunning()) {
      await client.dispose();
    }
  }
}
