package results

import (
	"encoding/csv"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestNamesStayTextInEveryFormat(t *testing.T) {
	const model, name = "R&D 'é'", `=a<b>&"c", ../\`
	r, dir, err := runBar(t, fmt.Sprintf("name = %q", model), fmt.Sprintf(
		`model:record(%q, function() return 1 end); model:static{ name = %[1]q, bc.fix("zmin"), bc.pressure("zmax", 1e-3) }`, name))
	must(t, err)
	must(t, r.Close(Done, ""))
	var collection struct {
		Steps []struct {
			File string `xml:"file,attr"`
		} `xml:"Collection>DataSet"`
	}
	must(t, xml.Unmarshal([]byte(read(t, dir, model+".pvd")), &collection))
	if len(collection.Steps) != 2 || collection.Steps[1].File != model+"_0001.vtu" {
		t.Errorf("the collection lists %q", collection.Steps)
	}
	rows, err := csv.NewReader(strings.NewReader(read(t, dir, model+".csv"))).ReadAll()
	must(t, err)
	if !slices.Contains(rows[0], "'"+name) {
		t.Errorf("the columns are %q", rows[0])
	}
	var whole any
	must(t, json.Unmarshal([]byte(read(t, dir, summaryName)), &whole))
	if text := fmt.Sprint(whole); !strings.Contains(text, "name:"+name) || !strings.Contains(text, model) {
		t.Errorf("the summary is %s", text)
	}
}
