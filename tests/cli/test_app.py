import csv
import io
import json
import os
import subprocess
import sys

import pytest

from mbelldb.cli.app import app

HEAVY = {"sqlalchemy", "alembic", "gmpy2", "flint", "mpmath", "jinja2", "lark", "matplotlib"}


def commands(group=app, path=()):
    for command in group.registered_commands:
        yield (*path, command.name or command.callback.__name__.replace("_", "-"))
    for inner in group.registered_groups:
        yield from commands(inner.typer_instance, (*path, inner.name))


def test_help_imports_nothing_heavy():
    program = "import sys; from mbelldb.cli.app import main; main(['--help']); print(*sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert "typer" in printed.split()
    assert not HEAVY & set(printed.splitlines()[-1].split())


@pytest.mark.parametrize("command", list(commands()), ids=" ".join)
def test_each_command_has_an_example_in_its_help_and_a_place_in_the_manual(run, command, request):
    assert f"  mbelldb {' '.join(command)}" in run(*command, "--help").out
    manual = (request.config.rootpath / "docs" / "commands.md").read_text(encoding="utf-8")
    assert f"mbelldb {' '.join(command)}" in manual


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("bu", ["build"]),
        ("show bell.m2.", ["bell.m2.r0", "bell.m2.r1"]),
        ("build --family h", ["hankel"]),
    ],
)
def test_the_shell_completes_commands_labels_and_families(line, offered):
    asked = {
        "_MBELLDB_COMPLETE": "complete_bash",
        "COMP_WORDS": f"mbelldb {line}",
        "COMP_CWORD": str(len(line.split())),
    }
    command = [sys.executable, "-m", "mbelldb"]
    assert subprocess.check_output(command, env=os.environ | asked, text=True).split() == offered


def test_families_lists_the_built_in_ones(run):
    names = {row["family"] for row in json.loads(run("families", "--format", "json").out)}
    assert names >= {"stirling2", "stirling1", "stirling1-signed", "lah", "bell", "cmp", "hankel"}


def test_list_filters_by_m_and_family(run, store):
    outcome = run("list", "--m", "2", "--family", "Bell", "--format", "csv", "--db", store)
    assert [(row["label"], row["oeis"]) for row in csv.DictReader(io.StringIO(outcome.out))] == [
        ("bell.m2", "A007472"),
        ("bell.m2.r0", "A351143"),
        ("bell.m2.r1", "A351028"),
    ]
    assert run("list", "--family", "bel", "--db", store).refuses("Did you mean bell?")


def test_sql_as_json_keeps_values_and_big_integers_as_strings_and_loses_no_column(run, store):
    query = (
        "SELECT n, value, value + 0 AS x, n AS x "
        "FROM terms WHERE label = 'bell.m1' AND n IN (3, 26)"
    )
    small, big = json.loads(run("sql", query, "--format", "json", "--db", store).out)
    assert list(small.values()) == [3, "5", 5, 3]
    assert list(big.values()) == [26, "49631246523618756274", "49631246523618756274", 26]


def test_enumerate_lists_one_entry_or_a_whole_row(run):
    assert run("enumerate", "stirling1.m2", 3, 2).out == "(1 3)(2)\n(1)(2 3)\n"
    assert len(run("enumerate", "stirling2.m2", 6).out.splitlines()) == 105
    assert len(run("enumerate", "bell.m2.r1", 6).out.splitlines()) == 44
    assert run("enumerate", "lah.m2", 3).refuses("no counting model")
