"""What a session tells its views of."""

import enum
from dataclasses import dataclass

from hypodesk.model import Record


class Topic(enum.Enum):
    """What can change besides records."""

    PROJECT = "another project, so everything"
    EVENT = "another event is selected"
    SELECTION = "the selected station, pick or origin"
    TRAVEL_TIMES = "a model's tables are ready"
    SAMPLES = "waveforms have been loaded"
    WINDOW = "the selected stretch of time"
    WORKSPACE = "the workspace, or the map tool in hand"
    DERIVED = "what a service has computed for panels, layers or the trace viewer"
    STATUS = "the state of a service, or where the project is saved"
    PLUGINS = "the plugins that are on"
    THEME = "the colours"


@dataclass(frozen=True)
class Update:
    """The kinds of record and the topics that have changed."""

    subjects: frozenset[str | Topic]

    def touches(self, *subjects: type[Record] | Topic) -> bool:
        names = {subject if isinstance(subject, Topic) else subject.kind for subject in subjects}
        return Topic.PROJECT in self.subjects or not names.isdisjoint(self.subjects)


@dataclass(frozen=True)
class Selection:
    """`station` is a label, such as "CL.AGE". With no `origin_id`, the event's usual one counts."""

    event_id: str = ""
    origin_id: str = ""
    pick_id: str = ""
    station: str = ""
