"""The report of a league table."""

from dronelab import plots
from dronelab.league import League
from dronelab.report.page import bullets, figure, folded, page, table_html


def report_html(league: League) -> str:
    runs = league.scores.set_index(["paper", "site", "target", "horizon", "seed"])
    body = [
        "<p>Every run is causal. Skill is the share of the best baseline's mean squared error "
        "that a method removes. A win or a loss needs a 95% block-bootstrap interval that excludes "
        "zero, and a Diebold-Mariano p-value under 0.05.</p>",
        table_html(league.table(), digits=2),
        figure(plots.standings(league.scores)),
        folded("Every run", table_html(runs, digits=3)),
    ]
    if len(league.failures):
        reasons = (
            f"{row.paper} at {row.site}: {row.reason}" for row in league.failures.itertuples()
        )
        body += ["<h2>Runs that failed</h2>", bullets(dict.fromkeys(reasons))]
    body += ["<h2>Settings</h2>", bullets(f"{k}: {v}" for k, v in league.settings.items())]
    return page("League table", body)
