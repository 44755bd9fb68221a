// This header has moved.
#pragma once

#include "solver/run/exactness/ties.hpp"
