// Package model holds the data that flows between the stages of a run: the configuration, the
// project as it was read, and the plan. It does no I/O.
package model
