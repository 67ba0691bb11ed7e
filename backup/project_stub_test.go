// Stubs for project.go, kept in sync by autostub. Bodies are yours to edit; names and signatures follow the source.
//autostub:file 2 project.go
//autostub:with dir=backup tag=
//revive:disable:exported,package-comments,var-naming,time-naming,receiver-naming,unused-parameter,context-as-argument,error-return,unexported-return,redefines-builtin-id

//nolint:unused,staticcheck // the stubs mirror their source
package backup

// ==== Sync Imports ====

import (
	"io/fs"

	"github.com/autostub/autostub/backup/internal/disk"
)

// ==== Extra Code ====
// Your own helpers, types and methods go here. A sync keeps them.

// ==== Sync Stub Declarations ====

// fileSystemStub stands in for [fileSystem].
//
//autostub:id 0e23e007
type fileSystemStub struct {
	real fileSystem
	// gate is asked before each operation, and fails it by returning an error.
	gate func(op string) error
}

//autostub:id 438a8e66
func (s *fileSystemStub) Lstat(path string) (r0 fs.FileInfo, r1 error) {
	if err := s.gate("Lstat"); err != nil {
		return nil, err
	}
	return s.real.Lstat(path)
}

//autostub:id 6ae2ca64
func (s *fileSystemStub) Resolve(path string) (r0 string, r1 error) {
	if err := s.gate("Resolve"); err != nil {
		return "", err
	}
	return s.real.Resolve(path)
}

//autostub:id 97ed03fe
func (s *fileSystemStub) Read(path string) (r0 []byte, r1 fs.FileInfo, r2 error) {
	if err := s.gate("Read"); err != nil {
		return nil, nil, err
	}
	return s.real.Read(path)
}

//autostub:id 0c2a740b
func (s *fileSystemStub) ReadDir(path string) (r0 []fs.DirEntry, r1 error) {
	if err := s.gate("ReadDir"); err != nil {
		return nil, err
	}
	return s.real.ReadDir(path)
}

//autostub:id 1df8ea49
func (s *fileSystemStub) Writer(path string) (r0 disk.Writer) {
	if s.gate("Writer") != nil {
		return disk.NoWriter
	}
	return s.real.Writer(path)
}

//autostub:id 630eed4f
func (s *fileSystemStub) Create(path string, content []byte, like fs.FileInfo, flush bool) (r0 error) {
	if err := s.gate("Create"); err != nil {
		return err
	}
	if err := s.gate("Write"); err != nil {
		_ = s.real.Create(path, content[:len(content)/2], like, false)
		return err
	}
	return s.real.Create(path, content, like, false)
}

//autostub:id 1364e675
func (s *fileSystemStub) Mkdir(path string) (r0 error) {
	if err := s.gate("Mkdir"); err != nil {
		return err
	}
	return s.real.Mkdir(path)
}

//autostub:id f3cdb137
func (s *fileSystemStub) Link(from, to string) (r0 error) {
	if err := s.gate("Link"); err != nil {
		return err
	}
	return s.real.Link(from, to)
}

//autostub:id 0ab5dafa
func (s *fileSystemStub) Rename(from, to string) (r0 error) {
	if err := s.gate("Rename"); err != nil {
		return err
	}
	return s.real.Rename(from, to)
}

//autostub:id f3e76567
func (s *fileSystemStub) Replace(from, to string, old []byte) (r0 bool, r1 error) {
	if err := s.gate("Replace"); err != nil {
		return false, err
	}
	return s.real.Replace(from, to, old)
}

//autostub:id cfe5d371
func (s *fileSystemStub) Remove(path string) (r0 error) {
	if err := s.gate("Remove"); err != nil {
		return err
	}
	return s.real.Remove(path)
}

//autostub:id 28cb73ca
func (s *fileSystemStub) FlushDir(path string) (r0 error) {
	return s.gate("FlushDir")
}

// ==== Archive Stub Declarations ====
