---@meta
-- The deck language of fem, for editors. Generated from its schemas: do not edit.

---Returns the value of `--set name=value` in the type of the default, or else the default.
---@param name string|integer # Matched exactly. Takes a name.
---@param default number|string|boolean # A switch is set by `true` or `false`, `yes` or `no`, `on` or `off`, `1` or `0`. Takes a finite number, or a string, or true or false.
---@return any
function param(name, default) end

mesh = {}

---Reads a Gmsh `.msh` file, of version 2.2 or 4.1, text or binary, or an Abaqus or CalculiX `.inp` file. Named groups become sets.
---@param path string # Relative to the deck. Takes a string.
---@param options? fem.mesh.read.options # The keys below. Takes a table.
---@return fem.Mesh
function mesh.read(path, options) end

---A block, with the surfaces `xmin`, `xmax`, `ymin`, `ymax`, `zmin` and `zmax`.
---Give either `size` and `cells`, or `x`, `y` and `z`.
---@param keys fem.mesh.box.keys
---@return fem.Mesh
function mesh.box(keys) end

---@class fem.Mesh
local m = {}

---Moves every node in place, mid-side ones too, and returns the mesh. A model made earlier keeps the shape that it was given.
---@param f (fun(x: number, y: number, z: number): ...) # Returns the new `x, y, z`. Takes a function(x, y, z).
---@return fem.Mesh
function m:map(f) end

---Names the elements whose centroid satisfies `f`. Returns the mesh.
---@param name string|integer # Replaces an earlier set of that name. A model whose conditions use that set cannot be solved afterwards. Takes a name.
---@param f (fun(x: number, y: number, z: number): ...) # Returns true or false. Takes a function(x, y, z).
---@return fem.Mesh
function m:region(name, f) end

---Names the element faces whose nodes all satisfy `f`. Loads act on the exposed ones. Returns the mesh.
---@param name string|integer # Replaces an earlier set of that name. A model whose conditions use that set cannot be solved afterwards. Takes a name.
---@param f (fun(x: number, y: number, z: number): ...) # Returns true or false. Takes a function(x, y, z).
---@return fem.Mesh
function m:surface(name, f) end

---Names the nodes that satisfy `f`. Returns the mesh.
---@param name string|integer # Replaces an earlier set of that name. A model whose conditions use that set cannot be solved afterwards. Takes a name.
---@param f (fun(x: number, y: number, z: number): ...) # Returns true or false. Takes a function(x, y, z).
---@return fem.Mesh
function m:nodes(name, f) end

curve = {}

---The line `from + slope x`.
---@param keys fem.curve.linear.keys
---@return fem.Curve
function curve.linear(keys) end

---The saturating curve `to - (to - from) exp(-rate x) + slope x`.
---@param keys fem.curve.voce.keys
---@return fem.Curve
function curve.voce(keys) end

---Straight between the points `{ x1, y1 }, { x2, y2 }, ..`, and constant outside them. `x` must rise.
---@param keys number[][]
---@return fem.Curve
function curve.table(keys) end

---@class fem.Curve
---@overload fun(x: number): number
local c = {}

material = {}

---Isotropic linear elasticity.
---Give either `E` and `nu`, or `K` and `G`.
---@param keys fem.material.elastic.keys
---@return fem.Material
function material.elastic(keys) end

---Metal plasticity: `f = q - yield`, with associated flow.
---Give either `E` and `nu`, or `K` and `G`.
---@param keys fem.material.von_mises.keys
---@return fem.Material
function material.von_mises(keys) end

---Soil and rock: `f = sqrt(J2) + alpha I1 - k`, flowing along the gradient of `g = sqrt(J2) + alpha_p I1`.
---A trial stress that cannot return to the cone along that direction returns to the apex.
---`G + 9 K alpha alpha_p` must be above 0, or the response is not unique.
---
---Cohesion `c` and friction `phi` give `alpha` and `k`, and dilation gives `alpha_p` as friction gives `alpha`:
---
---| `match` | `alpha` | `k` | `D` |
---|---|---|---|---|
---| `compression` | `2 sin(phi) / D` | `6 c cos(phi) / D` | `sqrt(3) (3 - sin(phi))` |
---| `extension` | `2 sin(phi) / D` | `6 c cos(phi) / D` | `sqrt(3) (3 + sin(phi))` |
---| `plane_strain` | `tan(phi) / D` | `3 c / D` | `sqrt(9 + 12 tan(phi)^2)` |
---Give either `E` and `nu`, or `K` and `G`.
---Give either `cohesion` and `friction`, or `alpha` and `k`.
---@param keys fem.material.drucker_prager.keys
---@return fem.Material
function material.drucker_prager(keys) end

