"""Seeded sites for agreement.py: a square with buildings in it, and passages to its exits."""

import math
import random

from harness import box, polygon

KINDS = ("narrow paths", "one speed", "start delays", "mixed abilities", "counterflow", "pushing")


def seeded_layout(seed: int) -> str:
    draw = random.Random(seed)
    kind = KINDS[seed % len(KINDS)]
    length, width = draw.uniform(50, 90), draw.uniform(30, 50)
    gate = draw.uniform(2.5, 4) if kind == "narrow paths" else draw.uniform(5, 10)
    south, passage = draw.uniform(2, width - gate - 2), draw.uniform(
        40, 100
    ) if kind == "narrow paths" else draw.uniform(5, 25)
    ground = [box(0, 0, length, width), box(length, south, length + passage, south + gate)]
    exits = [f'{{ name = "east", area = {box(length + passage - 2, south, length + passage, south + gate)} }}']
    if kind == "counterflow" or draw.random() < 0.5:
        side, west = draw.uniform(2.5, 4) if kind == "narrow paths" else draw.uniform(4, 8), draw.uniform(0, 15)
        depth = draw.uniform(10, 60)
        ground.append(box(west, -depth, west + side, 0))
        exits.append(f'{{ name = "south", area = {box(west, -depth, west + side, 2 - depth)} }}')
    obstacles = []
    for _ in range(draw.randint(0, 3)):
        x, y = draw.uniform(10, length - 14), draw.uniform(9, width - 9)
        radius, turn = draw.uniform(1.5, 5), draw.uniform(0, math.pi)
        obstacles.append(
            polygon(
                (x + radius * math.cos(turn + k * math.pi / 2), y + radius * math.sin(turn + k * math.pi / 2))
                for k in range(4)
            )
        )

    filled = draw.uniform(0.5, 0.8) * length
    area, density = box(0, 0, filled, width), draw.uniform(1.2, 2.6)
    crowd = f"area = {area}, density = {density}"
    populations = {
        "narrow paths": [crowd],
        "one speed": [f"{crowd}, speed = 1.3"],
        "start delays": [f'{crowd}, delay = {{ distribution = "lognormal", mean = 60, sd = 45, max = 300 }}'],
        "mixed abilities": [
            f"area = {area}, density = {0.8 * density}",
            f"area = {area}, density = {0.2 * density}, speed = {{ min = 0.5, max = 0.9 }}",
        ],
        "counterflow": [
            f'{crowd}, exit = "east"',
            f'area = {box(filled + 2, 0, length, width)}, density = 0.4, exit = "south"',
        ],
        "pushing": [f"{crowd}, pushing = {draw.choice((0.5, 1))}"],
    }[kind]
    return f"""
        simulation.max_time = 5000
        geometry.walkable = [{", ".join(ground)}]
        {f"geometry.obstacles = [{', '.join(obstacles)}]" if obstacles else ""}
        exit = [{", ".join(exits)}]
        population = [{", ".join(f"{{ {people} }}" for people in populations)}]"""
