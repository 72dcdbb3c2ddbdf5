package results

import (
	"cmp"
	"io"
	"os"

	"example.com/fem/internal/files/checkpoint"
	"example.com/fem/internal/mpi/ranks"
)

// Over MPI every rank has a Run, and so all make the same collective calls. Only
// the leader's changes the folder; the others read it when they resume.

// agree returns any rank's error on all, for as long as they are in step.
func (r *Run) agree(err error) error {
	if w := r.settings.World; w.Broken() == nil {
		return w.Agree(err)
	}
	return err
}

// shareFolder opens the folder on the leader, and tells the others what it holds.
func shareFolder(s Settings, d disk) (f *folder, err error) {
	f = &folder{path: s.Folder, readOnly: true}
	if s.World.Leads() {
		f, err = openFolder(s.Folder, d)
		if err == nil && s.Resume {
			f.forgetMissing()
		}
	}
	err = s.World.Agree(err)
	if err != nil {
		return nil, err
	}
	f.listed = ranks.FromLeader(s.World, f.listed)
	if f.readOnly && s.Resume && len(f.listed) > 0 {
		f.root, err = os.OpenRoot(f.path)
		if err != nil {
			err = refuse("every rank must see %s to resume from it: %v", f.path, err)
		}
	}
	err = s.World.Agree(err)
	if err != nil {
		return nil, cmp.Or(err, f.close())
	}
	return f, nil
}

// gatherCheckpoint gives write the file of an archive of which each rank holds a
// share. No rank ever holds the whole, so the solve waits for the disk.
func (r *Run) gatherCheckpoint(a *checkpoint.Archive, write func(fill func(io.Writer) error) error) error {
	from, to := io.Pipe()
	r.writer.queue(func() error {
		defer from.CloseWithError(io.ErrClosedPipe) // the ranks go on to the end, even if nothing is written
		return write(func(file io.Writer) error {
			_, err := io.Copy(file, from)
			return err
		})
	})
	defer to.CloseWithError(io.ErrUnexpectedEOF) // if a rank leaves halfway
	to.CloseWithError(a.Write(to))
	return r.writer.wait()
}
