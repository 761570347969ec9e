"""Running the command line in the test's own process."""

import json
from dataclasses import dataclass

from hypodesk.cli import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


def run(capsys, arguments):
    capsys.readouterr()
    status = main([str(argument) for argument in arguments])
    return Outcome(status, *capsys.readouterr())
