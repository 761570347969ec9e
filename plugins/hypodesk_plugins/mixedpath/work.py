"""What the service's jobs do."""

from collections.abc import Sequence
from functools import lru_cache

from hypodesk.core import Job
from hypodesk.errors import HypodeskError
from hypodesk.methods import surface
from hypodesk_plugins.mixedpath.analysis import Analysis, Model, Records, Source, analyse
from hypodesk_plugins.mixedpath.sites import Site

_group_image = lru_cache(maxsize=4)(surface.group_image)


def one_path(
    job: Job, model: Model, source: Source, site: Site, records: Records, with_image: bool
) -> Analysis:
    result = analyse(model, source, site, records)
    result.add_packets()
    if with_image and result.record and result.path:
        result.image = _group_image(result.record, result.path.distance_km, model.settings)
    return result


def all_paths(
    job: Job, model: Model, source: Source, sites: Sequence[Site], records: Records | None
) -> list[Analysis]:
    results = []
    for place, site in enumerate(sites):
        job.progress(place / len(sites), site.label)
        results.append(analyse(model, source, site, records))
    return results


def fit(
    job: Job,
    model: Model,
    paths: Sequence[tuple[Source, Site]],
    records: Records,
    damping: surface.FitSettings,
) -> surface.Fit:
    if not paths:
        raise HypodeskError("The fit needs events with an origin and long-period vertical records.")
    measured, problem = [], ""
    for place, (source, site) in enumerate(paths):
        job.progress(place / len(paths), f"{source.name}, {site.label}")
        result = analyse(model, source, site, None)
        problem = result.problem or problem
        if not (result.path and result.propagation):
            continue
        try:
            record, _ = records.observed(source, site, result.path.distance_km, model.settings)
        except HypodeskError as error:
            problem = str(error)
        else:
            delays = surface.measure_delays(record, result.propagation, model.settings)
            measured.append(surface.GroupDelays(site.label, result.path.lengths_km, *delays))
    if not measured:
        raise HypodeskError(problem)
    return surface.fit_curves(measured, model.curves, model.settings, damping)
