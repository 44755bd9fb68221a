// The list of step rules. A new one takes the next value of Tracker.
#pragma once

#include "solver/algorithm/rules/adaptive.hpp"
#include "solver/algorithm/rules/condition.hpp"
#include "solver/algorithm/rules/own.hpp"
