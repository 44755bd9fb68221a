// Lets a driver be a plain loop, though its paths share lanes with other runs' and end later.
#pragma once

#include <coroutine>
#include <memory>

#include "solver/run/backends/engine.hpp"

namespace smale17::detail {

/// A coroutine that gives a Result. The path that it waits for owns it, so it goes with its engine.
class Task {
 public:
  struct promise_type {
    Task get_return_object() { return Task(*this); }
    static std::suspend_always initial_suspend() { return {}; }
    static std::suspend_always final_suspend() noexcept { return {}; }
    void return_value(Result result) const { done(std::move(result)); }
    [[noreturn]] static void unhandled_exception() { throw; }

    std::function<void(Result)> done;
    std::weak_ptr<promise_type> self;
  };
  using Handle = std::coroutine_handle<promise_type>;

  /// Runs it up to its first path. `done` gets its result in the end.
  void start(std::function<void(Result)> done) const {
    promise_->done = std::move(done);
    Handle::from_promise(*promise_).resume();
  }

 private:
  explicit Task(promise_type& promise)
      : promise_(&promise, [](promise_type* own) { Handle::from_promise(*own).destroy(); }) {
    promise.self = promise_;
  }

  std::shared_ptr<promise_type> promise_;
};

/// Awaiting this gives the plan's round.
struct Followed : std::suspend_always {
  Followed(Engine& engine, Plan plan) : engine(engine), plan(std::move(plan)) {}
  void await_suspend(Task::Handle task) {
    engine.submit(std::move(plan), [this, task, owner = task.promise().self.lock()](Round ended) {
      round = std::move(ended);
      task.resume();
    });
  }
  Round await_resume() { return std::move(round); }

  Engine& engine;
  Plan plan;
  Round round;
};

}  // namespace smale17::detail
