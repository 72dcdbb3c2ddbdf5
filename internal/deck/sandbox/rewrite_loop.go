package sandbox

import "github.com/yuin/gopher-lua/ast"

// gopher-lua follows a jump that lands on another, and misreads the second if it has already
// settled that one's distance. Only a loop jumps backwards, so no loop may begin with a jump.

// longLoop is a count of expressions and statements below which no jump can be too long for its instruction.
const longLoop = 5000

// never is a branch that is not taken, though the compiler cannot tell.
func never(at ast.PositionHolder, body ...ast.Stmt) ast.Stmt {
	return placed(&ast.IfStmt{Condition: variable(nilName, at), Then: body}, at)
}

// filler is one instruction that does nothing.
func filler(at ast.PositionHolder) ast.Stmt {
	unused, _ := temporaries("filler ", 1, nil, at)
	return placed(&ast.DoBlockStmt{Stmts: []ast.Stmt{unused}}, at)
}

func (r *rewriter) while(s *ast.WhileStmt) {
	always := placed(&ast.UnaryNotOpExpr{Expr: variable(nilName, s)}, s)
	s.Condition = placed(&ast.LogicalOpExpr{Operator: "and", Lhs: always, Rhs: r.expression(s.Condition)}, s)
	s.Stmts = r.loopBody(s.Stmts, s)
}

func (r *rewriter) repeat(s *ast.RepeatStmt) {
	s.Condition, s.Stmts = r.expression(s.Condition), append([]ast.Stmt{filler(s)}, r.loopBody(s.Stmts, s)...)
}

func (r *rewriter) numericFor(s *ast.NumberForStmt) {
	r.declare(s.Name)
	s.Init, s.Limit, s.Step = r.expression(s.Init), r.expression(s.Limit), r.expression(s.Step)
	s.Stmts = r.loopBody(s.Stmts, s)
}

// genericFor always gives three values: gopher-lua leaves missing ones uncleared.
func (r *rewriter) genericFor(s *ast.GenericForStmt) ast.Stmt {
	r.declare(s.Names...)
	hold, values := temporaries("loop ", 3, r.expressions(s.Exprs), s)
	s.Exprs, s.Stmts = values, append([]ast.Stmt{filler(s)}, r.loopBody(s.Stmts, s)...)
	return placed(&ast.DoBlockStmt{Stmts: []ast.Stmt{hold, s}}, s)
}

func (r *rewriter) loopBody(body []ast.Stmt, at ast.Stmt) []ast.Stmt {
	functions, breaks, nodes := r.functions, r.breaks, r.nodes
	r.block(body)
	if r.functions > functions && r.breaks > breaks {
		body = append(earlyCapture(at), body...)
	}
	// The compiler checks the length only of a forward jump, so a long loop gets one across it.
	if r.nodes-nodes > longLoop {
		body = append([]ast.Stmt{never(at, placed(&ast.BreakStmt{}, at))}, body...)
	}
	return body
}

// earlyCapture makes break close the locals that functions have captured. gopher-lua
// does so only if it has already seen a capture in the loop's outermost block.
func earlyCapture(at ast.Stmt) []ast.Stmt {
	hold, pin := temporaries("pin ", 1, nil, at)
	capture := placed(&ast.FunctionExpr{
		ParList: &ast.ParList{}, Stmts: []ast.Stmt{placed(&ast.ReturnStmt{Exprs: pin}, at)},
	}, at)
	unused, _ := temporaries("capture ", 1, []ast.Expr{capture}, at)
	return []ast.Stmt{hold, never(at, unused)}
}
