// The list of starts. A new one takes the next value of Algorithm.
#pragma once

#include "solver/algorithm/starts/beltran_pardo.hpp"
#include "solver/algorithm/starts/good.hpp"
#include "solver/algorithm/starts/newton.hpp"
#include "solver/algorithm/starts/own.hpp"
