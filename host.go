package fem

import (
	"example.com/fem/internal/analysis"
	"example.com/fem/internal/analysis/stage"
	"example.com/fem/internal/hook"
)

// Go has no way to export to one package alone, so the deck language reaches these through package hook.
func init() {
	hook.NewModel = func(definition any, host hook.Host) (any, hook.Controls, error) {
		d := definition.(Definition)
		m := &Model{origin: host.Where(), where: host.Where}
		m.observer = hostObserver{host.Observer, m, host.Wrap}
		if err := m.define(&d, host.Name, host.Cluster); err != nil {
			return nil, nil, err
		}
		m.engine.Hold = host.Hold
		return m, m.engine, nil
	}
	hook.SetSource = func(material any, source hook.Source) (hook.StartFunc, error) {
		m := material.(*Material)
		if err := m.check(); err != nil {
			return nil, err
		}
		m.source = &source
		return m.convert(source.Origin).Start, nil
	}
}

// hostObserver marks the errors of a host's observer.
type hostObserver struct {
	analysis.Observer
	model *Model
	wrap  func(error) error
}

func (o hostObserver) Started(s *analysis.State) error { return o.wrap(o.Observer.Started(s)) }

func (o hostObserver) Stepped(s *analysis.State, step stage.Step) error {
	return o.wrap(o.Observer.Stepped(s, step))
}

func (o hostObserver) Mechanism(s *analysis.State, stage stage.Result) error {
	return o.wrap(o.Observer.Mechanism(s, stage))
}

func (o hostObserver) StageEnded(s *analysis.State, stage stage.Result) error {
	o.model.updateResults(s)
	return o.wrap(o.Observer.StageEnded(s, stage))
}
