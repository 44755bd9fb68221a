#include "bss/arithmetic/exact/calcium_process.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/resource.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#if defined(__linux__)
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>

#include "bss/arithmetic/exact/prover.hpp"

/// In calcium.c.
extern "C" void bss_serve_calcium(int socket);

namespace bss::detail {
namespace {

std::atomic<std::uint32_t> children_made = 0;

std::unique_ptr<CalciumProcess>& child_of_thread() {
  thread_local std::unique_ptr<CalciumProcess> child;
  return child;
}

[[noreturn]] void cannot_start() {
  throw NotProved(std::string("Calcium's process cannot start: ") + std::strerror(errno),
                  current_place);
}

/// The start of a file in /proc, read with no lock and no allocation. Empty if there is none.
std::array<char, 128> start_of(const char* path) {
  std::array<char, 128> text{};
  const int file = open(path, O_RDONLY | O_CLOEXEC);
  if (file < 0) return text;
  if (read(file, text.data(), text.size() - 1) < 0) text[0] = '\0';
  close(file);
  return text;
}

/// The child starts with the parent's address space, and may add `bytes` to it.
void limit_memory(std::size_t bytes) {
  const unsigned long pages = std::strtoul(start_of("/proc/self/statm").data(), nullptr, 10);
  rlimit limit{};
  if (pages == 0 || getrlimit(RLIMIT_AS, &limit) != 0) return;
  constexpr rlim_t kForStarting = 32 << 20;
  const rlim_t more = std::min<rlim_t>(bytes, RLIM_INFINITY / 2) + kForStarting;
  limit.rlim_cur = std::min(limit.rlim_cur, pages * sysconf(_SC_PAGESIZE) + more);
  setrlimit(RLIMIT_AS, &limit);
}

pid_t fork_without_handlers() {
#if defined(__linux__) && !defined(__s390__)  // whose clone takes its arguments in another order
  return static_cast<pid_t>(syscall(SYS_clone, SIGCHLD, 0L, 0L, 0L, 0L));
#else
  return fork();
#endif
}

/// It keeps none of the parent's files or handlers. Ctrl-C is for the parent to handle.
[[noreturn]] void become_child(pid_t parent, int socket, std::size_t bytes) {
  for (int signal = 1; signal < NSIG; ++signal) std::signal(signal, SIG_DFL);
  std::signal(SIGINT, SIG_IGN);
  sigset_t none;
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, nullptr);
  constexpr int kSocket = 3;
  dup2(socket, kSocket);
  const int nowhere = open("/dev/null", O_RDWR);
  for (int standard = 0; standard < kSocket; ++standard) dup2(nowhere, standard);
  bool closed = false;
#if defined(__linux__)
  prctl(PR_SET_PDEATHSIG, SIGKILL);
#if defined(SYS_close_range)
  closed = syscall(SYS_close_range, kSocket + 1, ~0U, 0) == 0;
#endif
#endif
  if (getppid() != parent) _exit(0);  // it ended too soon for that signal
  for (int file = kSocket + 1; !closed && file < 4096; ++file) close(file);
  const rlimit no_core{0, 0};
  setrlimit(RLIMIT_CORE, &no_core);
  limit_memory(bytes);
  flint_set_num_workers(0);  // the threads of its pool are not here
  bss_serve_calcium(kSocket);
  _exit(0);
}

}  // namespace

CalciumProcess::CalciumProcess() : number_(++children_made), parent_(getpid()) {
  std::array<int, 2> ends{};
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) cannot_start();
  for (const int end : ends) fcntl(end, F_SETFD, FD_CLOEXEC);
  const std::size_t bytes = Prover::current_options().max_bytes;
  child_ = fork_without_handlers();
  if (child_ == 0) become_child(parent_, ends[1], bytes);
  close(ends[1]);
  socket_ = ends[0];
  if (child_ < 0) {
    close(socket_);
    cannot_start();
  }
}

