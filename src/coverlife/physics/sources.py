"""The DOIs that are known of the models' sources."""

from coverlife.physics.declare import Model

# The first stands in its paper. The others were seen in other groups' lists of references.
_DOIS = {
    "Alinaghimaddah et al. 2020": "10.22060/ajce.2019.16672.5597",
    "fib Bulletin 34": "10.35789/fib.bull.0034",
    "Alonso et al. 1998": "10.1007/BF02480466",
}


def doi_of(model: Model) -> str:
    """Of the first work that its source names, among those that have one."""
    named = sorted(
        (model.source.index(work), doi) for work, doi in _DOIS.items() if work in model.source
    )
    return named[0][1] if named else ""
