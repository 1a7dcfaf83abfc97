// Package dykstra implements Pang's distributed Dykstra algorithm (Algorithms 3.5 and 3.10) as a handler
// for the events package. It solves
//
//	min_x Σ_i f_i(x) + (r/2)‖x − x̄_i‖²
//
// by block coordinate ascent on the dual. The paper has r = 1; any other r > 0 gives the same algorithm in
// the norm r‖·‖². Node i keeps an estimate x_i. For each of its terms it also keeps a dual vector z and a
// number c, which is minus the conjugate at z of the term or of its model. Edges need no duals (Remark
// 3.8). The dual value is
//
//	F = (r/2)(‖x̄‖² − ‖x‖²) + Σ c.
//
// There are three kinds of step. None of them lowers F or changes the total mass r·Σ x_i + Σ z:
//
//   - A prox step sets x_i = prox_{f/r}(x_i + z/r), and z takes up the difference.
//   - A cut step does the same with an improved cutting-plane model of f (see bundle1d).
//   - An edge step gives both ends of an edge their mean on some coordinates.
//
// A node's weight is the factor of its squared norm, and its mass is its weight times its estimate. The
// weight starts at r, or at r + τ with [Options.Proximal], and then r may be 0.
//
// A [Protocol] decides when each step happens. The files algorithm35.go and algorithm310.go follow the
// paper line by line.
package dykstra
