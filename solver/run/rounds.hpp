// This header has moved.
#pragma once

#include "solver/run/search/rounds.hpp"
