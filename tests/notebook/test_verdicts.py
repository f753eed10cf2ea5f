"""The records' overview plot: its legend must count what the ledger counts."""

import matplotlib.pyplot as plt
import pytest

from laplace_lib.notebook import Simulated, verdicts
from laplace_lib.notebook.ledger import Ledger

ERROR = 0.01  # of a simulated value; its difference from the printed one has √2 times as much
BAND = "band: the tolerance of one number"
OVERRULED = "in the band, but no match, as its table fails as a whole"


def table_9(ledger, shift, outliers=0):
    """The 36 printed values moved by `shift`; the first few are moved far out of the band."""
    return {
        key: Simulated(entry.number + (0.07 if place < outliers else shift), ERROR, 1000)
        for place, (key, entry) in enumerate(ledger.entries["Table 9"].items())
    }


def legend_of(ledger):
    """Each line of the legend, and whether its points are filled."""
    verdicts.draw_agreement(list(ledger.entries["Table 9"].values()))
    figure = plt.gcf()
    plt.close(figure)
    filled = {
        points.get_label(): bool(len(points.get_facecolor())) and "outside" not in points.get_label()
        for points in figure.axes[1].collections
    }
    lines = [text.get_text() for text in figure.legends[0].get_texts()]
    assert lines.pop() == BAND
    return {line.replace("\n", " "): filled[line] for line in lines}


def test_a_table_that_holds_shows_matches():
    ledger = Ledger(2)
    ledger.check("Table 9", table_9(ledger, 0, outliers=1), 1000)
    assert legend_of(ledger) == {
        "as described: a match (35)": True,
        "as described: outside the band (1)": False,
    }


@pytest.mark.parametrize("shift, standing, matches", [(0, "a match", 36), (0.03, OVERRULED, 0)])
def test_a_point_in_the_band_is_no_match_if_its_table_fails(shift, standing, matches):
    ledger = Ledger(2)
    ledger.check("Table 9", table_9(ledger, 0.03, outliers=2), 1000)
    ledger.explain("Table 9", table_9(ledger, shift), "A guess", basis="conjecture")
    assert legend_of(ledger) == {
        "as described: outside the band (2)": False,
        f"as described: {OVERRULED} (34)": False,
        f"by conjecture: {standing} (36)": matches > 0,
    }
    assert (ledger.rows().verdict == "explained").sum() == matches