---Soil and rock: `f = (s1 - s3) + (s1 + s3) sin(friction) - 2 cohesion cos(friction)`, for principal stresses `s1 >= s2 >= s3`.
---The potential has `dilation` in place of `friction`. Edges and apex are exact, and `friction = 0` is Tresca.
---Mohr-Coulomb has the law in full.
---Give either `E` and `nu`, or `K` and `G`.
---@param keys fem.material.mohr_coulomb.keys
---@return fem.Material
function material.mohr_coulomb(keys) end

---Soil and rock that compact: a Drucker-Prager shear line `q = d + m p` with constant parameters, closed by the cap
---`(q / M)^2 + ((p - pc) / (R pc))^2 = 1`, which hardens as `pc = pc0 exp(evp / (lambda - kappa))`.
---The cap model has the law in full.
---Give either `E` and `nu`, or `K` and `G`.
---Give either `cohesion` and `friction`, or `alpha` and `k`.
---@param keys fem.material.cap.keys
---@return fem.Material
function material.cap(keys) end

---Modified Cam Clay: `f = q^2 + M^2 p (p - pc)`, with associated flow, `K = (1 + e0) p / kappa` and
---`pc = pc0 exp((1 + e0) evp / (lambda - kappa))`. It needs an initial stress with `p > 0`, within the ellipse.
---Cam Clay has the law in full.
---Give either `nu`, or `G`.
---@param keys fem.material.cam_clay.keys
---@return fem.Material
function material.cam_clay(keys) end

---@class fem.Material

fem = {}

---A body at rest, with no stages.
---@param keys fem.model.keys
---@return fem.Model
function fem.model(keys) end

---@class fem.Model
local model = {}

---Sets the stress at the start, before the first `solve()`. Give the conditions that support it in the first stage, with `ramp = false`. A stress that is on the yield surface to four digits is returned to it; one further out is an error.
---@param region string|integer # Where regions overlap, the later call holds. Takes a name.
---@param stress fem.model.initial_stress.stress|(fun(x: number, y: number, z: number): ...) # A function returns a tensor. Takes a tensor, or a function(x, y, z).
function model:initial_stress(region, stress) end

---Sets the velocity at the start of the next dynamic stage to be run. Supports keep their own.
---@param region string|integer # Where sets overlap, the later call holds. Takes a name.
---@param velocity fem.model.initial_velocity.velocity|(fun(x: number, y: number, z: number): ...) # A function returns a vector. Each component of a vector may be a function too. Takes a vector, or a function(x, y, z).
function model:initial_velocity(region, velocity) end

---Adds a column to the history, before the first `solve()`. `f` is called on the initial state, which catches a mistake early, and after each step.
---@param name string|integer # The column's name. Takes a name.
---@param f (fun(s: fem.State): ...) # Returns a number. `s` is valid until it returns. Takes a function(s).
function model:record(name, f) end

---Equilibrium along the load path.
---@param keys? fem.model.static.keys
function model:static(keys) end

---The ground at rest under its weight, with displacements then zero. As a first stage, what it removes is absent from the start. See Ground.
---@param keys? fem.model.geostatic.keys
function model:geostatic(keys) end

---Scales the stage's change of load, but not gravity, until a mechanism forms; `1 / steps` is its first increment. Every converged point is a step, and the last state stays. See Collapse and safety.
---@param keys? fem.model.collapse.keys
function model:collapse(keys) end

---Reduces strength until a mechanism forms, writes the mechanism, and puts the state back. It is one row of the history. See Collapse and safety.
---@param keys? fem.model.safety.keys
function model:safety(keys) end

---Implicit dynamics, by the generalised-alpha method. See Dynamics.
---@param keys? fem.model.dynamic.keys
function model:dynamic(keys) end

---Coupled flow and deformation in time. Boundaries are sealed unless drained. See Consolidation.
---@param keys? fem.model.consolidate.keys
function model:consolidate(keys) end

---Runs the pending stages and returns the state, which is valid until this model's next `solve()`. The table may be left out.
---@param keys? fem.model.solve.keys
---@return fem.State
function model:solve(keys) end

bc = {}

---Holds those components where they are now.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@param components? string # Such as `"xz"`. Takes some of the letters x, y and z. Default: `xyz`.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.fix(set, components, options) end

---Holds the normal component where it is now, on a plane or curved surface. Faces that meet at over 30 degrees each hold their own normal.
---@param surface string|integer # A surface, or a node set that covers exposed faces. Takes a name.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.roller(surface, options) end

---Makes those components move as one, as under a platen. A `bc.force` there is their total.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@param components? string # Such as `"xz"`. Takes some of the letters x, y and z. Default: `z`.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.rigid(set, components, options) end

