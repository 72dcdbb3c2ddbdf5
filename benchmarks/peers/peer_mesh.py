"""The mesh that a driver hands to its program."""
from dataclasses import dataclass

GMSH_TET10 = 11
TET10_ORDER = [0, 1, 2, 3, 4, 5, 6, 7, 9, 8]  # of Gmsh's nodes, in CalculiX and Code_Aster alike


@dataclass
class Mesh:
    nodes: dict[int, tuple[float, float, float]]
    elements: dict[int, list[int]]
    sets: dict[str, list[int]]  # of nodes


def read_tet10(path: str) -> Mesh:
    """Read a Gmsh file, with a set for each named surface.

    Gmsh itself reads it, so that fem and the other program share nothing but the file.
    """
    import gmsh  # here, since the footing's driver does without it

    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.open(path)
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    nodes = {int(tag): (float(x), float(y), float(z))
             for tag, x, y, z in sorted(zip(tags, xyz[0::3], xyz[1::3], xyz[2::3]))}
    tags, members = gmsh.model.mesh.getElementsByType(GMSH_TET10)
    elements = {int(tag): list(map(int, element))
                for tag, *element in sorted(zip(tags, *(members[i::10] for i in TET10_ORDER)))}
    sets = {}
    for dim, tag in gmsh.model.getPhysicalGroups(2):
        members, _ = gmsh.model.mesh.getNodesForPhysicalGroup(dim, tag)
        sets[gmsh.model.getPhysicalName(dim, tag).upper()] = sorted(map(int, members))
    gmsh.finalize()
    return Mesh(nodes, elements, sets)
