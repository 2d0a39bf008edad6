"""M/M/k in SimPy. Usage: mmk.py ARRIVALS SERVERS LOAD. Prints the mean wait and its 99th percentile."""
import random
import sys

import simpy

count, servers, load = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3])
env = simpy.Environment()
pool = simpy.Resource(env, servers)
waits = []


def request():
    came = env.now
    with pool.request() as turn:
        yield turn
        waits.append(env.now - came)
        yield env.timeout(random.expovariate(1 / (load * servers)))


def source():
    for _ in range(count):
        yield env.timeout(random.expovariate(1))
        env.process(request())


random.seed(1)
env.process(source())
env.run()
waits.sort()
print(sum(waits) / count, waits[count * 99 // 100])
