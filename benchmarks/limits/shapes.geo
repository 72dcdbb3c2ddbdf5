// The shapes of sweep.lua, in tet10. Choose one with: gmsh -3 -setstring shape NAME shapes.geo -o NAME.msh
SetFactory("OpenCASCADE");
Mesh.ElementOrder = 2;
Mesh.MeshSizeFromPoints = 0;
Mesh.MeshSizeExtendFromBoundary = 0;

// A slab of the outline xs, zs, as thick as `thick`.
Macro Slab
  n = #xs[];
  p = newp;
  For i In {0:n-1}
    Point(p + i) = {xs[i], 0, zs[i]};
  EndFor
  c = newc;
  For i In {0:n-1}
    Line(c + i) = {p + i, p + (i + 1) % n};
  EndFor
  loop = newll; Curve Loop(loop) = {c:c+n-1};
  face = news; Plane Surface(face) = {loop};
  Extrude {0, thick, 0} { Surface{face}; }
Return

// Elements of the size `fine` at (xf, zf), which grow with the distance from it.
Macro Graded
  Field[1] = MathEval;
  Field[1].F = Sprintf("%g + 0.3 * sqrt((x - (%g))^2 + (z - (%g))^2)", fine, xf, zf);
  Background Field = 1;
Return

If (StrCmp(shape, "beam") == 0)
  Box(1) = {0, -5, -5, 100, 10, 10};
  Mesh.MeshSizeMax = 4;
ElseIf (StrCmp(shape, "rod") == 0)
  Cylinder(1) = {0, 0, 0, 80, 0, 0, 5};
  Mesh.MeshSizeMax = 3.5;
ElseIf (StrCmp(shape, "pipe") == 0)
  Cylinder(2) = {0, 0, 0, 120, 0, 0, 10};
  Cylinder(3) = {0, 0, 0, 120, 0, 0, 7};
  BooleanDifference(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
  Mesh.MeshSizeMax = 6;
ElseIf (StrCmp(shape, "ibeam") == 0)
  xs[] = {-10, 10, 10, 2, 2, 10, 10, -10, -10, -2, -2, -10};
  zs[] = {-10, -10, -7, -7, 7, 7, 10, 10, 7, 7, -7, -7};
  thick = 200;
  Call Slab;
  Rotate {{0, 0, 1}, {0, 0, 0}, -Pi / 2} { Volume{1}; }
  Mesh.MeshSizeMax = 8;
ElseIf (StrCmp(shape, "bracket") == 0)
  xs[] = {0, 6, 6, 66, 66, 0};
  zs[] = {0, 0, 34, 34, 40, 40};
  thick = 10;
  Call Slab;
  Mesh.MeshSizeMax = 3.5;
ElseIf (StrCmp(shape, "disc") == 0)
  Cylinder(1) = {0, 0, 0, 0, 0, 2, 50, Pi / 2};
  Mesh.MeshSizeMax = 4;
ElseIf (StrCmp(shape, "holed") == 0)
  Box(2) = {0, 0, 0, 20, 50, 1};
  Cylinder(3) = {0, 0, 0, 0, 0, 1, 10};
  BooleanDifference(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
  Mesh.MeshSizeMax = 2.5;
ElseIf (StrCmp(shape, "ring") == 0)
  Cylinder(2) = {0, 0, 0, 0, 0, 3, 20, Pi / 2};
  Cylinder(3) = {0, 0, 0, 0, 0, 3, 10};
  BooleanDifference(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
  Mesh.MeshSizeMax = 3;
ElseIf (StrCmp(shape, "sphere") == 0)
  Sphere(2) = {0, 0, 0, 20, 0, Pi / 2, Pi / 2};
  Sphere(3) = {0, 0, 0, 10};
  BooleanDifference(1) = { Volume{2}; Delete; }{ Volume{3}; Delete; };
  Mesh.MeshSizeMax = 4;
ElseIf (StrCmp(shape, "strip") == 0)
  xs[] = {0, 10, 10, 1, 0};
  zs[] = {-5, -5, 0, 0, 0};
  thick = 0.2; fine = 0.08; xf = 1; zf = 0;
  Call Slab;
  Call Graded;
ElseIf (StrCmp(shape, "slope") == 0)
  xs[] = {0, 45, 45, 32, 12, 0};
  zs[] = {-4, -4, 0, 0, 10, 10};
  thick = 1;
  Call Slab;
  Mesh.MeshSizeMax = 1.5;
ElseIf (StrCmp(shape, "cut") == 0)
  xs[] = {0, 20, 20, 0};
  zs[] = {0, 0, 10, 10};
  thick = 0.6; fine = 0.25; xf = 20; zf = 0;
  Call Slab;
  Call Graded;
ElseIf (StrCmp(shape, "seam") == 0)
  // A seam 0.3 thick dips at 3 in 5 through the face of a cut.
  thick = 1;
  xs[] = {0, 20, 20, 5, 0};
  zs[] = {0, 0, 1, 10, 10};
  Call Slab;
  xs[] = {20, 20, 5.5, 5};
  zs[] = {1, 1.3, 10, 10};
  Call Slab;
  xs[] = {20, 20, 5.5};
  zs[] = {1.3, 10, 10};
  Call Slab;
  BooleanFragments{ Volume{:}; Delete; }{}
  Mesh.MeshSizeMax = 1.5;
EndIf
Physical Volume("body") = Volume{:};