---Moves the nodes from where they are to a total displacement.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@param vector fem.bc.displacement.vector # Components that are left out stay free. Takes a vector of values.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.displacement(set, vector, options) end

---Pushes on a surface.
---@param surface string|integer # A surface, or a node set that covers exposed faces. Takes a name.
---@param value number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...) # Positive in compression. Takes a finite number, or a curve over t, or a function(x, y, z, t).
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.pressure(surface, value, options) end

---Loads a surface in a fixed direction.
---@param surface string|integer # A surface, or a node set that covers exposed faces. Takes a name.
---@param vector fem.bc.displacement.vector # Force per area. Takes a vector of values.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.traction(surface, vector, options) end

---Spreads a force by area on a surface, by volume in a region, or equally over a node set.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@param vector fem.bc.displacement.vector # The total force. Takes a vector of values.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.force(set, vector, options) end

---A viscous boundary that lets waves leave, in dynamic stages. It carries no static load.
---@param surface string|integer # A surface, or a node set that covers exposed faces. Takes a name.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.absorbing(surface, options) end

---Prescribes the excess pore pressure, in stages that let water move.
---@param surface string|integer # A region, a surface or a node set. Takes a name.
---@param value? number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...) # Positive in compression. Takes a finite number, or a curve over t, or a function(x, y, z, t). Default: 0.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.drained(surface, value, options) end

---Ends the set's earlier conditions. Their reactions and loads ramp to zero.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@param kind? "fix"|"displacement"|"roller"|"rigid"|"pressure"|"traction"|"force"|"absorbing"|"drained" # Ends only that kind. Takes "fix", "displacement", "roller", "rigid", "pressure", "traction", "force", "absorbing" or "drained". Default: every kind.
---@param options? fem.bc.fix.options # `{ ramp = true }` or `{ ramp = false }` overrides the stage's `ramp`. Takes a table.
---@return fem.Condition
function bc.release(set, kind, options) end

---@class fem.Condition

---@class fem.State
---@field time number # The time, summed over the stages.
---@field converged boolean # Whether the latest stage reached its end.
---@field history table<string, number[]> # `s.history.NAME` is a list for each record, and for `time`: the initial state, then each step. A record's function sees the rows before its own.
---@field stages table<string, fem.Outcome> # `s.stages.NAME` is the outcome of each stage run so far.
local s = {}

---The field at a point, boundary included, from the nodal values that the files hold: integration-point values extrapolated, and averaged within each material. A stress is kept within the yield surface.
---@param field string # A field, or one component. Takes a field's name.
---@param point fem.mesh.box.keys.size # In the undeformed body. Takes a vector.
---@return any
function s:at(field, point) end

---The mean over a region's volume, a surface's area or a set's nodes.
---@param field string # A field, or one component. Takes a field's name.
---@param set? string|integer # A region, a surface or a node set. Takes a name. Default: `all`.
---@return any
function s:mean(field, set) end

---The greatest value of a scalar field or a component, over integration points where it lives there, and otherwise over nodes.
---@param field string # A field, or one component. Takes a field's name.
---@param set? string|integer # A region, a surface or a node set. Takes a name. Default: `all`.
---@return number
function s:max(field, set) end

---The least value of a scalar field or a component, over integration points where it lives there, and otherwise over nodes.
---@param field string # A field, or one component. Takes a field's name.
---@param set? string|integer # A region, a surface or a node set. Takes a name. Default: `all`.
---@return number
function s:min(field, set) end

---A table of `kinetic`, `elastic`, `dissipated` (plastic work, damping, absorbing boundaries) and `external` (loads, gravity, moving supports). See Dynamics.
---@return { kinetic: number, elastic: number, dissipated: number, external: number }
function s:energy() end

---The force of all supports on the body, summed over the set's nodes. It balances the loads on those nodes too.
---@param set string|integer # A region, a surface or a node set. Takes a name.
---@return fem.Vector
function s:reaction(set) end

lab = {}

---Follows legs under mixed control. A component that a leg does not name keeps its stress. Where stresses leave the strain undetermined, the smallest increment is taken.
---@param keys fem.lab.path.keys
---@return fem.Row[]
function lab.path(keys) end

---Loads along z at a constant cell pressure, and keeps both lateral strains equal.
---@param keys fem.lab.triaxial.keys
---@return fem.Row[]
function lab.triaxial(keys) end

---Loads along z with no lateral strain.
---@param keys fem.lab.oedometer.keys
---@return fem.Row[]
function lab.oedometer(keys) end

