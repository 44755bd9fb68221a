#pragma once

#include <functional>

namespace smale17::detail {

/// Runs `work` in `threads` threads, this one included. The first exception is thrown again here;
/// `on_failure` is called as soon as there is one, to make the others return.
void in_parallel(unsigned threads, const std::function<void()>& work,
                 const std::function<void()>& on_failure);

}  // namespace smale17::detail
