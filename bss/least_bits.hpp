// A released name of the header below.
#pragma once
#include "bss/instruments/least_bits.hpp"
