// What C's library would get wrong on counted numbers. With REFUSED, each line must fail to
// compile.
#include "bss/bss.hpp"

#ifdef REFUSED
void refused(bss::Number* x, int (*compare)(const void*, const void*)) {
  free(x);
  std::qsort(x, 2, sizeof *x, compare);
  scanf("%lf", x);
}
#endif
