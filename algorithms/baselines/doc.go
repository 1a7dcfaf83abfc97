// Package baselines holds the methods that distributed Dykstra is compared with: [Subgradient], [Extra],
// [NIDS], [DIGing], [DualProximal], [ADMM], [SONATA], [CHOCO] and [LEAD]. They are event handlers for the
// same network. All of them minimise Σ_i f_i(x) + (r/2)‖x − x̄_i‖², and start from x_i = x̄_i.
//
// ADMM and SONATA are asynchronous: a node never waits for its neighbours. The others are synchronous, and
// run on package rounds. W is the Metropolis matrix of the graph, ignoring the directions of its links.
//
// The default steps are stated in terms of these constants:
//
//	L  the greatest Lipschitz constant of the gradient that a node takes, including that of (r/2)‖x − x̄_i‖²
//	μ  the assumed strong convexity: r or, if r < 1, at least (1 − r)/30 of the functions' mean smoothness
//	h  the geometric mean of μ and the nodes' mean smoothness
//	δ  the spectral gap of W, which is 1 minus its second greatest eigenvalue
//	ω  the least eigenvalue of W
//
// With Options.Batch, each smoothness includes an allowance for the noise of the samples.
package baselines
