"""What a condition or a cost declares. Each part has a default that does nothing."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from berthing.kernels.layout import SETTINGS, Floats, Ints
from berthing.record import Record
from berthing.scenario.scenario import Scenario
from berthing.simulation.schedule import Schedule, Track
from berthing.units import KNOT, Array

if TYPE_CHECKING:
    from berthing.plan.plan import Plan

# A row is a track's sample, then the orders in SI, and last the time.
TIME = -1


class Step(NamedTuple):
    """What a compiled margin or cost is given: the rows that begin and end a step, and its own tables.

    It writes a margin for each of its groups to `out`, or else the seconds that the step costs. Along a track
    `out` comes with the last step's values, and else with −∞. It may name in `contacts` what sets each
    margin. Where `known` is a group, only that one is wanted, and its contact is given back.
    """

    before: Floats
    x: Floats
    tables: tuple[Floats, Floats, Floats, Floats]
    out: Floats
    contacts: Ints
    known: int


class Sampling(NamedTuple):
    """How a search looks at a track: every `dt` seconds, and for margins of up to `horizon` metres.

    With no horizon only a shortfall matters, as in the paper's J. A rule that switches with the speed is
    spread over `blend` m/s. Outside a rule's range its limit on speed rises by `ramp` m/s for each metre,
    which keeps the margin continuous. With `pinned`, orders that go in steps are on them, and stay there.
    """

    dt: float
    horizon: float
    blend: float
    ramp: float
    pinned: bool = False


@dataclass(frozen=True)
class Term:
    """A margin or a cost as the search sees it.

    `function` takes (figures, `Step`) and is compiled, or with `on_columns` takes the columns of the
    trajectory and stays NumPy. A margin's unit counts for `metres`; a NumPy one's is found by trying it. The
    search keeps a `spare` of it besides its usual one. `span` is how much of a track gives the search one
    value, and a whole track gives it from its first and last rows. `reads` are the columns of the rows on
    which the value depends.
    """

    name: str
    function: Callable[..., Any]
    figures: Mapping[str, float] = field(default_factory=dict)
    tables: Sequence[Array] = ()
    reads: Sequence[int] = ()
    reads_before: Sequence[int] = ()
    groups: int = 1
    metres: float = 1.0
    spare: float = 0.0
    span: str = "step"  # or "segment", or "track"
    is_cost: bool = False
    on_columns: bool = False
    on_rows: bool = False  # NumPy too, on arrays of the rows that begin and end the steps


class Margin(Record):
    """What the exact check found, in words, and the `least` margin in its `unit`, at `t_s`.

    `label` and `text` make a line of the summary, and `title`, `value` and `required` a row of a table.
    A margin that is not kept has a `fault`.
    """

    label: str = ""
    text: str = ""
    title: str = ""
    value: str = ""
    required: str = ""
    least: float | None = None
    unit: str = ""
    t_s: float | None = None
    fault: str | None = None

    @classmethod
    def of(cls, label: str, title: str, least: float, unit: str, t_s: float | None, fault: str) -> "Margin":
        """The usual words for a margin that must be 0 or more. `fault` is kept only if it is less."""
        value, when = f"{least + 0.0:.3g} {unit}".strip(), "" if t_s is None else f" at {t_s:.1f} s"
        return cls(
            label=label,
            text=value + when,
            title=title,
            value=value,
            required="0 or more",
            least=least,
            unit=unit,
            t_s=t_s,
            fault=None if least >= 0 else fault + when,
        )


@dataclass
class Finding:
    """The result of an exact check. `fields` are attributes of `Verification`; of two, the lesser stands."""

    margins: dict[str, Margin] = field(default_factory=dict)
    costs: dict[str, float] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    fields: dict[str, Any] = field(default_factory=dict)

    def add(self, other: "Finding") -> None:
        # A user's own name must not hide a margin or a cost of ours.
        self.margins |= {f"{key}'" if key in self.margins else key: own for key, own in other.margins.items()}
        self.costs |= {f"{key}'" if key in self.costs else key: own for key, own in other.costs.items()}
        self.warnings += other.warnings
        self.fields |= {
            key: min(own, self.fields[key]) if key in self.fields else own
            for key, own in other.fields.items()
        }


class Easing(NamedTuple):
    """A change to the scenario, and what to say if that has a plan."""

    changes: dict[str, Any]
    finding: str


class Sequencing(NamedTuple):
    """A rule on the order of one control's orders, as an automaton.

    `after(memory, sign)` is the memory after a segment with an order of that sign, or None if the rule
    forbids it. `steps` are the only orders allowed, and `final` the range of those in the last `final_s`
    seconds, in SI.
    """

    control: int
    memory: Hashable = ()
    after: Callable[[Any, int], Hashable | None] = lambda memory, sign: memory
    steps: Array | None = None
    final: tuple[float, float] | None = None
    final_s: float = 0.0


class Cut(NamedTuple):
    """What the worst cases of a plan show.

    `shortfall` is 0 if the plan meets them all, and otherwise ranks it. `changes` to the plan's scenario make
    the next search keep to those that it failed; with None there is nothing more to try. That search starts
    from the last feasible plan, unless `afresh`. `text` is for the progress line.
    """

    shortfall: float
    changes: dict[str, Any] | None = None
    afresh: bool = False
    text: str = ""


class Oracle(Protocol):
    """Finds the worst of more cases than a search could keep to at once. It lasts through all the rounds."""

    def relaxed(self) -> dict[str, Any]:
        """The changes to the scenario that leave the first search without the cases and their check."""

    def cut(self, plan: "Plan") -> Cut:
        """Of a plan that is feasible in its own scenario, which is the relaxed one with the cuts so far."""

    def eased(self, plan: "Plan") -> dict[str, Any] | None:
        """Milder changes to the scenario of a `plan` that this oracle's last cut left infeasible, or None."""


