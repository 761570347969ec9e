from hypodesk.earth import travel_times
from hypodesk.io import read_file
from hypodesk.methods.network import Constraints, Network, Region, Scenario, Task
from hypodesk.model import Station
from support.placing import against_chance


def test_five_additions_beat_a_thousand_random_ones(data):
    stations = read_file(data / "picking" / "corinth_20100120" / "stations.csv").of(Station)
    network = Network.at([s.latitude for s in stations], [s.longitude for s in stations])
    gulf = Region([38.15, 38.05, 38.4, 38.5], [21.7, 22.6, 22.6, 21.7])
    scenario = Scenario(magnitude=1.5, depth_km=8, timing_s=0.1)
    rules = Constraints(land_only=True, spacing_km=3)
    task = Task(gulf.samples(), scenario, travel_times(), "epicentre", "worst", rules)
    now, optimised, by_chance = against_chance(task, network)
    assert optimised < by_chance < now
