import re
import subprocess

import pytest

import mbelldb

_FAULTS = r"^!.*|.*undefined.*|.*multiply defined.*|.*Float too large.*|Missing character.*"
_OVERFULL = r"Overfull \\[hv]box \(([0-9.]+)pt.*"


@pytest.fixture(scope="session")
def database(tmp_path_factory):
    """With no store."""
    return mbelldb.open(tmp_path_factory.mktemp("empty") / "none.db")


@pytest.fixture
def faults(program, tmp_path):
    """Compile a document in the working folder, and list what is wrong in its log."""

    def faults(document):
        (tmp_path / "document.tex").write_text(document, encoding="utf-8")
        command = [program("pdflatex"), "-interaction=nonstopmode", "-no-shell-escape", "document"]
        for _ in range(2 if "\\ref" in document else 1):
            code = subprocess.run(command, capture_output=True, check=False).returncode
        log = (tmp_path / "document.log").read_text(encoding="latin-1")
        overfull = [box[0] for box in re.finditer(_OVERFULL, log) if float(box[1]) > 2]
        return re.findall(_FAULTS, log, re.MULTILINE) + overfull + ["failed"] * bool(code)

    return faults


@pytest.fixture(scope="session")
def entries():
    """Read the grids of numbers back, as text by the headings of row and column."""

    def entries(tex):
        found, columns, row = {}, [""], None
        for line in re.findall(r"^(.*&.*) \\\\$", tex, re.MULTILINE):
            first, *cells = (cell.strip(" $") for cell in line.split("&"))
            if re.search(r"\$n(\\backslash k)?$|^n$", first):
                columns = cells
                continue
            row = first or row
            for column, cell in zip(columns, cells, strict=True):
                if cell:
                    before = found.get((row, column), r"\backslash")
                    assert before.endswith(r"\backslash"), f"{row}, {column} is printed twice"
                    found[row, column] = before.removesuffix(r"\backslash") + cell
        return found

    return entries
