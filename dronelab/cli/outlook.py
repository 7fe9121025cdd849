"""dronelab outlook"""

import argparse

import dronelab
from dronelab._folders import writable
from dronelab.cli import data, text

RECORD = "champion"  # the bundled record that ends last


def declare(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action=run)
    add = parser.add_argument
    add("--out", required=True, metavar="DIR", help="for the outlook, its scores and the report")
    add("--index", default="spei12", help="spi or spei, and the months; default: spei12")
    add("--months", type=int, default=12, metavar="N", help="how far ahead; default: 12")
    data.declare(parser)


def run(options: argparse.Namespace) -> int:
    station = data.station(options, options.data) or dronelab.load(RECORD)
    folder = writable(options.out)
    outlook = dronelab.outlook(
        station.during(options.period), index=options.index, months=options.months
    )
    saved = dronelab.save_report(outlook, folder)
    print(f"{outlook}\n")
    text.print_table("Hindcast RMSE", outlook.table("rmse"), 2)
    text.print_table("Coverage of the 80% band", outlook.table("coverage80"), 2)
    text.print_notes(outlook.notes)
    print(saved)
    return 0
