"""Telling a file's format from its content, and what to do about one that is not read."""

from __future__ import annotations

import bz2
import io
import lzma
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ..._progress import Progress
from .. import _limits

#: The usual endings of the files that `read_table` takes, for a file dialog.
SUFFIXES = (
    *(".csv", ".tsv", ".tab", ".txt", ".dat", ".prn", ".asc", ".edges", ".edgelist"),
    *(".xlsx", ".xlsm", ".xltx", ".xls", ".xlsb", ".ods", ".mat", ".mtx", ".mm"),
)

WITH_PASSWORD = "a workbook with a password; save it without one"

_SAVE = "save the table as .xlsx or CSV and read that"
_UNPACK = "unpack it and read the file inside"
_FROM_R = 'in R, load it and use write.csv(x, "table.csv")'
_FROM_MATLAB = "load it there and save it again with save -v7"
_R_DATA = f"an R data file (.rda, .RData or .rds); {_FROM_R}"


def _load_with(call: str) -> str:
    return f"load it with {call} and pass the result to seriate"


_R_START = rb"RD[ABX][23]\n|[XB]\n\x00\x00\x00[\x02\x03]|A\n[23]\n\d+\n\d+\n"
_UNREAD_BINARY = {
    _R_START: _R_DATA,
    rb"MATLAB.{118}(?:\x00\x02IM|\x02\x00MI)": f"a Matlab 7.3 file; {_FROM_MATLAB}",
    rb"Octave-1-[LB]": f"Octave's own binary format; {_FROM_MATLAB}",
    rb"\x89HDF": f"an HDF5 file; {_load_with('h5py or pd.read_hdf')}",
    rb"\x93NUMPY": f"a NumPy file (.npy); {_load_with('np.load')}",
    rb"PAR1[\x00-\x1f]": f"a Parquet file; {_load_with('pd.read_parquet')}",
    rb"ARROW1\x00|FEA1\x00": f"a Feather file; {_load_with('pd.read_feather')}",
    rb"\x80[\x02-\x05]": f"a Python pickle; if you trust it, {_load_with('pd.read_pickle')}",
    rb"\$FL[23]": f"an SPSS file (.sav); {_load_with('pd.read_spss')}",
    rb"<stata_dta>|[qrs][\x01\x02]\x01\x00": f"a Stata file (.dta); {_load_with('pd.read_stata')}",
    rb"\x00{12}\xc2\xea\x81\x60": f"a SAS file; {_load_with('pd.read_sas')}",
    rb"[\x03\x30\x83].[\x01-\x0c][\x01-\x1f]...\x00": f"a dBase table (.dbf); {_SAVE}",
    rb"\x00\x00\x27\x0a": "a shapefile; export its attribute table as CSV and read that",
    rb"SQLite format|\x00\x01\x00\x00Standard": f"an SQLite or Access database; {_SAVE}",
    rb"%PDF": f"a PDF document; {_SAVE}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": f"a picture; {_SAVE}",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": f"a compressed archive; {_UNPACK}",
}
_COMPRESSED: dict[bytes, Any] = {
    rb"\x1f\x8b": lambda: zlib.decompressobj(wbits=31),
    rb"BZh[1-9]1AY": bz2.BZ2Decompressor,
    rb"\xfd7zXZ": lzma.LZMADecompressor,
}
_UNREAD_TEXT = {
    # A title, perhaps a line of sizes, and the Fortran format of the lines to come.
    r"(?:[^\r\n]*(?:\r\n?|\n)){1,2} *\( *\d*[IA]\d+ *,[\dIFXT.,()/ ]*F\d[\dIFXT.,()/ ]*\)"
    r"|[^\r\n]*\r?\nFREE *\r?\n *\d+ +\d+\s": (
        "a Cornell (CEP, CANOCO) file; in R, convert it with "
        'write.csv(vegan::read.cep("file.cep"), "table.csv")'
    ),
    r"\s*#NEXUS": "a NEXUS file; export its matrix as tab-delimited text, as Mesquite can",
    r"\s*\*(?:Vertices|Network)\s": f"a Pajek network; {_load_with('networkx.read_pajek')}",
    r"(?:Creator .*\s+)?graph\s*\[": f"a GML network; {_load_with('networkx.read_gml')}",
    r"\s*(?:<[?!][^>]*>\s*)*<graphml": f"a GraphML network; {_load_with('networkx.read_graphml')}",
    r"\S+ \S+ \{['}]": f"a NetworkX edge list; {_load_with('networkx.read_edgelist')}",
    r"\s*DL[\s,]+N[RCM]? *=": f"a UCINET (DL) file; {_SAVE}",
    r"(?:%.*\n|\s)*@relation\s": f"a Weka (ARFF) file; {_load_with('scipy.io.arff.loadarff')}",
    r"(?:[\w.]+ <-\s*)?structure\(": f"R code, as dput writes it; {_FROM_R}",
    r'TABLE\s+0,1\s+"': f"a DIF sheet; {_SAVE}",
    r"ID;P(?:WXL|CALCOOO)": f"a SYLK sheet; {_SAVE}",
    r'\s*(?:<(?:\?xml|!doctype|html|table)|\{\\rtf|\{\s*"|\[\s*[\[{])': (
        f"HTML, XML, RTF or JSON; {_SAVE}"
    ),
}
_UNREAD_ARCHIVES = {
    r"word/document\.xml": f"a Word document; {_SAVE}",
    r"encrypted-package": WITH_PASSWORD,
    r"Index/Document\.iwa": f"a Numbers file; {_SAVE}",
    r"[^/]+\.npy": f"a NumPy archive (.npz); {_load_with('np.load or scipy.sparse.load_npz')}",
}
_START = 4096  # how much of a file the patterns see


