"""What trial sources predict for the readings, and how that changes as they move."""

from dataclasses import dataclass

import numpy as np

from hypodesk.earth.corrections import elevation_s, ellipticity_s
from hypodesk.earth.envelope import Indices
from hypodesk.earth.geodesy import KM_PER_DEG, Floats, distance_azimuth, local_axes, wrap_longitude
from hypodesk.earth.traveltimes import Prediction, TravelTimes
from hypodesk.methods.location.readings import Readings
from hypodesk.methods.location.sketch import Sketch, sketch_of
from hypodesk.methods.location.stand_ins import arrival_or_stand_in


@dataclass(frozen=True)
class Sources:
    """Several trial hypocentres, one a row, so that all are improved in the same array steps."""

    vector: Floats
    depth_km: Floats
    time_s: Floats

    def __getitem__(self, rows: Indices | list[int]) -> "Sources":
        return Sources(self.vector[rows], self.depth_km[rows], self.time_s[rows])


@dataclass(frozen=True)
class Fit:
    """Arrays of (sources, readings).

    `residual` and `design` have a column for each time, then for each measured back-azimuth, then
    for each measured slowness. The last axis of `design` is east, north and down in km, and time.
    """

    distance_deg: Floats
    azimuth_deg: Floats
    branch: Indices
    residual: Floats
    design: Floats

    def __getitem__(self, rows: Indices | list[int]) -> "Fit":
        return Fit(*(values[rows] for values in vars(self).values()))


@dataclass(frozen=True)
class Earth:
    """A velocity model, and the corrections that are applied to its times.

    `group_tables` has an entry for each sub-network: its own model, or None. A `sketched` Earth
    reads its times from each model's `Sketch`.
    """

    tables: TravelTimes
    ellipticity: bool = True
    elevation: bool = True
    group_tables: tuple[TravelTimes | None, ...] = ()
    sketched: bool = False

    def _reader(self, tables: TravelTimes) -> TravelTimes | Sketch:
        return sketch_of(tables) if self.sketched else tables

    def arrive(
        self,
        phase: Indices,
        sources: Sources,
        distance_deg: Floats,
        azimuth_deg: Floats,
        elevation_m: Floats,
        group: Indices | None = None,
    ) -> Prediction:
        """Corrected travel times, in arrays of (sources, stations)."""
        depth = sources.depth_km[:, None]
        plain = self._reader(self.tables).look_up(phase, distance_deg, depth)
        for index, own in enumerate(self.group_tables):
            if own and group is not None and (held := group == index).any():
                other = self._reader(own).look_up(phase[..., held], distance_deg[:, held], depth)
                for name, values in vars(plain).items():
                    values[:, held] = getattr(other, name)
        time = plain.time_s
        if self.ellipticity:
            time += ellipticity_s(phase, distance_deg, depth, azimuth_deg, sources.vector[:, 2:])
        if self.elevation:
            velocity = self.tables.surface_velocity_km_s(phase)
            time += elevation_s(elevation_m, plain.slowness_s_per_deg, velocity)
        return plain


def evaluate(earth: Earth, readings: Readings, phase: Indices, sources: Sources) -> Fit:
    """On a few readings the cost is that of the calls to NumPy, so they are kept few."""
    seen = local_axes(sources.vector) @ readings.vector.T
    x, y, up = seen[:, 0], seen[:, 1], seen[:, 2]
    across = np.sqrt(x * x + y * y) + 1e-300
    distance, azimuth = np.degrees(np.arctan2(across, up)), np.degrees(np.arctan2(x, y))
    azimuth[azimuth < -1e-12] += 360
    np.abs(azimuth, out=azimuth)
    east, north = x / across, y / across

    def arrive(taken: Indices) -> Prediction:
        return earth.arrive(taken, sources, distance, azimuth, readings.elevation_m, readings.group)

    if earth.sketched and not readings.from_arrays:
        arrival = arrive(phase)
    else:
        phase, arrival = arrival_or_stand_in(arrive, phase, distance)
    towards = arrival.slowness_s_per_deg / -KM_PER_DEG
    residual = readings.time_s - sources.time_s[:, None] - arrival.time_s
    design = _design(towards * east, towards * north, arrival.depth_slope_s_per_km, 1)
    residuals, designs = [residual], [design]

    if readings.from_arrays and (has := np.isfinite(readings.backazimuth_deg)).any():
        expected = distance_azimuth(readings.vector[has], sources.vector[:, None])[1]
        turn = 1 / (KM_PER_DEG * np.maximum(np.sin(np.radians(distance[:, has])), 1e-6))
        residuals.append(wrap_longitude(readings.backazimuth_deg[has] - expected))
        designs.append(_design(-turn * north[:, has], turn * east[:, has], 0, 0))

    if readings.from_arrays and (has := np.isfinite(readings.slowness_s_per_deg)).any():
        step = np.minimum(0.1 * distance[:, has] + 0.001, 1.0)
        further = earth.tables.look_up(
            phase[..., has], distance[:, has] + step, sources.depth_km[:, None]
        )
        here = np.abs(arrival.slowness_s_per_deg[:, has])
        towards = np.nan_to_num(here - np.abs(further.slowness_s_per_deg)) / (step * KM_PER_DEG)
        residuals.append(readings.slowness_s_per_deg[has] - here)
        designs.append(_design(towards * east[:, has], towards * north[:, has], 0, 0))

    if readings.from_arrays:
        residual, design = np.concatenate(residuals, axis=1), np.concatenate(designs, axis=1)
    if np.count_nonzero(absent := np.isnan(residual)):
        design[absent] = 0
    return Fit(distance, azimuth, arrival.branch_index, residual, design)


def _design(east: Floats, north: Floats, down: Floats | float, time: float) -> Floats:
    """Each derivative lies in one piece in memory, which makes it quick to fill and to weigh."""
    design = np.empty((4, *east.shape))
    design[0], design[1], design[2], design[3] = east, north, down, time
    return design.transpose(1, 2, 0)


def reading_of_column(readings: Readings) -> Indices:
    """The reading that each column of `Fit.residual` belongs to."""
    if not readings.from_arrays:
        return np.arange(len(readings))
    measured = (readings.time_s, readings.backazimuth_deg, readings.slowness_s_per_deg)
    return np.concatenate([np.flatnonzero(np.isfinite(values)) for values in measured])


def by_column(readings: Readings, time: Floats, backazimuth: Floats, slowness: Floats) -> Floats:
    """Values of the readings, laid out like the columns of `Fit.residual`."""
    if not readings.from_arrays:
        return time
    others = np.concatenate(
        [
            backazimuth[np.isfinite(readings.backazimuth_deg)],
            slowness[np.isfinite(readings.slowness_s_per_deg)],
        ]
    )
    return np.concatenate([time, np.broadcast_to(others, (*time.shape[:-1], others.size))], axis=-1)
