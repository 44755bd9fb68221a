// A method is a start, a step rule and a model. Code asks it for traits.
#pragma once

#include "solver/run/options.hpp"

namespace smale17::detail {

/// The tracker that the request names, by its flag or by a variant of the paper's rule.
inline std::optional<Tracker> named_tracker(const Options& request) {
  const bool replaced = request.variant && request.variant->step_rule &&
                        request.tracker.value_or(Tracker::paper) == Tracker::paper;
  return replaced ? Tracker::own : request.tracker;
}

/// The same for the start. `automatic` if it names none.
inline Algorithm named_algorithm(const Options& request) {
  const bool replaced =
      request.variant && request.variant->start && request.algorithm == Algorithm::automatic;
  return replaced ? Algorithm::own : request.algorithm;
}

/// What in the request runs on MPFR alone, and so has no lanes, no proof and no sparse steps.
inline std::optional<std::string_view> needs_mpfr(const Options& request) {
  if (request.model == Model::plain) return "--model plain";
  if (request.variant) return "a variant";
  return std::nullopt;
}

/// Whether the search must tell its roots apart, and look at each.
inline bool collects(const Options& request) { return request.all || request.want != Want::any; }

/// Where start k of a search begins, if it has the choice. With any root wanted, every third is
/// real all the same: a real system may be tame only near the real axis.
inline Region region_of(Want want, std::uint64_t k) {
  if (want == Want::positive) return Region::positive;
  return want == Want::real || k % 3 == 2 ? Region::real : Region::complex;
}

struct Method {
  Algorithm algorithm;
  Tracker tracker;
  Model model;

  /// Where the request is silent, it is the paper's.
  static Method of(const Options& request) {
    const Algorithm named = named_algorithm(request);
    return {named == Algorithm::automatic ? Algorithm::dbp : named,
            named_tracker(request).value_or(Tracker::paper), request.model};
  }

  const StartTraits& start() const { return traits_of(algorithm); }
  const RuleTraits& step_rule() const { return traits_of(tracker); }
  /// Only DBP has a check of its own.
  Rule rule() const { return {model, tracker, start().in_rounds}; }
  /// A user's rule and the plain machine's roots may branch on data.
  bool steps_cost_alike() const { return tracker != Tracker::own && model != Model::plain; }
};

}  // namespace smale17::detail
