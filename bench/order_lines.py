#!/usr/bin/env python3
"""Times `echelon check` on synthetic order lines, which give the demand, the customers' places and today's DCs.

With --rated, each line is also a shipment, which two carriers' cards rate from every DC.
Examples: bench/order_lines.py build/echelon --lines 10000000
          bench/order_lines.py build/echelon --lines 1000000 --dcs 200 --rated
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
RATED = """orders,,orders.csv,,
orders,customer,Ship-to,,
orders,product,SKU,,
orders,quantity,Qty,,
orders,order,Order,,
"""


def write_cards(folder: Path, products: int, carbon_price: float) -> None:
    """A parcel card of 70 weights and 8 distances, and a freight card of 13 and 12."""
    rng = random.Random(2)
    rows = ["mode,max_distance,max_weight,price,lead_time,co2_per_km,weight_per_volume"]
    for km in (80, 240, 480, 960, 1600, 2200, 2900, 9000):
        for kg in range(1, 71):
            rows.append(f"parcel,{km},{kg},{8 + kg * (0.4 + km / 1500):.2f},{1 + km // 900},0.0004,167")
    for km in (50, 100, 150, 200, 300, 400, 500, 700, 900, 1600, 2500, 9000):
        for kg in (30, 100, 200, 400, 800, 1200, 2000, 3000, 5000, 7500, 10000, 15000, 24000):
            rows.append(f"freight,{km},{kg},{30 + kg**0.6 * (1 + km / 200):.2f},{2 + km // 700},0.0001,250")
    (folder / "tariffs.csv").write_text("\n".join(rows) + "\n")
    goods = "".join(f"P{at},{rng.uniform(0.2, 9):.2f},{rng.uniform(0.001, 0.05):.4f}\n" for at in range(products))
    (folder / "products.csv").write_text("product,weight,volume\n" + goods)
    (folder / "settings.csv").write_text(f"setting,value\ncarbon_price,{carbon_price}\n")


def write_study(folder: Path, args: argparse.Namespace) -> None:
    lines, customers, products = args.lines, args.customers, args.products
    rng = random.Random(1)

    def place() -> str:
        return f"{rng.uniform(30, 48):.4f},{rng.uniform(-120, -75):.4f}"

    dcs = "".join(f"DC {dc},{rng.randint(200, 900)}000,{place()}\n" for dc in range(args.dcs))
    (folder / "dcs.csv").write_text("dc,fixed_cost,latitude,longitude\n" + dcs)
    if args.rated:
        write_cards(folder, products, args.carbon_price)
    else:
        (folder / "rates.csv").write_text("leg,cost_per_km\ncustomer,0.01\n")
    (folder / "mapping.csv").write_text(MAPPING + RATED * args.rated)
    stores = [f"Store {store},{place()},DC {rng.randrange(args.dcs)}" for store in range(customers)]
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
    parser.add_argument("--dcs", type=int, default=50)
    parser.add_argument("--rated", action="store_true")
    parser.add_argument("--carbon-price", type=float, default=0, help="with it, no two lanes have the same rating")
    parser.add_argument("--keep", type=Path, help="a folder for the study, which is written only if it is not there")
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = args.keep or Path(scratch) / "study"
        if not folder.exists():
            folder.mkdir(parents=True)
            write_study(folder, args)
        start = time.perf_counter()
        subprocess.run([args.solver, "check", folder], check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - start
    megabytes = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    print(f"{args.lines:,} lines: {seconds:.1f} s, {megabytes:,.0f} MB")


if __name__ == "__main__":
    main()
