package unify_test

import (
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
)

func TestMain(m *testing.M) { testenv.RunSeeded(m, 100) }
