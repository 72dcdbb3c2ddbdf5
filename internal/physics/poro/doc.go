// Package poro is pore water: the loads of a water table and of a given excess pressure,
// and Biot's coupling, in which the excess pressure p is a field of unknowns:
//
//	internal forces - Q p = external forces
//	Qᵀ Δu + (S + T) Δp + Δt H p = 0
//
// Pressure is linear, on the corners of porous elements. S is the lumped storage.
// T lumps the skeleton's own compliance b² / (K + 4G/3) too. That stabilises
// linear elements, and keeps the pressure from overshooting in a very short step.
// It has no effect on a uniform pressure, and so conserves water.
//
// On several ranks, each has the equations of the corners that it owns. An array by node
// covers the rank's part of the mesh, halo and all, and an array by unknown only what it owns.
// A force is right at the owned nodes. Calls are collective unless they say otherwise.
package poro
