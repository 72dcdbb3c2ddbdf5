package lab

import (
	"example.com/fem/constitutive"
	"example.com/fem/stability"
	"example.com/fem/tensor"
)

// Row is the state at the end of a step.
type Row struct {
	Time                                      float64
	Stress, Strain, PlasticStrain, Backstress tensor.Sym
	Eqps, Pc, PorePressure                    float64
	Work                                      float64 // the sum of each step's mean stress times its strain
	PlasticWork                               float64
	SecondOrderWork                           float64 // dstress : dep over the step
	stability.Measures
}

// row describes the point, after the step from last if there is one.
func (p *point) row(last *Row) Row {
	m, s := p.material, p.state
	row := Row{
		Stress: *s.Stress(), Strain: p.strain, PlasticStrain: s.PlasticStrain(), Backstress: constitutive.Backstress(m, s),
		Eqps: s.Eqps(), Pc: constitutive.Pc(m, s), PlasticWork: s.PlasticWork(), Measures: stability.Elastic(),
	}
	if last != nil {
		row.Work = last.Work + row.Stress.Add(last.Stress).Dot(row.Strain.Sub(last.Strain))/2
		row.SecondOrderWork = row.Stress.Sub(last.Stress).Dot(row.PlasticStrain.Sub(last.PlasticStrain))
	}
	if p.flowed {
		constitutive.Continuum(m, s, true, &p.tangent)
		if constitutive.IsIsotropic(m) {
			bulk, shear := m.Moduli(s)
			row.Measures = stability.MeasureCoaxial(&p.tangent, row.Stress.Sub(row.Backstress), bulk, shear)
		} else {
			var elastic tensor.Tangent
			constitutive.ElasticTangent(m, s, &elastic)
			row.Measures = stability.MeasureAnisotropic(&p.tangent, &elastic, tensor.Sym{})
		}
	}
	return row
}
