from .. import driver
from . import conversion, mining, real_networks, sampling, scaling

PARTS = {
    "million": mining.million,
    "schools": real_networks.schools,
    "real": real_networks.suggested,
    "threads": scaling.threads,
    "hard": mining.hubs,
    "weights": mining.weights,
    "convert": conversion.convert,
    "project": conversion.project,
    "memory": conversion.bounded_memory,
    "attributes": scaling.attributes,
    "sampling": sampling.sampling,
    "size": scaling.graph_size,
    "open": scaling.opening,
}

if __name__ == "__main__":
    driver.main("benchmarks", PARTS, packages=["acm-cli", "acm-benches"], peers=["networkit", "igraph"])
