"""The names that people give their columns. Each pattern is matched against a plain_name."""

import re

from mortality_lib.inputs.sheets import TOTAL


def _any_of(pattern: str) -> "re.Pattern[str]":
    return re.compile(rf"(?:{pattern})\Z")


is_age = _any_of(
    r"(fish |otolith |estimated |final )?ages?( (class|group))?( (in )?(years?|yrs?|y))?"
).match
is_length = _any_of(
    r"((total |fork |standard |fish |mid )?(lengths?|len|size)( (class|bin|group|midpoint))?"
    r"|tl|fl|sl|mid ?point)( (in )?(mm|cm))?"
).match
is_count = _any_of(
    r"(total )?(counts?|catch|numbers?|num|no|n|freq|frequency|abundance|fish|caught|cpue"
    r"|individuals)"
    r"( (of )?(fish|caught|individuals|sampled|aged|at age|count|n|in numbers))?"
).match
is_group = _any_of(
    r"(sample |survey )?(year|site|lake|river|reservoir|station|location|area|region|stock"
    r"|population|group|sample|survey|species|gear|season)( name)?"
).match
is_released = _any_of(
    r"((number|no|n|fish|tags) (of )?(fish |tags )?)?(released|releases|tagged|marked)|n|m"
).match
is_history = _any_of(r"((capture|encounter|relocation) )?(history|histories)|ch|eh").match
is_identifier = _any_of(
    r"((fish|tag|sample|specimen) ?)?(id|tag)|(fish|tag|specimen) (no|number)"
).match
is_total = TOTAL.fullmatch
_is_trait = _any_of(r".*\b(weight|wt|mass|sex|maturity|date|reader|notes?|comments?)\b.*").match


def describes_one_fish(name: str) -> bool:
    return bool(is_identifier(name) or is_length(name) or is_age(name) or _is_trait(name))
