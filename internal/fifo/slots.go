package fifo

// Backlog runs slots of work through the queue. It returns the mean queue, and for each
// buffer b the share of work that is late: Σ min(x_k, max(0, Q_k − b)) / Σ x_k.
func Backlog(x []float64, service float64, buffers ...float64) (mean float64, late []float64) {
	late = make([]float64, len(buffers))
	var q, total float64
	for _, work := range x {
		if total, q = total+work, q+(work-service); q <= 0 {
			q = 0
			continue
		}
		mean += q
		for i, b := range buffers {
			if q > b && work > 0 {
				late[i] += min(work, q-b)
			}
		}
	}
	for i := range late {
		if total > 0 {
			late[i] = min(1, late[i]/total)
		}
	}
	return mean / float64(max(1, len(x))), late
}
