// The one file that calls Calcium. It is C, since the headers of Calcium 0.4 are not valid C++.
//
// A request is a line: a letter and its operands. "q 1f/3" makes a rational, given in hexadecimal,
// and "+ 0 1" makes the sum of the first two numbers. history.hpp names these letters. "T 5" ends
// the process unless the next answer comes within 5 seconds. "Z 2" asks whether the third number is
// zero, and "Q 2" whether it is rational. An answer is y, n or ?, and a rational follows its y.
#define _POSIX_C_SOURCE 200809L  // NOLINT(bugprone-reserved-identifier)

#include <gmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#if __has_include(<flint/ca.h>)
#include <flint/ca.h>
#include <flint/fmpq.h>
#else
#include <calcium/ca.h>
#endif

void bss_serve_calcium(int socket);

static void extreme(ca_t x, const ca_t a, const ca_t b, int largest, ca_ctx_t context) {
  const truth_t less = ca_check_lt(a, b, context);
  if (less != T_UNKNOWN) {
    ca_set(x, (less == T_TRUE) == largest ? b : a, context);
    return;
  }
  ca_sub(x, a, b, context);  // (a + b ± |a − b|)/2
  ca_abs(x, x, context);
  if (!largest) ca_neg(x, x, context);
  ca_add(x, x, a, context);
  ca_add(x, x, b, context);
  ca_div_ui(x, x, 2, context);
}

// 2 atan(im/(|z| + re)), for z off the cut. Calcium 0.4's own ca_arg gives −π for −1.
static void argument(ca_t x, const ca_t im, const ca_t re, ca_ctx_t context) {
  ca_t square;
  ca_init(square, context);
  ca_sqr(square, im, context);
  ca_sqr(x, re, context);
  ca_add(x, x, square, context);
  ca_sqrt(x, x, context);
  ca_add(x, x, re, context);
  ca_div(x, im, x, context);
  ca_atan(x, x, context);
  ca_mul_ui(x, x, 2, context);
  ca_clear(square, context);
}

// The root of a small integer is split into those of its primes. Calcium would search for such
// relations itself, which takes seconds among the roots of 1 to 100.
static void root(ca_t x, const ca_t a, ca_ctx_t context) {
  const int small = ca_is_qq_elem_integer(a, context) && fmpq_cmp_ui(CA_FMPQ(a), 1) > 0 &&
                    fmpq_cmp_ui(CA_FMPQ(a), 1000) <= 0;
  if (!small) {
    ca_sqrt(x, a, context);
    return;
  }
  ca_t factor;
  ca_init(factor, context);
  ca_one(x, context);
  for (ulong p = 2, rest = fmpz_get_ui(CA_FMPQ_NUMREF(a)); rest > 1; ++p) {
    for (; rest % p == 0; rest /= p) {
      ca_sqrt_ui(factor, p, context);
      ca_mul(x, x, factor, context);
    }
  }
  ca_clear(factor, context);
}

static void load(ca_t x, const char* text, ca_ctx_t context) {
  fmpq_t value;
  fmpq_init(value);
  if (fmpq_set_str(value, text, 16) != 0) _exit(1);
  ca_set_fmpq(x, value, context);
  fmpq_clear(value);
}

static void compute(ca_t x, char letter, const ca_t a, const ca_t b, ca_ctx_t context) {
  // clang-format off
  switch (letter) {
    case 'p': ca_pi(x, context); break;
    case '+': ca_add(x, a, b, context); break;
    case '-': ca_sub(x, a, b, context); break;
    case '*': ca_mul(x, a, b, context); break;
    case '/': ca_div(x, a, b, context); break;
    case 'n': ca_neg(x, a, context); break;
    case 'r': root(x, a, context); break;
    case 'M': extreme(x, a, b, 1, context); break;
    case 'm': extreme(x, a, b, 0, context); break;
    case 'e': ca_exp(x, a, context); break;
    case 'l': ca_log(x, a, context); break;
    case 'c': ca_cos(x, a, context); break;
    case 's': ca_sin(x, a, context); break;
    case 'a': argument(x, a, b, context); break;
    case 'g': ca_gamma(x, a, context); break;
    case 'E': ca_erf(x, a, context); break;
    case 'C': ca_erfc(x, a, context); break;
    case '=': ca_set(x, a, context); break;
    default: ca_unknown(x, context);
  }
  // clang-format on
}

static void answer(FILE* out, char letter, const ca_t x, ca_ctx_t context) {
  if (ca_is_special(x, context)) {
    fputc('?', out);
  } else if (letter == 'Z') {
    const truth_t zero = ca_check_is_zero(x, context);
    fputc(zero == T_TRUE ? 'y' : zero == T_FALSE ? 'n' : '?', out);
  } else {
    fmpq_t value;
    fmpq_init(value);
    const int rational = ca_get_fmpq(value, x, context);
    fputc(rational ? 'y' : '?', out);
    if (rational) fputs(fmpq_get_str(NULL, 16, value), out);
    fmpq_clear(value);
  }
  fputc('\n', out);
  fflush(out);
  alarm(0);
}

// The process ends when this returns, so nothing is freed.
void bss_serve_calcium(int socket) {
  FILE* in = fdopen(socket, "r");
  FILE* out = fdopen(dup(socket), "w");
  if (in == NULL || out == NULL) return;
  ca_ctx_t context;
  ca_ctx_init(context);
  // The parent limits the time, so Calcium need not give up early.
  ca_ctx_set_option(context, CA_OPT_QQBAR_DEG_LIMIT, 1 << 12);

  ca_ptr numbers = NULL;
  size_t count = 0;
  size_t room = 0;
  char* line = NULL;
  for (size_t length = 0; getline(&line, &length, in) > 2;) {
    line[strcspn(line, "\n")] = '\0';
    char* rest = line + 2;
    const size_t a = line[0] == 'q' ? 0 : strtoul(rest, &rest, 10);
    const size_t b = line[0] == 'q' ? 0 : strtoul(rest, &rest, 10);
    if (line[0] == 'T') {
      alarm((unsigned)a);
    } else if (line[0] == 'Z' || line[0] == 'Q') {
      answer(out, line[0], numbers + a, context);
    } else {
      if (count == room) numbers = flint_realloc(numbers, (room = 2 * room + 64) * sizeof *numbers);
      ca_ptr x = numbers + count++;
      ca_init(x, context);
      if (line[0] == 'q') {
        load(x, rest, context);
      } else {
        compute(x, line[0], numbers + a, numbers + b, context);
      }
    }
  }
}
