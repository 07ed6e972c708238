from pathlib import Path

import pytest

DRAFT = Path("out/hankel.m2/draft.txt")


@pytest.fixture
def write(run):
    return lambda *more: run("oeis", "draft", *more, "hankel.m2", "--out", "out")


def visible(folder):
    return sorted(path.name for path in Path(folder).glob("[!.]*"))


def test_several_labels_need_a_folder(run):
    assert run("oeis", "draft", "bell.m3", "bell.m4").refuses("--out")


def test_each_label_gets_a_folder_with_its_draft_and_bfile(write):
    assert write("A000178").code == 0
    assert visible("out/hankel.m1") == ["b000178.txt", "draft.txt"]
    assert Path("out/hankel.m2/b000000.txt").read_text().startswith("0 1\n1 0\n2 -4\n3 -48\n")


def test_an_unedited_draft_is_replaced(write):
    write()
    assert write("--author", "Your Name").code == 0
    assert "Your Name" in DRAFT.read_text()


def test_an_edited_draft_stops_every_write_unless_forced(write):
    write()
    DRAFT.write_text("my edits")
    assert write("hankel.m3").refuses(str(DRAFT), "--force")
    assert (visible("out"), DRAFT.read_text()) == (["hankel.m2"], "my edits")
    assert write("--force").code == 0
    assert DRAFT.read_text().startswith("%I")


def test_a_file_that_we_did_not_write_counts_as_edited(write):
    DRAFT.parent.mkdir(parents=True)
    DRAFT.write_text("my own")
    assert write().refuses("--force")


def test_a_bad_label_stops_every_write(write):
    assert write("hankel.m3", "bel.m3").refuses("bell.m3")
    assert not Path("out").exists()


def test_the_bfile_takes_the_name_of_an_assigned_number(write, run, own_store):
    write()
    run("oeis", "assign", "hankel.m2", "A999001")
    write()
    assert visible("out/hankel.m2") == ["b999001.txt", "draft.txt"]
