// The one place that includes Arb, which FLINT 3 moved under <flint/>.
#pragma once

// FLINT declares its GMP and MPFR conversions only if these come first.
#include <gmp.h>
#include <mpfr.h>

#if __has_include(<flint/arb.h>)
#include <flint/acb.h>
#include <flint/acb_mat.h>
#include <flint/arb.h>
#include <flint/arb_mat.h>
#else
#include <acb.h>
#include <acb_mat.h>
#include <arb.h>
#include <arb_mat.h>
#endif
#include <flint/fmpq.h>
#include <flint/fmpz.h>
