"""Compile the kernels and the bytecode, or each worker and each server would compile its own."""

from concurrent.futures import ProcessPoolExecutor

import pytest


def for_the_page():
    from explorer.dashboard.assembly import the_room

    the_room().ready.wait()


def for_the_rest():
    pytest.main(["--collect-only", "-p", "no:terminal"])  # The real run reports any error.

    from explorer import Model, infer, simulate
    from verification.experiments import Design, table_of

    infer(table_of(Model(A=2, m0=0.1, r0=0.05, N=1000), Design(populations=2), 1), workers=1)
    simulate(Model(), generations=1, sampler="exact")


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as processes:
        for each in [processes.submit(for_the_page), processes.submit(for_the_rest)]:
            each.result()
