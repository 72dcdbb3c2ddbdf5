package sandbox

import (
	"strconv"
	"strings"

	lua "github.com/yuin/gopher-lua"
	"github.com/yuin/gopher-lua/ast"
)

func (r *rewriter) expressions(list []ast.Expr) []ast.Expr {
	for i, e := range list {
		list[i] = r.expression(e)
	}
	return list
}

// expression rewrites an expression, which may be nil.
func (r *rewriter) expression(expression ast.Expr) ast.Expr {
	r.nodes++
	switch e := expression.(type) {
	case *ast.NilExpr:
		return variable(nilName, e)
	case *ast.IdentExpr:
		r.uses.count[e.Value]++
	case *ast.NumberExpr:
		r.number(e)
	case *ast.AttrGetExpr:
		e.Object, e.Key = r.expression(e.Object), r.expression(e.Key)
	case *ast.TableExpr:
		return r.table(e)
	case *ast.FuncCallExpr:
		r.uses.call(e)
		e.Func, e.Receiver, e.Args = r.expression(e.Func), r.expression(e.Receiver), r.expressions(e.Args)
	case *ast.LogicalOpExpr:
		r.branch(e)
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.RelationalOpExpr:
		r.branch(e)
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
	case *ast.StringConcatOpExpr:
		return operator(concatName, e, r.expression(e.Lhs), single(r.expression(e.Rhs)))
	case *ast.ArithmeticOpExpr:
		e.Lhs, e.Rhs = r.expression(e.Lhs), r.expression(e.Rhs)
		if e.Operator == "%" {
			return operator(moduloName, e, e.Lhs, single(e.Rhs))
		}
	case *ast.UnaryMinusOpExpr:
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryNotOpExpr:
		e.Expr = r.expression(e.Expr)
	case *ast.UnaryLenOpExpr:
		return operator(lengthName, e, single(r.expression(e.Expr)))
	case *ast.FunctionExpr:
		r.function(e)
	}
	return expression
}

func (r *rewriter) function(e *ast.FunctionExpr) {
	outer := r.branches
	r.functions, r.branches = r.functions+1, 0
	r.declare(e.ParList.Names...)
	r.block(e.Stmts)
	r.branches = outer
	// A tail call loses the last register of the function that it calls, which must not be that of arg.
	if e.ParList.HasVargs {
		e.Stmts = append([]ast.Stmt{filler(e)}, e.Stmts...)
	}
}

// operator calls one of the hidden functions for one value.
func operator(name string, at ast.Expr, operands ...ast.Expr) ast.Expr {
	return placed(&ast.FuncCallExpr{Func: variable(name, at), Args: operands, AdjustRet: true}, at)
}

// spreads reports whether e gives any number of values at the end of a list.
func spreads(e ast.Expr) bool {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		return !e.AdjustRet
	case *ast.Comma3Expr:
		return !e.AdjustRet
	}
	return false
}

// single cuts e to one value, as brackets do.
func single(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.FuncCallExpr:
		e.AdjustRet = true
	case *ast.Comma3Expr:
		e.AdjustRet = true
	}
	return e
}

// number respells a literal so that Go's parser, with its octal, reads what C's does.
func (r *rewriter) number(e *ast.NumberExpr) {
	x, ok := ParseNumber(e.Value)
	if !ok {
		r.refuse(e, "malformed number near %q", strings.TrimSpace(strings.ToValidUTF8(e.Value, "")))
	}
	e.Value = strconv.FormatFloat(x, 'e', -1, 64)
}

// table mends constructors. gopher-lua spreads a call that is the value of a last
// named field into the list part, and miscounts long lists, so those get their
// indices spelt out.
func (r *rewriter) table(e *ast.TableExpr) ast.Expr {
	var items []*ast.Field
	for _, field := range e.Fields {
		field.Key, field.Value = r.expression(field.Key), r.expression(field.Value)
		if field.Key == nil {
			items = append(items, field)
		} else {
			single(field.Value)
		}
	}
	if len(items) < lua.FieldsPerFlush {
		return e
	}
	index := func(i int) ast.Expr { return placed(&ast.NumberExpr{Value: strconv.Itoa(i)}, e) }
	last := e.Fields[len(e.Fields)-1]
	open := last.Key == nil && spreads(last.Value)
	for i, item := range items {
		item.Key = index(i + 1)
	}
	if !open {
		return e
	}
	e.Fields = e.Fields[:len(e.Fields)-1]
	return operator(appendName, e, e, last.Key, last.Value)
}
