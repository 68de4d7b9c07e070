"""Nationally determined parameters, each with where its value came from."""

from typing import Literal

from quakecalc.project.schema.quantities import Frozen


class NationalParameter(Frozen):
    value: float
    origin: Literal["recommended", "set", "override"]


class National(Frozen):
    """The recommended values, under a named set or the user's file, under the project's overrides.

    Keys: importance.I to .IV; nu.I to .IV; beta; k; low_seismicity.ag and .agS (in g);
    spectra.<1|2>.<A..E>.<S|TB|TC|TD>; vertical.<1|2>.<ratio|TB|TC|TD>; zones.<name>.<agR|spectrum_type>;
    phi.<roof|correlated|independent|other>; psi2.<A..H>; concrete.<gamma_c|alpha_cc>.
    """

    name: str  # of the set, from its file
    values: dict[str, NationalParameter]

    def only(self, *groups: str) -> "National":
        """The part that one stage reads, so that other changes leave that stage cached."""
        values = {key: value for key, value in self.values.items() if key.split(".")[0] in groups}
        named = any(value.origin == "set" for value in values.values())
        return National(name=self.name if named else "", values=values)
