#include "solver/run/instances.hpp"

namespace smale17 {

template class Newton<bss::Mpfr>;
template class detail::Corrector<bss::Mpfr>;
template class detail::AdaptiveStepper<bss::Mpfr>;
template class detail::CertifiedStepper<bss::Mpfr>;
template class Stepper<bss::Mpfr>;
template struct Machine<bss::Mpfr>;
template Split<bss::Mpfr> split(const Vector<bss::Mpfr>&, const Real<bss::Mpfr>&, Model,
                                const Ties<bss::Mpfr>&);
template Vector<bss::Mpfr> sibuya(const Machine<bss::Mpfr>&, const std::vector<Real<bss::Mpfr>>&);
template std::optional<StartPair<bss::Mpfr>> start_pair(const Machine<bss::Mpfr>&,
                                                        const Vector<bss::Mpfr>&);

}  // namespace smale17