---Calibrates by least squares. Returns the values by name, then a table with `rms`, `standard_error` (by name), `iterations` and `evaluations`. It warns of a parameter that the data does not fix.
---@param keys fem.lab.fit.keys
---@return table<string, number>, { rms: number, standard_error: table<string, number>, iterations: integer, evaluations: integer }
function lab.fit(keys) end

csv = {}

---Returns the columns by header, each a list of numbers, or of strings if it holds text. A column with a bad cell is an error where it is used.
---@param path string|integer # Relative to the deck. Takes a name.
---@param options? fem.csv.read.options # The keys below. Takes a table.
---@return table<string, any[]>
function csv.read(path, options) end

---Writes a table. Tables within a row are flattened, so that `stress.xx` becomes the column `stress_xx`.
---@param file string|integer # In the results folder. Takes a name.
---@param rows table # Rows as a test returns them, or columns as in `s.history`. Takes a list of rows, or a table of columns.
function csv.write(file, rows) end

plot = {}

---Draws `y` against `x`, or several series with a legend beside them.
---@param keys fem.plot.lines.keys
function plot.lines(keys) end

---@class (exact) fem.mesh.read.options
---@field scale? number # Multiplies every coordinate. Takes a number above 0. Default: `1`.
---@field order? number # 2 makes tet4, hex8 and wedge6 into tet10, hex20 and wedge15, and refuses pyramids. 1 refuses quadratic elements. Takes 1 or 2. Default: the file's.

---@class (exact) fem.mesh.box.keys.size
---@field x? number
---@field y? number
---@field z? number
---@field [integer] number

---@class (exact) fem.mesh.box.keys
---@field size? fem.mesh.box.keys.size # The lengths of the sides. Takes three numbers above 0.
---@field cells? fem.mesh.box.keys.size # The cells along each side. Takes three whole numbers.
---@field origin? fem.mesh.box.keys.size # The lowest corner, with `size` and `cells`. Takes a vector. Default: `{ 0, 0, 0 }`.
---@field x? number[] # The grid lines along x. Takes a list of rising numbers.
---@field y? number[] # The grid lines along y. Takes a list of rising numbers.
---@field z? number[] # The grid lines along z. Takes a list of rising numbers.
---@field element? "hex8"|"hex20"|"tet4"|"tet10" # A cell holds one hexahedron or six tetrahedra. Takes "hex8", "hex20", "tet4" or "tet10". Default: `hex8`.

---@class (exact) fem.curve.linear.keys
---@field from number # The value at 0. Takes a finite number.
---@field slope number # For `yield`, the plastic modulus; negative softens. Takes a finite number.

---@class (exact) fem.curve.voce.keys
---@field from number # The value at 0. Takes a finite number.
---@field to number # The value that the exponential part tends to. Takes a finite number.
---@field rate number # How fast it gets there. Takes a number of at least 0.
---@field slope? number # The slope that remains. Takes a finite number. Default: `0`.

