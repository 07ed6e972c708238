"""Every built-in object for m = 1..6, judged by outside programs and by `oeis check`."""

import re
import subprocess
from pathlib import Path

import pytest
from oeis_validator import parse_entry, validate

import mbelldb
from mbelldb.oeis.checking.check import check_files, database_lookup
from mbelldb.oeis.drafting.exporting import Drafter, bfile_text

DERIVED = ["stirling2.m2.col3", "stirling1.m3.diag2", "stirling2.m4.rowsums", "cmp.m3.col1"]


@pytest.fixture(scope="module")
def drafts(store):
    """Each draft's facts and text, by label."""
    database = mbelldb.open(store)
    drafter = Drafter(database, "Your Name", "internal", None)
    labels = [each.label for each in database.objects()] + DERIVED
    composed = {label: drafter.compose(database.resolve(label)) for label in labels}
    return {label: (draft, drafter.render(draft)) for label, draft in composed.items()}


def field(text, tags):
    return [line[11:] for line in text.splitlines() if line[1] in tags]


def data(text):
    return [int(term) for term in "".join(field(text, "STU")).split(",")]


def source(text, language):
    found = re.search(rf"(?ms)^\({language}\)\s(.*?)(?=^\(\w+\)|\Z)", "\n".join(field(text, "o")))
    return found and found[1]


def calls(draft):
    """`a(n)` or `T(n,k)` for each term of the Data."""
    first, count = draft.offset[0], len(draft.data)
    if draft.kind in ("sequence", "constant"):
        return [f"a({n})" for n in range(first, first + count)]
    return [f"T({n},{k})" for n in range(count) for k in range(draft.width or n + 1)][:count]


def test_no_formula_is_left_out_and_every_name_defines_its_entry(drafts):
    warnings = [line for draft, _ in drafts.values() for line in draft.warnings]
    assert [line for line in warnings if "may duplicate" not in line] == []


def test_every_draft_is_ascii(drafts):
    assert [label for label, (_, text) in drafts.items() if not text.isascii()] == []


def test_oeis_validator_has_no_error_and_no_warning(drafts):
    issues = [
        (label, i) for label, (_, text) in drafts.items() for i in validate(parse_entry(text))
    ]
    assert [(label, issue) for label, issue in issues if issue.level != "INFO"] == []


def checked(text, terms, lookup):
    Path("draft.txt").write_text(text)
    Path("b.txt").write_text("".join(terms))
    return check_files(["draft.txt"], "b.txt" if terms else None, lookup)[0]


def test_our_checker_finds_no_fault_and_understands_all_but_asymptotics(drafts, store):
    lookup = database_lookup(mbelldb.open(store))
    for label, (_, text) in drafts.items():
        report = checked(text, [], lookup)
        left = [each for each in report.findings if each.status != "holds"]
        assert all(each.status == "not understood" and " ~ " in each.text for each in left), left
        tested = [each for each in report.formulas if each.field == "formula"]
        assert len(tested) == len(field(text, "F")) > 0, label


@pytest.mark.parametrize("label", ["bell.m3", "hankel.m3", "cmp.m3", "lah.m3", "carrier.m3.r1"])
def test_with_its_bfile_all_of_a_draft_holds(drafts, label):
    draft, text = drafts[label]
    report = checked(text, [bfile_text(draft.bfile.listing)], None)
    assert {each.status for each in report.findings} == {"holds"}


def test_the_python_programs_give_the_data(drafts):
    for label, (draft, text) in drafts.items():
        names = {}
        exec(source(text, "Python"), names)
        step = 43 if draft.kind == "constant" else 1  # Each digit is computed afresh.
        assert [eval(call, names) for call in calls(draft)[::step]] == data(text)[::step], label


def test_the_pari_programs_give_the_data(drafts, program):
    for label, (draft, text) in drafts.items():
        if draft.label.family == "kappa" and not source(text, "PARI"):
            continue  # PARI has no Meijer G-function.
        script = f"{source(text, 'PARI')}\nprint([{', '.join(calls(draft))}])\n"
        done = subprocess.run([program("gp"), "-qf"], input=script, capture_output=True, text=True)
        assert done.stdout.strip() == str(data(text)), (label, done.stderr)


@pytest.mark.parametrize(
    ("label", "offset", "keywords", "count", "last"),
    [
        ("bell.m2", "0,4", "nonn,eigen", 26, 1551565158004180137),
        ("bell.m2.r0", "0,4", "nonn,eigen", 26, 912906193294355952),
        ("stirling2.m2", "0,9", "nonn,tabl", 66, 1),
    ],
)
def test_a_known_entry_has_the_offset_and_the_data_that_the_oeis_has(
    drafts, label, offset, keywords, count, last
):
    _, text = drafts[label]
    assert field(text, "KO") == [keywords, offset]
    assert (len(data(text)), data(text)[-1]) == (count, last)


def test_the_link_to_the_bfile_comes_first_and_has_its_range(drafts):
    for label, (draft, text) in drafts.items():
        lines = bfile_text(draft.bfile.listing).splitlines()
        span = f"n = {lines[0].split()[0]}..{lines[-1].split()[0]}</a>"
        assert span in field(text, "H")[0], label
