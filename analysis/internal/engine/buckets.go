package engine

import (
	"gonum.org/v1/gonum/floats"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
)

// addBuckets goes from just above the mean rate to where a bucket holds little more than one arrival or slot.
func (e *Engine) addBuckets(j *stage.Job, r *study.Result, all traffic.Sources) {
	r.Buckets.Err = study.ErrPending
	if !j.Wants.Buckets {
		return
	}
	t := all.Subject
	r.Buckets = e.buckets.Get(j, study.Complete, t.KeyIn(j), func() (buckets []study.Bucket, err error) {
		if t.Expected <= 0 {
			return nil, traffic.ErrNothingToSize
		}
		top := max(2*t.Expected, t.Peak)
		if t.Packets != nil {
			top = max(4*top, 30*t.Expected)
		}
		for _, service := range floats.LogSpan(make([]float64, 32), 1.05*t.Expected, top) {
			bucket := t.Bucket(j, service)
			if !bucket.OK() {
				return nil, bucket.Err
			}
			buckets = append(buckets, bucket.Value)
		}
		return buckets, nil
	})
}
