"""Installs the package outside the checkout, and runs the README's first example there.

    python scripts/check_installs.py git wheel sdist language

`git` and `wheel` take the last commit, and share one compilation. `sdist` takes the working tree.
`sdist-files` compiles nothing: it checks that the sdist has every file that a clone builds from.
`language` adds a language's package from the last commit, after any of those, and runs its card.
"""

import argparse
import os
import re
import subprocess
import sys
import tarfile
import tempfile
import venv
import zipfile
from pathlib import Path, PurePosixPath

ROOT = Path(__file__).resolve().parents[1]
PACKAGE = "spacy_srconst"
EXAMPLE = re.compile(r"^```python\n(.*?)^```\n(?:\s*^```text\n(.*?)^```$)?", re.M | re.S)
COMPILED_FROM = {".pyx", ".pxd", ".h", ".c"}


class Installer:
    def __init__(self, environment: Path, scratch: Path, dist: Path) -> None:
        if not environment.exists():
            venv.create(environment, with_pip=True)
        self.programs = environment / ("Scripts" if os.name == "nt" else "bin")
        self.environment, self.scratch, self.dist = environment, scratch, dist

    def run(self, program: str, *arguments: str | Path) -> str:
        # pip keeps the wheel that it builds from a commit. A cache of our own has no older one.
        variables = {**os.environ, "PIP_CACHE_DIR": str(self.scratch / "cache"), "PYTHONUTF8": "1"}
        variables.pop("PYTHONPATH", None)
        return output(self.programs / program, *arguments, cwd=self.scratch, env=variables)

    def pip(self, *arguments: str | Path) -> None:
        self.run("python", "-m", "pip", "--quiet", "--disable-pip-version-check", *arguments)

    def git(self) -> str:
        return f"git+{ROOT.as_uri()}@{output('git', 'rev-parse', 'HEAD', cwd=ROOT).strip()}"

    def build(self, source: str | Path) -> Path:
        self.pip("wheel", "--no-deps", "--wheel-dir", self.dist, source)
        return max(self.dist.glob("*.whl"), key=os.path.getmtime)

    def wheel(self) -> Path:
        wheel = self.build(self.git())
        with zipfile.ZipFile(wheel) as archive:
            names = set(archive.namelist())
        sources = {name for name in tracked(PACKAGE) if Path(name).suffix in COMPILED_FROM}
        stubs = {name.removesuffix("x") + "i" for name in sources if name.endswith(".pyx")}
        data = {f"{PACKAGE}/{name}" for name in tracked("configs", "assets")}
        require(wheel, names, tracked(PACKAGE) - sources | stubs | data | {f"{PACKAGE}/py.typed"})
        if unwanted := sorted(name for name in names if Path(name).suffix in COMPILED_FROM):
            sys.exit(f"{wheel.name} should not hold {', '.join(unwanted)}")
        return wheel

    def sdist(self) -> Path:
        return self.build(self.sdist_files())

    def sdist_files(self) -> Path:
        self.pip("install", "build")
        self.run("python", "-m", "build", "--sdist", "--outdir", self.dist, ROOT)
        sdist = max(self.dist.glob("*.tar.gz"), key=os.path.getmtime)
        with tarfile.open(sdist) as archive:
            names = {"/".join(PurePosixPath(name).parts[1:]) for name in archive.getnames()}
        packages = tracked("languages") - tracked("languages/*/recipe.cfg")
        require(sdist, names, {name for name in tracked() - packages if not name.startswith(".")})
        return sdist

    def check(self, way: str) -> None:
        target = getattr(self, way)()
        self.pip("uninstall", "--yes", PACKAGE)
        self.pip("install", target)
        home = self.run("python", "-c", f"import {PACKAGE}; print({PACKAGE}.__file__)").strip()
        if not Path(home).resolve().is_relative_to(self.environment):
            sys.exit(f"{way}: the package was imported from {home}")
        self.run_example(ROOT / "README.md")
        # These need the packaged sample, configs and head rules.
        self.run("srconst", "corpus", "sample", "sample")
        self.run("srconst", "train", "sample/train.mrg", "sample/dev.mrg", "model")
        print(f"{way}: installed {target}, ran the README's example, and trained a parser")

    def check_language(self) -> None:
        card = min(ROOT.glob("languages/*/README.md"))
        code, wheels = card.parent.name, self.scratch / "languages"
        url = f"{self.git()}#subdirectory=languages/{code}"
        self.pip("wheel", "--no-deps", "--wheel-dir", wheels, url)
        [wheel] = wheels.iterdir()
        self.pip("install", "--no-index", wheel)
        self.run_example(card)
        self.pip("uninstall", "--yes", f"{PACKAGE}_{code}")
        print(f"language: installed {wheel.name} from {url}, and ran its card's example")

    def run_example(self, page: Path) -> None:
        example = EXAMPLE.search(page.read_text(encoding="utf-8"))
        if example is None:
            sys.exit(f"{page} has no example")
        printed = self.run("python", "-c", example[1])
        if not printed.strip() or printed.split() != (example[2] or printed).split():
            sys.exit(f"The example of {page} printed {printed!r}")


def output(*command: str | Path, cwd: Path, env: dict[str, str] | None = None) -> str:
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, encoding="utf-8")
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def tracked(*folders: str) -> set[str]:
    return set(output("git", "ls-files", "-z", *folders, cwd=ROOT).split("\0")) - {""}


def require(archive: Path, names: set[str], wanted: set[str]) -> None:
    if missing := sorted(wanted - names):
        sys.exit(f"{archive.name} lacks {', '.join(missing)}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    ways = "git", "wheel", "sdist", "sdist-files", "language"
    parser.add_argument("ways", nargs="+", choices=ways)
    parser.add_argument("--env", type=Path, help="use this virtual environment, not a fresh one")
    parser.add_argument("--dist", type=Path, help="keep what is built here")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder).resolve()
        environment, dist = options.env or scratch / "env", options.dist or scratch / "dist"
        installer = Installer(environment.resolve(), scratch, dist.resolve())
        for way in options.ways:
            if way == "language":
                installer.check_language()
            elif way == "sdist-files":
                print(f"{way}: {installer.sdist_files().name} has them all")
            else:
                installer.check(way)


if __name__ == "__main__":
    main()
