package dof_test

import (
	"testing"

	"example.com/fem/internal/testing/testtool"
)

func TestMain(m *testing.M) { testtool.RunSeeded(m) }
