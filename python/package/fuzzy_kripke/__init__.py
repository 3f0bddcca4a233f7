"""To what degree does that state do all that this one does, and why not more?

>>> import fuzzy_kripke as fk
>>> contract = fk.Model.parse("shop parcel order 0.9\\nparcel fast 0.8", lattice="lukasiewicz")
>>> supplier = fk.Model.parse("depot van order 0.8\\nvan fast 0.7", lattice="lukasiewicz")
>>> fk.greatest_directed_simulation(contract, supplier)["shop", "depot"]
0.8

`compare` gives a guarantee, and `similar` and `align` give a ranking for noisy data.
"""

from ._compare import check, compare, compare_models, compare_pairs, greatest_directed_simulation
from ._errors import DataWarning, Error
from ._explain import Explanation, Step, characteristic_formula, explain
from ._languages import Inclusion, compare_languages
from ._lattice import Lattice
from ._logic import Evidence, Hop, Values, evaluate, evidence
from ._matching import ActionMatch, Alignment, Rival, align, similar
from ._minimize import Minimized, minimize
from ._model import Model
from ._native import VERSION
from ._net import Net, greatest_marking, least_marking
from ._relation import Relation, Scores

__version__ = VERSION

__all__ = [
    "ActionMatch",
    "Alignment",
    "DataWarning",
    "Error",
    "Evidence",
    "Explanation",
    "Hop",
    "Inclusion",
    "Lattice",
    "Minimized",
    "Model",
    "Net",
    "Relation",
    "Rival",
    "Scores",
    "Step",
    "Values",
    "align",
    "characteristic_formula",
    "check",
    "compare",
    "compare_languages",
    "compare_models",
    "compare_pairs",
    "evaluate",
    "evidence",
    "explain",
    "greatest_directed_simulation",
    "greatest_marking",
    "least_marking",
    "minimize",
    "similar",
]
