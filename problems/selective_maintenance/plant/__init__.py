"""The local search for a plan with crews, stops, rules, a previous plan or a confidence.

It has a loop of its own, so that plans with none of those neither run nor compile it.
"""
