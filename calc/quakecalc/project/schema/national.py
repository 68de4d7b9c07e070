"""The nationally determined parameters of a loaded project, each with where its value came from."""

from typing import Literal

from quakecalc.project.schema.quantities import InputBlock

ParameterOrigin = Literal["recommended", "set", "override"]


class NationalParameter(InputBlock):
    """One nationally determined parameter. The report prints its origin beside its value."""

    value: float
    origin: ParameterOrigin


class National(InputBlock):
    """All parameters of a project: the recommended values, changed by a national set and then by overrides.

    The keys of `values` are listed here. <a|b> stands for a or b. A value is a pure number unless a unit is given.

        importance.<I..IV>                    γI
        nu.<I..IV>                            ν
        beta, k
        low_seismicity.<ag|agS>               in g
        spectra.<1|2>.<A..E>.<S|TB|TC|TD>     by spectrum type and ground type; periods in s
        vertical.<1|2>.<ratio|TB|TC|TD>       periods in s
        zones.<name>.<agR|spectrum_type>      agR in m/s2
        phi.<roof|correlated|independent|other>
        psi2.<A..H>
        concrete.<gamma_c|alpha_cc>
    """

    name: str  # of the set, from its file
    values: dict[str, NationalParameter]

    def only(self, *groups: str) -> "National":
        """Return the parameters whose keys start with one of the groups, such as "nu" or "spectra".

        A stage is given only the groups that it reads, so that it stays cached when other parameters change.
        """
        values = {key: parameter for key, parameter in self.values.items() if key.split(".")[0] in groups}
        uses_set = any(parameter.origin == "set" for parameter in values.values())
        return National(name=self.name if uses_set else "", values=values)
