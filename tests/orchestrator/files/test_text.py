import codecs
import gzip

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from orchestrator.files import read_text
from orchestrator.files.text import decode
from solvers.errors import InputError

TEXT = "name = 'Müller'\nβ = 1\n"


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("codec", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_unicode_needs_no_word(tmp_path, caplog, codec, newline):
    (tmp_path / "a").write_bytes(TEXT.replace("\n", newline).encode(codec))
    assert read_text(tmp_path / "a") == TEXT
    assert not caplog.text


@pytest.mark.parametrize(
    ("word", "codec"),
    [
        ("Société Générale", "cp1252"),
        ("Größe €", "cp1252"),
        ("Сбербанк России", "cp1251"),
        ("トヨタ自動車の株価", "cp932"),
    ],
)
def test_a_code_page_is_guessed_aloud_unless_it_is_given(tmp_path, caplog, word, codec):
    (tmp_path / "a").write_bytes(f"x,y\n1,{word}\n".encode(codec))
    assert read_text(tmp_path / "a", codec) == f"x,y\n1,{word}\n"
    assert not caplog.text
    assert read_text(tmp_path / "a") == f"x,y\n1,{word}\n"
    assert f"read as {codec}: line 2 has '{word[:5]}" in caplog.text


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (b"a" * 2000, {"max_bytes": 1000}, "larger than the limit of 0.001 MB"),
        (gzip.compress(b"a", mtime=0), {}, "compressed with gzip"),
        (bytes(range(256)), {}, "not a text file"),
        (b"a", {"encoding": "klingon"}, "Unknown encoding"),
        (b"a", {"encoding": "zlib"}, "Unknown encoding"),
        (b"a\n\xe9", {"encoding": "utf-8"}, "line 2"),
        (codecs.BOM_UTF16_LE + b"a\0b", {}, "not utf-16"),
        ("é\n".encode() + "é\n".encode("cp1252"), {}, "mixes UTF-8"),
    ],
)
def test_refusals(tmp_path, data, options, message):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(InputError, match=message):
        read_text(tmp_path / "a", **options)


def test_no_file(tmp_path):
    with pytest.raises(InputError, match="no file"):
        read_text(tmp_path / "a")
    with pytest.raises(InputError, match="folder"):
        read_text(tmp_path)


@settings(derandomize=True, database=None, deadline=None, max_examples=150)
@given(st.binary(max_size=40))
def test_any_bytes_give_text_or_a_refusal(data):
    try:
        text, _ = decode(data, "a")
    except InputError as error:
        assert str(error).startswith("a")
    else:
        assert not {"\0", "\r", "\ufeff"} & set(text)
