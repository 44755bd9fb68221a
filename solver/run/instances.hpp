// The algorithm's templates on MPFR, compiled once in instances.cpp.
#pragma once

#include "solver/algorithm/dbp.hpp"

namespace smale17 {

extern template class Newton<bss::Mpfr>;
extern template class detail::Corrector<bss::Mpfr>;
extern template class detail::AdaptiveStepper<bss::Mpfr>;
extern template class detail::CertifiedStepper<bss::Mpfr>;
extern template class Stepper<bss::Mpfr>;
extern template struct Machine<bss::Mpfr>;
extern template Split<bss::Mpfr> split(const Vector<bss::Mpfr>&, const Real<bss::Mpfr>&, Model,
                                       const Ties<bss::Mpfr>&);
extern template Vector<bss::Mpfr> sibuya(const Machine<bss::Mpfr>&,
                                         const std::vector<Real<bss::Mpfr>>&);
extern template std::optional<StartPair<bss::Mpfr>> start_pair(const Machine<bss::Mpfr>&,
                                                               const Vector<bss::Mpfr>&);

}  // namespace smale17
