"""Run all the benchmarks, or those named, and print one Markdown table."""

import importlib
import pkgutil
import sys

import benchmarks
from benchmarks.harness import Row


def duration(seconds: float | None) -> str:
    if seconds is None:
        return ""
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{seconds * 1000:.3g} ms"


def line(row: Row) -> str:
    speedup = row.peer / row.ours if row.peer else None
    goal = "" if row.goal is None or speedup is None else f"{row.goal:g}×" + (" missed" if speedup < row.goal else "")
    cells = (row.work, duration(row.ours), duration(row.peer), f"{speedup:.1f}×" if speedup else "", goal, row.note)
    return f"| {' | '.join(cells)} |"


def main(names: list[str]) -> None:
    found = [module.name for module in pkgutil.iter_modules(benchmarks.__path__) if not module.name.startswith("_")]
    print("| Work | Heliogain | Peer | Faster by | Goal | Note |\n|---|---|---|---|---|---|")
    for name in names or found:
        module = importlib.import_module(f"benchmarks.{name}")
        for row in module.run() if hasattr(module, "run") else ():
            print(line(row), flush=True)


main(sys.argv[1:])
