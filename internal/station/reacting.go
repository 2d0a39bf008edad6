package station

import (
	"context"

	"mfq/internal/discipline"
	"mfq/internal/senders"
)

// Transfers are how long the transfers take, if the senders react.
func Transfers(o Outcome) *senders.Transfers {
	if o, ok := o.(*scheduledOutcome); ok && o.queue.Reacting != nil {
		return &o.transfers
	}
	return nil
}

// TransfersAt is Transfers, without the work of an Outcome. The station's senders must react.
func TransfersAt(ctx context.Context, s Station, service float64) (senders.Transfers, error) {
	q := s.(scheduledQueue)
	return q.react(ctx, service, q.Limit.At(service), ignoreDone, ignoreDrop)
}

// react is run for senders that react. A job's ID is then the model's own.
func (q scheduledQueue) react(ctx context.Context, service float64, buffer Buffer, done doneFunc, dropped func(*discipline.Job)) (senders.Transfers, error) {
	open := func(tell func(j *discipline.Job, wait, response float64)) discipline.Queue {
		rate := service / float64(q.slot)
		return q.open(service, buffer, func(j *discipline.Job, wait, response float64) {
			done(j, wait*rate, response*rate)
			tell(j, wait, response)
		})
	}
	return q.Reacting.Run(ctx, q.perSecond(service), open, q.label, dropped)
}
