// A released name of the header below.
#pragma once
#include "bss/arithmetic/exact/not_proved.hpp"
