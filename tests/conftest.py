import os
import shutil
import textwrap
from dataclasses import dataclass

import pytest

import mbelldb
from mbelldb.cli.app import main


@dataclass(frozen=True)
class Outcome:
    code: int
    out: str
    err: str

    def refuses(self, *words):
        """Exit 2, no output, and one line that has these words."""
        one_line = self.err.count("\n") == 1 and all(word in self.err for word in words)
        return self.code == 2 and not self.out and one_line


@pytest.fixture(autouse=True)
def _an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("DB", "PLUGINS", "AUTHOR", "NO_LIMIT"):
        monkeypatch.delenv(f"MBELLDB_{name}", raising=False)


@pytest.fixture(scope="session")
def store(tmp_path_factory):
    """The path of a default build, shared by all tests: read it only."""
    path = tmp_path_factory.mktemp("default") / "mbell.db"
    assert not mbelldb.build(db=path).failures
    return path


@pytest.fixture
def own_store(store, tmp_path):
    """A copy of the default build, as mbell.db in the working folder."""
    return shutil.copy(store, tmp_path / "mbell.db")


@pytest.fixture
def run(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Outcome(code, *capsys.readouterr())

    return run


@pytest.fixture
def plugin(tmp_path):
    """Write a plugin file, with the public API imported."""

    def plugin(source, name="mine.py"):
        path = tmp_path / name
        imports = "from mbelldb import Check, Constant, Model, Sequence, Triangle\n"
        imports += "from mbelldb import conjectured, family, proved\n"
        path.write_text(imports + textwrap.dedent(source), encoding="utf-8")
        return path

    return plugin


@pytest.fixture(scope="session")
def program():
    """The path of an outside program. Without it the test is skipped, except in CI."""

    def program(name):
        path = shutil.which(name)
        if path is None:
            (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")
        return path

    return program