CalciumProcess::~CalciumProcess() {
  // A child that has ended may have been reaped by the program, and its id given to another.
  if (parent_ == getpid() && waitpid(child_, nullptr, WNOHANG) == 0) {
    kill(child_, SIGKILL);
    while (waitpid(child_, nullptr, 0) < 0 && errno == EINTR) {
    }
  }
  close(socket_);
}

bool CalciumProcess::is_asleep() const {
  // The file reads "id (name) state parent ...".
  const auto status = start_of(("/proc/" + std::to_string(child_) + "/stat").c_str());
  const char* rest = std::strrchr(status.data(), ')');
  return rest != nullptr &&
         std::string_view(rest).starts_with(") S " + std::to_string(parent_) + ' ');
}

void CalciumProcess::end() { child_of_thread().reset(); }

CalciumProcess::Query::Query(NodePointer node, Predicate predicate, double seconds)
    : node_(std::move(node)), predicate_(predicate), seconds_(seconds) {
  try {
    ask();
  } catch (...) {
    end();  // the nodes may be marked as sent
    throw;
  }
}

CalciumProcess::Query::~Query() {
  if (!answered_) end();
}

void CalciumProcess::Query::ask() {
  auto& process = child_of_thread();
  fresh_ = process == nullptr || process->parent_ != getpid();
  if (fresh_) process = std::make_unique<CalciumProcess>();
  request_ = "T " + std::to_string(static_cast<long>(std::clamp(seconds_, 0.0, 1e8)) + 2) + '\n';
  reply_.clear();
  sent_ = 0;
  const auto known = [&](const Node& node) { return node.process == process->number_; };
  for (Node* node : ancestors(*node_, known)) {
    if (known(*node)) continue;
    request_ += {static_cast<char>(node->operation), ' '};
    if (node->operation == Operation::constant) {
      const std::unique_ptr<char, void (*)(void*)> text(
          fmpq_get_str(nullptr, 16, node->value.get()), flint_free);
      request_ += text.get();
    } else if (node->a != nullptr) {
      request_ += std::to_string(node->a->slot) + ' ' + std::to_string(node->b->slot);
    }
    request_ += '\n';
    node->process = process->number_;
    node->slot = process->slots_++;
  }
  request_ += std::string{predicate_, ' '} + std::to_string(node_->slot) + '\n';
}

std::optional<CalciumProcess::Answer> CalciumProcess::Query::wait_briefly() {
  const int socket = child_of_thread()->socket_;
  const bool sending = sent_ < request_.size();
  pollfd ready{socket, static_cast<short>(sending ? POLLOUT : POLLIN), 0};
  if (::poll(&ready, 1, 5) <= 0) {
    // In this order, since a child that sleeps on the socket has made our end ready before.
    if (child_of_thread()->is_asleep() && ::poll(&ready, 1, 0) == 0) {
      end();
      ask();
    }
    return std::nullopt;
  }
  std::array<char, 1 << 14> buffer{};
  const ssize_t count =
      sending ? send(socket, &request_[sent_], request_.size() - sent_, MSG_DONTWAIT | MSG_NOSIGNAL)
              : recv(socket, buffer.data(), buffer.size(), MSG_DONTWAIT);
  if (count < 0 && (errno == EINTR || errno == EAGAIN)) return std::nullopt;
  if (count <= 0) {
    end();
    if (fresh_) return Answer::died;
    ask();  // what earlier questions left may have filled its memory
    return std::nullopt;
  }
  if (sending) {
    sent_ += count;
    return std::nullopt;
  }
  reply_.append(buffer.data(), count);
  if (reply_.back() != '\n') return std::nullopt;
  reply_.pop_back();
  answered_ = true;
  if (reply_.size() > 1) fmpq_set_str(value_.get(), &reply_[1], 16);
  return static_cast<Answer>(reply_[0]);
}

}  // namespace bss::detail
