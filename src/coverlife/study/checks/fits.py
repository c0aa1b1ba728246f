"""Laws that plainly do not describe the readings to which they are fitted."""

from coverlife.study.grid.resolver import Resolver
from coverlife.study.study import Study

# Our own bounds. Within them the misfit is small, or may be chance.
_LARGE_DISTANCE, _SURE = 0.1, 0.01


def refuse_poor_fits(study: Study, resolver: Resolver) -> None:
    for fit in study.fits:
        name, count = fit.readings.quantity, len(fit.readings.values)
        # The p-value is slow to find, and cannot be that small unless the distance passes 1/√n.
        if fit.distance > max(_LARGE_DISTANCE, count**-0.5) and fit.goodness[1] <= _SURE:
            resolver.data.reader.refuse_slip(
                name,
                resolver.place(name),
                f"a {fit.law.name} law does not fit the readings in {fit.readings.file}: it "
                f"misplaces {100 * fit.distance:.0f} % of them. Write `dist: empirical`, which "
                "draws from the readings themselves.",
            )
