// Prints the most doubles a register holds here, and the best rate in operations a second of
// independent fused multiply-adds on such registers, each counted as two. 0 if that is unknown.
#include <algorithm>
#include <chrono>
#include <cstdio>

#if defined(__x86_64__)

namespace {

constexpr long kTurns = 2000000;
constexpr int kChains = 12;  // more than latency times pipes

// Each chain is x ← x + r·r, from zero.
#define SMALE17_CHAINS(r)                                                                     \
  asm volatile(                                                                               \
      "vzeroall\n1:\n.irp k,0,1,2,3,4,5,6,7,8,9,10,11\n"                                      \
      "vfmadd231pd %%" r "15, %%" r "15, %%" r                                                \
      "\\k\n.endr\n"                                                                          \
      "dec %0\njnz 1b\nvzeroupper"                                                            \
      : "+r"(turns)                                                                           \
      :                                                                                       \
      : "cc", "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", "xmm9", \
        "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15")

double rate(int width) {
  long turns = kTurns;
  const auto begin = std::chrono::steady_clock::now();
  if (width == 8) {  // NOLINT(bugprone-branch-clone): the registers differ
    SMALE17_CHAINS("zmm");
  } else {
    SMALE17_CHAINS("ymm");
  }
  const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - begin;
  return 2.0 * width * kChains * kTurns / spent.count();
}

}  // namespace

int main() {
  const int width = __builtin_cpu_supports("avx512dq") ? 8 : __builtin_cpu_supports("fma") ? 4 : 2;
  double best = 0;
  for (int k = 0; width > 2 && k < 100; ++k) best = std::max(best, rate(width));
  std::printf("%d %g\n", width, best);
}

#else

int main() { std::puts("2 0"); }

#endif
