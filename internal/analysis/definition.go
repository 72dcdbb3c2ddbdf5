// Package analysis holds a model's state and takes it through its stages:
// Newton's method, step control, and the queries on the result.
package analysis

import (
	"example.com/fem/mesh"
	"example.com/fem/tensor"
)

// Definition is what a model is made of.
type Definition struct {
	Name      string
	Origin    string     // where it was written, such as "deck.lua:12"; errors begin with it
	Mesh      *mesh.Mesh // validated; the model takes a snapshot of it
	Materials []Assignment
	// Formulations hold over those of the mesh.
	Formulations []RegionFormulation
	Gravity      tensor.Vec
	Solver       Solver
	Finite       bool // strain
	Stability    bool // find the stability fields at each step
	Cluster      Cluster
}

// Assignment gives a region its material.
type Assignment struct {
	Region   string
	Material *Material
}
