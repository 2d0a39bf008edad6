package model

const (
	gaoRubin = "Gao and Rubin, “Multifractal modeling of counting processes of long-range dependent network traffic”"
	dang     = "Dang, Molnár and Maricza, “Some Results on Multiscale Queueing Analysis”"
	ribeiro  = "Ribeiro, Riedi, Crouse and Baraniuk, “Multiscale Modeling and Queuing Analysis of Long-Range-Dependent Network Traffic”"
	liuBaras = "Liu and Baras, “Long-run performance analysis of a multi-scale TCP traffic model”"
	anick    = "Anick, Mitra and Sondhi, “Stochastic theory of a data-handling system with multiple sources”"
	textbook = "textbook"
)

var sources = map[*Model]string{
	cascadePD: gaoRubin, cascadeExp: gaoRubin, cascadeGauss: gaoRubin, cascadeBeta: dang,
	mwm: ribeiro, wig: ribeiro, hoo: liuBaras, mginf: liuBaras, onoff: anick,
	fgn: textbook, poisson: textbook, gg: textbook, Kendall: textbook, Measured: "mfq's own",
}

// Source gives the authors and title of the model's paper, or else says "textbook" or "mfq's own".
func (m *Model) Source() string { return sources[m] }
