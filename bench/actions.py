"""Whether actions happen from text alone: 30 motions of 4 s for each, with the recipe's held-out wordings.

Arguments go to `terpsi motion`.
"""

import itertools
import sys
from collections import Counter

from checking import HAPPENED, checker, held_out_wordings, made_by

TRIALS = 30


def main() -> None:
    for action, happened in HAPPENED.items():
        missed = Counter(
            text
            for seed, text in enumerate(itertools.islice(held_out_wordings(action), TRIALS))
            if not happened(checker.measure(made_by("motion", text, "--seed", seed, *sys.argv[1:])))
        )
        print(f"{action:<10}{1 - missed.total() / TRIALS:>5.0%}  missed: {dict(missed)}")


if __name__ == "__main__":
    main()
