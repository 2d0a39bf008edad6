package discipline

// A line is jobs in order of arrival. The zero line is empty.
type line struct {
	head, tail int32 // places in a pool, from 1
	count      int32
	work       float64
}

// A pool holds the jobs of many lines, so that an empty line takes no room for them.
type pool struct {
	nodes  []node
	unused int32
	held   int
}

type node struct {
	Job
	next, previous int32 // those of a tail and of a head mean nothing
}

func (p *pool) push(l *line, j *Job) {
	at := p.unused
	if at == 0 {
		p.nodes = append(p.nodes, node{})
		at = int32(len(p.nodes))
	}
	n := &p.nodes[at-1]
	p.unused = n.next
	// Field by field: reading j whole would wait for the writes that have just filled it.
	n.At, n.Size, n.ID, n.Sender, n.Places, n.Class = j.At, j.Size, j.ID, j.Sender, j.Places, j.Class
	if l.count == 0 {
		l.head = at
	} else {
		p.nodes[l.tail-1].next = at
		n.previous = l.tail
	}
	l.tail = at
	l.count++
	l.work += j.Size
	p.held++
}

func (p *pool) first(l *line) *Job { return &p.nodes[l.head-1].Job }

// pop returns a job that stays valid until the next push.
func (p *pool) pop(l *line) *Job {
	at := l.head
	n := &p.nodes[at-1]
	l.head = n.next
	l.count--
	l.work -= n.Size
	if l.count == 0 {
		l.work = 0
	}
	n.next, p.unused = p.unused, at
	p.held--
	return &n.Job
}

// pushFront puts a job at the head of a line.
func (p *pool) pushFront(l *line, j *Job) {
	tail := l.tail
	p.push(l, j)
	if l.count > 1 {
		p.nodes[l.tail-1].next = l.head
		p.nodes[l.head-1].previous = l.tail
		l.head, l.tail = l.tail, tail
	}
}

// remove takes a job from anywhere in its line. It too stays valid until the next push.
func (p *pool) remove(l *line, at int32) {
	if n := &p.nodes[at-1]; at != l.head {
		p.nodes[n.previous-1].next = n.next
		if at == l.tail {
			l.tail = n.previous
		} else {
			p.nodes[n.next-1].previous = n.previous
		}
		n.next, l.head = l.head, at
	}
	p.pop(l)
}

func (p *pool) job(at int32) *Job { return &p.nodes[at-1].Job }

// lastFreed is the place of the job that has just been popped.
func (p *pool) lastFreed() int32 { return p.unused }

// nextPlace is where the next push puts its job.
func (p *pool) nextPlace() int32 {
	if p.unused == 0 {
		return int32(len(p.nodes) + 1)
	}
	return p.unused
}

// Held is the number of jobs in all the lines.
func (p *pool) Held() int { return p.held }
