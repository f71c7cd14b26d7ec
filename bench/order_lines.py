#!/usr/bin/env python3
"""Times `echelon check` on synthetic order lines, which give the demand, the customers' places and today's DCs.

Example: bench/order_lines.py build/echelon --lines 10000000
"""

from __future__ import annotations

import argparse
import datetime
import random
import resource
import subprocess
import tempfile
import time
from pathlib import Path

MAPPING = """table,column,source,scale,value
demand,,orders.csv,,
demand,customer,Ship-to,,
demand,product,SKU,,
demand,quantity,Qty,,
customers,,orders.csv,,
customers,customer,Ship-to,,
today,,orders.csv,,
today,customer,Ship-to,,
today,dc,Shipped from,,
today,quantity,Qty,,
"""
DCS = 50


def write_study(folder: Path, lines: int, customers: int, products: int) -> None:
    rng = random.Random(1)

    def place() -> str:
        return f"{rng.uniform(30, 48):.4f},{rng.uniform(-120, -75):.4f}"

    dcs = "".join(f"DC {dc},{rng.randint(200, 900)}000,{place()}\n" for dc in range(DCS))
    (folder / "dcs.csv").write_text("dc,fixed_cost,latitude,longitude\n" + dcs)
    (folder / "rates.csv").write_text("leg,cost_per_km\ncustomer,0.01\n")
    (folder / "mapping.csv").write_text(MAPPING)
    stores = [f"Store {store},{place()},DC {rng.randrange(DCS)}" for store in range(customers)]
    days = [str(datetime.date(2026, 1, 1) + datetime.timedelta(day)) for day in range(365)]
    with (folder / "orders.csv").open("w") as orders:
        orders.write("Order,Date,Ship-to,Latitude,Longitude,Shipped from,SKU,Qty\n")
        for line in range(lines):
            orders.write(
                f"SO{line:08},{days[line * len(days) // lines]},{rng.choice(stores)},"
                f"P{rng.randrange(products)},{rng.randint(1, 40)}\n"
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("solver", type=Path)
    parser.add_argument("--lines", type=int, default=10_000_000)
    parser.add_argument("--customers", type=int, default=20_000)
    parser.add_argument("--products", type=int, default=50)
    parser.add_argument("--keep", type=Path, help="a folder for the study, which is written only if it is not there")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch) / "study"
        if not folder.exists():
            folder.mkdir(parents=True)
            write_study(folder, args.lines, args.customers, args.products)
        start = time.perf_counter()
        subprocess.run([args.solver, "check", folder], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{args.lines:,} lines: {seconds:.1f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main()