class Condition:
    """A condition or a cost of one scenario. It is made only where `conditions.registry` finds it set."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario

    def terms(self, sampling: Sampling) -> Iterator[Term]:
        """Its margins and costs for the search."""
        yield from ()

    def narrowed(self, limits: Array) -> Array:
        """The least and greatest commands that a search may try."""
        return limits

    def sequencing(self) -> Iterator[Sequencing]:
        yield from ()

    def check(self, schedule: Schedule, track: Track) -> Finding:
        """The exact check, on the converged replay. It must share no geometry with `terms`."""
        return Finding()

    def oracle(self, threads: int) -> Oracle | None:
        """For a condition on very many cases, which `plan.cutting_set` gives the search a few at a time."""
        return None

    def refusals(self) -> Iterator[str]:
        """Why no plan could keep it, where the start or the goal shows that."""
        yield from ()

    def easings(self) -> Iterator[Easing]:
        """What the diagnosis should try where no plan is found."""
        yield from ()

    def speed_cap(self, points: Array) -> Array | None:
        """About the greatest speed in m/s that it allows at each (north, east), for first guesses."""
        return None

    def bounds(self, columns: Mapping[str, Array]) -> Iterator[tuple[str, Array]]:
        """Each limit that figures should draw: a column of the trajectory, and its value at each row."""
        yield from ()

    def continued(self, schedule: Schedule, track: Track, t_s: float) -> dict[str, Any]:
        """The changes to the scenario when its plan goes on from `t_s`, with a clock that starts there."""
        return {}

    @property
    def time_scale(self) -> float:
        """The seconds to cover a ship length at the entrance's speed, which make a speed count as metres."""
        return self.scenario.ship.length_m / (self.scenario.problem.entry_speed_kn * KNOT)

    def order_column(self, control: int) -> int:
        return SETTINGS + len(self.scenario.actuation.controls) + control
