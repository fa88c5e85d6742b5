"""Runs the program of a Windows wheel under Wine, and compares what it prints and writes with Linux's.

usage: compare.py WHEEL LINUX_PROGRAM FOLDER [CHECK...]

FOLDER keeps Wine's drive between runs. `scripts/test-release windows` calls this.
"""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from subprocess import DEVNULL
from typing import Any
from urllib.parse import unquote

from systems import (
    HERE,
    Both,
    System,
    assert_same,
    compile_helpers,
    ended,
    install,
    on_windows,
    plain,
)

# The seconds for one check, and only so that a hang is a failure.
PATIENCE = 1200
# Each check works in a folder of this name, and the program is installed in a like one.
HOME = "Zoë's robots (été)"
ROBOT = "grüne Säule"
LIBRARY = "predicate same(boolean x, boolean y): x = y;\r\n"
LOST = (
    'import "règles/base.spectra"\r\n'
    "env boolean a; sys boolean b;\r\n"
    "gar follows: alw same(a, b);\r\n"
    "gar often: GF b;\r\n"
)


CHECKS: dict[str, Callable[[Both], None]] = {}


def check(function: Callable[[Both], None]) -> None:
    CHECKS[function.__name__] = function


def starter(both: Both, name: str) -> None:
    both.synth("new", ROBOT, "--from", name, "--json")
    both.synth("check", ROBOT)
    both.synth("explain", ROBOT)
    targets = [word for target in ["pybricks", "c", "rust", "python"] for word in ["--target", target]]
    both.synth("build", ROBOT, *targets)
    both.synth("verify", ROBOT)
    both.synth("sim", ROBOT, "--report", "résumé.html", "--junit", "results.xml")
    both.synth("sim", ROBOT, "--steps", "200", "--trace", "run.trace", "--json")
    both.synth("sim", ROBOT, "--replay", "run.trace")
    both.synth("export", ROBOT, "--format", "aiger", "--out", "loop.aig")
    both.synth("flash", ROBOT, "--target", "pybricks", "--dry-run", "--json")
    both.assert_same_files()


@check
def elevator(both: Both) -> None:
    starter(both, "elevator")


@check
def sumo(both: Both) -> None:
    starter(both, "sumo")


@check
def mistakes(both: Both) -> None:
    """In files as Notepad and PowerShell save them."""
    both.write("règles/base.spectra", LIBRARY.encode("utf-16"))
    rules = "\ufeff" + LOST
    both.write("lost.spectra", rules)
    both.write("typo.spectra", rules.replace("GF b", "GF c"))
    assert "typo.spectra:4" in both.synth("check", "typo.spectra", status=2).err
    both.synth("check", "lost.spectra", status=1)
    assert "follows" in both.synth("explain", "lost.spectra", status=1).out
    both.synth("explain", "lost.spectra", "--json", status=1)
    both.synth("explain", "lost.spectra", "--play", status=1, typed="b=false\r\nquit\r\n")
    both.write("won.spectra", rules + "asm GF a;\r\n")
    both.synth("build", "won.spectra", "--target", "c")
    both.assert_same_files()


@check
def line_ends(both: Both) -> None:
    """A robot that Git or an editor gave CRLF makes the same firmware."""
    both.synth("new", ROBOT, "--json")
    for path in (both.windows.folder / ROBOT).rglob("*.*"):
        path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    both.synth("build", ROBOT, "--target", "pybricks")
    both.synth("sim", ROBOT)
    for system in both:
        system.folder /= f"{ROBOT}/build"
    both.assert_same_files()


@check
def watching(both: Both) -> None:
    windows = both.windows
    windows.synth("new", ROBOT)
    report = windows.folder / "report.html"
    with ended(
        windows.start(windows.program, "sim", ROBOT, "--steps", "5", "--watch", "--report", report.name)
    ) as process:
        assert process.stderr and any(b"Watching" in line for line in process.stderr)
        assert "addedLater" not in report.read_text()
        with (windows.folder / ROBOT / "elevator.spectra").open("a") as specification:
            specification.write("sys boolean addedLater;\n")
        assert any(b"Watching" in line for line in process.stderr)
        assert "addedLater" in report.read_text()


@check
def large_job(both: Both) -> None:
    """An arbiter, on two threads; deep nesting; and both limits."""
    clients = range(70)
    lines = [f"env boolean r{i}; sys boolean g{i};" for i in clients]
    for i in clients:
        lines += [
            f"asm ini !r{i}; asm G r{i} != g{i} -> next(r{i}) = r{i}; asm GF !(r{i} & g{i});",
            f"gar ini !g{i}; gar G r{i} = g{i} -> next(g{i}) = g{i}; gar GF r{i} = g{i};",
            *(f"gar alw !(g{i} & g{j});" for j in range(i)),
        ]
    both.write("arbiter.spectra", "\n".join(lines))
    both.synth("check", "arbiter.spectra", "--stats")
    both.synth("build", "arbiter.spectra", "--target", "c", "--jobs", "2")
    nested = "a"
    for level in range(4000):
        nested = f"({'b |' if level % 2 else 'a &'} {nested})"
    both.write("deep.spectra", f"env boolean a; sys boolean b; gar GF {nested};")
    both.synth("explain", "deep.spectra")
    both.synth("export", "deep.spectra", "--format", "smv")
    both.write(
        "product.spectra", "env Int(0..60000) a; env Int(0..60000) b; sys Int(0..2000000000) c; gar alw a * b = c;"
    )
    assert "memory limit" in both.synth("check", "product.spectra", "--memory", "32M", status=3).err
    assert "time limit" in both.windows.synth("check", "product.spectra", "--timeout", "1", status=3).err
    both.assert_same_files()


