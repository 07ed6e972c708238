"""Every example in the manual runs, and prints what the manual says."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon|python)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def matches(expected, printed):
    """`...` stands for any text, and on a line of its own for any lines."""
    pattern = ".*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n|\.\.\.", expected.strip())))
    return re.fullmatch(pattern, printed.strip(), re.DOTALL)


def run_session(session, program):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for step in re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]:
        command, _, expected = step.partition("\n")
        while command.count('"') % 2 or command.endswith("\\"):
            line, _, expected = expected.partition("\n")
            command += f"\n{line}"
        if command.startswith(("sqlite3", "pdflatex")):
            program(command.split()[0])
        done = subprocess.run(
            ["bash", "-c", command], env=os.environ | {"PATH": path}, capture_output=True, text=True
        )
        shown = done.stdout if done.returncode < 2 else done.stderr
        assert done.returncode < 2 or expected.startswith("Error"), f"{command}\n{done.stderr}"
        assert matches(expected, shown) or matches(expected, done.stderr + done.stdout), (
            f"{command}\n{done.stderr}{done.stdout}"
        )


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, own_store, program):
    names = {}
    for language, text in blocks(page):
        if language == "console":
            run_session(text, program)
        elif language == "pycon":
            examples = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
            assert not runner.run(examples, clear_globs=False).failed
            names = examples.globs
        else:
            # A Python block is a file, which its first line names.
            Path(re.match(r"# (\w+\.py)", text)[1]).write_text(text, encoding="utf-8")


def test_a_wrong_example_is_noticed():
    assert matches("1\n...\n4", "1\n2\n3\n4")
    assert not matches("1\n...\n5", "1\n2\n3\n4")


def test_the_plugin_page_opens_with_a_plugin_of_at_most_25_lines():
    language, source = blocks(ROOT / "docs" / "plugins.md")[0]
    assert language == "python"
    assert "@family" in source
    assert len(source.splitlines()) <= 25


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_to_a_file(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.DOTALL)
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)[^)]*\)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []
