"""What a lesson is, once it has been read."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

STAGING = "stage", "controls"  # A scene leaves these as they are, unless it sets them.
Role = Literal["question", "scene", "answer"]


@dataclass(frozen=True)
class LessonBox:
    """What a student fills in. In a page's HTML it has its number in the step, as ``data-box``."""

    kind: Literal["choice", "number", "sentence"]
    role: Role  # That of its page. Before a scene it is a prediction, and after it an observation.
    right: tuple[int, ...] = ()  # The numbers of the right choices, unless chance decides.
    value: float | None = None  # The right number.
    tolerance: float = 0  # By which a number may differ from that.


@dataclass(frozen=True)
class PlotAxis:
    name: str  # Of a column.
    log: bool = False


@dataclass(frozen=True)
class Readings:
    """A table that a student fills with **Record**, and the plot of its rows."""

    columns: tuple[str, ...]
    x: PlotAxis | None = None
    y: PlotAxis | None = None
    curves: str = ""  # The column for each of whose values there is one.


@dataclass(frozen=True)
class Step:
    boxes: tuple[LessonBox, ...] = ()
    readings: Readings | None = None


@dataclass(frozen=True)
class Page:
    step: int
    role: Role
    html: str
    button: str  # HTML. It leads to the next page.
    scene: int | None  # The number of the scene that is showing, if any.
    is_missing: bool = False  # Whether it has a scene that the handout cannot show.


@dataclass(frozen=True)
class Scene:
    settings: dict[str, Any]
    has_own_seed: bool = False


@dataclass(frozen=True)
class FrontMatter:
    words: dict[str, str]  # Of the buttons and the like, in the lesson's language.
    title: str = ""
    lang: str = ""
    dir: str = "auto"
    part: str = ""  # The heading under which it is listed.
    minutes: str = ""
    picture: str = ""  # The name of the file that stands for it in the list.


@dataclass(frozen=True)
class Lesson:
    title: str  # HTML.
    summary: str  # HTML, for the list.
    about: FrontMatter
    steps: list[Step]
    pages: list[Page]
    scenes: list[Scene]
    pictures: dict[str, str] = field(default_factory=dict)  # Data URLs, by their files' names.
    cover: str = ""  # That of its picture in the list.

    @property
    def waits(self) -> bool:
        """False for one that is only an introduction and a scene, which opens straight on that."""
        is_asking = any(box.role == "question" for box in self.steps[0].boxes)
        return is_asking or [page.role for page in self.pages] != ["question", "scene"]

    def message(self, name: str) -> dict[str, Any]:
        about = self.about
        return {
            "name": name,
            "title": self.title,
            "lang": about.lang,
            "dir": about.dir,
            "words": about.words,
            "waits": self.waits,
            "steps": list(map(asdict, self.steps)),
            "pages": list(map(asdict, self.pages)),
            "scenes": [
                {"hasOwnSeed": x.has_own_seed, "setsStage": bool(x.settings.keys() & STAGING)}
                for x in self.scenes
            ],
            "pictures": self.pictures,
        }
