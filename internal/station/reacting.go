package station

import (
	"context"

	"mfq/internal/discipline"
	"mfq/internal/senders"
)

// Reacting makes the senders slow down as TCP does. What they send then depends on the buffer,
// so an Outcome is for one: Buffer, and as much more as is served in Delay slots.
type Reacting struct {
	*senders.Workload
	Buffer Buffer
	Delay  float64
}

// buffer is the one that an Outcome at a service rate is for.
func (s Settings) buffer(service float64) Buffer {
	if s.Reacting == nil {
		return discipline.Unlimited
	}
	return Buffer{Size: s.Reacting.Buffer.Size + s.Reacting.Delay*service, Counted: s.Reacting.Buffer.Counted}
}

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
	return q.react(ctx, service, q.buffer(service), func(*discipline.Job, float64, float64) {}, func(*discipline.Job) {})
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
