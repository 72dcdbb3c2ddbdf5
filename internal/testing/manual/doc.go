// Package manual holds only tests: that the decks of the README and docs run,
// that their links resolve, and that each exported package has an example.
package manual
