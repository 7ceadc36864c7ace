"""The base class of every kind of question, and the types that it uses."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from enum import Enum, Flag, auto
from functools import cached_property
from typing import Any, ClassVar, Literal

from typing_extensions import TypedDict

from planning.inputs.period import Inputs
from questions.solving import QuestionSolver
from rosters.models.questions import KINDS, Question
from wards.access import Access
from wards.models import Nurse

Context = dict[str, Any]
Query = Mapping[str, Any]


class Asked(TypedDict):
    """What a question stores of what was asked, beyond its case and roster. A kind adds its keys in a subclass."""


class Answer(TypedDict, total=False):
    """What any stored answer may hold. A kind adds its keys in a subclass."""

    impossible: bool
    """Whether the period was proven to have no roster, so that there is nothing more to answer."""
    ran_out: bool
    """Whether a search found nothing for lack of time. The worker sets this key."""


class Askers(Flag):
    """Who may ask a kind of question. A ward's admins count among its heads."""

    NURSES = auto()
    HEADS = auto()
    ADMINS = auto()


class Completeness(Enum):
    """Whether more time could add to an answer."""

    WHOLE = auto()
    UNPROVEN = auto()
    """There is an answer, which a longer look may better or prove."""
    CUT_SHORT = auto()
    """Time ran out with some of the answer missing. Asking again looks longer."""

    @classmethod
    def of(cls, *, is_missing: bool = False, is_proven: bool = True) -> "Completeness":
        if is_missing:
            return cls.CUT_SHORT
        return cls.WHOLE if is_proven else cls.UNPROVEN


class Kind(ABC):
    """A kind of question. An instance wraps one stored question of that kind.

    A subclass annotates `asked` and `answer` with types of its own, which are the schemas of those two columns.
    """

    name: ClassVar[str]
    """The name that is stored with each question. The kind's module and template have it too."""
    title: ClassVar[Any]
    """The heading of the question's page, translated lazily."""
    askers: ClassVar[Askers]
    section: ClassVar[Literal["periods", "rules", "rotation", "leave"]] = "periods"
    """The tab under which the question's page stands."""
    is_wide: ClassVar[bool] = False
    """Whether the page takes the whole width of the window, as a grid needs."""
    is_automatic: ClassVar[bool] = False
    """Whether "Make roster" asks it unprompted. If so, `MOST_WAITING` ignores it, and the next such solve stops it."""

    def __init_subclass__(cls) -> None:
        if "name" in vars(cls):
            KINDS[cls.name] = cls

    def __init__(self, question: Question) -> None:
        self.question = question

    @property
    def asked(self) -> Any:
        return self.question.asked

    @property
    def answer(self) -> Any:
        return self.question.answer

    @abstractmethod
    def work(self, solving: QuestionSolver) -> Iterator[Answer]:
        """Answers the question, in a worker. Yields the whole answer so far, each time that it has grown."""

    @abstractmethod
    def judge(self) -> Completeness:
        """Whether more time could add to a finished answer, which is neither `impossible` nor `ran_out`."""

    @abstractmethod
    def page(self, query: Query) -> Context:
        """The context for the kind's template. The answer may be empty or partial. `query` has the URL's parameters."""

    @classmethod
    def template(cls) -> str:
        return f"pages/questions/kinds/{cls.name}.html"

    @classmethod
    def may_ask(cls, access: Access) -> bool:
        held = {Askers.NURSES: access.nurse, Askers.HEADS: access.manages, Askers.ADMINS: access.is_admin}
        return any(held[each] for each in cls.askers)

    def is_open_to(self, nurse: Nurse) -> bool:
        """Whether a nurse who asked the question may read it. Heads read every question of their ward."""
        return Askers.NURSES in self.askers

    def shown_at(self, access: Access) -> str:
        """The URL of the page that shows the answer to a reader with this access."""
        return self.question.get_absolute_url()

    @property
    def queue(self) -> Literal["rosters", "questions", "nurses"]:
        """The workers that answer the question. Nurses have their own, so that no head waits behind a nurse."""
        return "nurses" if Askers.NURSES in self.askers else "rosters"

    @cached_property
    def completeness(self) -> Completeness:
        """Whether more time could add to the answer. A question that is not done counts as whole."""
        if self.question.status != Question.Status.DONE or self.answer.get("impossible"):
            return Completeness.WHOLE
        return Completeness.CUT_SHORT if self.answer.get("ran_out") else self.judge()

    @property
    def can_look_longer(self) -> bool:
        return self.completeness is not Completeness.WHOLE

    @property
    def is_cut_short(self) -> bool:
        return self.completeness is Completeness.CUT_SHORT

    @cached_property
    def is_stale(self) -> bool:
        """Whether the answer is out of date. That is not checked until the question has ended."""
        return not self.question.is_active and self.has_changed()

    @cached_property
    def inputs(self) -> Inputs:
        """The period's inputs as they are today, which may differ from those that the question keeps."""
        return Inputs(self.question.period)

    def has_changed(self) -> bool:
        """Whether anything that the answer was worked out from has changed since."""
        return bool(self.inputs.changed_since(self.question.inputs))

    def has_another_roster(self) -> bool:
        """Whether the question's draft, or else the latest version, differs from the roster that was asked about."""
        kept = self.question.draft or self.question.period.versions.last()
        return bool(kept and self.inputs.carry(kept.snapshot).roster != self.question.roster)


def kind_of(question: Question) -> Kind:
    kind: type[Kind] = KINDS[question.kind]
    return kind(question)
