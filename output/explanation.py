"""The members of a set in words, and the analysis that explains them."""

from collections.abc import Sequence
from typing import Any

from cyclecut.solver.json_codec import as_label
from cyclecut.solver.model.analyses import ExplainAnswer

from .minimum_sets import THE_REST, braced, fitted
from .text import counted

_ITEMS_PER_WIDTH = 1 / 4  # A list has this number of lines for each character of a line's width.


def members_in_words(members: Sequence[Any], arcs: bool) -> Sequence[Any]:
    return [f"{as_label(tail)} -> {as_label(head)}" for tail, head in members] if arcs else members


def explanation_lines(answer: ExplainAnswer, directed: bool, arcs: bool, width: float) -> list[str]:
    components, layers = answer["components"], answer["layers"]
    lines = [f"  {counted(len(components), 'cyclic component')}"]
    lines += _listed([braced(part, width) for part in components], width)
    if answer["cycles"]:
        lines.append("  for each member, a cycle that it alone breaks")
    members = members_in_words([member for member, _ in answer["cycles"]], arcs)
    joint = " -> " if directed else " - "
    cycles = [
        fitted(cycle + cycle[:1], width, joint) if cycle else "none"
        for _, cycle in answer["cycles"]
    ]
    pairs = zip(members, cycles, strict=True)
    lines += _listed([f"{as_label(member)}: {cycle}" for member, cycle in pairs], width)
    if answer["forced"]:
        lines.append(
            f"  forced by a loop: {braced(members_in_words(answer['forced'], arcs), width)}"
        )
    if directed:
        lines.append(f"  sources: {braced(answer['sources'], width)}")
    lines.append(f"  {counted(len(layers), 'layer')} of what remains")
    numbered = [f"{place}: {fitted(layer, width)}" for place, layer in enumerate(layers, 1)]
    return lines + _listed(numbered, width)


def _listed(items: list[str], width: float) -> list[str]:
    shown = int(min(len(items), _ITEMS_PER_WIDTH * width))
    rest = [f"... {len(items) - shown:,} more{THE_REST}"] * (shown < len(items))
    return [f"    {item}" for item in items[:shown] + rest]
