package main

import (
	"context"
	"errors"
	"testing"
	"testing/synctest"
	"time"

	"example.com/fem/internal/deck"
)

func TestAStoppedDeckIsLeftBehindOnlyWhileItHoldsNoLock(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		stored, stuck := false, make(chan struct{})
		err := runInterruptible(ctx, deck.Settings{}, func(s deck.Settings) error {
			release := s.Hold()
			cancel()
			time.Sleep(time.Hour + grace/2)
			stored = true
			release()
			<-stuck
			return nil
		})
		if !errors.Is(err, context.Canceled) || !stored {
			t.Errorf("got %v; the stage had ended: %v", err, stored)
		}
		close(stuck)
	})
}