---@class (exact) fem.material.elastic.keys
---@field E? number # Young's modulus. Takes a number above 0.
---@field nu? number # Poisson's ratio. Takes a number above -1 and below 0.5.
---@field K? number # Bulk modulus. Takes a number above 0.
---@field G? number # Shear modulus. Takes a number above 0.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.von_mises.keys.kinematic
---@field C number # The hardening modulus at no backstress. Takes a number of at least 0.
---@field gamma? number # The rate of recall: the backstress saturates at `C / gamma`. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.von_mises.keys
---@field E? number # Young's modulus. Takes a number above 0.
---@field nu? number # Poisson's ratio. Takes a number above -1 and below 0.5.
---@field K? number # Bulk modulus. Takes a number above 0.
---@field G? number # Shear modulus. Takes a number above 0.
---@field yield number|fem.Curve # The uniaxial yield stress. Takes a number above 0, or a curve over eqps.
---@field kinematic? fem.material.von_mises.keys.kinematic[] # Each grows as `da = 2/3 C dev(dep) - gamma a deqps`. Takes a list of backstresses { { C = , gamma = }, .. }. Default: none.
---@field viscosity? number # The time over which stress outside the yield surface relaxes (Duvaut-Lions). Takes a number of at least 0. Default: `0`.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.drucker_prager.keys
---@field E? number # Young's modulus. Takes a number above 0.
---@field nu? number # Poisson's ratio. Takes a number above -1 and below 0.5.
---@field K? number # Bulk modulus. Takes a number above 0.
---@field G? number # Shear modulus. Takes a number above 0.
---@field cohesion? number|fem.Curve # Mohr-Coulomb's `c`, a stress. Takes a number of at least 0, or a curve over eqps.
---@field friction? number|fem.Curve # In degrees. Takes an angle of at least 0 and below 90, or a curve over eqps.
---@field dilation? number|fem.Curve # In degrees. The default gives associated flow. Takes a number above -90 and below 90, or a curve over eqps. Default: `friction`.
---@field match? "compression"|"extension"|"plane_strain" # The test in which the cone has Mohr-Coulomb's strength. Takes "compression", "extension" or "plane_strain". Default: `compression`.
---@field alpha? number # The cone's slope. Takes a number of at least 0.
---@field k? number|fem.Curve # The strength in pure shear. Takes a number of at least 0, or a curve over eqps.
---@field alpha_p? number|fem.Curve # The potential's slope. The default gives associated flow. Takes a finite number, or a curve over eqps. Default: `alpha`.
---@field kinematic? fem.material.von_mises.keys.kinematic[] # Each grows as `da = 2/3 C dev(dep) - gamma a deqps`. Takes a list of backstresses { { C = , gamma = }, .. }. Default: none.
---@field viscosity? number # The time over which stress outside the yield surface relaxes (Duvaut-Lions). Takes a number of at least 0. Default: `0`.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.mohr_coulomb.keys
---@field E? number # Young's modulus. Takes a number above 0.
---@field nu? number # Poisson's ratio. Takes a number above -1 and below 0.5.
---@field K? number # Bulk modulus. Takes a number above 0.
---@field G? number # Shear modulus. Takes a number above 0.
---@field cohesion number|fem.Curve # Mohr-Coulomb's `c`, a stress. Takes a number of at least 0, or a curve over eqps.
---@field friction number|fem.Curve # In degrees. Takes an angle of at least 0 and below 90, or a curve over eqps.
---@field dilation? number|fem.Curve # In degrees. The default gives associated flow. Takes a number above -90 and below 90, or a curve over eqps. Default: `friction`.
---@field tension? number # A limit on the largest principal stress, with associated flow. Takes a number of at least 0. Default: no cut-off.
---@field viscosity? number # The time over which stress outside the yield surface relaxes (Duvaut-Lions). Takes a number of at least 0. Default: `0`.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.cap.keys
---@field E? number # Young's modulus. Takes a number above 0.
---@field nu? number # Poisson's ratio. Takes a number above -1 and below 0.5.
---@field K? number # Bulk modulus. Takes a number above 0.
---@field G? number # Shear modulus. Takes a number above 0.
---@field cohesion? number # Mohr-Coulomb's `c`, a stress. Takes a number of at least 0.
---@field friction? number # In degrees. Takes an angle of at least 0 and below 90.
---@field dilation? number # In degrees. The default gives associated flow. Takes a number above -90 and below 90. Default: `friction`.
---@field match? "compression"|"extension"|"plane_strain" # As for `material.drucker_prager`. Takes "compression", "extension" or "plane_strain". Default: `compression`.
---@field alpha? number # The cone's slope. Takes a number of at least 0.
---@field k? number # The strength in pure shear. Takes a number of at least 0.
---@field alpha_p? number # The potential's slope. The default gives associated flow. Takes a finite number. Default: `alpha`.
---@field R number # The cap's half-width over `pc`. Below 1 for a smooth cap with friction. Takes a number above 0.
---@field lambda number # Cam Clay's over `1 + e0`. Above `kappa`. Takes a number above 0.
---@field kappa number # Cam Clay's over `1 + e0`. Only `lambda - kappa` counts: the moduli are constant. Takes a number of at least 0.
---@field junction? "smooth"|"corner" # The cap is tangent to the line, or has its top on it. Takes "smooth" or "corner". Default: `smooth`.
---@field shear? "drucker_prager"|"mohr_coulomb" # The deviatoric section of the whole surface: a circle, or Mohr-Coulomb's hexagon with the same `q` in triaxial compression. Takes "drucker_prager" or "mohr_coulomb". Default: `drucker_prager`.
---@field pc? number|(fun(x: number, y: number, z: number): ...) # The initial centre of the cap, which meets the `p` axis at `(1 + R) pc`. Takes a number above 0, or a function(x, y, z). Default: from `ocr`.
---@field ocr? number # Makes `pc` this multiple of the one that puts the initial stress on the surface, or the `pc` given where that is more. Takes a number of at least 1. Default: none.
---@field viscosity? number # The time over which stress outside the yield surface relaxes (Duvaut-Lions). Takes a number of at least 0. Default: `0`.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.material.cam_clay.keys
---@field nu? number # Poisson's ratio: `G` grows with `p`. Takes a number above -1 and below 0.5.
---@field G? number # A constant shear modulus. Takes a number above 0.
---@field M number # `q / p` at the critical state. Takes a number above 0.
---@field lambda number # The fall of void ratio with `ln p` in virgin compression. Above `kappa`. Takes a number above 0.
---@field kappa number # The same in swelling. Takes a number above 0.
---@field e0 number # The void ratio, held constant. Takes a number above 0.
---@field pc? number|(fun(x: number, y: number, z: number): ...) # The initial preconsolidation pressure. Takes a number above 0, or a function(x, y, z). Default: from `ocr`.
---@field ocr? number # Makes `pc` this multiple of the one that puts the initial stress on the surface, or the `pc` given where that is more. Takes a number of at least 1. Default: none.
---@field viscosity? number # The time over which stress outside the yield surface relaxes (Duvaut-Lions). Takes a number of at least 0. Default: `0`.
---@field density? number # Mass per volume, of the whole mixture if there is water. Takes a number of at least 0. Default: `0`.
---@field biot? number # The part of the pore pressure that acts on the skeleton; 0 makes it non-porous. Takes a number from 0 to 1. Default: `1`.
---@field permeability? number # Hydraulic conductivity over the water's unit weight. Takes a number of at least 0. Default: no excess pore pressure.
---@field storage? number # One over Biot's modulus. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.model.keys.solver
---@field tolerance? number # Bounds the out-of-balance force, relative to the largest forces so far. It is also judged locally. Takes a number above 0 and below 1. Default: `1e-8`.
---@field accuracy? number|boolean # In `static`, `geostatic` and `consolidate`, increments are cut until the estimated error in time is below this share of the stage's change. `false` takes the steps as they come. Takes a number above 0 and below 1, or false. Default: `0.01`.
---@field method? "auto"|"cg"|"gmres"|"bicgstab" # `auto` is `cg` where every tangent is symmetric and nothing softens, and `gmres` otherwise. Takes "auto", "cg", "gmres" or "bicgstab". Default: `"auto"`.
---@field preconditioner? "auto"|"amg"|"factor"|"ilu"|"jacobi" # `amg` is smoothed-aggregation multigrid, and `factor` a sparse factorisation; `auto` chooses between them. `ilu` and `jacobi` work on 3x3 blocks. Takes "auto", "amg", "factor", "ilu" or "jacobi". Default: `"auto"`.

