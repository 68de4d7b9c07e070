"""Reads accelerograms, and calculates their measures and response spectra in m and s."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from quakecalc.arrays import Matrix
from quakecalc.dynamics.spectra import response_spectrum
from quakecalc.ec8 import spectra
from quakecalc.errors import Fault, InputError
from quakecalc.project import limits
from quakecalc.project.files import file_of, read_bytes
from quakecalc.project.loading import Source
from quakecalc.project.schema.analyses import RecordAnalysis, RecordEntry
from quakecalc.records.record import Record
from quakecalc.stages.graph.results import run_jobs
from quakecalc.stages.graph.wiring import project_graph
from quakecalc.stages.records import motion, record
from quakecalc.stages.records.motion import PERIODS
from quakecalc.working.blocks import Figure
from quakecalc.working.drawing import FigurePanel
from quakecalc.working.expr import num, var

SPECTRUM_KINDS = ("Sd [m]", "PSV [m/s]", "PSA [m/s²]", "PSA/PGA")


@dataclass(frozen=True)
class AnalysedRecord:
    """One accelerogram with its results."""

    name: str
    record: Record
    results: Mapping[str, Any]  # as under `records.<name>` in results.json
    panels: Mapping[str, tuple[FigurePanel, ...]]  # of the report's figures `record`, `spectra` and `oscillators`

    @property
    def spectra(self) -> Matrix:
        """The spectra at PERIODS, as [kind, damping, period]. The kinds are those of SPECTRUM_KINDS."""
        spectra = self.results["spectra"]
        psa = np.array(spectra["psa"])
        amplification = psa / (self.results["pga"] or 1.0)
        return np.array([spectra["sd"], spectra["psv"], psa, amplification])

    def ordinates(self, periods: Sequence[float], damping: Sequence[float]) -> Matrix:
        """Return Sd (m), PSV (m/s) and PSA (m/s²) at these periods (s), as [period, damping, kind]."""
        by_damping = []
        for ratio in damping:
            spectrum = response_spectrum(self.record.acceleration, self.record.dt, periods, ratio)
            by_damping.append((spectrum.sd, spectrum.psv, spectrum.psa))
        return np.array(by_damping).transpose(2, 0, 1)


def analyse_records(
    arguments: Namespace, gravity: float, damping: Sequence[float], periods: Sequence[float]
) -> list[AnalysedRecord]:
    """Analyse each of the command's files.

    Args:
        arguments: the command's, with the files and how to read them.
        gravity: the value of the unit g, in m/s².
        damping: the spectra's ratios of critical damping.
        periods: of the single oscillators to draw, in s.
    """
    options = RecordAnalysis.model_construct(damping=damping, periods=periods)
    analysed = []
    for file, name in zip(arguments.files, _distinct_names(arguments.files), strict=True):
        samples = _read(file, arguments, gravity)
        output = motion.run(name, RecordEntry.model_construct(), samples, gravity, options, None, None, brief=False)
        figures = [block for block in output.blocks if isinstance(block, Figure)]
        panels = {figure.id.partition("-")[0]: figure.panels for figure in figures}
        analysed.append(
            AnalysedRecord(name=name, record=samples, results=output.results["records"][name], panels=panels)
        )
    return analysed


def _distinct_names(files: Sequence[str]) -> list[str]:
    names = [Path(file).name for file in files]
    if len(set(names)) == len(names):
        return names
    return [f"{number} {name}" for number, name in enumerate(names, 1)]


def _read(file: str, arguments: Namespace, gravity: float) -> Record:
    output = record.run(
        file=file_of(file, read_bytes(Path(file), limits.FILE_BYTES)),
        artificial=None,
        unit=arguments.unit,
        dt=arguments.dt,
        component=arguments.component,
        resample=arguments.resample,
        baseline=arguments.baseline,
        gravity=gravity,
        site=None,
    )
    return output.data


def elastic_spectrum(source: Source, damping: Sequence[float]) -> Matrix:
    """Return the project's Se in m/s² at PERIODS, as [damping, period]. It is NaN where the code defines none."""
    site_jobs = [job for job in project_graph(source.project).jobs if job.stage == "site"]
    if not site_jobs:
        raise InputError(
            Fault("the project has no spectrum", "Add a `seismic` block to the project.", file=source.path)
        )
    job = site_jobs[0]
    try:
        site = run_jobs([job])[job.key].data
        shape = site.code_shape("comparing records")
    except InputError as error:
        raise source.locate(error) from None
    T = var("T", PERIODS, axes="n")
    curves = []
    for ratio in damping:
        eta = spectra.damping_correction(num(ratio))
        curves.append(spectra.elastic(T, shape, eta).value)
    return np.where(PERIODS <= spectra.LONGEST_PERIOD, curves, np.nan)


def mean_and_envelope(values: Matrix) -> dict[str, Matrix]:
    """Return the mean and the largest values over the first axis, which is that of the records. One record has none."""
    if len(values) < 2:
        return {}
    return {"mean": values.mean(axis=0), "envelope": values.max(axis=0)}
