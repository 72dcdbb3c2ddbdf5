// A quarter of a battered pit in three layers, in tet10. Mesh with: gmsh -3 pit.geo -setnumber h 0.5
SetFactory("OpenCASCADE");
DefineConstant[h = 0.5]; // the edge at the crane's pad, in m
X = 30; Y = 24; Z = 16;  // the block of ground
fill = 2; clay = 9;      // the depths at which these layers end
floorX = 7; floorY = 4; lift = 2; batter = 0.7; // the batter is the sides' run over their rise
crestY = floorY + 3 * lift * batter;
padX = 2; padFrom = crestY + 1.5; padTo = padFrom + 3;

Box(1) = {0, 0, -fill, X, Y, fill};
Box(2) = {0, 0, -clay, X, Y, clay - fill};
Box(3) = {0, 0, -Z, X, Y, Z - clay};
For i In {0:3}
  run = (3 - i) * lift * batter;
  level = news;
  Rectangle(level) = {0, 0, -i * lift, floorX + run, floorY + run};
  rim[] = Boundary{ Surface{level}; };
  outline[i] = newll + 100;
  Curve Loop(outline[i]) = {rim[]};
  levels[i] = level;
EndFor
For i In {1:3}
  Ruled ThruSections(3 + i) = {outline[i - 1], outline[i]};
EndFor
Delete{ Surface{levels[]}; }
pad = news;
Rectangle(pad) = {0, padFrom, 0, padX, padTo - padFrom};
BooleanFragments{ Volume{1:6}; Surface{pad}; Delete; }{}

e = 0.01;
Physical Volume("fill") = Volume In BoundingBox{-e, -e, -fill - e, X + e, Y + e, e};
Physical Volume("clay") = Volume In BoundingBox{-e, -e, -clay - e, X + e, Y + e, -fill + e};
Physical Volume("sand") = Volume In BoundingBox{-e, -e, -Z - e, X + e, Y + e, -clay + e};
For i In {1:3}
  Physical Volume(Sprintf("lift%g", i)) = Volume In BoundingBox{-e, -e, -i * lift - e, X - 1, Y - 1, (1 - i) * lift + e};
EndFor
Physical Surface("base") = Surface In BoundingBox{-e, -e, -Z - e, X + e, Y + e, -Z + e};
Physical Surface("sides_x") = {Surface In BoundingBox{-e, -e, -Z - e, e, Y + e, e}, Surface In BoundingBox{X - e, -e, -Z - e, X + e, Y + e, e}};
Physical Surface("sides_y") = {Surface In BoundingBox{-e, -e, -Z - e, X + e, e, e}, Surface In BoundingBox{-e, Y - e, -Z - e, X + e, Y + e, e}};
Physical Surface("pad") = Surface In BoundingBox{-e, padFrom - e, -e, padX + e, padTo + e, e};

// The elements grow with the distance from the side of the pit under the pad.
Field[1] = MathEval;
Field[1].F = Sprintf("%g * (1 + Max(0, Sqrt(x^2 + (y - %g)^2 + (z + 2)^2) - 4) / 5)", h, crestY);
Background Field = 1;
Mesh.MeshSizeExtendFromBoundary = 0;
Mesh.MeshSizeFromPoints = 0;
Mesh.ElementOrder = 2;
Mesh.MshFileVersion = 4.1;
