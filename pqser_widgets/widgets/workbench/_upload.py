"""A file from the page. It comes in pieces, since the server refuses a large message."""

from __future__ import annotations

from ...tables._interface import MAX_FILE_BYTES, check_limit


class Upload:
    """Gathers the pieces of one file at a time."""

    def __init__(self) -> None:
        self._received: bytearray | None = None  # None while pieces are to be ignored

    def add(self, name: str, size: int, offset: int, piece: bytes) -> bytes | None:
        """The file's content, once it is whole."""
        check_limit(size, MAX_FILE_BYTES, "bytes in a file")
        if offset == 0:
            self._received = bytearray()
        if self._received is None:
            return None
        if offset != len(self._received):
            self.stop()
            raise ValueError(f"a part of {name} was lost on the way; upload it again")
        self._received += piece
        if len(self._received) < size:
            return None
        content, self._received = bytes(self._received), None
        return content

    @property
    def received(self) -> int:
        return len(self._received or b"")

    @property
    def is_under_way(self) -> bool:
        return self._received is not None

    def stop(self) -> None:
        """Drop what has come, and the pieces that are still on their way."""
        self._received = None