---@class (exact) fem.model.keys.output
---@field every? number # Writes every so many steps. Takes a whole number from 1 to 1000000. Default: `1`.
---@field fields? string[] # From the fields. Takes a list of field names. Default: all that the model has.

---@class (exact) fem.model.keys
---@field mesh fem.Mesh # From `mesh.read` or `mesh.box`. Several models may share one. Takes a mesh.
---@field materials table<string|integer, fem.Material> # A named region overrides `all`. Any other overlap, or an element with no material, is an error. Takes a table of REGION = material.
---@field name? string|integer # Names the result files. Takes a name. Default: `model`, `model2`, ..
---@field gravity? fem.mesh.box.keys.size # An acceleration, on each material's `density`. It acts from the first stage on, and ramps like any number. Takes a vector. Default: none.
---@field strain? "small"|"finite" # See Finite strain. Takes "small" or "finite". Default: `small`.
---@field formulation? table<string|integer, "incompatible"|"full"|"default"> # `"incompatible"` gives hex8 incompatible modes, for bending, and `"full"` gives hex20 27 points. A named region overrides `all`. See Formulations. Takes a table of REGION = "incompatible", "full" or "default". Default: the mesh file's.
---@field stability? boolean # Finds the stability fields at each step, and reports where each condition first fails. Takes true or false. Default: `false`.
---@field solver? fem.model.keys.solver # Holds for every stage. Takes a table.
---@field output? fem.model.keys.output|boolean # `false` writes no field files. Takes a table, or true or false. Default: `true`.

---@class (exact) fem.model.initial_stress.stress
---@field xx? number
---@field yy? number
---@field zz? number
---@field xy? number
---@field yz? number
---@field xz? number

---@class (exact) fem.model.initial_velocity.velocity
---@field x? number|(fun(x: number, y: number, z: number): ...)
---@field y? number|(fun(x: number, y: number, z: number): ...)
---@field z? number|(fun(x: number, y: number, z: number): ...)
---@field [integer] number|(fun(x: number, y: number, z: number): ...)

---@class (exact) fem.model.static.keys.water
---@field level number # Its height; up is opposite to gravity. Pore pressure is zero above it. Takes a finite number.
---@field unit_weight number # The water's weight per volume. Takes a number of at least 0.
---@field dry? (string|integer)[] # Removed regions that free water stays out of. Elsewhere it presses on exposed faces whose normal is not held, and on a free `bc.rigid` face. Takes a list of regions. Default: none.

