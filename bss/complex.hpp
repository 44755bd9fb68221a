// A released name of the header below.
#pragma once
#include "bss/core/complex.hpp"
