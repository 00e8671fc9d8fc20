"""`dsraco reproduce`."""

import argparse
from pathlib import Path

from dsraco.analysis.comparison import Comparison
from dsraco.commands.progress import say
from dsraco.commands.running import complete
from dsraco.paper.claims import claim_rows, claims
from dsraco.paper.parts import plan_of, samples_of
from dsraco.paper.reproduction import Reproduction
from dsraco.paper.stored import save_part
from dsraco.report.table_text import rows_markdown


def run(args: argparse.Namespace) -> int:
    folder, sets = args.out or Path("reproduction"), sorted(set(args.sets))
    plans = {part: plan_of(part, sets, args.seeds) for part in args.parts}
    for part, plan in plans.items():
        say(f"Part '{part}'")
        comparison = Comparison(plan, complete(plan, folder, args))
        command = f"dsraco reproduce --parts {part} --seeds {args.seeds}"
        command += "" if len(sets) == 3 else f" --sets {' '.join(sets)}"
        save_part(folder, part, samples_of(comparison), command)
    found = Reproduction(folder)
    verdicts = claim_rows(claims(found))
    tables = ({"The paper's claims": verdicts} if verdicts else {}) | found.tables()
    text = "".join(f"## {title}\n\n{rows_markdown(rows)}\n\n" for title, rows in tables.items())
    (folder / "tables.md").write_text(text, encoding="utf-8")
    print(text, end="")
    say(f"The results are in {folder}.")
    return 0
