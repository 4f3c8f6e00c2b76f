"""LAMMPS and SUMO on work like hall-180k's: bodies at 2 per m2, with no output."""

import resource
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path


def cpu_seconds(command: Sequence[str], folder: str) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def lammps_steps_per_second() -> float:
    """180,000 driven, damped atoms under a soft pair force with a 1.2 m cutoff. Set-up is subtracted."""

    def seconds(steps: int) -> float:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "in.lmp").write_text(
                f"""
                dimension 2
                lattice sq 2
                region hall block 0 424 0 424 -0.1 0.1
                create_box 1 hall
                create_atoms 1 box
                displace_atoms all random 0.1 0.1 0 1 units box
                mass 1 1
                pair_style soft 1.2
                pair_coeff * * 1
                neighbor 0.3 bin
                fix 1 all nve
                fix 2 all viscous 2
                fix 3 all addforce 1.2 0 0
                fix 4 all enforce2d
                timestep 0.01
                run {steps}"""
            )
            return cpu_seconds(["lmp", "-in", "in.lmp", "-log", "none"], folder)

    return 424 * 424 * 2 * 400 / (seconds(400) - seconds(0))


def sumo_person_seconds_per_second() -> float:
    """2,000 people on 100 m of a footway 10 m wide, under the striping model. Set-up is subtracted.

    SUMO slows steeply with a footway's width, so the hall's own width would be unfair to it."""
    people = 2000
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "n.xml").write_text('<nodes><node id="a" x="0" y="0"/><node id="b" x="1000" y="0"/></nodes>')
        Path(folder, "e.xml").write_text(
            '<edges><edge id="way" from="a" to="b" allow="pedestrian" width="10"/></edges>'
        )
        persons = (
            f'<person id="{i}" depart="0" departPos="{i // 14 * 0.71:.2f}"><walk edges="way" arrivalPos="999" departPosLat="{i % 14 * 0.7 - 4.55:.2f}"/></person>'
            for i in range(people)
        )
        Path(folder, "r.xml").write_text(f"<routes>{''.join(persons)}</routes>")
        offline = ["--xml-validation", "never"]
        cpu_seconds(["netconvert", "-n", "n.xml", "-e", "e.xml", "-o", "net.xml", *offline], folder)
        sumo = ["sumo", "-n", "net.xml", "-r", "r.xml", "--no-warnings", "--no-step-log", *offline, "--end"]
        return people * 30 / (cpu_seconds([*sumo, "32"], folder) - cpu_seconds([*sumo, "2"], folder))
