#include "solver/algorithm/rule.hpp"

namespace smale17::phase {

const bss::Phase setup{"setup"}, floor{"floor"}, sibuya{"sibuya"}, start_pair{"start_pair"},
    path{"path"}, evaluate{"evaluate"}, newton{"newton"}, condition{"condition"};

const std::array<bss::Phase, 8> all{setup, floor,    sibuya, start_pair,
                                    path,  evaluate, newton, condition};

}  // namespace smale17::phase
