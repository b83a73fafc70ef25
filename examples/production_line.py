"""The latest start of each station, for each week of a workbook. docs/guides/production-line.md explains it."""

import sys
import warnings

import tropsolve as ts


def plan(workbook: str, week: str) -> None:
    hours, due = ts.read_system(workbook, pick=week)
    solutions = ts.solve(hours, due, over="reals")
    best = solutions.approximate()
    orders, stations = hours.labels
    print(f"{week}: {'every order can finish on its date' if solutions.solvable else solutions.reason()}")
    for station, start in zip(stations, best.subsolution, strict=True):
        print(f"  start {station} by hour {start}")
    for order, slack in zip(orders, best.slack, strict=True):
        if slack:
            print(f"  {order} will then be {float(slack):g} hours early")
    if not solutions.solvable:
        print(f"  or start at {best.nearest}, and no order is more than {float(best.error):g} hours off")


if __name__ == "__main__":
    warnings.filterwarnings("ignore", ".*(title|empty cell)", ts.TropsolveWarning)  # both are meant in this workbook
    for name in sys.argv[2:]:
        plan(sys.argv[1], name)
