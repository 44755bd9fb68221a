// A released name of the header below.
#pragma once
#include "bss/instruments/cost_check.hpp"
