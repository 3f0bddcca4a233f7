"""What a graph or a frame of ours says of itself, so that it comes back as the same model.

It is text, which networkx and pandas can write to their files. Only a lattice that has no name is
kept as itself.
"""

import json
from collections.abc import Mapping
from typing import Any

from ._lattice import Lattice, as_lattice

_NOTES, _LATTICE = "fuzzy_kripke", "fuzzy_kripke_lattice"


def noted(lattice: Lattice, **notes: Any) -> dict[Any, Any]:
    maker, arguments = lattice._recipe
    if maker is Lattice:
        return {_NOTES: json.dumps(notes | {"lattice": arguments})}
    return {_NOTES: json.dumps(notes), _LATTICE: lattice}


def read(
    attributes: Mapping[Any, Any], given: Lattice | str | None
) -> tuple[Lattice, dict[str, Any]]:
    """The lattice that was `given`, or else noted, or else Gödel's; and the other notes."""
    notes = json.loads(attributes.get(_NOTES, "{}"))
    own = attributes.get(_LATTICE) or Lattice(*notes.get("lattice", ["godel"]))
    return own if given is None else as_lattice(given), notes
