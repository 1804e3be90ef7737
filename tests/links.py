"""Every link in the manual leads to a file of the project, and to a heading of it if it names one."""

import re
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


broken = []
for page in [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]:
    for link in re.findall(r"\]\((?!http)([^)\s]*)\)", page.read_text()):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(f"{page.relative_to(ROOT)}: {link}")
sys.exit("\n".join(broken) or None)
