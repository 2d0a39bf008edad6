package cell

import "flag"

// The property tests are seeded; -rapid.seed gives them another.
var _ = flag.Set("rapid.seed", "1")
