"""Prints the microseconds of CPU that numpy takes for one node's logistic gradient.

It follows common.py. The arguments are the number of nodes, and a LIBSVM file or the shape of a dense matrix.
"""

count, source = int(sys.argv[1]), sys.argv[2:]
data = read(source[0]) if len(source) == 1 else random.normal(size=[int(n) for n in source])
nodes = split(data, count)
x = random.normal(size=data.shape[1]) / 10

rounds = 500
start = time.process_time()
for _ in range(rounds):
    for a, transposed, y in nodes:
        gradient = transposed @ (y / (-1 - np.exp(y * (a @ x))))
print(1e6 * (time.process_time() - start) / (rounds * count))
