from pathlib import Path

import pytest

import mbelldb
from mbelldb import assign
from mbelldb.store.file import StoreFile
from mbelldb.store.schema import REVISIONS


def test_an_assigned_number_is_used_by_drafts_and_cross_references(run, own_store):
    assert run("oeis", "assign", "bell.m3", "a999001").out == "bell.m3 is A999001.\n"
    assert run("oeis", "draft", "A999001").out.startswith("%I A999001\n")
    assert "M(i,j) = A999001(i+j)" in run("oeis", "draft", "hankel.m3").out
    assert "A999001 (m=3), this sequence (m=4)" in run("oeis", "draft", "bell.m4").out


def test_a_typo_is_corrected_by_assigning_again(own_store):
    assign("bell.m3", "A999010")
    assert assign("bell.m3", "A999001") == "A999010"
    assert assign("bell.m4", "A999010") is None
    assert mbelldb.open().anumber("bell.m3") == "A999001"


@pytest.mark.parametrize(
    ("label", "anumber", "cause"),
    [
        ("bell.m3", "A000000", "not an entry's number"),
        ("bell.m3", "A12345", "six digits"),
        ("bell.m3", "A١٢٣٤٥٦", "six digits"),
        ("bel.m3", "A999002", "Did you mean"),
        ("bell.m3", "A007472", "other terms"),
        ("stirling2.m2.col2", "A000079", "another offset"),
        ("bell.m2", "A999002", "A007472"),
        ("bell.m7", "A999001", "assigned to bell.m8"),
    ],
)
def test_a_number_that_cannot_be_right_is_refused(run, own_store, label, anumber, cause):
    assign("bell.m8", "A999001")
    assert run("oeis", "assign", label, anumber).refuses(cause)
    assert mbelldb.open().store.assignments() == {"bell.m8": "A999001"}


def test_a_number_is_held_against_its_imported_terms(run, own_store):
    Path("stripped").write_text("A999001 ,1,1,1,1,4,16,64,259,1084,\n")
    run("oeis", "import", "stripped")
    assert run("oeis", "assign", "bell.m4", "A999001").refuses("other terms")
    assert run("oeis", "assign", "bell.m3", "A999001").code == 0


def test_two_labels_of_one_sequence_may_share_a_number(run, own_store):
    assign("bell.m3", "A999001")
    assert "may duplicate A999001" in run("oeis", "draft", "stirling2.m3.rowsums").err
    assert run("oeis", "assign", "stirling2.m3.rowsums", "A999001").code == 0


def test_without_a_store_the_build_command_is_named_and_no_file_is_made(run):
    assert run("oeis", "assign", "bell.m3", "A999001").refuses("mbelldb build")
    assert list(Path().iterdir()) == []


def test_an_older_store_is_migrated():
    file = StoreFile(Path("mbell.db"))
    file.migrate(REVISIONS[0])
    assign("bell.m3", "A999001")
    assert file.revision() == REVISIONS[-1]
    assert mbelldb.open().anumber("bell.m3") == "A999001"
