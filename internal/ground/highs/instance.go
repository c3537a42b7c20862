package highs

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"sync/atomic"

	"github.com/ebitengine/purego"
)

// ModelStatus is HiGHS's verdict on a model. The values are those of highs_c_api.h.
type ModelStatus int32

// The statuses that callers tell apart.
const (
	Optimal               ModelStatus = 7
	Infeasible            ModelStatus = 8
	UnboundedOrInfeasible ModelStatus = 9
	Unbounded             ModelStatus = 10
	TimeLimit             ModelStatus = 13
	Interrupted           ModelStatus = 17
)

const (
	statusError      = -1
	solutionFeasible = 2

	simplexInterrupt = 1
	ipmInterrupt     = 2
	mipInterrupt     = 6
)

// An Instance is one HiGHS solver with one model, silent and single-threaded. HiGHS keeps its scheduler
// per OS thread, so an Instance must be made, used and closed on one goroutine that is locked to its
// thread. Only Interrupt may be called from elsewhere.
//
// The first call that HiGHS refuses is remembered, and reported by Run.
type Instance struct {
	c           *api
	handle      uintptr
	err         error
	interrupted atomic.Bool
}

// instances maps each handle to its Instance, since C must not keep a Go pointer.
var instances sync.Map

// poll is the callback through which HiGHS asks whether to stop. Callbacks cannot be freed, so there is one.
var poll = sync.OnceValue(func() uintptr {
	return purego.NewCallback(func(_, _, _ uintptr, interrupt *int32, handle uintptr) uintptr {
		if h, ok := instances.Load(handle); ok && interrupt != nil {
			*interrupt = flag(h.(*Instance).interrupted.Load())
		}
		return 0
	})
})

// New makes an instance with an empty model.
func New() (*Instance, error) {
	c, err := load()
	if err != nil {
		return nil, err
	}
	h := &Instance{c: c, handle: c.create()}
	instances.Store(h.handle, h)
	h.SetBool("output_flag", false)
	h.check("the option threads", c.setInt(h.handle, "threads", 1))
	h.check("a callback", c.setCallback(h.handle, poll(), h.handle))
	for _, kind := range []int32{simplexInterrupt, ipmInterrupt, mipInterrupt} {
		h.check("a callback", c.startCallback(h.handle, kind))
	}
	return h, nil
}

// Close frees the instance.
func (h *Instance) Close() {
	instances.Delete(h.handle)
	h.c.destroy(h.handle)
}

func (h *Instance) check(what string, status int32) {
	if status == statusError && h.err == nil {
		h.err = fmt.Errorf("HiGHS refused %s", what)
	}
}

func flag(b bool) int32 {
	if b {
		return 1
	}
	return 0
}

// SetBool sets a Boolean option.
func (h *Instance) SetBool(name string, value bool) {
	h.check("the option "+name, h.c.setBool(h.handle, name, flag(value)))
}

// SetFloat sets a numeric option.
func (h *Instance) SetFloat(name string, value float64) {
	h.check("the option "+name, h.c.setDouble(h.handle, name, value))
}

// SetString sets a text option.
func (h *Instance) SetString(name, value string) {
	h.check("the option "+name+"="+value, h.c.setString(h.handle, name, value))
}

// ReadModel replaces the model with that of an LP or MPS file.
func (h *Instance) ReadModel(path string) { h.check("the file "+path, h.c.readModel(h.handle, path)) }

// Size returns the numbers of columns and rows.
func (h *Instance) Size() (columns, rows int) {
	return int(h.c.numCol(h.handle)), int(h.c.numRow(h.handle))
}

// AddColumns appends one column for each cost. An entry of integer is 1 for an integer column, and else 0.
func (h *Instance) AddColumns(cost, lower, upper []float64, integer []int32) {
	if len(cost) == 0 {
		return
	}
	first, n := h.c.numCol(h.handle), int32(len(cost))
	h.check("the variables", h.c.addCols(h.handle, n, cost, lower, upper, 0, nil, nil, nil))
	for _, isInteger := range integer {
		if isInteger != 0 {
			h.check("the integer variables", h.c.setIntegrality(h.handle, first, first+n-1, integer))
			return
		}
	}
}

// AddRows appends one row for each start, which is the offset of its terms in index and value.
func (h *Instance) AddRows(lower, upper []float64, starts, index []int32, value []float64) {
	if len(starts) > 0 {
		h.check("the rows", h.c.addRows(h.handle, int32(len(starts)), lower, upper, int32(len(index)), starts, index, value))
	}
}

// SetOffset sets the constant term of the objective.
func (h *Instance) SetOffset(offset float64) { h.check("the offset", h.c.setOffset(h.handle, offset)) }

// SetStart gives the next run a solution to start from, with one value for each column.
func (h *Instance) SetStart(values []float64) {
	h.check("the start", h.c.setSolution(h.handle, values, nil, nil, nil))
}

// Interrupt sets whether runs are to stop as soon as they can.
func (h *Instance) Interrupt(stop bool) { h.interrupted.Store(stop) }

// A Result is the outcome of a run.
type Result struct {
	Status    ModelStatus
	Objective float64   // that of Values
	Values    []float64 // nil unless they are feasible
	Duals     []float64 // of the rows; nil unless they are feasible
	MIPBound  float64   // meaningful only after a run with integer columns
}

// Run minimises the objective.
func (h *Instance) Run() (Result, error) {
	h.check("to reset its clocks", h.c.zeroClocks(h.handle))
	if h.err != nil {
		return Result{}, h.err
	}
	if h.c.run(h.handle) == statusError {
		return Result{}, errors.New("HiGHS failed to solve the model")
	}
	r := Result{Status: ModelStatus(h.c.modelStatus(h.handle)), Objective: h.c.objective(h.handle)}
	columns, rows := h.Size()
	if h.feasible("primal_solution_status") {
		r.Values = make([]float64, columns)
	}
	if h.feasible("dual_solution_status") {
		r.Duals = make([]float64, rows)
	}
	h.c.getSolution(h.handle, r.Values, nil, nil, r.Duals)
	if h.c.doubleInfo(h.handle, "mip_dual_bound", &r.MIPBound) != 0 {
		r.MIPBound = math.Inf(-1)
	}
	return r, nil
}

func (h *Instance) feasible(info string) bool {
	var status int32
	return h.c.intInfo(h.handle, info, &status) == 0 && status == solutionFeasible
}
