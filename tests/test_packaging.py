"""The built wheel, away from the checkout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
FOLDERS = ("mbelldb", "data", "migrations", "plugins", "templates")


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    source, target = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("installed")
    for folder in FOLDERS:
        shutil.copytree(
            ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__")
        )
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, source)
    options = "--quiet --no-deps --no-index --no-build-isolation --no-compile --target"
    subprocess.run(
        [sys.executable, "-m", "pip", "install", *options.split(), target, source], check=True
    )
    return target


def test_the_wheel_has_every_source_file_and_claims_one_name(installed):
    def files(folder):
        found = (path for path in folder.rglob("*") if "__pycache__" not in path.parts)
        return {path.relative_to(folder) for path in found if path.is_file()}

    wanted = files(ROOT / "mbelldb")
    wanted |= {folder / path for folder in map(Path, FOLDERS[1:]) for path in files(ROOT / folder)}
    assert files(installed / "mbelldb") == wanted
    assert {path.name for path in installed.iterdir() if not path.suffix} == {"bin", "mbelldb"}


def test_the_installed_script_builds_and_queries(installed):
    def run(*command):
        environment = os.environ | {"PYTHONPATH": str(installed)}
        return subprocess.check_output([sys.executable, *command], env=environment, text=True)

    assert str(installed) in run("-c", "import mbelldb.plugins as p; print(p.__file__)")
    run(installed / "bin" / "mbelldb", "build", "--m", "2", "--n", "9")
    query = "SELECT value FROM terms WHERE label = 'hankel.m2' AND n = 5"
    assert run(installed / "bin" / "mbelldb", "sql", query).split() == ["value", "442368"]
