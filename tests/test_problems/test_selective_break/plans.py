"""Plans and policies for the published system."""


def plan(**actions):
    return {"plan": {f"C{n}": "none" for n in range(1, 7)} | actions}