def binary_format(content: bytes) -> str | None:
    """``"xlsx"``, ``"xlsb"``, ``"ods"``, ``"xls"`` or ``"mat"``; ``None`` for what may be text."""
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _archive_format(content)
    # A compound document, or the bare records of Excel 2 to 4.
    if re.match(rb"\xd0\xcf\x11\xe0|\x09[\x00\x02\x04][\x04\x06]\x00", content):
        return "xls"
    for pattern, what in _UNREAD_BINARY.items():
        if re.match(pattern, content[:_START], re.DOTALL):
            raise ValueError(f"this is {what}")
    for pattern, decompressor in _COMPRESSED.items():
        if re.match(pattern, content):
            # R compresses its files. bzip2 gives nothing before a whole block of up to 900 kB.
            with suppress(OSError, zlib.error, lzma.LZMAError):
                if re.match(_R_START, decompressor().decompress(content[: 1 << 20], 64)):
                    raise ValueError(f"this is {_R_DATA}")
            raise ValueError(f"this is a compressed archive; {_UNPACK}")
    return "mat" if content[124:128] in (b"\0\1IM", b"\1\0MI") or _is_matlab_4(content) else None


def text_format(text: str) -> str | None:
    """``"mtx"`` or ``"octave"``; ``None`` for cells between separators."""
    start = text[:_START]
    if re.match(r"\s*%%?MatrixMarket\s", start, re.IGNORECASE):
        return "mtx"
    if re.match(r"(?:[#%].*\n|\s)*?[#%] name: .*\n[#%] type: ", re.sub(r"\r\n?", "\n", start)):
        return "octave"
    for pattern, what in _UNREAD_TEXT.items():
        if re.match(pattern, start, re.IGNORECASE):
            raise ValueError(f"this is {what}")
    return None


class ProgressFile(io.BytesIO):
    """A file that reports how much of it has been read. A sheet need not know its own length."""

    def __init__(self, content: bytes, progress: Progress) -> None:
        super().__init__(content)
        self._size, self._progress = len(content), progress
        self._pieces: set[int] = set()  # by their start, since some are read twice
        self._done = 0

    def read(self, size: int | None = -1, /) -> bytes:
        start, piece = self.tell(), super().read(size)
        if start not in self._pieces:
            self._pieces.add(start)
            self._done += len(piece)
        self.report()
        return piece

    def report(self, _share: float = 0) -> None:
        self._progress(min(1, self._done / self._size))


@contextmanager
def reporting_damage(what: str = "workbook") -> Iterator[None]:
    """A damaged file fails in zipfile, zlib, a parser or its reader, each in its own way."""
    try:
        yield
    except BaseException as error:
        # A failure in a library written in Rust is no Exception.
        failed = isinstance(error, Exception) or type(error).__name__ == "PanicException"
        if not failed:
            raise
        raise ValueError(
            f"the {what} is damaged or incomplete ({error}); open it and save it again"
        ) from error


def _archive_format(content: bytes) -> str:
    with reporting_damage(), zipfile.ZipFile(io.BytesIO(content)) as archive:
        sizes = [(part.filename, part.file_size) for part in archive.infolist()]
    # zipfile never unpacks more than a part declares.
    unpacked = sum(size for _, size in sizes)
    _limits.check_limit(unpacked, _limits.MAX_UNPACKED_BYTES, "bytes in an unpacked workbook")
    names = {name for name, _ in sizes}
    for pattern, what in _UNREAD_ARCHIVES.items():
        if any(re.fullmatch(pattern, name) for name in names):
            raise ValueError(f"this is {what}")
    for name, format_ in (
        ("content.xml", "ods"),
        ("xl/workbook.bin", "xlsb"),
        ("[Content_Types].xml", "xlsx"),
    ):
        if name in names:
            return format_
    raise ValueError(f"this is a zip archive; {_UNPACK}")


def _is_matlab_4(content: bytes) -> bool:
    """That version has no signature, but five small integers and a name."""
    for order in "<>" if len(content) > 22 else "":
        code, _, _, imaginary, length = struct.unpack(f"{order}5I", content[:20])
        named = 1 < length < 65 and re.fullmatch(rb"\w+\x00", content[20 : 20 + length])
        if code < 1053 and imaginary < 2 and named:
            return True
    return False
