"""What a plan's money goes on."""

from genetic import Metrics, Table


def cost_table(metrics: Metrics) -> Table:
    """The parts of the metric `cost_split`, each with its share of the whole."""
    parts = metrics["cost_split"]
    whole = sum(parts.values())
    rows = [[name, cost, f"{cost / whole:.0%}" if whole else None] for name, cost in parts.items()]
    return Table(title="Cost", columns=["part", "cost", "share"], rows=rows)
