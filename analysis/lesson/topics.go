package lesson

import "slices"

// A Topic is a part of the course.
type Topic struct {
	Title   string
	Lessons []*Lesson
}

// syllabus orders the built-in lessons. A lesson keeps its number wherever it goes.
var syllabus = []struct {
	title string
	names []string
}{
	{"A first course", []string{"queue", "load", "room", "population", "variability", "servers", "priority"}},
	{"Bursty traffic", []string{"bursts", "bursty", "poisson", "slots"}},
	{"The papers' models", []string{"memory", "short-runs", "cascade", "burstiness", "multifractal", "marginals", "connections"}},
	{"For the engineer", []string{"sizing", "packets", "causes", "bufferbloat"}},
}

// ByTopic puts lessons in the order of a course. Those that are not built in come last.
func ByTopic(lessons []*Lesson) (topics []Topic) {
	left := slices.Clone(lessons)
	for _, part := range syllabus {
		topic := Topic{Title: part.title}
		for _, name := range part.names {
			if at := slices.IndexFunc(left, func(l *Lesson) bool { return l.Name == name && l.Number > 0 }); at >= 0 {
				topic.Lessons = append(topic.Lessons, left[at])
				left = slices.Delete(left, at, at+1)
			}
		}
		topics = append(topics, topic)
	}
	topics = append(topics, Topic{"Others", left})
	return slices.DeleteFunc(topics, func(t Topic) bool { return len(t.Lessons) == 0 })
}
