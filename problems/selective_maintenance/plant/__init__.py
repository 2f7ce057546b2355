"""The local search for a plan with crews, stops, rules or a previous plan.

It has a loop of its own, so that plans with none of those neither run nor compile it.
"""
