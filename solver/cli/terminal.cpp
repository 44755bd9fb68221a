#include "solver/cli/terminal.hpp"

#include <sched.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <cstdio>
#include <thread>

namespace smale17::detail::cli {
namespace {

constexpr double kRedraw = 0.25, kLogLine = 10;  // seconds
constexpr const char* kClearLine = "\r\033[K";

std::atomic<bool> interrupted = false;
thread_local const Host* thread_host = nullptr;

void write_error(const Host* host, const std::string& text) {
  if (host != nullptr) return host->error(text);
  std::fputs(text.c_str(), stderr);
}

std::string note_line(const std::string& text) { return "smale17: " + text + '\n'; }

}  // namespace

void set_host(const Host* host) { thread_host = host; }

void note(const std::string& text) { write_error(thread_host, note_line(text)); }

std::function<bool()> catch_interrupts() {
  if (thread_host != nullptr) return thread_host->interrupted;
  struct sigaction action {};
  // `timeout` and mpirun send each signal twice, so only one a second later is a second one.
  action.sa_handler = [](int signal) {
    static std::atomic<std::time_t> first;
    if (!interrupted.exchange(true)) first = std::time(nullptr);
    if (first != 0 && std::time(nullptr) > first + 1) _exit(128 + signal);
  };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  return [] { return interrupted.load(std::memory_order_relaxed); };
}

unsigned cores() {
#if defined(__linux__)
  if (cpu_set_t set; sched_getaffinity(0, sizeof set, &set) == 0) return CPU_COUNT(&set);
#endif
  return std::max(std::thread::hardware_concurrency(), 1U);
}

Progress::Progress()
    : host_(thread_host),
      on_terminal_(host_ != nullptr ? host_->error_is_terminal : isatty(STDERR_FILENO) != 0),
      due_(on_terminal_ ? 2 * kRedraw : kLogLine) {}

Progress::~Progress() {
  if (drawn_) write_error(host_, kClearLine);
}

void Progress::show(const std::function<std::string()>& line) {
  const std::lock_guard lock(mutex_);
  const double now = seconds();
  if (now < due_) return;
  due_ = now + (on_terminal_ ? kRedraw : std::max(kLogLine, now / 10));
  if (!on_terminal_) return write_error(host_, note_line(line()));
  write_error(host_, kClearLine + line().substr(0, 79));
  drawn_ = true;
}

}  // namespace smale17::detail::cli
