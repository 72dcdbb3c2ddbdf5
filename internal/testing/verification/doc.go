// Package verification holds only tests. They solve whole models and compare
// the answers with closed forms and published benchmarks.
package verification
