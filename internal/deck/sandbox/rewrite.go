package sandbox

import (
	"fmt"
	"strconv"

	"github.com/yuin/gopher-lua/ast"
)

// Names in brackets cannot be written in a deck.
const (
	// nilName is a local that stands for every nil: gopher-lua merges neighbouring
	// loads of nil even across the target of a jump.
	nilName    = "(nil)"
	concatName = "(concat)"
	moduloName = "(modulo)"
	lengthName = "(length)"
	appendName = "(append)"
)

// rewriter turns a syntax tree into one of the same meaning that avoids
// everything gopher-lua compiles wrongly.
type rewriter struct {
	file   string
	locals map[string]bool // takes the name of every local
	uses   *uses
	err    *Error

	functions, breaks, nodes int // met so far
	branches                 int // in the function at hand
}

// mostBranches keeps the labels of a function within the 17 bits that gopher-lua numbers them in.
const mostBranches = 1 << 17 / 8

func (r *rewriter) branch(at ast.PositionHolder) {
	r.branches++
	if r.branches == mostBranches {
		r.refuse(at, "one function or file has over %d branches, loops and comparisons; move some into functions", mostBranches-1)
	}
}

func (r *rewriter) refuse(at ast.PositionHolder, format string, arguments ...any) {
	if r.err == nil {
		r.err = Mistake(fmt.Sprintf("%s:%d", r.file, at.Line()), format, arguments...)
	}
}

// placed gives a new node the lines of an old one.
func placed[N ast.PositionHolder](node N, at ast.PositionHolder) N {
	node.SetLine(at.Line())
	node.SetLastLine(max(at.Line(), at.LastLine()))
	return node
}

func variable(name string, at ast.PositionHolder) ast.Expr {
	return placed(&ast.IdentExpr{Value: name}, at)
}

func (r *rewriter) declare(names ...string) {
	for _, name := range names {
		r.locals[name] = true
	}
}

func (r *rewriter) chunk(body []ast.Stmt) []ast.Stmt {
	return append([]ast.Stmt{&ast.LocalAssignStmt{Names: []string{nilName}}}, r.block(body)...)
}

func (r *rewriter) block(body []ast.Stmt) []ast.Stmt {
	for i, s := range body {
		body[i] = r.statement(s)
	}
	return body
}

func (r *rewriter) statement(statement ast.Stmt) ast.Stmt {
	r.nodes++
	switch s := statement.(type) {
	case *ast.AssignStmt:
		return r.assignment(s)
	case *ast.LocalAssignStmt:
		return r.declaration(s)
	case *ast.FuncCallStmt:
		s.Expr = r.expression(s.Expr)
	case *ast.DoBlockStmt:
		r.block(s.Stmts)
	case *ast.IfStmt:
		r.branch(s)
		s.Condition, s.Then, s.Else = r.expression(s.Condition), r.block(s.Then), r.block(s.Else)
	case *ast.WhileStmt:
		r.branch(s)
		r.while(s)
	case *ast.RepeatStmt:
		r.branch(s)
		r.repeat(s)
	case *ast.NumberForStmt:
		r.branch(s)
		r.numericFor(s)
	case *ast.GenericForStmt:
		r.branch(s)
		return r.genericFor(s)
	case *ast.FuncDefStmt:
		r.expression(s.Func)
	case *ast.ReturnStmt:
		r.expressions(s.Exprs)
	case *ast.BreakStmt:
		r.breaks++
	case *ast.GotoStmt, *ast.LabelStmt:
		r.refuse(s, "goto and labels are not part of Lua 5.1")
	}
	return statement
}

// temporaries declares n hidden locals with those values, and returns them.
func temporaries(prefix string, n int, values []ast.Expr, at ast.PositionHolder) (ast.Stmt, []ast.Expr) {
	names, reads := make([]string, n), make([]ast.Expr, n)
	for i := range names {
		names[i] = "(" + prefix + strconv.Itoa(i) + ")"
		reads[i] = variable(names[i], at)
	}
	return placed(&ast.LocalAssignStmt{Names: names, Exprs: padded(values, n, at)}, at), reads
}

// padded spells out the nils that make up n values.
func padded(values []ast.Expr, n int, at ast.PositionHolder) []ast.Expr {
	if len(values) > 0 && spreads(values[len(values)-1]) {
		return values
	}
	for len(values) < n {
		values = append(values, variable(nilName, at))
	}
	return values
}

// assignment evaluates everything into temporaries before it assigns: gopher-lua
// writes to a local while the rest of the statement still has to read it.
func (r *rewriter) assignment(s *ast.AssignStmt) ast.Stmt {
	r.expressions(s.Lhs)
	r.expressions(s.Rhs)
	if len(s.Lhs) == 1 && len(s.Rhs) == 1 {
		_, field := s.Lhs[0].(*ast.AttrGetExpr)
		if _, arithmetic := s.Rhs[0].(*ast.ArithmeticOpExpr); field || arithmetic {
			return s
		}
	}
	var body []ast.Stmt
	for i, target := range s.Lhs {
		if field, ok := target.(*ast.AttrGetExpr); ok {
			hold, held := temporaries(fmt.Sprintf("target %d ", i), 2, []ast.Expr{field.Object, single(field.Key)}, s)
			field.Object, field.Key = held[0], held[1]
			body = append(body, hold)
		}
	}
	hold, values := temporaries("value ", len(s.Lhs), s.Rhs, s)
	body = append(body, hold)
	for i := len(s.Lhs) - 1; i >= 0; i-- {
		body = append(body, placed(&ast.AssignStmt{Lhs: s.Lhs[i : i+1], Rhs: values[i : i+1]}, s))
	}
	return placed(&ast.DoBlockStmt{Stmts: body}, s)
}

func (r *rewriter) declaration(s *ast.LocalAssignStmt) ast.Stmt {
	r.declare(s.Names...)
	s.Exprs = padded(r.expressions(s.Exprs), len(s.Names), s)
	// gopher-lua takes "local f = function" for "local function f", in which f names
	// itself. Only the latter has a last line; a spare value tells the compiler.
	if _, function := s.Exprs[0].(*ast.FunctionExpr); function && s.LastLine() == 0 {
		s.Exprs = append(s.Exprs, variable(nilName, s))
	}
	return s
}
