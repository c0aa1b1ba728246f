"""A few words on each term that an owner may not know."""

import re

# By the pattern that finds it: the term, and what it is.
TERMS = {
    r"\bcovers?\b": ("Cover", "the thickness of concrete over the steel, on average, as drawn"),
    r"chloride": ("Chloride", "the salt that makes steel rust"),
    r"surface chloride": ("Surface chloride", "how much salt is at the surface"),
    r"critical chloride": ("Critical chloride", "how much salt at the steel starts rust"),
    r"diffusivity": ("Diffusivity", "how fast salt moves through concrete"),
    r"ageing exponent": ("Ageing exponent", "how fast concrete grows tighter with age"),
    r"carbonation": (
        "Carbonation",
        "the air slowly takes away the concrete's protection of the steel",
    ),
    r"carbonation (resistance|rate)": ("Carbonation rate, inverse resistance", "how fast it goes"),
    r"accelerated test": ("Accelerated test", "a quick laboratory test of carbonation"),
    r"\bdistance\b": ("Distance", "that from the sea, or from a salted road"),
    r"water/cement": ("Water/cement ratio", "the lower it is, the tighter the concrete"),
    r"binder|fly ash|slag|silica fume": ("Binder", "cement, with any fly ash, slag or silica fume"),
    r"convection depth": ("Convection depth", "the skin that waves and rain wash salt through"),
    r"\bbarrier": ("Barrier", "a sealer or membrane that holds salt back"),
    r"equivalent cover": (
        "Equivalent cover",
        "the concrete that holds salt back as well as a coating",
    ),
    r"build-up time": ("Build-up time", "the years that salt takes to gather at the surface"),
    r"corrosion (current|rate)|section loss": ("Corrosion current or rate", "how fast steel rusts"),
    r"critical penetration": (
        "Critical penetration",
        "how deep steel rusts before the concrete cracks",
    ),
    r"crack factor": ("Crack factor", "how much faster the attack goes at a crack"),
    r"pitting factor": ("Pitting factor", "how much deeper a pit is than even rust"),
    r"flexural capacity": ("Flexural capacity", "the load that a slab can carry"),
    r"yield strength": ("Yield strength", "the strength of the steel"),
    r"\bcores?\b": ("Core", "a cylinder of concrete, drilled out for testing"),
    r"half-cell": ("Half-cell map", "an electrical survey that finds rusting steel"),
    r"exposure class|\bX[CDS]\d": ("Exposure class", "how harsh the code rates a site"),
    r"\bXR(C|DS)\b": ("XRC, XRDS", "the code's classes of concrete; a lower number is better"),
    r"the code|EN 1992": ("The code", "Eurocode 2 (EN 1992), the European rules for concrete"),
    r"fib 34|Life-365": ("fib 34, Life-365", "widely used methods, with standard values"),
    r"\bpreset": ("Preset", "the standard values of a published method"),
    r"90 % interval": ("90 % interval", "the range that should hold nine measurements in ten"),
    r"backlog": ("Backlog", "the repair of all the damage that is there today"),
    r"expected cost": ("Expected cost", "all payments, weighed by their chance, at today's value"),
    r"\bCV\b": ("CV", "the scatter of a value, as a share of its average"),
    r"\bmodel\b": ("Model", "a published formula, mostly named after its authors"),
    r"\bsamples\b": ("Samples", "the number of random trials in the calculation"),
    r"\bPf\b": ("Pf", "the share of the surface that is damaged, or the chance of collapse"),
}


def terms_in(text: str) -> dict[str, str]:
    return dict(own for pattern, own in TERMS.items() if re.search(pattern, text, re.IGNORECASE))