def edit(system: System) -> str:
    """What the language server says in a session that opens a file, looks up a name and saves."""
    said: list[str] = []
    with ended(system.start(system.program, "lsp")) as server:
        requests, answers = server.stdin, server.stdout
        assert requests and answers

        def send(method: str, params: Any, awaited: str = "", **number: int) -> None:
            body = json.dumps({"jsonrpc": "2.0", "method": method, "params": params, **number}).encode()
            requests.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
            requests.flush()
            while awaited and not (said and awaited in said[-1]):
                length = int(answers.readline().split()[1])
                said.append(answers.read(length + 2).decode().strip())

        document = {"uri": system.url("lost.spectra")}
        text = (system.folder / "lost.spectra").read_bytes().decode()
        place = {"textDocument": document, "position": {"line": 2, "character": 18}}
        send("initialize", {"capabilities": {}}, '"id":1', id=1)
        send("initialized", {})
        opened = {**document, "languageId": "spectra", "version": 1, "text": text}
        send("textDocument/didOpen", {"textDocument": opened}, "publishDiagnostics")
        send("textDocument/definition", place, '"id":2', id=2)
        send("textDocument/hover", place, '"id":3', id=3)
        send("textDocument/didSave", {"textDocument": document}, "in conflict")
        send("shutdown", None, '"id":4', id=4)
        send("exit", None)
        assert server.wait() == 0
    folder = ("file:///z:" if system.launcher else "file://") + str(system.folder)
    return unquote("\n".join(said)).replace("file:///Z:", "file:///z:").replace(folder, "FOLDER")


@check
def language_server(both: Both) -> None:
    both.write("règles/base.spectra", LIBRARY)
    both.write("lost.spectra", LOST)
    linux, windows = (edit(system) for system in both)
    assert_same("what the server says", linux, windows)
    assert "FOLDER/règles/base.spectra" in windows


@check
def hints(both: Both) -> None:
    """They name what Windows has, and their commands can be pasted."""
    windows = both.windows
    printed = windows.batch('synth new "Tom & Ann\'s lift"').out
    windows.batch(next(line for line in printed.split("\n") if line.startswith("  synth sim")).strip())
    tools = {tool["name"]: tool for tool in json.loads(windows.synth("doctor", "--json").out)["tools"]}
    assert "OpenSSH Client" in tools["ssh"]["cure"] and tools["ssh"]["path"].endswith("ssh.exe"), tools
    assert not re.search("openssh-client|berkeley-abc|gcc-arm|jonnor|qemu", json.dumps(tools)), tools
    assert "last `\\`" in windows.synth("check", '.\\my lift"', status=2).err


@check
def uploader(both: Both) -> None:
    """It is found by any ending that Windows runs, and may be named by a path with spaces."""
    windows = both.windows
    windows.synth("new", "lift")
    both.write("my tools/send.cmd", "@echo sent\r\n")
    assert "sent" in windows.synth("flash", "lift", "--upload", '"my tools\\send" {file}').out
    windows.env["WINEPATH"] += ";" + on_windows(windows.folder / "my tools")
    assert "sent" in windows.synth("flash", "lift", "--upload", "send {file}").out


def await_file(path: Path) -> None:
    deadline = time.monotonic() + 60
    while not path.exists():
        assert time.monotonic() < deadline, f"{path.name} did not appear"
        time.sleep(0.1)


@check
def ssh_and_ctrl_c(both: Both) -> None:
    """ssh gets the same words and bytes, and Ctrl-C ends its input."""
    flash = ["flash", "lift", "--target", "pybricks", "--host", "robot@127.0.0.1"]
    both.synth("new", "lift")
    both.synth(*flash)
    for system in both:
        with ended(system.start(system.program, *flash, "--run")) as process:
            assert process.stderr and any(b"Ctrl-C stops" in line for line in process.stderr)
            assert not (system.folder / "ssh-stopped").exists()
            process.send_signal(signal.SIGINT)
            await_file(system.folder / "ssh-stopped")
    both.assert_same_files()


