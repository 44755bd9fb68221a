// Calcium in a child process, one for each thread. A call of Calcium's cannot be interrupted, and
// ends the process where memory runs out. A child can be given a limit, and be killed.
//
// On Linux the child is made without fork(), whose handlers belong to the host and may wait for its
// threads for ever. So the child may inherit a lock, such as malloc's, that another thread held.
// It then sleeps before it reads what the lock guards. It has no other reason to sleep while it
// owes an answer, so the parent sees that, and replaces it.
#pragma once

#include <sys/types.h>

#include "bss/arithmetic/exact/history.hpp"

namespace bss::detail {

/// It keeps the numbers that it was sent, so a later question sends only what is new.
class CalciumProcess : Pinned {
 public:
  /// The letters are those of calcium.c.
  enum Predicate : char { is_zero = 'Z', is_rational = 'Q' };
  enum class Answer : char { yes = 'y', no = 'n', unknown = '?', died = '!' };

  /// Only one may be open in a thread. If it ends with no answer, the child is killed.
  class Query : Pinned {
   public:
    /// Nothing behind `node` is forgotten. The child ends itself soon after `seconds`.
    Query(NodePointer node, Predicate predicate, double seconds);
    ~Query();

    /// Nothing if there is no answer within a few milliseconds.
    std::optional<Answer> wait_briefly();
    /// Of a rational.
    const Fraction& value() const { return value_; }

   private:
    void ask();

    NodePointer node_;
    Predicate predicate_;
    double seconds_;
    bool fresh_ = false, answered_ = false;
    std::string request_, reply_;
    std::size_t sent_ = 0;
    Fraction value_;
  };

  /// Ends this thread's child, if it has one.
  static void end();

  CalciumProcess();
  ~CalciumProcess();

 private:
  bool is_asleep() const;

  std::uint32_t number_, slots_ = 0;
  pid_t parent_, child_;
  int socket_;
};

}  // namespace bss::detail
