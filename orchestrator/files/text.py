"""From a file's bytes to its text."""

import codecs
import logging
import os
import re
from pathlib import Path

from solvers.errors import InputError

MAX_BYTES = 100_000_000

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SIGNATURES = {
    b"PK\x03\x04": "a zip archive or a workbook",
    b"\x1f\x8b": "compressed with gzip",
    b"%PDF-": "a PDF",
    b"SQLite format 3": "a SQLite database",
    b"MATLAB 5.0 MAT": "a MATLAB .mat file",
    b"MATLAB 7.3 MAT": "a MATLAB .mat file",
}
_WINDOWS_PAGES = [f"cp{page}" for page in (*range(1250, 1259), 874, 932, 936, 949, 950)]
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
# Western text has its accented letters in ones and twos, and no signs inside a word.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{3}|[A-Za-z][\xa1-\xac\xae-\xb3\xb6\xb8-\xbf][A-Za-z]")


def read_text(path: str | os.PathLike[str], encoding: str | None = None, max_bytes: int = MAX_BYTES) -> str:
    """The file's text, with no byte-order mark and with `\\n` line ends.

    A file that is not Unicode does not say which code page it has. Unless `encoding` does, the likeliest is
    taken and a warning is logged that shows a word as it was read.
    """
    text, guess = decode(read_bytes(path, max_bytes), str(path), encoding)
    if guess:
        logging.getLogger(__name__).warning(
            "%s If that is wrong, give --encoding or save the file as UTF-8.", guess
        )
    return text


def read_bytes(path: str | os.PathLike[str], max_bytes: int = MAX_BYTES) -> bytes:
    too_large = InputError(f"{path} is larger than the limit of {max_bytes / 1e6:g} MB.")
    try:
        with Path(path).expanduser().open("rb") as file:
            if os.fstat(file.fileno()).st_size > max_bytes:
                raise too_large
            data = file.read(max_bytes + 1)  # a pipe does not know its size
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except IsADirectoryError:
        raise InputError(f"{path} is a folder, not a file.") from None
    except (OSError, RuntimeError) as error:
        raise InputError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from None
    if len(data) > max_bytes:
        raise too_large
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, and a sentence about the code page if that was a guess. A mark overrules `encoding`."""
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {kind}, not a text file.")
    marked = next((codec for mark, codec in _MARKS.items() if data.startswith(mark)), None)
    known = marked or encoding or _unmarked_unicode(data)
    codec = known or _likeliest_code_page(data, name)
    try:
        text = data.decode(codec)
    except LookupError:
        raise InputError(f"Unknown encoding '{codec}'. Examples: utf-8, utf-16, cp1252, cp1251.") from None
    except UnicodeError as error:
        line = 1 + data.count(b"\n", 0, getattr(error, "start", 0))
        raise InputError(f"{name}, line {line}: the bytes are not {codec} text.") from None
    if _CONTROL.search(text):
        raise InputError(f"{name} is not a text file: read as {codec}, it holds control characters.")
    # Files that were joined end to end keep a mark each; DOS programs end a file with Ctrl-Z.
    text = text.replace("\ufeff", "").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    return text, "" if known else _describe_guess(text, name, codec)


def _unmarked_unicode(data: bytes) -> str | None:
    # In UTF-16 every other byte of an ASCII character is zero.
    even, odd = data[0:4096:2].count(0), data[1:4096:2].count(0)
    if max(even, odd) > len(data[:4096]) / 8:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        data.decode()
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _likeliest_code_page(data: bytes, name: str) -> str:
    foreign = [line for line in data.splitlines() if not line.isascii()]
    sample = b"\n".join(foreign[:1000])
    if re.search(rb"[\x00-\x08]", data):
        raise InputError(f"{name} is not a text file.")
    as_unicode = sample.decode(errors="replace")
    if len(re.findall(r"[^\x00-\x7f]", as_unicode)) >= 2 * as_unicode.count("\ufffd"):
        line = 1 + data.decode(errors="replace").partition("\ufffd")[0].count("\n")
        raise InputError(
            f"{name} mixes UTF-8 with another encoding, as on line {line}. Save it all as UTF-8."
        )
    western = sample.decode("cp1252", errors="replace")
    if "\ufffd" not in western and not _NOT_WESTERN.search(western):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_WINDOWS_PAGES).best()
    return best.encoding if best else "cp1252"


def _describe_guess(text: str, name: str, codec: str) -> str:
    first = re.search(r"[^\x00-\x7f]", text)
    at = first.start() if first else 0
    word = re.split(r"[\n\t,;\"]", text[max(at - 15, 0) : at])[-1]
    word += re.split(r"[\n\t,;\"]", text[at : at + 15])[0]
    line = 1 + text.count("\n", 0, at)
    return f"{name} is not UTF-8, so it was read as {codec}: line {line} has {word!r}."
