"""Rules drawn at random, and counted from their own dicts."""


def random_rule(rng, key, things, actions, numbers):
    first, last = sorted(rng.choice(numbers, 2).tolist())
    optional = {
        key: rng.choice(things, rng.integers(1, 3)).tolist(),
        "action": str(rng.choice(actions)),
        "each": True,
        "from": first,
        "to": last,
        "every": int(rng.integers(1, 4)),
    }
    limit = int(rng.integers(3))
    limits = [
        {"at_least": 1 + limit // 2},
        {"at_most": limit},
        {"at_least": 1, "at_most": 1 + limit},
    ]
    return {k: v for k, v in optional.items() if rng.random() < 0.6} | limits[
        rng.choice(3, p=[0.4, 0.5, 0.1])
    ]


def listed(given):
    return [given] if isinstance(given, str) else given


def misses_by_hand(rules, done, resting, groups=None, named=None):
    """`done` has each thing's action by number. Gives the rule's row for each run that it misses."""
    missed, named = [], named or {}
    for row, rule in enumerate(rules):
        wanted = listed(rule.get("component") or rule.get("machine") or list(done))
        things = [name for name in done if set(wanted) & (groups[name] if groups else {name})]
        first, last = (named.get(end, end) for end in (rule.get("from", 0), rule.get("to", 10**6)))
        numbers = [number for number in done[things[0]] if first <= number <= last]
        length = rule.get("every", len(numbers))
        for together in [[name] for name in things] if rule.get("each") else [things]:
            for start in range(len(numbers) - length + 1):
                cells = [
                    done[name][n] for name in together for n in numbers[start : start + length]
                ]
                count = sum(
                    cell in listed(rule["action"]) if "action" in rule else cell not in resting
                    for cell in cells
                )
                missed += [row] * (
                    not rule.get("at_least", 0) <= count <= rule.get("at_most", count)
                )
    return missed