---@class (exact) fem.model.static.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `static`, `static2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field drained? boolean # Excess pore pressure dissipates over the stage. If false, no water moves, and it builds up. Takes true or false. Default: `true`.
---@field [integer] fem.Condition

---@class (exact) fem.model.geostatic.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `geostatic`, `geostatic2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field K0? number|table<string|integer, number> # Horizontal over vertical effective stress, the vertical being the weight above. Only in a first stage. Takes a number of at least 0, or a table of REGION = number. Default: gravity loading.
---@field [integer] fem.Condition

---@class (exact) fem.model.collapse.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `collapse`, `collapse2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field drained? boolean # Excess pore pressure dissipates over the stage. If false, no water moves, and it builds up. Takes true or false. Default: `true`.
---@field [integer] fem.Condition

---@class (exact) fem.model.safety.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `safety`, `safety2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field davis? boolean # Replaces a non-associated soil by an associated one, by Davis's approach B. Takes true or false. Default: `false`.
---@field [integer] fem.Condition

---@class (exact) fem.model.dynamic.keys.rayleigh
---@field mass? number # The multiple of the mass, per unit of time. Takes a number of at least 0. Default: `0`.
---@field stiffness? number # The multiple of the elastic stiffness, a time. Takes a number of at least 0. Default: `0`.

