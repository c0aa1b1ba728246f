"""The scatter and the uncertainty that an input has unless the study says otherwise."""

from coverlife.physics.catalogue import Catalogue
from coverlife.physics.surface_chloride import MARINE_CV, MARINE_UNCERTAINTY, marine
from coverlife.reading.units import Number
from coverlife.study.inputs.fields import (
    CENTRE_FIELDS,
    LEVEL_FIELDS,
    SCATTER_FIELDS,
    Setting,
    Settings,
    override,
)


def with_usual_scatter(catalogue: Catalogue, name: str, settings: Settings) -> Settings:
    """The settings, with the catalogue's scatter and with only the field record that applies."""
    centre = next((settings[f] for f in (*CENTRE_FIELDS, "model", "data") if f in settings), None)
    if centre is None:
        return settings
    # A preset's record is that of its own value, and says nothing of one that replaces it.
    found = {
        field: setting
        for field, setting in settings.items()
        if not (field in LEVEL_FIELDS and setting.from_preset and not centre.from_preset)
    }
    usual: dict[str, str | Number] = {}
    law = settings.get("dist")
    is_on = getattr(centre.content, "value", 0) or settings.keys() & SCATTER_FIELDS
    if "model" in settings and catalogue.models[name][str(settings["model"].content)] is marine:
        usual = {"dist": "lognormal", "cv": Number(MARINE_CV, "")}
        usual["uncertainty"] = Number(MARINE_UNCERTAINTY, "")
    elif (sd := catalogue.quantities[name].default_sd) and "dist" not in settings and is_on:
        usual = {"dist": "normal", "sd": Number(sd, "")}
    elif "model" not in settings and law and law.from_preset and law.content == "beta":
        low, high = catalogue.quantities[name].physical  # as around the preset's model
        usual = {"min": Number(low, ""), "max": Number(high, "")}
    completed = {field: Setting(content, centre.place, True) for field, content in usual.items()}
    override(completed, found)
    return completed
