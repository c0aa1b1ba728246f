"""The trial against the field: cores of Florida's bridges, each predicted from three others."""

import warnings
from collections import defaultdict

import numpy as np
from helpers import read_csv
from scipy.special import erfc

import coverlife

KG_PER_M3, MM = 0.593276, 25.4  # for a lb/yd³, and an inch
INPUTS = {
    "initial_chloride": "0.071 kg/m3",
    "diffusivity": {"dist": "lognormal", "mean": "20 mm2/yr", "cv": 0.75, "uncertainty": 1.0},
    "surface_chloride": {"dist": "lognormal", "mean": "14 kg/m3", "cv": 0.5, "uncertainty": 0.6},
    # Neither has a say in a profile.
    "cover": "75 mm",
    "critical_chloride": "1 kg/m3",
}


def sites_of(path):
    """Each site's cores, as their age and the depth and chloride nearest to 19 mm."""
    sites = defaultdict(lambda: defaultdict(list))
    for row in read_csv(path):
        values = (row["age (yr)"], row["depth (in)"], row["chloride (lb/yd3)"])
        sites[row["bridge"]][row["core"]].append(np.array(values, float) * [1, MM, KG_PER_M3])
    return {
        site: {core: min(rows, key=lambda row: abs(row[1] - 19)) for core, rows in cores.items()}
        for site, cores in sites.items()
        if len(cores) >= 6
    }


def trial(path, draws=20, samples=16_384, cv_uncertainty=0):
    """By site: where each predicted reading lies in its predictive law, from 0 to 1."""
    random, found = np.random.default_rng(0), defaultdict(list)
    doubt = {"cv_uncertainty": cv_uncertainty}
    inputs = {name: own | doubt if "cv" in own else own for name, own in INPUTS.items()}
    for site, cores in sites_of(path).items():
        for _ in range(draws):
            seen = random.choice(list(cores), 3, replace=False).tolist()
            observation = {
                "profiles": str(path),
                "where": {"bridge": site, "core": seen},
                "pool": True,
            }
            study = {
                "inputs": inputs,
                "observations": [observation],
                "sampling": {"samples": samples},
            }
            with warnings.catch_warnings(action="ignore", category=coverlife.StudyWarning):
                study = coverlife.load_study(study)
                spots = coverlife.samples(study)
            assert len(study.all_observations[0].spots) == 3
            for age, depth, chloride in (cores[core] for core in cores if core not in seen):
                share = erfc(depth / (2 * np.sqrt(spots.diffusivity.values * age)))
                true = 0.071 + (spots.surface_chloride.values - 0.071) * share
                read = random.normal(true, np.hypot(0.15 * true, 0.2))
                found[site].append(np.mean(read < chloride))
    return {site: np.array(places) for site, places in found.items()}