---@class (exact) fem.model.dynamic.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `dynamic`, `dynamic2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field rho_inf? number # The factor by which a step multiplies a mode too fast for it; 1 has no numerical damping. Takes a number from 0 to 1. Default: `0.9`.
---@field mass? "consistent"|"lumped" # The mass matrix. Takes "consistent" or "lumped". Default: `consistent`.
---@field rayleigh? fem.model.dynamic.keys.rayleigh # Viscous damping. Takes a table. Default: no damping.
---@field [integer] fem.Condition

---@class (exact) fem.model.consolidate.keys
---@field name? string|integer # Its name in `s.stages` and in messages. Takes a name. Default: `consolidate`, `consolidate2`, ..
---@field steps? number # Equal steps, each a row of the history. Takes a whole number from 1 to 1000000. Default: `1`.
---@field duration? number # The time `t` at the stage's end. Takes a number above 0. Default: `1`.
---@field ramp? boolean # Numbers ramp over the stage, unless this is false: then they act at once. Takes true or false. Default: `true`, but `false` in `dynamic` and `consolidate`.
---@field reset_displacement? boolean # Zeroes displacement and strain at the start; stresses and supports stay as they are. Takes true or false. Default: `false`.
---@field remove? (string|integer)[] # Regions to take away. The forces that they exerted are released over the stage. Takes a list of regions. Default: none.
---@field add? table<string|integer, fem.Material> # Regions to place, free of stress, with their materials. Their weight ramps. One that is there is replaced. Takes a table of REGION = material. Default: none.
---@field water? fem.model.static.keys.water # A water table, which lasts. A new level ramps. Takes a table. Default: as it was.
---@field solver? fem.model.keys.solver # As in `fem.model`. What it leaves out comes from the model. Takes a table. Default: the model's.
---@field growth? number # The length of each step over that of the last. Takes a number above 0. Default: `1`.
---@field [integer] fem.Condition

---@class (exact) fem.model.solve.keys
---@field on_failure? "stop"|"return" # When a stage does not converge: end the run, or drop the later stages and return the last converged state, with `s.converged` false. Takes "stop" or "return". Default: `stop`.

---@class (exact) fem.bc.fix.options
---@field ramp? boolean

---@class (exact) fem.bc.displacement.vector
---@field x? number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...)
---@field y? number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...)
---@field z? number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...)
---@field [integer] number|fem.Curve|(fun(x: number, y: number, z: number, t: number): ...)

---@class (exact) fem.lab.path.keys.item
---@field steps? number # Equal steps, each a row. Takes a whole number from 1 to 1000000. Default: `1`.
---@field strain? fem.model.initial_stress.stress # The total strains to ramp to. Shears are tensor components. Takes some components of a tensor.
---@field stress? fem.model.initial_stress.stress # The stresses to ramp to. Takes some components of a tensor.
---@field duration? number # The time that it takes, which matters with `viscosity`. Takes a number above 0. Default: `1`.

---@class (exact) fem.lab.path.keys
---@field material fem.Material # The sample's. A `pc` that is a function is read at the origin. Takes a material.
---@field stress? fem.model.initial_stress.stress # The initial stress. Takes a tensor. Default: zero.
---@field [integer] fem.lab.path.keys.item

---@class (exact) fem.lab.triaxial.keys
---@field material fem.Material # The sample's. A `pc` that is a function is read at the origin. Takes a material.
---@field confining number # The cell pressure, positive in compression, at which the test starts. Takes a finite number.
---@field drained? boolean # If false, the volume and the total lateral stress are kept, and `pore_pressure` changes. Takes true or false. Default: `true`.
---@field axial_strain number # The final strain along z, negative in compression. Takes a finite number.
---@field steps? number # Equal steps, each a row. Takes a whole number from 1 to 1000000. Default: `100`.
---@field duration? number # The time that it takes, which matters with `viscosity`. Takes a number above 0. Default: `1`.

---@class (exact) fem.lab.oedometer.keys
---@field material fem.Material # The sample's. A `pc` that is a function is read at the origin. Takes a material.
---@field stress? fem.model.initial_stress.stress # The initial stress. Takes a tensor. Default: zero.
---@field axial_strain number # The final strain along z, negative in compression. Takes a finite number.
---@field steps? number # Equal steps, each a row. Takes a whole number from 1 to 1000000. Default: `100`.
---@field duration? number # The time that it takes, which matters with `viscosity`. Takes a number above 0. Default: `1`.

---@class (exact) fem.lab.fit.keys.parameters
---@field guess? number
---@field min? number
---@field max? number
---@field [integer] number

---@class (exact) fem.lab.fit.keys
---@field parameters table<string|integer, fem.lab.fit.keys.parameters|number> # The bounds are optional, and a number alone is a guess. Takes a table of NAME = { guess, min = , max = }.
---@field residuals (fun(p: table<string, number>): ...) # Given the values by name, returns the list of misfits. Takes a function(p).

---@class (exact) fem.csv.read.options
---@field separator? ","|";"|"\t"|" " # What separates the cells. A space stands for any run of blanks. Takes ",", ";", "\t" or " ". Default: found from the file.
---@field decimal? "."|"," # The decimal mark. The other may set off thousands. Takes "." or ",". Default: found from the file.
---@field header? number # The line that names the columns. Takes a whole number from 1 to 1000000. Default: found from the file.
---@field totals? boolean # `true` skips every row with a label such as Total or Mean, and `false` reads them all as data. Takes true or false. Default: found from the file.

---@class (exact) fem.plot.lines.keys.item
---@field x? number[] # Along the bottom. Takes a list of numbers.
---@field y? number[] # One for each `x`. Takes a list of numbers.
---@field label? string|number # Its name in the legend. Takes a string.
---@field points? boolean # Draws markers in place of a line, as for measured data. Takes true or false. Default: `false`.

---@class (exact) fem.plot.lines.keys
---@field file string|integer # In the results folder, ending in `.png` or `.svg`. Takes a name.
---@field title? string|number # Above the plot. Takes a string.
---@field xlabel? string|number # Under the x axis. Takes a string.
---@field ylabel? string|number # Beside the y axis. Takes a string.
---@field x? number[] # Along the bottom. Takes a list of numbers.
---@field y? number[] # One for each `x`. Takes a list of numbers.
---@field label? string|number # Its name in the legend. Takes a string.
---@field points? boolean # Draws markers in place of a line, as for measured data. Takes true or false. Default: `false`.
---@field [integer] fem.plot.lines.keys.item

---@class fem.Vector
---@field x number
---@field y number
---@field z number

---@class fem.Tensor
---@field xx number
---@field yy number
---@field zz number
---@field xy number
---@field yz number
---@field xz number

---@class fem.Row
---@field time number
---@field strain fem.Tensor
---@field stress fem.Tensor
---@field p number
---@field q number
---@field plastic_strain fem.Tensor
---@field eqps number
---@field backstress fem.Tensor
---@field pc number
---@field pore_pressure number
---@field work number
---@field plastic_work number
---@field second_order_work number
---@field hill number
---@field localization number
---@field band_normal fem.Vector
---@field flutter number
---@field achronicity number

---@class fem.Outcome
---@field steps number # Steps finished.
---@field converged boolean # Whether the stage reached its end.
---@field iterations number # Newton iterations.
---@field cutbacks number # Increments tried again at a smaller size.
---@field increments number # Increments that were kept; a step may take many.
---@field linear_iterations number # Krylov iterations.
---@field method string # The Krylov method last used.
---@field preconditioner string # The preconditioner last used.
---@field load_factor number # The peak of a `collapse` stage.
---@field safety_factor number # Of a `safety` stage in which a mechanism formed.
---@field bracket number[] # Of a `collapse` or `safety` stage: two factors [between which](../how-to/limits.md#the-bracket) the limit of this mesh is thought to lie.
---@field caveats { creeps: boolean, hardens: boolean, path_dependent: boolean } # Of such a stage: the booleans `creeps`, `hardens` and `path_dependent`, each a [reason to doubt](../how-to/limits.md#caveats) the factor.
---@field factors number[] # The factor at each converged point of such a stage.
---@field movements number[] # The largest movement of a node at each of those points.
