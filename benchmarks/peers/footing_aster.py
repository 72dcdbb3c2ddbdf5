"""Write the problem of footing3d.lua for Code_Aster, into the folder DIR. N and PSI are the deck's parameters.

    python3 footing_aster.py DIR N PSI
"""
import itertools
import sys
from pathlib import Path

from aster_job import write_job
from peer_mesh import Mesh

YOUNG, POISSON, DENSITY, GRAVITY, K0 = 60e3, 0.3, 1.8, 10.0, 0.5  # kN and m
COHESION, FRICTION, SETTLEMENT, STEPS = 10.0, 30.0, 0.15, 15
SMALLEST = 1 / 4096  # of a step
ITERATIONS = 50  # the most in one increment

CORNERS = [(0, 0), (2, 0), (2, 2), (0, 2)]
EDGES = [(1, 0), (2, 1), (1, 2), (0, 1)]
HEX20 = [(CORNERS, 0), (CORNERS, 2), (EDGES, 0), (CORNERS, 1), (EDGES, 2)]  # rings of nodes, in half cells


def footing_mesh(n: int) -> Mesh:
    """The deck's graded block of hex20."""
    def graded(length: float, cells: int) -> list[float]:
        return [length * (12 ** (i / cells) - 1) / 11 for i in range(cells + 1)]

    def halved(lines: list[float]) -> list[float]:
        return [(lines[i // 2] + lines[(i + 1) // 2]) / 2 for i in range(2 * len(lines) - 1)]

    under = 3 * n // 8
    x = halved([1 - d for d in graded(1, under)[:0:-1]] + [1 + d for d in graded(7, n - under)])
    z = halved([-d for d in graded(6, n)[::-1]])
    grid = [p for p in itertools.product(range(2 * n + 1), repeat=3) if sum(i % 2 for i in p) < 2]
    number = {p: m for m, p in enumerate(grid, 1)}
    cells = itertools.product(range(0, 2 * n, 2), repeat=3)
    return Mesh(
        nodes={m: (x[i], x[j], z[k]) for (i, j, k), m in number.items()},
        elements={e: [number[i + a, j + b, k + c] for ring, c in HEX20 for a, b in ring]
                  for e, (i, j, k) in enumerate(cells, 1)},
        sets={
            "BASE": [m for (_, _, k), m in number.items() if k == 0],
            "XSIDES": [m for (i, _, k), m in number.items() if i in (0, 2 * n) and k > 0],
            "YSIDES": [m for (_, j, k), m in number.items() if j in (0, 2 * n) and k > 0],
            "FOOTING": [m for (i, j, k), m in number.items() if k == 2 * n and max(i, j) <= 2 * under],
        },
    )


def commands(psi: float) -> str:
    """The tangent is differenced, since with MOHR_COULOMB's own, Newton's method converges only linearly here."""
    return f"""\
soil = DEFI_MATERIAU(ELAS=_F(E={YOUNG}, NU={POISSON}, RHO={DENSITY}),
                     MOHR_COULOMB=_F(PHI={FRICTION}, ANGDIL={psi}, COHESION={COHESION}))
materials = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=soil))
nodes = CREA_CHAMP(OPERATION="EXTR", TYPE_CHAM="NOEU_GEOM_R", NOM_CHAM="GEOMETRIE", MAILLAGE=mesh)
points = CREA_CHAMP(OPERATION="DISC", TYPE_CHAM="ELGA_GEOM_R", MODELE=model, CHAM_GD=nodes)
vertical = FORMULE(NOM_PARA="Z", VALE="{DENSITY * GRAVITY} * Z")
lateral = FORMULE(NOM_PARA="Z", VALE="{K0 * DENSITY * GRAVITY} * Z")
formulas = CREA_CHAMP(OPERATION="AFFE", TYPE_CHAM="ELGA_NEUT_F", MODELE=model, PROL_ZERO="OUI",
                      AFFE=_F(TOUT="OUI", NOM_CMP=("X1", "X2", "X3"), VALE_F=(lateral, lateral, vertical)))
values = CREA_CHAMP(OPERATION="EVAL", TYPE_CHAM="ELGA_NEUT_R", CHAM_F=formulas, CHAM_PARA=points)
stress = CREA_CHAMP(OPERATION="ASSE", TYPE_CHAM="ELGA_SIEF_R", MODELE=model, PROL_ZERO="OUI", ASSE=_F(
    TOUT="OUI", CHAM_GD=values, NOM_CMP=("X1", "X2", "X3"), NOM_CMP_RESU=("SIXX", "SIYY", "SIZZ")))
weight = AFFE_CHAR_MECA(MODELE=model, PESANTEUR=_F(GRAVITE={GRAVITY}, DIRECTION=(0, 0, -1)))
held = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=(
    _F(GROUP_NO="BASE", DX=0, DY=0, DZ=0), _F(GROUP_NO="XSIDES", DX=0), _F(GROUP_NO="YSIDES", DY=0)))
push = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=_F(GROUP_NO="FOOTING", DZ={-SETTLEMENT}))
ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=(-1, 0, 0, 0, {STEPS}, 1))  # up to time 0 is the geostatic stage
steps = DEFI_LIST_INST(
    METHODE="AUTO", DEFI_LIST=_F(VALE=list(range(-1, {STEPS + 1})), PAS_MINI={SMALLEST}, PAS_MAXI=1.0),
    ADAPTATION=_F(NB_INCR_SEUIL=1, VALE_I={ITERATIONS // 2}),
    ECHEC=_F(SUBD_PAS=4, SUBD_NIVEAU=1000, SUBD_PAS_MINI={SMALLEST}))
STAT_NON_LINE(
    MODELE=model, CHAM_MATER=materials, ETAT_INIT=_F(SIGM=stress), INCREMENT=_F(LIST_INST=steps),
    EXCIT=(_F(CHARGE=weight), _F(CHARGE=held), _F(CHARGE=push, FONC_MULT=ramp)),
    COMPORTEMENT=_F(RELATION="MOHR_COULOMB", DEFORMATION="PETIT", TYPE_MATR_TANG="PERTURBATION"),
    NEWTON=_F(MATRICE="TANGENTE", REAC_ITER=1, PREDICTION="EXTRAPOLE"), RECH_LINEAIRE=_F(METHODE="CORDE"),
    CONVERGENCE=_F(RESI_GLOB_RELA=1e-6, ITER_GLOB_MAXI={ITERATIONS}),
    SOLVEUR=_F(METHODE="MUMPS", NPREC=-1, PRETRAITEMENTS="SANS", POSTTRAITEMENTS="SANS"), **watch)"""


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    folder, n, psi = sys.argv[1:]
    write_job(Path(folder), footing_mesh(int(n)), "HEXA20", "FOOTING", "DZ", commands(float(psi)))
