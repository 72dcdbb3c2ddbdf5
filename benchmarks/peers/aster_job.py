"""Write the input of a Code_Aster run. ../aster.go starts it and reads its log."""
from pathlib import Path

from peer_mesh import Mesh


def write_job(folder: Path, mesh: Mesh, shape: str, loaded: str, component: str, commands: str) -> None:
    """Write the mesh as fort.20, and the commands as job.py.

    Their STAT_NON_LINE must take **watch. That saves no fields on the way, and adds a column to the table of
    iterations: the mean of a component of the force on the set `loaded`.
    """
    lines = ["COOR_3D", *(f"N{m} {x!r} {y!r} {z!r}" for m, (x, y, z) in mesh.nodes.items()), "FINSF", shape]
    for e, nodes in mesh.elements.items():
        lines += [f"M{e}", *(f" N{m}" for m in nodes)]
    for name, nodes in mesh.sets.items():
        lines += ["FINSF", "GROUP_NO", name, *(f"N{m}" for m in nodes)]
    (folder / "fort.20").write_text("\n".join([*lines, "FINSF", "FIN", ""]))
    (folder / "job.py").write_text(f"""\
from code_aster.Commands import *
DEBUT()
print("loaded nodes: {len(mesh.sets[loaded])}", flush=True)
mesh = LIRE_MAILLAGE(FORMAT="ASTER", UNITE=20)
model = AFFE_MODELE(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", PHENOMENE="MECANIQUE", MODELISATION="3D_SI"))
watch = dict(SUIVI_DDL=_F(NOM_CHAM="FORC_NODA", NOM_CMP="{component}", GROUP_NO="{loaded}", EVAL_CHAM="MOY"),
             ARCHIVAGE=_F(PAS_ARCH=10**6))
{commands}
FIN()
""")
