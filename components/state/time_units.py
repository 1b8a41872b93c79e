"""The unit of time that the rates are in. It changes words, and never a number."""

from dataclasses import dataclass

from components.locales import N_, _


@dataclass(frozen=True)
class TimeUnit:
    """Its words are in English, and its methods translate them. Numbers come as texts."""

    option: str
    plural: str  # beside a label; empty if the unit has no name
    one: str
    many: str
    per: str
    numbered: str

    @property
    def is_named(self) -> bool:
        return bool(self.plural)

    def span(self, time: str) -> str:
        """Such as "14 hours"."""
        words = self.one if time == "1" else self.many
        return _(words, time=time)

    def brief_span(self, time: str) -> str:
        return self.span(time) if self.is_named else time

    def moment(self, time: str) -> str:
        """Such as "hour 14"."""
        return _(self.numbered, time=time)

    def rate(self, rate: str) -> str:
        """Such as "0.59 per hour"."""
        return f"{rate} {_(self.per)}" if self.is_named else rate


# fmt: off
TIME_UNITS = {
    "any": TimeUnit(N_("Any"), "", N_("{time} unit of time"), N_("{time} units of time"),
                    N_("per unit of time"), N_("time {time}")),
    "hour": TimeUnit(N_("Hour"), N_("hours"), N_("{time} hour"), N_("{time} hours"),
                     N_("per hour"), N_("hour {time}")),
    "day": TimeUnit(N_("Day"), N_("days"), N_("{time} day"), N_("{time} days"),
                    N_("per day"), N_("day {time}")),
    "year": TimeUnit(N_("Year"), N_("years"), N_("{time} year"), N_("{time} years"),
                     N_("per year"), N_("year {time}")),
}
# fmt: on
