package parallel

const (
	tasksPerWorker = 4 // evens out workers that start late or run slow
	maxSumTasks    = 256
)

// Each calls f for every task from 0 to tasks-1. Tasks are claimed in order,
// so one may wait for an earlier one. No two calls of one job run at once with
// the same worker, which is below Workers.
func Each(tasks int, f func(worker, task int)) {
	dispatch(job{tasks: tasks, each: f})
}

// Range calls f on contiguous parts of [0, n), each of at least grain items.
func Range(n, grain int, f func(lo, hi int)) {
	if n > 0 {
		dispatch(job{tasks: parts(n, grain), n: n, span: f})
	}
}

// Sum adds up f over contiguous parts of [0, n), each of at least grain items.
// The same number of workers gives the same bits.
func Sum(n, grain int, f func(lo, hi int) float64) (total float64) {
	tasks := min(parts(n, grain), maxSumTasks)
	if !acquire(tasks) {
		for task := range tasks {
			total += f(share(n, tasks, task))
		}
		return total
	}
	defer shared.owner.Unlock()
	partial := shared.partial[:tasks]
	shared.execute(job{tasks: tasks, workers: Workers(), n: n, sum: f, partial: partial})
	for _, part := range partial {
		total += part
	}
	return total
}

func dispatch(j job) {
	if !acquire(j.tasks) {
		for task := range j.tasks {
			j.run(0, task)
		}
		return
	}
	defer shared.owner.Unlock()
	j.workers = Workers()
	shared.execute(j)
}

// acquire takes the pool if the job is worth sharing and the pool is free.
func acquire(tasks int) bool {
	return tasks > 1 && Workers() > 1 && shared.owner.TryLock()
}

// parts returns a number of tasks that the workers can share evenly.
func parts(n, grain int) int {
	w := Workers()
	tasks := min(n/max(grain, 1), tasksPerWorker*w)
	if tasks > w {
		tasks -= tasks % w
	}
	return max(tasks, 1)
}

func share(n, tasks, task int) (lo, hi int) {
	return n * task / tasks, n * (task + 1) / tasks
}
