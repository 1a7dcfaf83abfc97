"""Sets up numpy, and reads data. The benchmark puts this text before that of each of its scripts."""

import os
import sys
import time

# OpenBLAS runs on one thread, with the kernel that it finds best.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)

import numpy as np
import scipy.sparse


def read(path):
    starts, columns, values = [0], [], []
    with open(path) as file:
        for line in file:
            for entry in line.split()[1:]:
                column, value = entry.split(":")
                columns.append(int(column) - 1)
                values.append(float(value))
            starts.append(len(values))
    return scipy.sparse.csr_matrix((values, columns, starts))


random = np.random.default_rng(1)


def split(data, count):
    """Returns each node's rows, their transpose and random labels."""
    rows = data.shape[0] // count
    parts = [data[i * rows : (i + 1) * rows] for i in range(count)]
    return [(a, a.T, random.choice([-1.0, 1.0], rows)) for a in parts]
