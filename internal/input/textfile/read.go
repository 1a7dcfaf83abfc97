package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/dyksim/dyksim/internal/input/limits"
)

// ReadText returns a file's text, as Decode finds it with no encoding named.
func ReadText(path string) (string, error) {
	raw, err := Read(path)
	if err != nil {
		return "", err
	}
	return Decode(path, raw, "")
}

// Read returns the bytes of a regular file within the size limit.
func Read(path string) ([]byte, error) {
	// Check the kind of file first, because opening a pipe blocks until it has a writer.
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, cannotRead(path, err)
	case info.IsDir():
		return nil, fmt.Errorf("%s: this is a folder: name a file in it", path)
	case !info.Mode().IsRegular():
		return nil, fmt.Errorf("%s: this is a pipe or a device: save its contents to a file, and name that file", path)
	case info.Size() > limits.FileBytes:
		return nil, tooLarge(path, "is")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, cannotRead(path, err)
	}
	defer file.Close()
	raw := bytes.NewBuffer(make([]byte, 0, info.Size()+bytes.MinRead))
	if _, err := raw.ReadFrom(io.LimitReader(file, limits.FileBytes+1)); err != nil {
		return nil, cannotRead(path, err)
	}
	if raw.Len() > limits.FileBytes { // it grew while being read
		return nil, tooLarge(path, "is")
	}
	return raw.Bytes(), nil
}

// cannotRead describes a failure without the name of the system call.
func cannotRead(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("%s: the file cannot be read: %w", path, err)
}

func tooLarge(name, verb string) error {
	return fmt.Errorf("%s: the file %s more than the limit of %d MiB: use only a part of it",
		name, verb, limits.FileBytes>>20)
}
