// Package e2e tests autostub through its real binary. It has only tests.
package e2e
