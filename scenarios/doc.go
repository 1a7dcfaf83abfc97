// Package scenarios turns a TOML file into a validated scenario, and holds the
// built-in ones. docs/scenarios.md, problems.md and files.md describe the keys.
//
// [Load] reads a scenario and every file it names, and reports all errors at
// once as an [*Error]. The [Scenario] never changes afterwards. [Scenario.Build]
// makes the [Setup] of one run, and [Scenario.TOML] the text that repeats it.
// [NewSetup] makes a setup without TOML, and [Register] adds a program's own
// algorithms, function kinds and columns.
package scenarios
