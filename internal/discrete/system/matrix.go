package system

import (
	"cmp"
	"context"
	"time"

	"example.com/fem/assembly"
	"example.com/fem/internal/base/timing"
	"example.com/fem/internal/discrete/model"
)

// Matrix is the storage of a body's tangent. It outlasts a stage.
type Matrix struct {
	*assembly.System
	body *assembly.Body

	untouched   bool // it still holds the elastic stiffness that it was made with
	current     bool // it is the tangent of a linear system
	constrained bool // the constraints have been applied to it
}

// NewMatrix returns the elastic stiffness of a body in its committed state.
func NewMatrix(ctx context.Context, body *assembly.Body) (*Matrix, error) {
	defer timing.Tangent.Since(time.Now())
	k := &Matrix{body: body, untouched: true}
	return k, k.unlessStopped(ctx, func() (err error) {
		k.System, err = assembly.NewSystem(body)
		return err
	})
}

// Fits reports whether the matrix, which may be nil, can serve another stage of the model.
// Its scale follows the moduli.
func (k *Matrix) Fits(m *model.Model) bool {
	return k != nil && k.body == m.Body && !m.Layout.Traits().VariableModuli
}

// Fill sets the matrix to the body's tangent plus shift times its elastic stiffness, unless ctx ends first.
func (k *Matrix) Fill(ctx context.Context, shift float64) error {
	return k.unlessStopped(ctx, func() error { return k.Assemble(shift) })
}

func (k *Matrix) invalidate() { k.untouched, k.current, k.constrained = false, false, false }

// unlessStopped runs loops over the elements that change no state, and cuts them short at an interrupt.
func (k *Matrix) unlessStopped(ctx context.Context, loops func() error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	defer k.body.Until(ctx)()
	err := loops()
	return cmp.Or(ctx.Err(), err)
}
