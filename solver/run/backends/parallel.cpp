#include "solver/run/backends/parallel.hpp"

#include <exception>
#include <mutex>
#include <thread>
#include <vector>

#include "bss/arithmetic/arb.hpp"
#include "bss/core/fault.hpp"

namespace smale17::detail {

void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure) {
  std::mutex mutex;
  std::exception_ptr failure;
  const auto guarded = [&](const std::function<void()>& block) {
    const bss::IgnoreRange ieee;
    try {
      block();
    } catch (...) {
      const std::lock_guard lock(mutex);
      if (!failure) failure = std::current_exception();
      on_failure();
    }
  };
  std::vector<std::thread> others;  // libc++ before 20 has no joining thread
  guarded([&] {
    for (unsigned k = 1; k < threads; ++k) {
      others.emplace_back([&] {
        guarded(work);
        flint_cleanup();  // FLINT's and MPFR's caches are per thread
      });
    }
    work();
  });
  for (std::thread& other : others) other.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace smale17::detail
