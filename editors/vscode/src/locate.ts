// Finds the synth program, and the robot that a file belongs to. Nothing here needs the editor.

import { execFile } from "node:child_process";
import { accessSync, constants, statSync } from "node:fs";
import * as path from "node:path";
import { promisify } from "node:util";

/** What the search depends on. */
export interface Computer {
  windows: boolean;
  env: Record<string, string | undefined>;
  home: string;
  /** The folders that are open in the editor. */
  folders: string[];
  /** Where the Python that is chosen in the editor installs programs. */
  scripts: string[];
  /** The setting `synth.path`. */
  setting: string;
}

/** Where synth may be, the best place first. Each is a full path. */
export function candidates({ windows, env, home, folders, scripts, setting }: Computer): string[] {
  const { join, resolve, isAbsolute, delimiter, extname } = windows ? path.win32 : path.posix;
  const inFolder = (folder: string) => join(folder, windows ? "synth.exe" : "synth");
  const environments = [
    env.VIRTUAL_ENV,
    env.CONDA_PREFIX,
    ...folders.map((it) => join(it, ".venv")),
  ]
    .filter((it) => it !== undefined)
    .map((it) => join(it, windows ? "Scripts" : "bin"));

  const written = unquoted(setting).replace(/^~(?=[\\/])/, () => home);
  const named = written ? [resolve(folders[0] ?? home, written)] : [];
  const forms = (it: string) => [windows && !extname(it) ? `${it}.exe` : it, inFolder(it)];
  return [
    ...[...scripts, ...environments].map(inFolder),
    ...named.flatMap(forms),
    ...(env.PATH ?? "").split(delimiter).map(unquoted).map(inFolder),
  ].filter((it) => isAbsolute(it));
}

/** Windows puts quotes around a path that is copied. */
function unquoted(text: string): string {
  return text.trim().replace(/^"(.*)"$/, "$1");
}

const SCRIPTS = `
import json, os, sys, sysconfig
folders = [sysconfig.get_path("scripts")]
if sys.prefix == sys.base_prefix:
    preferred = getattr(sysconfig, "get_preferred_scheme", lambda _: os.name + "_user")
    folders.append(sysconfig.get_path("scripts", preferred("user")))
print(json.dumps(folders))`;

/** Where this Python's pip puts programs. That of `pip install --user` is seldom on `PATH`. */
export async function scriptsOf(python: string): Promise<string[]> {
  try {
    const ran = await promisify(execFile)(python, ["-I", "-c", SCRIPTS], { timeout: 20_000 });
    return JSON.parse(ran.stdout);
  } catch {
    return [];
  }
}

export function isProgram(file: string): boolean {
  return isFile(file, constants.X_OK);
}

function isFile(file: string, mode = constants.F_OK): boolean {
  try {
    accessSync(file, mode);
    return statSync(file).isFile();
  } catch {
    return false;
  }
}

/** What synth is given for a file: a specification itself, or else the robot's folder around it. */
export function robotOf(file: string): string | undefined {
  if (/\.(spectra|slugsin|structuredslugs)$/i.test(file)) {
    return file;
  }
  const around = path.dirname(file);
  return [file, around, path.dirname(around)].find((it) => isFile(path.join(it, "robot.toml")));
}
