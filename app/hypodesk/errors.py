"""The errors whose text is written for the user, and is shown without a traceback."""

from os import PathLike


class HypodeskError(Exception):
    """Something that the user can understand and put right."""


class NotYetError(HypodeskError):
    """A command needs something done first. The text is a hint, and is not kept on screen."""


class InputError(HypodeskError):
    """A file that cannot be used. The text names the file, the line if known, and the cause."""

    def __init__(self, path: str | PathLike[str], cause: str, line: int | None = None) -> None:
        super().__init__(path, cause, line)
        self.path, self.cause, self.line = path, cause, line

    def __str__(self) -> str:
        where = f"{self.path}" if self.line is None else f"{self.path}, line {self.line}"
        return f"{where}: {' '.join(self.cause.split())}"


class AmbiguityError(InputError):
    """A file that can be read in several ways. `option` is the field of `ReadOptions` that settles
    it, and `readings` shows, for each of its values, a few lines as they would then be read."""

    def __init__(
        self,
        path: str | PathLike[str],
        question: str,
        line: int | None,
        option: str,
        readings: dict[str, list[str]],
    ) -> None:
        flag = f"--{option.replace('_', '-')} {' | '.join(readings)}"
        super().__init__(path, f"{question}; say which with {flag}", line)
        self.question, self.option, self.readings = question, option, readings


def describe(error: BaseException) -> str:
    """One line for any exception.

    >>> describe(KeyError("x"))
    "KeyError: 'x'"
    """
    if isinstance(error, HypodeskError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return error.strerror.lower()
    return " ".join(f"{type(error).__name__}: {error}".split()).rstrip(":")
