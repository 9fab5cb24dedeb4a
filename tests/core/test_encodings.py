from pathlib import Path

import pytest

from frag_os.files.access import read_text

WESTERN = ["Città", "L’Aquila", "n°3", "cm/s²", "5‰", "±1", "À È É", "1\xa0250"]
OTHERS = ["λ", "Δt", "Łódź", "神戸"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_a_word_comes_back_as_it_was_written(encoding):
    for word in WESTERN if encoding == "cp1252" else WESTERN + OTHERS:
        for text in (f"{word}\n0.01,100\n0.02,180\n", f"x,y,name\na.AT2,b.AT2,{word}\n\n"):
            assert read_text(Path("a.csv"), text.encode(encoding)) == text


def test_a_title_in_another_encoding_leaves_the_numbers_whole():
    assert read_text(Path("a.txt"), "神戸 観測点\n0.1\n0.2\n".encode("shift-jis")).endswith("\n0.1\n0.2\n")
