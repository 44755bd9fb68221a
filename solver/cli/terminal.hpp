// Notes, the progress line and Ctrl-C.
#pragma once

#include <mutex>
#include <string>

#include "bss/arithmetic/exact/not_proved.hpp"

namespace smale17::detail::cli {

/// What a program that runs a command gives it in place of standard error and signals.
struct Host {
  /// Any thread may call these two.
  std::function<void(const std::string&)> error;
  std::function<bool()> interrupted;
  bool error_is_terminal = false;
};

/// Hands the commands of this thread to `host`, or back to the process if it is null.
void set_host(const Host* host);

/// A line to standard error.
void note(const std::string& text);

/// From now on, the first SIGINT or SIGTERM only makes the returned function true.
std::function<bool()> catch_interrupts();

/// The cores that this process may use.
unsigned cores();

/// One line that is redrawn on a terminal. A log gets a new line now and then.
class Progress : public bss::detail::Stopwatch {
 public:
  Progress();
  ~Progress();

  /// Calls `line` only when it is time to show it. Any thread may call this.
  void show(const std::function<std::string()>& line);

 private:
  const Host* host_;
  bool on_terminal_;
  double due_;
  bool drawn_ = false;
  std::mutex mutex_;
};

}  // namespace smale17::detail::cli
