// A proof as a guest in a program with threads and fork handlers of its own.
#include <doctest/doctest.h>
#include <pthread.h>

#include <atomic>
#include <cstdio>
#include <thread>
#include <vector>

#include "bss/instruments/prove.hpp"

#if defined(__linux__) && defined(__GLIBCXX__)
namespace proof_hosts {

bool tie(bss::Exact /*arithmetic*/) {
  const auto root = [](int k) { return sqrt(bss::Real<bss::Exact>(k)); };
  return root(2) + root(3) == sqrt(5 + 2 * root(6));
}

TEST_CASE("a proof runs no fork handler, and bears threads that hold the C library's locks") {
  static std::atomic<int> handled = 0;
  const auto handler = [] { ++handled; };
  REQUIRE(pthread_atfork(handler, handler, nullptr) == 0);
  std::atomic<bool> done = false;
  std::atomic<std::vector<char>*> shared = nullptr;
  const auto churn = [&] {
    for (std::size_t k = 0; !done; ++k) {
      delete shared.exchange(new std::vector<char>(1 + k * 37 % 5000));  // from another's arena
      std::fflush(nullptr);                                              // locks the list of files
    }
  };
  std::thread first(churn), second(churn);
  for (int k = 0; k < 10; ++k) {
    delete shared.exchange(nullptr);
    CHECK(bss::prove(tie).value);
  }
  done = true;
  first.join();
  second.join();
  delete shared.load();
  CHECK(handled == 0);
}

TEST_CASE("a child that inherits a held lock is replaced") {
  // fflush holds the lock of the list of files while it writes to this one.
  static std::atomic<int> stage = 0;
  const auto slow_write = [](void* /*cookie*/, const char* /*text*/, std::size_t size) {
    for (stage = 1; stage == 1;) std::this_thread::yield();
    return static_cast<ssize_t>(size);
  };
  std::FILE* file = fopencookie(nullptr, "w", {nullptr, slow_write, nullptr, nullptr});
  std::fputc('x', file);
  std::thread holder([] { std::fflush(nullptr); });
  while (stage == 0) std::this_thread::yield();
  int polls = 0;
  const auto release_later = [&] {
    if (++polls == 30) stage = 2;
  };
  const bool equal = bss::prove(tie, {.poll = release_later}).value;
  stage = 2;
  holder.join();
  std::fclose(file);
  CHECK(equal);
  CHECK(polls >= 30);
}

TEST_CASE("a thread may exit inside a proof, from its poll or from a run that was given up") {
  bool went_on = false;
  std::thread([&] {
    int polls = 0;
    const auto leave = [&] {
      if (++polls == 5) pthread_exit(nullptr);
    };
    bss::prove(tie, {.poll = leave});
    went_on = true;
  }).join();
  std::thread([&] {
    bss::prove(
        [](bss::Exact exact) {
          try {
            return tie(exact);
          } catch (const bss::detail::RunAgain&) {
          }
          pthread_exit(nullptr);
        },
        {.unwinds = true});
    went_on = true;
  }).join();
  CHECK_FALSE(went_on);
}

}  // namespace proof_hosts
#endif
