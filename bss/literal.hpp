// A released name of the header below.
#pragma once
#include "bss/core/literal.hpp"
