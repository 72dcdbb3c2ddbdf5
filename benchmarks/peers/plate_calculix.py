"""Print the problem of plate.lua as a CalculiX deck.

    python3 plate_calculix.py MESH SOLVER PULL > job.inp

MESH comes from plate.geo, SOLVER is SPOOLES or "ITERATIVE CHOLESKY", and PULL is in mm.
"""
import sys

from peer_mesh import Mesh, read_tet10

YOUNG, POISSON, YIELD, HARDENING = 200000.0, 0.3, 250.0, 1000.0
INCREMENTS = 10


def mesh_cards(mesh: Mesh) -> list[str]:
    """Return the nodes, the elements and the node sets."""
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{tag}, {x:.12e}, {y:.12e}, {z:.12e}" for tag, (x, y, z) in mesh.nodes.items()]
    lines.append("*ELEMENT, TYPE=C3D10, ELSET=PLATE")
    lines += [", ".join(map(str, [tag, *nodes])) for tag, nodes in mesh.elements.items()]
    for name, nodes in mesh.sets.items():
        lines += [f"*NSET, NSET={name}", *(f"{node}," for node in nodes)]
    return lines


def step_cards(solver: str, pull: float) -> str:
    """Return the material, the supports and the load, applied in equal increments."""
    return f"""\
*MATERIAL, NAME=STEEL
*ELASTIC
{YOUNG}, {POISSON}
*PLASTIC
{YIELD}, 0.0
{YIELD + HARDENING}, 1.0
*SOLID SECTION, ELSET=PLATE, MATERIAL=STEEL
*BOUNDARY
XSYM, 1, 1
YSYM, 2, 2
ZSYM, 3, 3
*STEP, INC=1000
*STATIC, DIRECT, SOLVER={solver}
{1 / INCREMENTS}, 1.0
*BOUNDARY
PULL, 2, 2, {pull}
*NODE PRINT, NSET=PULL, TOTALS=ONLY
RF
*END STEP"""


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    print(*mesh_cards(read_tet10(sys.argv[1])), step_cards(sys.argv[2], float(sys.argv[3])), sep="\n")
