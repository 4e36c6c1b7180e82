// Command linearizable checks a history of reads and writes, given as JSON lines on standard input, with Porcupine.
// Each register starts at zero. It exits with 1 unless the history is shown to be linearizable.
package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/anishathalye/porcupine"
)

type call struct {
	Register string
	Write    bool
	Value    int64
	Start    int64
	// Zero for a write whose answer never came; it may take effect at any later time.
	End int64
}

var register = porcupine.Model{
	Init: func() any { return int64(0) },
	Step: func(state, input, _ any) (bool, any) {
		c := input.(call)
		return c.Write || c.Value == state.(int64), c.Value
	},
}

func readCalls(in io.Reader) ([]call, error) {
	var calls []call
	for decoder := json.NewDecoder(in); ; {
		var c call
		if err := decoder.Decode(&c); errors.Is(err, io.EOF) {
			return calls, nil
		} else if err != nil {
			return nil, err
		}
		calls = append(calls, c)
	}
}

// Values are unique, so an unanswered write that nobody read explains nothing, and would only widen the search.
func byRegister(calls []call) map[string][]porcupine.Operation {
	read := map[int64]bool{}
	for _, c := range calls {
		read[c.Value] = read[c.Value] || !c.Write
	}
	histories := map[string][]porcupine.Operation{}
	for _, c := range calls {
		end := c.End
		if end == 0 {
			end = math.MaxInt64
		}
		if c.End != 0 || read[c.Value] {
			histories[c.Register] = append(histories[c.Register], porcupine.Operation{Input: c, Call: c.Start, Return: end})
		}
	}
	return histories
}

func main() {
	calls, err := readCalls(os.Stdin)
	if err != nil {
		fmt.Println("cannot read the history:", err)
		os.Exit(1)
	}
	for name, history := range byRegister(calls) {
		if result := porcupine.CheckOperationsTimeout(register, history, 5*time.Minute); result != porcupine.Ok {
			fmt.Printf("register %s: %s\n", name, result)
			os.Exit(1)
		}
	}
	fmt.Printf("%d operations are linearizable\n", len(calls))
}
