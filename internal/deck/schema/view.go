package schema

import (
	lua "github.com/yuin/gopher-lua"
)

// Numbers is a result that becomes a list without being copied. The numbers must never change.
type Numbers []float64

// Catalogue is a Record whose members are made when the deck asks for them. They must never
// change. Returning one Catalogue twice gives the same table.
type Catalogue struct {
	Name   string // in messages
	Length int
	Find   func(name string) (i int, found bool)
	Member func(i int) Entry[any]

	table *lua.LTable
}

// catalogueView is the sandbox.View of a Catalogue.
type catalogueView struct {
	binder    *binder
	catalogue *Catalogue
	made      map[int]Entry[any] // with Lua values, which the deck may hold
}

func (*catalogueView) Length() int { return 0 }

func (v *catalogueView) Get(key lua.LValue) lua.LValue {
	if name, ok := key.(lua.LString); ok {
		if i, found := v.catalogue.Find(string(name)); found {
			return v.member(i).Value.(lua.LValue)
		}
	}
	return nil
}

func (v *catalogueView) member(i int) Entry[any] {
	member, made := v.made[i]
	if !made {
		member = v.catalogue.Member(i)
		member.Value = v.binder.value(member.Value)
		v.made[i] = member
	}
	return member
}

func (v *catalogueView) Fill(t *lua.LTable) {
	r := &Record{Name: v.catalogue.Name}
	for i := range v.catalogue.Length {
		r.Members = append(r.Members, v.member(i))
	}
	v.binder.fillRecord(t, r)
}
