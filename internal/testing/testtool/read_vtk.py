"""Reads a .vtu or .pvtu file, or those of a .pvd file, with VTK, and prints them as JSON."""

import itertools
import json
import sys
from pathlib import Path
from xml.etree import ElementTree

from vtkmodules import vtkCommonDataModel as model
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader, vtkXMLUnstructuredGridReader

Json = dict[str, object]

# Gauss's four points and weights on [0, 1].
GAUSS = [
    (0.5 + side * x / 2, weight / 2)
    for x, weight in ((0.3399810435848563, 0.6521451548625461), (0.8611363115940526, 0.3478548451374538))
    for side in (-1, 1)
]
TETRAHEDRA = (model.VTK_TETRA, model.VTK_QUADRATIC_TETRA)
WEDGES = (model.VTK_WEDGE, model.VTK_QUADRATIC_WEDGE)


def flat_volumes(grid: model.vtkUnstructuredGrid) -> list[float]:
    sizes = vtkCellSizeFilter()
    sizes.SetInputData(grid)
    sizes.Update()
    volumes = sizes.GetOutput().GetCellData().GetArray("Volume")
    return [volumes.GetValue(i) for i in range(grid.GetNumberOfCells())]


def orientation(cell_type: int, parametric: list[list[float]]) -> int:
    """Is -1 if VTK measures a negative volume for its own parametric cell."""
    points = vtkPoints()
    for x in parametric:
        points.InsertNextPoint(x)
    grid = model.vtkUnstructuredGrid()
    grid.SetPoints(points)
    grid.InsertNextCell(cell_type, len(parametric), list(range(len(parametric))))
    return -1 if flat_volumes(grid)[0] < 0 else 1


def gradients(cell: model.vtkCell, at: list[float]) -> list[tuple[float, ...]]:
    """Central differences, which are exact: no shape function is more than quadratic along an axis."""
    columns = []
    for axis in range(3):
        ahead, behind = ([0.0] * cell.GetNumberOfPoints() for _ in range(2))
        for step, values in ((0.5, ahead), (-0.5, behind)):
            cell.InterpolateFunctions([x + step * (j == axis) for j, x in enumerate(at)], values)
        columns.append([a - b for a, b in zip(ahead, behind)])
    return list(zip(*columns))


def shape(cell: model.vtkCell) -> Json:
    cell_type, flat = cell.GetCellType(), cell.GetParametricCoords()
    parametric = [list(flat[3 * a:3 * a + 3]) for a in range(cell.GetNumberOfPoints())]
    sign = orientation(cell_type, parametric)
    weights, table = [], []
    for (r, wr), (s, ws), (t, wt) in itertools.product(GAUSS, repeat=3):
        # The unit cube is collapsed onto triangles and tetrahedra.
        width = 1 - r if cell_type in TETRAHEDRA + WEDGES else 1
        height = width * (1 - s) if cell_type in TETRAHEDRA else 1
        weights.append(sign * wr * ws * wt * width * height)
        table.append(gradients(cell, [r, s * width, t * height]))
    return {"Parametric": parametric, "Weights": weights, "Gradients": table}


def arrays(data: model.vtkFieldData) -> Json:
    found: Json = {}
    for array in map(data.GetArray, range(data.GetNumberOfArrays())):
        components = array.GetNumberOfComponents()
        found[array.GetName()] = {
            "Components": components,
            "ComponentNames": [array.GetComponentName(c) or "" for c in range(components)],
            "Values": [array.GetValue(i) for i in range(array.GetNumberOfValues())],
        }
    return found


def load(path: Path) -> model.vtkUnstructuredGrid:
    complaints: list[str] = []
    reader = vtkXMLPUnstructuredGridReader() if path.suffix == ".pvtu" else vtkXMLUnstructuredGridReader()
    for event in ("ErrorEvent", "WarningEvent"):
        for source in (reader, reader.GetExecutive()):
            source.AddObserver(event, lambda _, name: complaints.append(name))
    reader.SetFileName(str(path))
    reader.Update()
    if complaints or reader.GetErrorCode():
        sys.exit(f"{path}: the reader raised {complaints}, error code {reader.GetErrorCode()}")
    return reader.GetOutput()


def describe(path: Path, time: float) -> Json:
    grid = load(path)
    cells: list[Json] = []
    shapes: dict[int, Json] = {}
    for i, volume in enumerate(flat_volumes(grid)):
        cell = grid.GetCell(i)
        nodes = [cell.GetPointId(a) for a in range(cell.GetNumberOfPoints())]
        cells.append({"Type": cell.GetCellType(), "Nodes": nodes, "FlatVolume": volume})
        if cell.GetCellType() not in shapes:
            shapes[cell.GetCellType()] = shape(cell)
    return {
        "Time": time,
        "Points": [grid.GetPoint(i) for i in range(grid.GetNumberOfPoints())],
        "Cells": cells,
        "Shapes": shapes,
        "PointData": arrays(grid.GetPointData()),
        "CellData": arrays(grid.GetCellData()),
        "FieldData": arrays(grid.GetFieldData()),
    }


def main() -> None:
    path = Path(sys.argv[1])
    steps = [(path, 0.0)]
    if path.suffix == ".pvd":
        # Only ParaView has a reader for collections.
        listed = ElementTree.parse(path).iterfind("Collection/DataSet")
        steps = [(path.parent / step.attrib["file"], float(step.attrib["timestep"])) for step in listed]
    print(json.dumps([describe(file, time) for file, time in steps], allow_nan=False))


main()
