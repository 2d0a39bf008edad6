//go:build linux

// Command cures runs the lines that mfq prints for nginx and for tc, and compares what they do with what mfq said.
// It needs root, ip and tc, and works in a network namespace of its own.
//
//	go build -o /tmp/ ./cmd/mfq ./scripts/cures
//	sudo /tmp/cures -mfq /tmp/mfq
//	sudo /tmp/cures -mfq /tmp/mfq -nginx /usr/sbin/nginx -rate 4/s -bursts 1,3,10 LOG
//
// The first sends invented traffic through the htb lines, and through the tbf line with --overhead. The second plays
// LOG, a CSV of seconds and client under a header, against nginx. docs/accuracy.md explains the result.
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"syscall"
)

// inside marks the copy of this program that is in the namespace.
const inside = "MFQ_CURES_INSIDE"

var mfq = flag.String("mfq", "mfq", "the binary to check")

func main() {
	nginx := flag.String("nginx", "nginx", "the nginx binary")
	rate := flag.String("rate", "4/s", "each client's rate")
	bursts := flag.String("bursts", "1,3,10", "the bursts to try, as --limit takes them")
	flag.Parse()
	var err error
	switch {
	case os.Getenv(inside) == "":
		err = runInNamespace()
	case flag.NArg() > 0:
		err = checkNginx(*nginx, flag.Arg(0), *rate, strings.Split(*bursts, ","))
	default:
		err = checkTC()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "cures:", err)
		os.Exit(1)
	}
}

// runInNamespace starts this program again. The kernel removes the namespaces, and all in them, when it ends.
func runInNamespace() error {
	again := exec.Command("/proc/self/exe", os.Args[1:]...)
	again.Env = append(os.Environ(), inside+"=1")
	again.Stdout = os.Stdout
	again.Stderr = os.Stderr
	again.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET | syscall.CLONE_NEWPID, Pdeathsig: syscall.SIGKILL}
	return again.Run()
}

// ask gives mfq a table, and returns what it prints.
func ask(table, command string, flags ...string) (string, error) {
	var complaint bytes.Buffer
	c := exec.Command(*mfq, append([]string{command, "-"}, flags...)...)
	c.Stdin = strings.NewReader(table)
	c.Stderr = &complaint
	said, err := c.Output()
	if err != nil {
		return "", fmt.Errorf("mfq %s: %w: %s", command, err, &complaint)
	}
	return string(said), nil
}

// printed is the lines that start with a word.
func printed(text, word string) (lines []string) {
	for line := range strings.SplitSeq(text, "\n") {
		if strings.HasPrefix(line, word) {
			lines = append(lines, line)
		}
	}
	return lines
}

// runAll takes any output for a failure, so that a warning is one too.
func runAll(commands ...string) error {
	for _, command := range commands {
		words := strings.Fields(command)
		said, err := exec.Command(words[0], words[1:]...).CombinedOutput()
		if err != nil || len(said) > 0 {
			return errors.Join(fmt.Errorf("%s: %s", command, bytes.TrimSpace(said)), err)
		}
	}
	return nil
}
