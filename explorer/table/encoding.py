"""Finding a file's encoding."""

import codecs
import re
from typing import BinaryIO

from explorer.table.errors import TableError

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_SAMPLE_BYTES = 1 << 16

# The Windows code pages, and the Mac's. Each is given with the letters of each of its
# languages: text read in the wrong page seldom keeps to one alphabet.
_LATIN = {
    "cp1252": ("àâæçéèêëîïôœùûüÿäöß", "áàâãçéêíñóôõúü", "àèéìíòóùúçïü", "åäæéöøü", "áæðéíóöúýþ"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "mac_roman": ("àâæçéèêëîïôœùûüÿäöß", "áàâãçéêíñóôõúü", "åäæéöøü"),
}
# For other scripts: what every character beyond ASCII must be, and a sign of real words. General
# detectors need paragraphs, where a table has a few words.
_SCRIPTS = {
    "cp932": ("[\u3000-\u30ff\u4e00-\u9fff\uff01-\uff5e]", "[ぁ-ん]|[ァ-ヶ]{2}"),
    "cp1251": ("[А-яЁёІіЇїЄєҐґ«»№–—…\xa0]", r"\b[А-я][а-я]*[аеиоуыя][а-я]*\b"),
    "euc_kr": ("[가-힣]", "[가-힣] [가-힣]"),
    "gb2312": ("[\u3000-\u303f\u4e00-\u9fff\uff01-\uff5e]", "[的是不了在有个这和与为波定]"),
}
_LETTER = r"[^\W\d_µºª²³¹¼½¾]"
_SIGN_IN_WORD = re.compile(rf"{_LETTER}[^\x00-\x7f’–—…·×²\xa0](?<!{_LETTER}){_LETTER}")
_RUN_OF_SIGNS = re.compile(r"(?<![A-Za-z\x80-\uffff])[^\x00-\x7f\xa0]{4,}(?![A-Za-z])|[‰‡ˇ˘˙˚¸˝˛]")


def detect_encoding(file: BinaryIO) -> tuple[str, str | None]:
    """Return the encoding of a seekable file, and a notice if that is a guess.

    A file that fits no code page is called UTF-8, so that the reader stops at its first bad cell.
    """
    file.seek(0)
    head = file.read(256)
    if head.startswith(_WORKBOOKS):
        raise TableError("this is a workbook or an archive, not text: save the sheet as CSV")
    for mark, name in _MARKS.items():
        if head.startswith(mark):
            return name, None
    for offset, name in ((1, "utf-16-le"), (0, "utf-16-be")):
        if head[offset::2].count(0) > len(head) / 4 > head[1 - offset :: 2].count(0):
            return name, None

    sample = _unusual_cells(file)
    as_utf8 = sample.decode(errors="surrogateescape")
    bad = len(re.findall("[\udc80-\udcff]", as_utf8))
    good = len(re.findall("[^\x00-\x7f]", as_utf8)) - bad
    page = _code_page(sample) if bad > good else None  # mostly good: damaged UTF-8
    if page is None:
        return "utf-8", None
    example = sample.decode(page, "replace").splitlines()[0][:60]
    return page, (
        f"The file does not name its encoding, and was read as {page}. If “{example}” looks "
        "wrong, save the file as CSV UTF-8. The numbers are not affected."
    )


def _unusual_cells(file: BinaryIO) -> bytes:
    """Return the first cells that are not ASCII, one a line."""
    file.seek(0)
    sample = bytearray()
    while len(sample) < _SAMPLE_BYTES and (block := file.read(1 << 16) + file.readline(1 << 16)):
        if not block.isascii():
            cells = re.split(rb'[\r\n\t,;"]', block)
            sample += b"".join(cell + b"\n" for cell in cells if not cell.isascii())
    return bytes(sample)


def _code_page(sample: bytes) -> str | None:
    for page, alphabets in _LATIN.items():
        if _is_latin(sample.decode(page, "replace"), alphabets):
            return page
    for page, (character, word) in _SCRIPTS.items():
        text = sample.decode(page, "replace")
        if re.sub(character, "", text).isascii() and re.search(word, text):
            return page
    return None


def _is_latin(text: str, alphabets: tuple[str, ...]) -> bool:
    """Whether `text` reads as words in these alphabets."""
    if "\ufffd" in text or _SIGN_IN_WORD.search(text) or _RUN_OF_SIGNS.search(text):
        return False
    for word in re.findall(f"{_LETTER}+", text):
        accented = {letter for letter in word if not letter.isascii()}
        if not accented:
            continue
        if len(word) > 1 and accented == set(word):
            return False
        if re.search("[a-z][À-ÖØ-ÞŠŒŽŸ]", word):
            return False
        if not any(accented <= set(letters + letters.upper()) for letters in alphabets):
            return False
    return True
