package deck

import (
	"example.com/fem/constitutive"
	"example.com/fem/internal/deck/schema"
)

const camClayDoc = "Modified Cam Clay: `f = q^2 + M^2 p (p - pc)`, with associated flow, `K = (1 + e0) p / kappa` and\n" +
	"`pc = pc0 exp((1 + e0) evp / (lambda - kappa))`. It needs an initial stress with `p > 0`, within the ellipse.\n" +
	"[Cam Clay](../theory/cam-clay.md) has the law in full."

func camClay() schema.Function {
	keys := schema.Table{
		Either: []schema.Either{{
			{{Name: "nu", Type: schema.Between(-1, 0.5), Required: true, Doc: "Poisson's ratio: `G` grows with `p`."}},
			{{Name: "G", Type: schema.Above(0), Required: true, Doc: "A constant shear modulus."}},
		}},
		Keys: []schema.Key{
			{Name: "M", Type: schema.Above(0), Required: true, Doc: "`q / p` at the critical state."},
			{Name: "lambda", Type: schema.Above(0), Required: true, Doc: "The fall of void ratio with `ln p` in virgin compression. Above `kappa`."},
			{Name: "kappa", Type: schema.Above(0), Required: true, Doc: "The same in swelling."},
			{Name: "e0", Type: schema.Above(0), Required: true, Doc: "The void ratio, held constant."},
		},
	}.With(pcKeys("The initial preconsolidation pressure."))
	return material("cam_clay", camClayDoc, keys, func(v schema.Values) (constitutive.Material, error) {
		pc, err := uniformPc(v)
		if err != nil {
			return nil, err
		}
		return constitutive.NewCamClay(constitutive.CamClay{
			M: v.Number("M"), Lambda: v.Number("lambda"), Kappa: v.Number("kappa"), E0: v.Number("e0"), Pc: pc,
			Nu: v.Number("nu"), Shear: v.Number("G"),
		})
	})
}
