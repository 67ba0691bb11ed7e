package disk

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"os/exec"
	"testing"
)

const holdVariable = "AUTOSTUB_TEST_HOLD_LOCK"

// TestMain turns the test binary into a process that holds a lock until its input ends.
func TestMain(m *testing.M) {
	dir := os.Getenv(holdVariable)
	if dir == "" {
		m.Run()
		return
	}
	unlock, err := Lock(dir, func() {})
	if fmt.Println(err); err == nil {
		_, _ = io.Copy(io.Discard, os.Stdin)
		unlock()
	}
}

func TestLockDiesWithItsProcess(t *testing.T) {
	dir := t.TempDir()
	holder := exec.Command(os.Args[0])
	holder.Env = append(os.Environ(), holdVariable+"="+dir)
	_, inErr := holder.StdinPipe()
	output, outErr := holder.StdoutPipe()
	if err := holder.Start(); err != nil || inErr != nil || outErr != nil {
		t.Fatal(err, inErr, outErr)
	}
	defer func() { _ = holder.Process.Kill(); _ = holder.Wait() }()
	if said, _ := bufio.NewReader(output).ReadString('\n'); said != "<nil>\n" {
		t.Fatalf("the holder said %q", said)
	}

	killed := false
	unlock, err := Lock(dir, func() { killed = holder.Process.Kill() == nil })
	if err != nil {
		t.Fatal(err)
	}
	unlock()
	if left, _ := os.ReadDir(dir); !killed || len(left) > 0 {
		t.Errorf("waited: %v, left behind: %v", killed, left)
	}
}
