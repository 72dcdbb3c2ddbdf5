package fem

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"reflect"

	"example.com/fem/constitutive"
	"example.com/fem/internal/discrete/model"
	"example.com/fem/internal/hook"
	"example.com/fem/tensor"
)

// Material is a law, with the properties that are no part of it. A model copies it.
// Regions that share one *Material are averaged together at their common nodes.
type Material struct {
	// Law is from package constitutive, or your own.
	Law constitutive.Material
	// Density is mass per volume, of the whole mixture if there is water.
	Density float64

	// Biot is the part of the pore pressure that acts on the skeleton. The default is 1.
	Biot *float64
	// Permeability is hydraulic conductivity over the water's unit weight. Without it
	// the material has no excess pore pressure.
	Permeability *float64
	// Storage is one over Biot's modulus.
	Storage float64

	// Pc and OCR replace the initial pc of a cap or of Cam Clay. A point then takes the greater of
	// Pc at its position, and OCR times the pc that puts its initial stress on the yield surface.
	Pc  func(x tensor.Vec) (float64, error)
	OCR float64

	source *hook.Source // if a deck made it
}

// Assignment gives a region its material.
type Assignment struct {
	Region   string
	Material *Material
}

func (m *Material) check() error {
	if m == nil {
		return errors.New("its Material is nil")
	}
	if law := reflect.ValueOf(m.Law); m.Law == nil || law.Kind() == reflect.Pointer && law.IsNil() {
		return errors.New("its Law is nil")
	}
	if err := constitutive.Check(m.Law); err != nil {
		return err
	}
	if (m.Pc != nil || m.OCR != 0) && !m.Law.Traits().Compacts {
		return errors.New("its Pc and OCR are for a law with a cap, or for Cam Clay")
	}
	return cmp.Or(
		notNegative.check("Density", m.Density), fraction.checkOptional("Biot", m.Biot),
		notNegative.checkOptional("Permeability", m.Permeability), notNegative.check("Storage", m.Storage),
		atLeastOne.check("OCR", cmp.Or(m.OCR, 1)), checkModuli(m.Law),
	)
}

// checkModuli tries a law under no stress. One that cannot start so is left to the analysis.
func checkModuli(law constitutive.Material) error {
	state := make(constitutive.State, law.StateSize())
	if law.Traits().VariableModuli || law.Start(state, tensor.Sym{}) != nil {
		return nil
	}
	bulk, shear := law.Moduli(state)
	return positive.check("each of the law's Moduli", bulk, shear)
}

// convert returns a checked material as the analysis takes it.
func (m *Material) convert(origin string) *model.Material {
	source := m.source
	if source == nil {
		// A law does not tell whether its dilation was given, but it tells whether its flow is associated.
		traits := m.Law.Traits()
		source = &hook.Source{Text: traits.Name, Origin: origin, DefaultDilation: traits.Dilatant && traits.Symmetric && frictionOf(m.Law) > 0}
	}
	out := &model.Material{
		Description: source.Text, Origin: source.Origin, DefaultDilation: source.DefaultDilation,
		Law: m.Law, Density: m.Density, Biot: clone(m.Biot), Permeability: clone(m.Permeability), Storage: m.Storage, OCR: m.OCR,
	}
	if pc := m.Pc; pc != nil {
		out.Pc = func(x tensor.Vec) (float64, error) {
			value, err := pc(x)
			return value, cmp.Or(err, positive.check("Pc", value))
		}
	}
	return out
}

// frictionOf returns the initial friction angle of a cone or a pyramid in triaxial compression,
// from the slope M of q over p: sin(phi) = 3 M / (6 + M). It is 0 for any other law.
func frictionOf(law constitutive.Material) float64 {
	if traits := law.Traits(); !traits.Plastic || traits.Compacts {
		return 0
	}
	const p = 1e12 // far beyond a tension cut-off, in any units
	surface := constitutive.SurfaceAt(law, 0, 0)
	slope := (surface.Strength(tensor.Sym{-2 * p, -2 * p, -2 * p}) - surface.Strength(tensor.Sym{-p, -p, -p})) / p
	if positive.check("", slope) != nil {
		return 0
	}
	return math.Asin(min(3*slope/(6+slope), 1)) * 180 / math.Pi
}

// warnOfRadians tells of a friction that no ground has. Below 0.06 degrees it stands in for none.
func (m *Model) warnOfRadians(origin string, a Assignment) {
	if angle := frictionOf(a.Material.Law); a.Material.source == nil && angle > 0.06 && angle < 1 {
		m.observer.Warn(fmt.Sprintf("%s: region %q: a friction of %.4g looks like radians, and angles are in degrees", origin, a.Region, angle))
	}
}

// isCopyOf reports whether the material is as it was when it was converted.
func (m *Material) isCopyOf(known knownMaterial) bool {
	was := known.converted
	return reflect.DeepEqual([]any{m.Law, m.Density, m.Biot, m.Permeability, m.Storage, m.OCR},
		[]any{was.Law, was.Density, was.Biot, was.Permeability, was.Storage, was.OCR}) &&
		reflect.ValueOf(m.Pc).Pointer() == known.pc
}

// knownMaterial is a Material that a model has taken.
type knownMaterial struct {
	converted *model.Material
	pc        uintptr // the code of its Pc
}

// convertAssignments gives each *Material one counterpart in the analysis, unless it has been changed since.
func (m *Model) convertAssignments(list string, assignments []Assignment) (out []model.Assignment, _ error) {
	for _, a := range assignments {
		if err := a.Material.check(); err != nil {
			return nil, fmt.Errorf("%s: region %q: %w", list, a.Region, err)
		}
		known, found := m.materials[a.Material]
		if !found || !a.Material.isCopyOf(known) {
			known = knownMaterial{a.Material.convert(m.origin), reflect.ValueOf(a.Material.Pc).Pointer()}
			m.materials[a.Material] = known
			m.warnOfRadians(m.origin, a)
		}
		out = append(out, model.Assignment{Region: a.Region, Material: known.converted})
	}
	return out, nil
}
