"""The one compiled local search, simulated annealing. A model supplies its state and its moves.

It writes the `Hooks`, compiles them into the loop with `compile_loop`, and runs an `Annealer`.
"""
