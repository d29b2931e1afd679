"""What the shell hands over: the arguments, and streams whose reader may go away."""

import errno
import os
import re
import sys
from collections.abc import Callable
from typing import Any, TextIO

_READER_GONE = (errno.EPIPE, errno.EINVAL) if sys.platform == "win32" else (errno.EPIPE,)
"""Windows reports a closed pipe as an invalid argument."""


def arguments() -> list[str]:
    """As typed, but for a leading `~`, which Windows shells leave to the program. `~$book.xlsx` is a file's name."""
    if sys.platform != "win32":
        return sys.argv[1:]
    return [os.path.expanduser(word) if re.match(r"~($|[/\\])", word) else word for word in sys.argv[1:]]  # noqa: PTH111


class Stream:
    """Standard output or error. Once it cannot be written to, the rest is dropped and the work goes on."""

    def __init__(self, stream: TextIO) -> None:
        if hasattr(stream, "reconfigure"):  # A redirected stream on Windows cannot encode every label.
            stream.reconfigure(errors="replace")
        self._stream = stream
        self.fault = ""
        """Why output was lost, unless its reader chose to stop, as `head` does."""

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            action()
        except OSError as error:
            if error.errno not in _READER_GONE:
                self.fault = error.strerror or str(error)
            nowhere = os.open(os.devnull, os.O_WRONLY)
            os.dup2(nowhere, self._stream.fileno())
            os.close(nowhere)