@check
def open_file(both: Both) -> None:
    """A build waits a moment for a file that another program has open. If it must give up, it says why."""
    windows, program = both.windows, "lift/build/pybricks/main.py"
    build = ["build", "lift", "--target", "pybricks"]
    windows.synth("new", "lift")
    windows.synth(*build)
    before = windows.files()[program]
    robot = windows.folder / "lift/robot.toml"
    robot.write_text(robot.read_text().replace('port = "A"', 'port = "D"'))
    with ended(windows.start("hold.exe", program)) as holder:
        assert holder.stdin and holder.stdout and holder.stdout.readline().startswith(b"held")
        refusal = windows.synth(*build, status=4).err
        assert "main.py" in refusal and "has it open" in refusal, refusal
        assert windows.files()[program] == before
        with ended(windows.start(windows.program, *build)) as building:
            await_file(windows.folder / "lift/build/.synth/staging/after")
            time.sleep(0.3)
            holder.stdin.close()
            assert building.wait() == 0
    assert windows.files()[program] != before


@check
def tutorial(both: Both) -> None:
    """Its commands, in cmd.exe, up to `flash`."""
    linux, windows = both
    page = (HERE / "../../docs/tutorial.md").read_text()
    for tag, block in re.findall(
        r"^```(\w+)\n(.*?)^```", page.split("$ synth flash")[0] + "```", re.MULTILINE | re.DOTALL
    ):
        if tag in ("spectra", "toml"):
            heading = block.split("\n")[0]
            path = linux.folder / heading.split()[-1]
            parts = [path.read_text() if "Add " in heading else "", block]
            both.write(
                heading.split()[-1], "".join(parts[::-1] if "at the top" in heading else parts).replace("\n", "\r\n")
            )
        for exchange in f"\n{block}".split("\n$ ")[1:] if tag == "console" else []:
            line, _, expected = exchange.partition("\n")
            verb, *words = shlex.split(line)
            status = int(expected.startswith(("unrealizable", "FAILED")))
            if verb == "cd":
                for system in both:
                    system.folder /= words[0]
                continue
            theirs = windows.batch(line, status)
            ours = linux.run(linux.program if verb == "synth" else verb, *words, status=status)
            pattern = ".*".join(re.escape(part.strip("\n")) for part in expected.split("…"))
            assert re.fullmatch(pattern, theirs.out.strip(), re.DOTALL), f"$ {line}\n{theirs.out}"
            assert_same(line, plain(ours.out + ours.err), plain(theirs.out + theirs.err))

    both.synth("flash", ".", "--host", "robot@127.0.0.1", "--dry-run")
    # It holds a digest of the compiler's path.
    for system in both:
        (system.folder / "build/.synth/manifest.json").unlink()
    both.assert_same_files()


def give_up(*_: object) -> None:
    raise AssertionError("it takes too long")


def main() -> int:
    wheel, linux_program, kept = (Path(word).resolve() for word in sys.argv[1:4])
    names = sys.argv[4:] or list(CHECKS)
    work, helpers = kept / "work", kept / "helpers"
    shutil.rmtree(work, ignore_errors=True)
    environment = kept / "Zoë's Python"
    env = {name: value for name, value in os.environ.items() if not name.startswith("SYNTH_")}
    env |= {"LC_ALL": "C.UTF-8", "PATH": f"{helpers}:{env['PATH']}"}
    env |= {
        "WINEPREFIX": str(kept / "drive"),
        "WINEDEBUG": "-all",
        "WINEDLLOVERRIDES": "mscoree,mshtml,winemenubuilder.exe=",
    }
    env["WINEPATH"] = f"{on_windows(environment / 'Scripts')};{on_windows(helpers)}"
    # A job in the background ignores Ctrl-C, and would pass that on.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.signal(signal.SIGALRM, give_up)

    def wine(*words: str) -> None:
        # Wine's own processes would keep a pipe open.
        subprocess.run(words, env=env, stdin=DEVNULL, stdout=DEVNULL, stderr=DEVNULL, check=True)

    failed = []
    (kept / "drive").mkdir(exist_ok=True)
    wine("wineserver", "--persistent")
    try:
        wine("wine", "winecfg", "-v", "win10")
        compile_helpers(helpers, kept / "drive/drive_c/windows/system32")
        program = install(wheel, environment, helpers)
        for name in names:
            linux = System(work / name / "linux" / HOME, [], linux_program, dict(env))
            windows = System(work / name / "windows" / HOME, ["wine"], program, dict(env))
            for system in (linux, windows):
                system.folder.mkdir(parents=True)
            signal.alarm(PATIENCE)
            try:
                CHECKS[name](Both(linux, windows))
                print(f"passed  {name}", flush=True)
            except AssertionError:
                failed.append(name)
                print(f"FAILED  {name}\n{traceback.format_exc()}", flush=True)
    finally:
        # This ends the programs of our drive alone.
        wine("wineserver", "--kill")
    print(f"{len(names) - len(failed)} of {len(names)} checks passed under Wine; their files are in {work}")
    return len(failed) > 0


if __name__ == "__main__":
    sys.exit(main())
