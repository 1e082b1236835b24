package report

import (
	"encoding/json"
	"testing"
)

func TestAMetricIsReadInAnyLayout(t *testing.T) {
	for text, want := range map[string]Metric{
		`{"value":1.5,"method":"exact"}`:                         {1.5, Exact, 0},
		`{"value":"inf","method":"approximate"}`:                 {Inf(), Approximate, 0},
		`{"value":2,"method":"simulated","ci95":1e-7}`:           {2, Simulated, 1e-7},
		`{"value":2,"method":"simulated"}`:                       {2, Simulated, Inf()},
		`{"value":2,"method":"simulated","ci95":null}`:           {2, Simulated, Inf()},
		`{"value":2,"method":"simulated","ci95":3,"later":{}}`:   {2, Simulated, 3},
		`{"value":2,"ci95":3,"method":"simulated"}`:              {2, Simulated, 3},
		`{ "method": "exact", "value": 4 }`:                      {4, Exact, 0},
		`{"value":2,"method":"simul\u0061ted","ci95":3}`:         {2, Simulated, 3},
		`{"value":2,"method":"simulated","ci95":3,"value":0.25}`: {0.25, Simulated, 3},
	} {
		var got Metric
		if err := json.Unmarshal([]byte(text), &got); err != nil || got != want {
			t.Errorf("%s: got %v, %v", text, got, err)
		}
	}
	if err := json.Unmarshal([]byte(`{"value":"x","method":"exact"}`), new(Metric)); err == nil {
		t.Error("text was read as a number")
	}
}
