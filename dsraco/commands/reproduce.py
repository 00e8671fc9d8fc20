"""`dsraco reproduce`."""

import argparse
from pathlib import Path

from dsraco.commands.experiment import complete
from dsraco.commands.progress import say
from dsraco.experiments.paper import plan_of
from dsraco.experiments.reproduction import Reproduction, save_part
from dsraco.experiments.tables import rows_markdown, run_rows


def run(args: argparse.Namespace) -> int:
    folder, sets = args.out or Path("reproduction"), sorted(set(args.sets))
    plans = {part: plan_of(part, sets, args.seeds) for part in args.parts}
    for part, plan in plans.items():
        say(f"Part '{part}'")
        store = complete(plan, folder, args)
        command = f"dsraco reproduce --parts {part} --seeds {args.seeds}"
        command += "" if len(sets) == 3 else f" --sets {' '.join(sets)}"
        save_part(folder, part, run_rows(plan.tasks, store.outcomes), command)
    tables = Reproduction(folder).tables()
    text = "".join(f"## {title}\n\n{rows_markdown(rows)}\n\n" for title, rows in tables.items())
    (folder / "tables.md").write_text(text, encoding="utf-8")
    print(text, end="")
    say(f"The results are in {folder}.")
    return 0
