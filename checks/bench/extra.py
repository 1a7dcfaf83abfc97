"""Prints the microseconds of CPU that numpy takes for one node's share of an iteration of EXTRA on a ring.

It follows common.py. The arguments are the number of nodes and a LIBSVM file. Of two ways to write the iteration, on
all nodes at once or node by node, the faster counts.
"""

count, data = int(sys.argv[1]), read(sys.argv[2])
nodes, step, rounds = split(data, count), 0.03, 30
x, u, anchors = (np.zeros((count, data.shape[1])) + 0.01 for _ in range(3))
ring = np.roll(np.eye(count), 1, axis=1)
laplacian = scipy.sparse.csr_matrix((2 * np.eye(count) - ring - ring.T) / 3)


def gradient(i, at):
    a, transposed, y = nodes[i]
    return transposed @ (y / (-1 - np.exp(y * (a @ at))))


def at_once():
    pull, slope = laplacian @ x, x - anchors
    for i in range(count):
        slope[i] += gradient(i, x[i])
    x[:] -= pull + step * slope + u
    u[:] += pull / 2


def by_node():
    old = x.copy()
    for i, own in enumerate(old):
        pull = (2 * own - old[i - 1] - old[(i + 1) % count]) / 3
        x[i] -= pull + step * (gradient(i, own) + own - anchors[i]) + u[i]
        u[i] += pull / 2


def microseconds(iterate):
    iterate()
    start = time.process_time()
    for _ in range(rounds):
        iterate()
    return 1e6 * (time.process_time() - start) / (rounds * count)


print(min(microseconds(at_once), microseconds(by_node)))
