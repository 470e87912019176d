"""The simulation. Run it with scripts/simulate."""

import argparse
import hashlib
import random
import sys
import time
from itertools import count
from multiprocessing import Pool

from .run import digest_of, report
from .scenario import scenario
from .shares import Shares


def seeds_for(commands, first):
    seeds, total = [], 0
    for seed in count(first):
        if total >= commands:
            return seeds, total
        seeds.append(seed)
        total += sum(step.kind == "command" for step in scenario(seed)[1])
    raise AssertionError


def main():
    parser = argparse.ArgumentParser(prog="scripts/simulate")
    parser.add_argument("commands", type=int, nargs="?", default=1_000_000)
    parser.add_argument("--seed", type=int, help="of the first scenario; by default a new one")
    parser.add_argument("--failures", type=int, default=1, help="stop after this many")
    args = parser.parse_args()
    first = random.randrange(10**9) if args.seed is None else args.seed
    print(f"Starting from --seed {first}", flush=True)
    seeds, commands = seeds_for(args.commands, first)
    began, whole, failures = time.monotonic(), hashlib.sha256(), 0
    shares = Shares()
    with Pool() as pool:
        for seed, digest, judged in pool.imap(digest_of, seeds):
            if digest:
                whole.update(digest.encode())
                shares.update(judged)
                continue
            print(report(*scenario(seed)), flush=True)
            failures += 1
            if failures == args.failures:
                break
    print(shares.table())
    if too_low := shares.too_low():
        print(f"Too little was judged of: {', '.join(too_low)}.")
    elif not failures:
        took = time.monotonic() - began
        print(f"{commands} commands pass, in {len(seeds)} scenarios and {took:.0f} s.")
        print(f"Digest of all frames and results: {whole.hexdigest()[:16]}")
    return bool(failures or too_low)


if __name__ == "__main__":
    sys.exit(main())
