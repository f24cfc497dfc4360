"""Runs examples/Research.ipynb in its kernel, and checks what each cell shows."""
import html
import re
import sys

import nbclient
import nbformat

# The Weibull estimates are from a plain maximisation. The written likelihood and the built-in one must both give them.
KIDNEY = r"theta 0\.375\d .*shape 0\.876\d .*scale 129\.8 "
ESTIMATE = r"\d\.\d+ \d\.\d+ \d\.\d+ to \d\.\d+"

# For each cell's id, a pattern for the words of its HTML.
EXPECTED = {
    "load": r"^$",
    "eyes": r"^197 pairs .* 54 events .* 101 events",
    "fit": r"theta 0\.893\d .*shape 0\.79\d\d ",
    "covariance": r"^tau theta first\.shape first\.scale second\.shape second\.scale tau 0\.\d+ ",
    "residuals": r"^u1 status1 u2 status2 5 0\.\d+ 0 ",
    "common-theta": rf"theta {ESTIMATE}$",
    "two-thetas": rf"theta {ESTIMATE} adult {ESTIMATE}$",
    "written": KIDNEY,
    "built-in": KIDNEY,
    "stack": r"^theta late theta 0\.\d+ (0\.\d+) late \1 0\.\d+$",
    "laws": r"^Every law holds\.$",
    "check": r"Kendall's tau is 0\.\d+ (?=.*\bmine\b)(?=.*\bgumbel\b)",
}


def words(output):
    data = output.get("data", {})
    text = data.get("text/html") or data.get("text/plain") or output.get("text", "")
    # The kernel sends a script of its own with the first cell.
    return [] if "<script" in text else html.unescape(re.sub("<[^>]*>", " ", text)).split()


# A cell that throws, or does not compile, ends the run here.
notebook = nbclient.execute(nbformat.read("examples/Research.ipynb", 4), cwd="examples", timeout=300)
shown = {
    cell.id: " ".join(word for output in cell.outputs for word in words(output))
    for cell in notebook.cells
    if cell.cell_type == "code"
}

if shown.keys() != EXPECTED.keys():
    sys.exit(f"The cells and their patterns differ in: {shown.keys() ^ EXPECTED.keys()}")

for name, pattern in EXPECTED.items():
    if not re.search(pattern, shown[name]):
        sys.exit(f"Cell {name} should match {pattern}, but shows: {shown[name]}")

print(f"All {len(shown)} cells show what they should.")
