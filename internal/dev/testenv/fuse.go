package testenv

import "context"

// EndsAfter returns a context whose Err is Canceled once it has been called so
// many times. It lets a test cancel at every point, without a clock.
func EndsAfter(ctx context.Context, looks int) context.Context { return &fuse{ctx, looks} }

type fuse struct {
	context.Context
	looks int
}

func (f *fuse) Err() error {
	if f.looks--; f.looks < 0 {
		return context.Canceled
	}
	return nil
}
