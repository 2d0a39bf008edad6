package study

// A TopSender is one of those that sent the most in the slots in view.
type TopSender struct {
	Name  string  // its address, or its values in the columns of --by
	Rate  float64 // its mean, in work a slot
	Share float64 // of all the work in view
}
