// The two deterministic start pairs.
#pragma once

#include "solver/algorithm/start_pair.hpp"
#include "solver/algorithm/starts/good.hpp"
#include "solver/algorithm/starts/total.hpp"
