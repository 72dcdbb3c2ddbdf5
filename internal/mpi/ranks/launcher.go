package ranks

import "strconv"

// Launched returns how many ranks an MPI launcher has started with this one, or 0
// if none has. getenv reads the environment.
func Launched(getenv func(string) string) int {
	names := []string{"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "MV2_COMM_WORLD_SIZE"}
	// srun alone may be starting jobs that have nothing to do with each other.
	if getenv("PMIX_RANK") != "" || getenv("PMI_RANK") != "" {
		names = append(names, "SLURM_STEP_NUM_TASKS")
	}
	for _, name := range names {
		if size, err := strconv.Atoi(getenv(name)); err == nil && size > 0 {
			return size
		}
	}
	return 0
}
