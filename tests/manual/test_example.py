"""The manual's worked example, run as it is written."""

import re
import shlex
import shutil
from pathlib import Path

from laplace_lib.command.arguments import main

PAGE = (Path(__file__).parents[2] / "docs/example.md").read_text("utf-8")


def test_the_commands_print_what_the_page_shows(reference, tmp_path, monkeypatch, capsys):
    shutil.copy(reference("inputs") / "fred_usd_per_eur.csv", tmp_path / "DEXUSEU.csv")
    monkeypatch.chdir(tmp_path)
    sessions = re.findall(r"```console\n\$ laplace-notebooks (.+?)\n(.+?)```", PAGE, re.DOTALL)
    assert len(sessions) == 2
    for command, shown in sessions:
        assert main(shlex.split(command)) == 0
        printed = capsys.readouterr().out
        assert [line for line in shown.splitlines() if line not in printed] == []

    report = Path("DEXUSEU_log_diff_report.html").read_text("utf-8")
    rows = re.findall(r"^ *\| (.+ -0\.01.+) \|$", PAGE, re.MULTILINE)
    assert len(rows) == 3
    for row in rows:
        assert row.replace(" | ", "|") in re.sub("(<[^>]+>)+", "|", report)
    assert "Serial dependence was allowed for" in report
