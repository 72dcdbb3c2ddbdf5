"""Write the problem of plate.lua for Code_Aster, into the folder DIR. MESH comes from plate.geo.

    python3 plate_aster.py DIR MESH
"""
import sys
from pathlib import Path

from aster_job import write_job
from peer_mesh import read_tet10

YOUNG, POISSON, YIELD, HARDENING, PULL, STEPS = 200e3, 0.3, 250.0, 1000.0, 0.25, 10  # N and mm
SLOPE = YOUNG * HARDENING / (YOUNG + HARDENING)  # over total strain

# The fastest settings found: CG, preconditioned by a single-precision MUMPS factor that is kept while it serves.
COMMANDS = f"""\
steel = DEFI_MATERIAU(ELAS=_F(E={YOUNG}, NU={POISSON}), ECRO_LINE=_F(SY={YIELD}, D_SIGM_EPSI={SLOPE}))
materials = AFFE_MATERIAU(MAILLAGE=mesh, AFFE=_F(TOUT="OUI", MATER=steel))
held = AFFE_CHAR_CINE(MODELE=model, MECA_IMPO=(_F(GROUP_NO="XSYM", DX=0), _F(GROUP_NO="YSYM", DY=0),
                                               _F(GROUP_NO="ZSYM", DZ=0), _F(GROUP_NO="PULL", DY={PULL})))
ramp = DEFI_FONCTION(NOM_PARA="INST", VALE=(0, 0, {STEPS}, 1))
steps = DEFI_LIST_INST(DEFI_LIST=_F(VALE=list(range({STEPS + 1}))))
STAT_NON_LINE(
    MODELE=model, CHAM_MATER=materials, EXCIT=_F(CHARGE=held, FONC_MULT=ramp), INCREMENT=_F(LIST_INST=steps),
    COMPORTEMENT=_F(RELATION="VMIS_ISOT_LINE", DEFORMATION="PETIT"), METHODE="NEWTON_KRYLOV",
    NEWTON=_F(MATRICE="TANGENTE", REAC_ITER=1, PREDICTION="EXTRAPOLE"),
    CONVERGENCE=_F(RESI_GLOB_RELA=1e-6, ITER_GLOB_MAXI=50),
    SOLVEUR=_F(METHODE="GCPC", PRE_COND="LDLT_SP", RENUM="METIS"), **watch)"""

if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    write_job(Path(sys.argv[1]), read_tet10(sys.argv[2]), "TETRA10", "PULL", "DY", COMMANDS)
