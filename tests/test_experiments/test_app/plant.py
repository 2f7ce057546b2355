"""A plant as a planner's three sheets. It is small enough for every plan to be tried."""

PUMP = "*Pump* <b>A</b>"
TABLES = {
    "components": [
        ["name", "subsystem", "shape", "scale", "age", "repair cost"],
        [PUMP, "pumps", 2.2, 400, 150, 30],
        ["Pump B", "pumps", 2.2, 400, 60, 30],
        ["Compressor", "", 2.8, 900, 400, 80],
    ],
    "actions": [
        ["component", "name", "cost", "duration", "age factor"],
        [PUMP, "replace", 70, 5, 0],
        ["Pump B", "service", 20, 2, 0.5],
        ["Compressor", "overhaul", 90, 8, 0.2],
    ],
    "missions": [
        ["duration", "min reliability", "break limit"],
        [90, 0.85, 10],
        [90, 0.85, 10],
        [120, 0.85, 10],
        [90, 0.85, ""],
    ],
}
