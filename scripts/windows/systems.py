"""Linux and Wine, side by side."""

from __future__ import annotations

import difflib
import re
import shutil
import subprocess
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from subprocess import PIPE
from urllib.parse import quote

HERE = Path(__file__).resolve().parent


@dataclass
class Ran:
    status: int
    out: str
    err: str


@dataclass
class System:
    """A folder to work in, and the way to start programs there."""

    folder: Path
    launcher: list[str]
    program: Path
    env: dict[str, str]

    def start(self, *words: str | Path) -> subprocess.Popen[bytes]:
        command = [*self.launcher, *words]
        return subprocess.Popen(command, cwd=self.folder, env=self.env, stdin=PIPE, stdout=PIPE, stderr=PIPE)

    def run(self, *words: str | Path, status: int, typed: str = "") -> Ran:
        with ended(self.start(*words)) as process:
            out, err = process.communicate(typed.encode())
        ran = Ran(process.returncode, out.decode(), err.decode())
        assert ran.status == status, f"{words} ended with {ran.status}\n{ran.out}{ran.err}"
        return ran

    def synth(self, *words: str, status: int = 0, typed: str = "") -> Ran:
        return self.run(self.program, *words, status=status, typed=typed)

    def batch(self, line: str, status: int = 0) -> Ran:
        """Gives a line to cmd.exe as it is typed. Wine would quote the words of a command anew."""
        script = self.folder / "typed.bat"
        script.write_bytes(f"@{line}\r\n@exit %errorlevel%\r\n".encode("ascii"))
        try:
            return self.run("cmd", "/c", script.name, status=status)
        finally:
            script.unlink()

    def files(self) -> dict[str, bytes]:
        paths = (path for path in self.folder.rglob("*") if path.is_file())
        return {str(path.relative_to(self.folder)): path.read_bytes() for path in paths}

    def url(self, name: str) -> str:
        """As VS Code writes it."""
        return ("file:///z%3A" if self.launcher else "file://") + quote(str(self.folder / name))


@contextmanager
def ended(process: subprocess.Popen[bytes]) -> Iterator[subprocess.Popen[bytes]]:
    try:
        yield process
    finally:
        process.kill()
        process.wait()


def assert_same(what: str, linux: str, windows: str) -> None:
    lines = difflib.unified_diff(linux.split("\n"), windows.split("\n"), "Linux", "Windows", n=0, lineterm="")
    assert linux == windows, "\n".join([f"{what} differs", *(line[:300] for line in list(lines)[:20])])


def plain(text: str) -> str:
    """Without what may differ: the separator in paths, times by the computer's clock, and the last digits of a
    position, since each system has sines of its own."""
    text = re.sub(r"\d+\.\d{10,}", lambda number: f"{float(number[0]):.6f}", text)
    return re.sub(r"\\+", "/", re.sub(r'(seconds":)[\d.e-]+', r"\1", text))


@dataclass
class Both:
    linux: System
    windows: System

    def __iter__(self) -> Iterator[System]:
        return iter([self.linux, self.windows])

    def write(self, name: str, content: str | bytes) -> None:
        for system in self:
            path = system.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)

    def synth(self, *words: str, status: int = 0, typed: str = "") -> Ran:
        linux, windows = (system.synth(*words, status=status, typed=typed) for system in self)
        assert_same(f"the output of {words}", plain(linux.out + linux.err), plain(windows.out + windows.err))
        return windows

    def assert_same_files(self) -> None:
        """Byte for byte. Only reports, which hold paths and positions, are made plain first."""
        linux, windows = (system.files() for system in self)
        assert_same("the list of files", "\n".join(sorted(linux)), "\n".join(sorted(windows)))
        for name in linux:
            texts = [files[name].decode("latin-1") for files in (linux, windows)]
            assert_same(name, *(map(plain, texts) if name.endswith((".html", ".xml")) else texts))


def on_windows(path: Path) -> str:
    return "Z:" + str(path).replace("/", "\\")


def install(wheel: Path, environment: Path, helpers: Path) -> Path:
    """Puts the program, and a stand-in for its extra, where pip would. No Python for Windows is at hand."""
    with zipfile.ZipFile(wheel) as archive:
        files = {Path(name).name: archive.read(name) for name in archive.namelist()}
    program = environment / "Scripts/synth.exe"
    program.parent.mkdir(parents=True, exist_ok=True)
    program.write_bytes(files["synth.exe"])
    [zig] = re.findall(r"Requires-Dist: ziglang==([\d.]+)", files["METADATA"].decode())
    packages = environment / "Lib/site-packages"
    shutil.rmtree(packages, ignore_errors=True)
    for folder in [f"ziglang-{zig}.dist-info", "ziglang"]:
        (packages / folder).mkdir(parents=True)
    shutil.copy(helpers / "for-zig.exe", packages / "ziglang/zig.exe")
    return program


def compile_helpers(folder: Path, system32: Path) -> None:
    mingw = "x86_64-w64-mingw32-gcc"
    folder.mkdir(exist_ok=True)
    for compiler, source, made, options in [
        ("gcc", "ssh.c", folder / "ssh", []),
        (mingw, "ssh.c", folder / "ssh.exe", []),
        (mingw, "zig.c", folder / "for-zig.exe", []),
        (mingw, "hold.c", folder / "hold.exe", []),
        (mingw, "random.c", system32 / "bcryptprimitives.dll", ["-shared"]),
    ]:
        if made.parent == folder or not made.exists():
            subprocess.run([compiler, "-Wall", "-Werror", *options, str(HERE / source), "-o", str(made)], check=True)
