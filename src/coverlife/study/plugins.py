"""The user's models, quantities and limit states. A plugin is code, run with their rights."""

import sys
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from coverlife.notices import Place, StudyError, unknown
from coverlife.physics.catalogue import PLUGIN_COLUMNS, Catalogue, built_in, models_in
from coverlife.physics.declare import (
    CHLORIDE,
    CHLORIDE_UNITS,
    EVIDENCE,
    LimitState,
    Model,
    Quantity,
    Step,
    declared,
)
from coverlife.reading.text import decode, read_bytes
from coverlife.study import limits

# A plugin's own name wins over a built-in one. These few are read by coverlife itself, in its own
# units, so they cannot stand for anything else.
_FIXED_NAMES = (
    *("cover", "actual_cover", "surface_chloride", "critical_chloride", "initial_chloride"),
    *("initiation_time", "corrosion_rate", "propagation_time", "flexural_capacity"),
    *("cement_content", "concrete_density", "bar_diameter", "sampling", "preset"),
)


@contextmanager
def blaming_plugins(paths: Sequence[Path]) -> Iterator[None]:
    """Turn an exception that passed through a plugin into an error at the plugin's line."""
    try:
        yield
    except StudyError:
        raise
    except (Exception, SystemExit) as problem:
        files = {str(path): path for path in paths}
        spots = [(f.filename, f.lineno) for f in traceback.extract_tb(problem.__traceback__)]
        if isinstance(problem, SyntaxError):
            spots.append((str(problem.filename), problem.lineno))
        if not (own := [Place(files[name], line) for name, line in spots if name in files]):
            raise
        cure = "Mend the plugin."
        if any(sign in str(problem) for sign in ("truth value", "scalar", "read-only")):
            cure = (
                "A model gets read-only NumPy arrays: use np.where for `if`, np.log for "
                "math.log, and `x = x * 2` for `x *= 2`."
            )
        raise own[-1].error(f"{type(problem).__name__}: {problem}. {cure}") from None


def with_plugins(paths: Sequence[Path]) -> Catalogue:
    base = built_in()
    if not paths:
        return base
    modules = {path: _import(path) for path in paths}
    own: dict[str, Quantity] = {}
    own_states: dict[str, LimitState] = {}
    for path, module in modules.items():
        known = (*built_in().limit_states.values(), *own_states.values())
        states = [state for state in declared(LimitState, [module]) if state not in known]
        for state in states:
            with Place(path, None, state.name).blamed():
                _check_state(state, own_states)
            own_states[state.name] = state
        for quantity in declared(Quantity, [module]) + [state.quantity for state in states]:
            if quantity.name in (*own, *_FIXED_NAMES):
                raise Place(path).error(f"the name {quantity.name} is taken. Choose another.")
            if not quantity.name.isidentifier():
                raise Place(path).error(f"'{quantity.name}' cannot name an argument. Rename it.")
            own[quantity.name], base = quantity, base.without(quantity.name)
    added, most = sorted(own), len(PLUGIN_COLUMNS)
    if len(added) > most:
        raise Place(paths[-1]).error(f"plugins may add a limit of {most} quantities. Add fewer.")
    quantities = {**base.quantities, **own}
    columns = {**base.columns, **dict(zip(added, PLUGIN_COLUMNS, strict=False))}
    models = {name: dict(own) for name, own in base.models.items()}
    catalogue = Catalogue(
        quantities, models, base.steps, {**base.limit_states, **own_states}, columns
    )
    for path, module in modules.items():
        own_models = [model for model in models_in([module]) if not _is_built_in(model)]
        if not own_models:
            raise Place(path).error(
                "declares no model. Mark a function with @coverlife.model(...)."
            )
        for model in own_models:
            with Place(path, model.function.__code__.co_firstlineno, model.name).blamed():
                _check(model, catalogue)
            models.setdefault(model.quantity, {})[model.name] = model
    for name in added:
        if (default := quantities[name].default_model) and default not in catalogue.models_of(name):
            raise Place(paths[-1]).error(
                unknown(f"model of {name}", default, catalogue.models_of(name))
            )
    return catalogue


def _is_built_in(model: Model) -> bool:
    return model.function.__module__.startswith("coverlife.")


def _import(path: Path) -> ModuleType:
    # Compiled from its text each time, since cached bytecode can outlive a quick edit.
    source = decode(read_bytes(path, limits.PLUGIN_BYTES), path)
    module = ModuleType(f"coverlife_plugin_{path.stem}")
    module.__file__ = str(path)
    sys.modules[module.__name__] = module  # dataclasses look their module up there
    with blaming_plugins([path]):
        exec(compile(source, str(path), "exec"), vars(module))
    return module


def _check_state(state: LimitState, known: Mapping[str, LimitState]) -> None:
    if state.name in (*known, "pf", "beta", "per"):
        raise ValueError("this name is taken, so it cannot name a limit state. Choose another.")
    if state.model is None:
        raise ValueError("declare a limit state by a function, with @coverlife.limit_state().")
    if state.target_pf is not None and not 0 < state.target_pf < 1:
        raise ValueError("target_pf is a probability. Give one above 0 and below 1.")


def _check(model: Model, catalogue: Catalogue) -> None:
    quantities = catalogue.quantities
    if isinstance(model, Step) or not isinstance(model.quantity, str):
        raise ValueError('name what it computes, as in @coverlife.model("diffusivity").')
    own = quantities.get(model.quantity)
    if own is None or own.integrated or own.is_choice:
        raise ValueError(unknown("quantity to model", model.quantity, quantities))
    taken = catalogue.models_of(model.quantity).get(model.name)
    if taken and not _is_built_in(taken):
        raise ValueError(f"{model.quantity} already has a model of this name. Choose another.")
    for name in (*model.arguments, *(valid.quantity for valid in model.valid)):
        if name not in quantities and name not in catalogue.steps:
            problem = unknown("quantity", name, quantities)
            raise ValueError(f"{problem} Declare a new one with coverlife.Quantity.")
    if model.evidence not in EVIDENCE:
        raise ValueError(unknown("evidence level", model.evidence, EVIDENCE))
    names = (model.quantity, *model.arguments)
    chloride = any(name in quantities and quantities[name].unit == CHLORIDE for name in names)
    if chloride and model.chloride_unit not in CHLORIDE_UNITS:
        raise ValueError(
            "reads or gives chloride, so it must say in which unit. Add chloride_unit= with one "
            f"of {', '.join(CHLORIDE_UNITS)}."
        )
