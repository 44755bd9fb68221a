// All that a user of the machine needs: its numbers, and the instruments that study an algorithm.
#pragma once

#include "bss/boost_math.hpp"
#include "bss/c_library.hpp"
#include "bss/core/floor.hpp"
#include "bss/core/math.hpp"
#include "bss/core/oracle.hpp"
#include "bss/core/sort.hpp"
#include "bss/instruments/baseline.hpp"
#include "bss/instruments/cost.hpp"
#include "bss/instruments/cost_check.hpp"
#include "bss/instruments/errors.hpp"
#include "bss/instruments/law.hpp"
#include "bss/instruments/text.hpp"
#include "bss/instruments/worst.hpp"
#include "bss/istream.hpp"
