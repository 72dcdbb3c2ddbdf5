package deck

import (
	"strings"
	"testing"
)

func TestHistoryAndStagesStayAsTheyWereRead(t *testing.T) {
	mustRun(t, `
		local model, seen = bar(), {}
		model:record("n", function(s)
		  local n = s.history.n
		  seen[#seen + 1] = { n, s.stages }
		  local last = n[#n] or 0
		  if #n == 2 then n[1] = -5; assert(s.history.n[1] == -5) end
		  return last + 1
		end)
		model:static{ steps = 3, rollers() }
		local s = model:solve()
		local before, stages = s.history.n, s.stages
		model:static{ steps = 2 }
		s = model:solve()
		assert(#before == 4 and #s.history.n == 6 and table.concat(s.history.n, " ") == "1 2 3 4 5 6")
		assert(#seen[1][1] == 0 and #seen[2][1] == 1 and seen[2][2].static.steps == 1 and stages.static.steps == 3)
		local second, names = s.stages.static2, {}
		for name in pairs(s.stages) do names[#names + 1] = name end
		assert(table.concat(names, " ") == "static static2" and second == s.stages.static2 and next(stages, "static") == nil)
	`, Settings{})
}

func TestUnnamedModelsTakeTheFirstFreeName(t *testing.T) {
	h := mustRun(t, `bar(nil, "Model2") bar() bar() bar(nil, "model5") bar() bar()`, Settings{})
	if got := strings.Join(h.models, " "); got != "Model2 model model3 model5 model4 model6" {
		t.Errorf("the names are %s", got)
	}
}
